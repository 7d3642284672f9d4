"""Morison's drag, linearised for the relative flow that one condition brings.

For a Gaussian flow v across a strip, with covariance C and σ² its trace, |v| v is replaced by
√(2/π) σ (I + C/σ²) v. Along a flow in one direction this is Borgman's √(8/π) σ v, which
also serves for the quadratic damping of the whole platform.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteloads.core.arrays import Flags, Floats
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, wave_phases
from siteloads.simulator.hull.strips import cut
from siteloads.simulator.hull.waves import depth_profiles, wave_number
from siteloads.simulator.linear.geometry import Complexes, rigid_motion
from siteloads.simulator.linear.kernels import Phasors, compiled, resolvent
from siteloads.simulator.linear.system import HULL, SPEEDS, Modes
from siteloads.turbine.description import Turbine

DRAG_FREQUENCIES = WAVE_FREQUENCIES[:210]
"""Shorter waves than these push the hull by inertia alone."""
_SLOW = 2.0  # rad/s: the modes above this hardly move the hull
_FASTEST_FLOW = 1.0  # m/s, rms: drag that needs more than this to hold a mode does not hold it
_FASTEST_TURN = 0.03  # rad/s, rms: the same for a rotation
_TOLERANCE = 0.01
_MOST_STEPS = 40
_LEAST = 1e-12  # 1/s: of the decay that drag adds to a mode
_PLANE = np.eye(2)


@dataclass(frozen=True)
class LinearDrag:
    damping: Floats
    excitation: NDArray[Any]
    """(frequencies, 6), per metre of wave amplitude."""
    speeds: Phasors
    """(parts, 6, frequencies): the platform's velocity in the sea, and in each part of the wind."""
    poles: Complexes
    """Of the modes that grow without drag, as the drag leaves them."""
    dominance: Floats
    """For each of those, the share of its drag that goes to cancel the growth."""
    runaway: Complexes
    """The poles of modes that grow faster than drag can stop."""

    @property
    def offset_covariance(self) -> Floats:
        offsets = (self.speeds / (2 * np.pi * DRAG_FREQUENCIES)).view(float)
        return (offsets @ offsets.mT).sum(axis=0)


class Drag:
    def __init__(self, turbine: Turbine) -> None:
        points, directions, areas = [], [], []
        for strips in cut(turbine, density=1.5):
            member = strips.member
            if np.any(member.drag):
                points += list(strips.centres)
                directions += [strips.across] * len(strips.centres)
                areas += list(strips.frontal_areas * member.drag)
            if strips.vertical and member.axial_drag:
                points.append(strips.edges[0])
                directions.append(np.array([strips.axis, np.zeros(3)]))
                areas.append([member.axial_drag * np.pi * strips.edge_radii[0] ** 2] * 2)
        self._points = np.reshape(points, (-1, 3))
        self._directions = np.reshape(directions, (-1, 2, 3))
        self._scale = turbine.water_density / math.sqrt(2 * math.pi) * np.reshape(areas, (-1, 2, 1))
        quadratic = turbine.platform.quadratic_damping or np.zeros((6, 6))
        self._quadratic = math.sqrt(8 / math.pi) * np.array(quadratic)
        self._motion = self._directions @ rigid_motion(self._points)
        flat = self._motion.reshape(-1, 6)
        self._strongest = flat.T * (2 * _FASTEST_FLOW * self._scale.ravel()) @ flat
        self._strongest += self._quadratic * np.repeat([_FASTEST_FLOW, _FASTEST_TURN], 3)
        omega = 2 * np.pi * DRAG_FREQUENCIES
        self._k = wave_number(DRAG_FREQUENCIES, turbine.water_depth)
        level, upward = depth_profiles(self._k, self._points[:, 2], turbine.water_depth)
        self._level = (omega * level)[:, None].astype(np.complex64)
        upward = self._directions[..., 2:] * (omega * upward)[:, None]
        self._upward = 1j * upward.astype(np.float32)

    def linearise(
        self, modes: Modes, heading: float, waves: Floats, excitation: Complexes, wind: Phasors
    ) -> LinearDrag:
        """Iterate drag and motion, with each mode's damping updated to first order.

        `modes` have no drag. `waves` is the root of the sea's variance at each frequency, and
        `wind` (parts, inputs, frequencies) that of the wind's independent parts.
        """
        flow = self._flow(heading)
        sea_parts: NDArray[Any] = (flow * waves.astype(np.float32)).view(np.float32)
        sea_covariance = sea_parts @ sea_parts.swapaxes(1, 2)
        sea_parts = sea_parts.reshape(-1, 2 * waves.size)

        slow = np.abs(modes.poles) < _SLOW
        poles, speeds = modes.poles[slow], modes.shapes[SPEEDS][:, slow].astype(np.complex64)
        per_input = modes.inputs[slow].astype(np.complex64)
        per_load = per_input[:, HULL]
        inertia = (excitation[: waves.size].T * waves).astype(np.complex64)
        drives = np.concatenate([[per_load @ inertia], per_input @ wind.astype(np.complex64)])
        decay_per_damping = (per_load[:, :, None] * speeds.T[:, None]).real.reshape(-1, 36)
        own = -poles.real
        flat_motion = self._motion.reshape(-1, 6)

        runaway = own + np.maximum(decay_per_damping @ self._strongest.ravel(), _LEAST) < -1e-6
        swinging = (np.abs(poles.imag) > 1e-3) & ~runaway
        # A runaway is taken as barely damped, so that the caller sees a large motion.
        decay = np.where(runaway, 1e-3 * np.abs(poles), own)
        decay[swinging] = np.maximum(own[swinging], 0) + 0.01 * np.abs(poles[swinging])
        damping, per_flow = np.zeros((6, 6)), flat_motion.T
        for _ in range(_MOST_STEPS):
            motion = speeds @ (resolvent(1j * poles.imag - decay, DRAG_FREQUENCIES) * drives)
            parts = motion.view(np.float32)
            hull = (parts @ parts.swapaxes(1, 2)).sum(axis=0)
            previous, damping = damping, self._quadratic * np.sqrt(hull.diagonal())
            if self._points.size:
                shared = (sea_parts @ parts[0].T).reshape(-1, 2, 6)
                per_flow = self._per_flow(sea_covariance, hull, shared)
                damping += per_flow @ flat_motion
                drives[0] = per_load @ (inertia + (per_flow @ sea_parts).view(np.complex64))

            if _balance(
                decay, own, decay_per_damping @ damping.ravel(), swinging, damping, previous
            ):
                break

        growing = swinging & (own < 0)
        return LinearDrag(
            damping,
            (per_flow @ flow.reshape(-1, waves.size)).T,
            motion,
            (1j * poles.imag - decay)[growing],
            own[growing] / (own - decay)[growing],
            poles[runaway],
        )

    def _flow(self, heading: float) -> Phasors:
        """The water's velocity across each strip per wave amplitude: (strips, 2, frequencies)."""
        if not self._points.size:
            return np.zeros((0, 2, self._k.size), np.complex64)
        along = self._directions[..., :2] @ [math.cos(heading), math.sin(heading)]
        flow = self._level * along[..., None].astype(np.float32) + self._upward
        return flow * wave_phases(self._points[:, :2], self._k, heading)[:, None]

    def _per_flow(self, sea: Floats, hull: Floats, shared: Floats) -> NDArray[Any]:
        """The load (6, strips × 2) per flow across each strip.

        The arguments are covariances: of the water's velocity, of the platform's, and between them.
        """
        mixed = (self._motion @ hull / 2 - shared) @ self._motion.swapaxes(1, 2)
        covariance = sea + mixed + mixed.swapaxes(1, 2)
        sigma = np.sqrt(np.abs(covariance[:, :1, :1] + covariance[:, 1:, 1:]) + 1e-12)
        rates = self._scale * (sigma * _PLANE + covariance / sigma)
        return (rates @ self._motion).reshape(-1, 6).T.astype(np.float32)


@compiled
def _balance(
    decay: Floats, own: Floats, added: Floats, swinging: Flags, damping: Floats, previous: Floats
) -> bool:
    """Take the `decay` of each `swinging` mode towards `own + added`, and never below zero.

    It is a Newton step in the logarithm. Where a mode grows by itself, its own motion makes the
    drag, which then falls as the root of the decay. Returns whether decay and damping have settled.
    """
    settled = True
    for mode in range(decay.size):
        if swinging[mode]:
            drag = max(added[mode], _LEAST)
            demand, supply = decay[mode] + max(-own[mode], 0.0), drag + max(own[mode], 0.0)
            sensitivity = decay[mode] / demand + (0.5 if own[mode] < 0 else 0.15) * drag / supply
            change = min(max((supply / demand) ** (1 / sensitivity), 0.05), 20.0)
            decay[mode] *= change
            settled &= abs(change - 1) < _TOLERANCE
    for i in range(len(damping)):
        settled &= abs(damping[i, i] - previous[i, i]) <= _TOLERANCE * damping[i, i] + 1e-3
    return settled
