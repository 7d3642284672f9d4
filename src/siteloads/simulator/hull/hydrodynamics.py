"""Added mass, radiation damping and wave forces, by strip theory or from a panel code.

Both ways give `added_mass` and `damping` (frequencies, 6, 6), and `excitation` (frequencies, 6) per
metre of amplitude at the origin of waves towards a heading.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import h2vp

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.quantities import GRAVITY
from siteloads.simulator.hull.strips import Strips, faces
from siteloads.simulator.hull.waves import depth_profiles, wave_number
from siteloads.simulator.linear.geometry import Complexes, interpolate, multiples, rigid_motion
from siteloads.simulator.linear.kernels import Phasors
from siteloads.turbine.description import Turbine
from siteloads.turbine.platform import PotentialFlow

WAVE_STEP = 1 / 600
WAVE_FREQUENCIES = multiples(WAVE_STEP, 480)
"""In Hz. Everything hydrodynamic is tabulated on these, and shorter waves are left out."""


def at_frequencies(frequency: Floats, table: NDArray[Any]) -> NDArray[Any]:
    """A table over `WAVE_FREQUENCIES` at others. Those of a 10-minute run are its own."""
    if np.array_equal(frequency, WAVE_FREQUENCIES):
        return table
    return interpolate(frequency, WAVE_FREQUENCIES, table)


def wave_phases(places: Floats, k: Floats, heading: float) -> Phasors:
    """e^(-i k·x) at level positions (x, y), of shape (places, frequencies)."""
    # Single precision is ample for a phase, and its sine is many times faster.
    angle = np.outer(places @ [math.cos(heading), math.sin(heading)], -k).astype(np.float32)
    phases = np.empty(angle.shape, np.complex64)
    phases.real, phases.imag = np.cos(angle), np.sin(angle)
    return phases


class StripTheory:
    """Morison's inertia term on each strip, and pressure and added mass on the columns' faces.

    Columns diffract short waves as MacCamy and Fuchs found for a cylinder. The radiation damping
    follows from the wave forces by Haskind's relation. No member shelters another.
    """

    def __init__(self, turbine: Turbine, members: list[Strips]) -> None:
        self._depth, self._density = turbine.water_depth, turbine.water_density
        self._omega = 2 * np.pi * WAVE_FREQUENCIES
        self._k = wave_number(WAVE_FREQUENCIES, self._depth)
        self._forces: dict[tuple[float, ...], Complexes] = {}
        added_mass = np.sum([self._add_member(strips) for strips in members], axis=0)
        for centre, area, added_volume in faces(members):
            heave = rigid_motion(centre)[2]
            added_mass += self._density * added_volume * np.outer(heave, heave)
            level, upward = depth_profiles(self._k, centre[2:], self._depth)
            force = (
                self._density * self._omega**2 * (area * level / self._k - added_volume * upward)
            )
            self._at(centre)[2] += heave[:, None] * force
        self._places = np.array(list(self._forces))
        self._table = (
            np.array(list(self._forces.values())).transpose(3, 0, 1, 2).astype(np.complex64, "C")
        )
        self.added_mass = np.broadcast_to(added_mass, (self._k.size, 6, 6))
        self.damping = self._haskind()

    def excitation(self, heading: float) -> Complexes:
        phases = wave_phases(self._places, self._k, heading).T[:, None]
        parts = (phases @ self._table.reshape(self._k.size, -1, 18)).reshape(-1, 3, 6)
        forces = math.cos(heading) * parts[:, 0] + math.sin(heading) * parts[:, 1] + parts[:, 2]
        return forces.astype(complex)

    def _at(self, point: Floats) -> Complexes:
        """The load from the water's motion along x, y and z at one place: (3, 6, frequencies)."""
        empty = np.zeros((3, 6, self._k.size), complex)
        return self._forces.setdefault(tuple(point[:2].round(2)), empty)

    def _add_member(self, strips: Strips) -> Floats:
        """Add a member's wave forces, and return its added mass."""
        added = strips.across.T * strips.member.added_mass @ strips.across
        motion = rigid_motion(strips.centres)
        masses = self._density * strips.volumes
        level, upward = depth_profiles(self._k, strips.centres[:, 2], self._depth)
        acceleration = self._omega**2 * np.stack([1j * level, 1j * level, -upward], axis=1)
        if strips.vertical:
            inertia = np.diag([1, 1, 0]) + added
            radii, which = np.unique(strips.radii, return_inverse=True)
            ka = np.outer(radii, self._k)
            acceleration *= (-2j / (np.pi * ka**2 * h2vp(1, ka)))[which, None]
        else:
            inertia = np.eye(3) + added
        for centre, load, water in zip(
            strips.centres, masses[:, None, None] * (inertia @ motion), acceleration, strict=True
        ):
            self._at(centre)[:] += load[:, :, None] * water[:, None]
        return np.einsum("s,sai,ab,sbj->ij", masses, motion, added, motion)

    def _haskind(self) -> Floats:
        """B = k / (8π ρ g c_g) ∮ X Xᴴ dβ, with the group velocity c_g."""
        headings = np.linspace(0, 2 * np.pi, 144, endpoint=False)
        forces = np.stack([self.excitation(heading) for heading in headings], axis=-1)
        mean_square = (forces @ forces.conj().swapaxes(1, 2)).real / headings.size
        twice_kh = np.minimum(2 * self._k * self._depth, 50)
        group = self._omega / (2 * self._k) * (1 + twice_kh / np.sinh(twice_kh))
        return mean_square * (self._k / (4 * self._density * GRAVITY * group))[:, None, None]


class PanelTables:
    """A panel code's tables, linear between their frequencies and headings.

    Past the highest frequency, the added mass stays level, and damping and forces are zero.
    """

    def __init__(self, flow: PotentialFlow) -> None:
        radiated = np.array(flow.radiation_frequencies)
        excited = np.array(flow.excitation_frequencies)
        self.added_mass = interpolate(WAVE_FREQUENCIES, radiated, np.array(flow.added_mass))
        self.damping = interpolate(WAVE_FREQUENCIES, radiated, np.array(flow.damping))
        self.damping[radiated[-1] < WAVE_FREQUENCIES] = 0
        forces = np.array(flow.excitation_real) + 1j * np.array(flow.excitation_imaginary)
        forces = interpolate(WAVE_FREQUENCIES, excited, forces.swapaxes(0, 1))
        forces[excited[-1] < WAVE_FREQUENCIES] = 0
        self._headings, self._forces = np.array(flow.headings), forces.swapaxes(0, 1)
        gap = self._headings[0] + 360 - self._headings[-1]
        if 0 < gap <= np.diff(self._headings).max(initial=0) + 1e-6:
            self._headings = np.append(self._headings, self._headings[0] + 360)
            self._forces = np.concatenate([self._forces, self._forces[:1]])

    def excitation(self, heading: float) -> Complexes:
        first, last = self._headings[0], self._headings[-1]
        wanted = first + (math.degrees(heading) - first + 1e-6) % 360 - 1e-6
        if wanted > last + 1e-6:
            raise InputError(
                f"The waves travel towards {math.degrees(heading):g} deg from the platform's x "
                f"axis, but the WAMIT forces cover {first:g} to {last:g} deg. Run the panel code "
                "for the whole circle."
            )
        if self._headings.size == 1:
            return self._forces[0].copy()
        return interpolate(np.array([wanted]), self._headings, self._forces)[0]
