"""Quasi-static mooring lines: MoorPy's catenaries, tabulated over the fairlead's position."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.simulator.linear.geometry import cross_matrix, rigid_motion
from siteloads.simulator.linear.kernels import compiled
from siteloads.turbine.description import Turbine

_LIFT = 2.0  # m, up and down: the tensions are a parabola through three heights of the fairlead


class MooringState(NamedTuple):
    """The lines at one offset, in N and m. Moments are in the platform's own axes."""

    load: Floats
    stiffness: Floats
    tensions: Floats
    """(2, lines): at the fairleads and at the anchors."""
    tension_gradients: Floats
    """(2, lines, 6), per platform motion."""
    in_range: bool
    pulls: Floats
    """(lines, 2): the horizontal and the vertical part of the tension at each fairlead."""
    outward: Floats
    """(lines, 3): the level direction from each anchor to its fairlead."""

    def moved(self, step: Floats) -> "MooringState":
        """After a further small motion, to first order."""
        tensions = self.tensions + self.tension_gradients @ step
        return self._replace(load=self.load - self.stiffness @ step, tensions=tensions)


class Mooring:
    def __init__(self, turbine: Turbine) -> None:
        lines = turbine.mooring
        self._fairleads = np.array([line.fairlead for line in lines])
        anchors = np.array([(*line.anchor, -turbine.water_depth) for line in lines])
        self._spans = self._fairleads - anchors
        self._distances = np.hypot(*self._spans[:, :2].T)
        self._motion = rigid_motion(self._fairleads)
        self._reach = max(0.25 * turbine.water_depth, 0.06 * max(line.length for line in lines))
        if self._distances.min() <= self._reach:
            raise InputError(
                f"Line {self._distances.argmin() + 1} of {turbine.name!r} is nearly vertical. The "
                "model has no tension legs: give it a spread mooring."
            )
        shifts = np.linspace(-self._reach, self._reach, 101)
        tables = [
            _tabulate(
                round(distance, 3),
                span[2],
                (line.length, line.axial_stiffness, line.wet_weight(turbine.water_density)),
                line.seabed_friction,
                tuple(shifts),
            )
            for line, distance, span in zip(lines, self._distances, self._spans, strict=True)
        ]
        self._shifts = shifts
        cubics = CubicSpline(shifts, np.stack(tables, axis=1)).c
        self._cubics = cubics.transpose(2, 1, 3, 0, 4).copy()
        """(lines, intervals, 4, falling powers of the shift, rising powers of the lift)."""
        self._levers = cross_matrix(self._fairleads)

    @property
    def upwind_line(self) -> int:
        """The number of the first line among those that lead furthest towards -x."""
        return int(np.round(self._spans[:, 0] / self._distances, 3).argmax()) + 1

    def at(self, offset: Floats) -> MooringState:
        """`offset` is surge, sway and heave in m, and roll, pitch and yaw in rad."""
        outward, shift, values, gradients, forces, springs = _at_fairleads(
            self._spans, self._motion @ offset, self._shifts, self._cubics
        )
        gather = self._motion.reshape(-1, 6).T
        stiffness = gather @ (springs @ self._motion).reshape(-1, 6)
        # Seen from the platform, a pull of fixed direction turns as the platform does.
        turning = (self._levers @ cross_matrix(forces)).sum(axis=0)
        stiffness[3:, 3:] -= turning
        load = gather @ forces.ravel()
        load[3:] += turning @ offset[3:]
        return MooringState(
            load,
            stiffness,
            values[:, 2:].T,
            (gradients[:, 2:] @ self._motion).swapaxes(0, 1),
            shift <= self._reach,
            values[:, :2],
            outward,
        )


@compiled
def _at_fairleads(
    spans: Floats, moved: Floats, shifts: Floats, cubics: Floats
) -> tuple[Floats, float, Floats, Floats, Floats, Floats]:
    """Each line's outward direction, and the largest shift along it.

    Then each line's four tabulated values and their gradients (4, 3) in the fairlead's position,
    and its force (3) and stiffness (3, 3) there.
    """
    count, largest = len(spans), 0.0
    outward, forces, values = np.zeros((count, 3)), np.zeros((count, 3)), np.zeros((count, 4))
    gradients, springs = np.zeros((count, 4, 3)), np.zeros((count, 3, 3))
    for line in range(count):
        x, y, z = spans[line, 0] + moved[line, 0], spans[line, 1] + moved[line, 1], moved[line, 2]
        distance = math.hypot(x, y)
        outward[line, 0], outward[line, 1] = x / distance, y / distance
        shift = distance - math.hypot(spans[line, 0], spans[line, 1])
        largest = max(largest, abs(shift))
        interval = min(max(int((shift - shifts[0]) / (shifts[1] - shifts[0])), 0), shifts.size - 2)
        past = shift - shifts[interval]
        for row in range(4):
            value = per_shift = per_lift = 0.0
            for power in range(4):  # Horner's scheme
                c = cubics[line, interval, row, power]
                per_shift = per_shift * past + value
                value = value * past + c[0] + z * (c[1] + z * c[2])
                per_lift = per_lift * past + c[1] + 2 * z * c[2]
            values[line, row], gradients[line, row, 2] = value, per_lift
            for i in range(2):
                gradients[line, row, i] = per_shift * outward[line, i]
        pull, forces[line, 2] = values[line, 0], -values[line, 1]
        for j in range(3):
            springs[line, 2, j] = gradients[line, 1, j]
            for i in range(2):
                sideways = (i == j) - outward[line, i] * outward[line, j]
                forces[line, i] = -pull * outward[line, i]
                springs[line, i, j] = outward[line, i] * gradients[line, 0, j]
                springs[line, i, j] += pull / distance * sideways
    return outward, largest, values, gradients, forces, springs


@lru_cache(maxsize=32)
def _tabulate(
    distance: float,
    height: float,
    line: tuple[float, float, float],
    friction: float,
    shifts: tuple[float, ...],
) -> Floats:
    """(shifts, 4, 3): horizontal and vertical pull and both end tensions, in powers of the lift."""
    from moorpy.Catenary import catenary
    from moorpy.helpers import CatenaryError

    def solve(shift: float, lift: float) -> list[float]:
        try:
            ends = catenary(distance + shift, height + lift, *line, CB=friction, nNodes=2)
        except CatenaryError as error:
            raise InputError(
                f"MoorPy finds no shape for a line of {line[0]:g} m that spans "
                f"{distance + shift:.1f} m and rises {height + lift:.1f} m ({error}). Check its "
                "length, anchor and fairlead."
            ) from None
        return [-ends[2], -ends[3], np.hypot(*ends[2:4]), np.hypot(*ends[:2])]

    low, middle, high = np.array([[solve(s, lift) for s in shifts] for lift in (-_LIFT, 0, _LIFT)])
    slope, bend = (high - low) / (2 * _LIFT), (high - 2 * middle + low) / (2 * _LIFT**2)
    return np.stack([middle, slope, bend], axis=-1)
