"""The hull's members cut into strips below the water line, and their hydrostatics."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.quantities import GRAVITY
from siteloads.simulator.linear.geometry import rotation
from siteloads.turbine.description import Turbine
from siteloads.turbine.platform import Member

_INCLINED_STRIP = 10.0  # m


@dataclass(frozen=True)
class Strips:
    """The wet part of one member, from its lower end upwards."""

    member: Member
    axis: Floats
    edges: Floats
    """(strips + 1, 3)."""
    edge_radii: Floats
    """A box has that of the circle with the same area."""

    @property
    def across(self) -> Floats:
        """(2, 3): the directions of the width and of the height."""
        width = np.array([0.0, 1.0, 0.0]) if self.vertical else np.cross([0, 0, 1], self.axis)
        width /= np.linalg.norm(width)
        turn = rotation(2, math.radians(self.member.turn))[:2, :2]
        return turn.T @ [width, np.cross(self.axis, width)]

    @property
    def frontal_areas(self) -> Floats:
        """(strips, 2): what a flow along each of `across` meets."""
        if self.member.sides:
            return np.outer(self.lengths, self.member.sides[::-1])
        return np.outer(2 * self.radii * self.lengths, [1, 1])

    @property
    def vertical(self) -> bool:
        return bool(self.axis[2] > 1 - 1e-8)

    @property
    def centres(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def radii(self) -> Floats:
        return (self.edge_radii[1:] + self.edge_radii[:-1]) / 2

    @property
    def lengths(self) -> Floats:
        return np.diff(self.edges @ self.axis)

    @property
    def volumes(self) -> Floats:
        low, high = self.edge_radii[:-1], self.edge_radii[1:]
        return np.pi / 3 * (low**2 + low * high + high**2) * self.lengths


class Face(NamedTuple):
    """A level step in a column. Its area is positive where the water pushes upwards."""

    centre: Floats
    area: float
    added_volume: float


def cut(turbine: Turbine, density: float) -> list[Strips]:
    """Strips of every wet member. Columns get `density` strips per √m of depth, as waves decay."""
    found = []
    for member in turbine.platform.members:
        width = member.diameter or 2 * math.sqrt(math.prod(member.sides or ()) / math.pi)
        ends = [(member.start, width), (member.end, member.end_diameter or width)]
        (low, low_width), (high, high_width) = sorted(ends, key=lambda end: end[0][2])
        if low[2] >= 0:
            continue
        span = np.subtract(high, low)
        length = float(np.linalg.norm(span))
        if span[2] / length > 1 - 1e-8:
            deep, shallow = math.sqrt(-low[2]), math.sqrt(max(-high[2], 0))
            roots = np.linspace(deep, shallow, math.ceil(density * (deep - shallow)) + 1)
            along = (-(roots**2) - low[2]) / span[2]
        else:
            wet = -low[2] / span[2] if high[2] > 0 else 1.0
            along = np.linspace(0, wet, math.ceil(wet * length / _INCLINED_STRIP) + 1)
        radii = (low_width + along * (high_width - low_width)) / 2
        found.append(Strips(member, span / length, low + along[:, None] * span, radii))
    return found


def faces(members: list[Strips]) -> list[Face]:
    """The ends and tapers of the columns. Where two columns meet, only the step is wet."""
    ends: dict[tuple[float, ...], list[tuple[float, float]]] = defaultdict(list)
    found = []

    def face(centre: Floats, below: float, above: float, coefficient: float) -> Face:
        volume = coefficient * 2 / 3 * np.pi * abs(above**3 - below**3)
        return Face(centre, np.pi * (above**2 - below**2), volume)

    for strips in members:
        if not strips.vertical:
            continue
        radii, coefficient = strips.edge_radii, strips.member.axial_added_mass
        if radii[0] != radii[-1]:
            steps = zip(strips.centres, radii[:-1], radii[1:], strict=True)
            found += [face(*step, coefficient) for step in steps]
        ends[tuple(strips.edges[0].round(2))].append((radii[0], coefficient))
        if strips.edges[-1, 2] < -1e-6:
            ends[tuple(strips.edges[-1].round(2))].append((-radii[-1], coefficient))
    for centre, meeting in ends.items():
        signed = [radius for radius, _ in meeting]
        _, coefficient = max(meeting, key=lambda end: abs(end[0]))
        found.append(face(np.array(centre), -min(0, *signed), max(0, *signed), coefficient))
    return found


def hydrostatics(turbine: Turbine, members: list[Strips]) -> tuple[Floats, Floats]:
    """Buoyancy as a force and moment about the origin, and its stiffness (6, 6)."""
    weight = turbine.water_density * GRAVITY
    if flow := turbine.platform.potential_flow:
        lift = weight * flow.displaced_volume
        return np.array([0, 0, lift, 0, 0, 0]), np.array(flow.hydrostatic_stiffness, dtype=float)
    volume = sum(strips.volumes.sum() for strips in members)
    x, y, z = np.sum([strips.volumes @ strips.centres for strips in members], axis=0)
    stiffness = np.zeros((6, 6))
    stiffness[3, 3] = stiffness[4, 4] = z
    stiffness[5, 3:5] = -x, -y
    for strips in members:
        if strips.edges[-1, 2] > -1e-6:
            radius = strips.edge_radii[-1]
            area = np.pi * radius**2 / strips.axis[2]
            rise = np.array([0, 0, 1, strips.edges[-1, 1], -strips.edges[-1, 0], 0])
            stiffness += area * np.outer(rise, rise)
            if strips.member.sides:
                # The sides, slid along the axis into the water plane.
                level = strips.across - np.outer(strips.across[:, 2], strips.axis / strips.axis[2])
                rises = level[:, [1, 0]] * [1, -1] * np.array(strips.member.sides)[:, None]
                stiffness[3:5, 3:5] += area * rises.T @ rises / 12
            else:
                stiffness[3:5, 3:5] += area * np.eye(2) * radius**2 / 4
    return weight * np.array([0, 0, volume, y, -x, 0]), weight * stiffness
