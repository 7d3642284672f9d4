"""The rotor's steady operation, and its linearisation for a turbulent wind.

Near rated wind the controller passes back and forth between partial and full load, so a tangent
at the mean wind would jump there. Each regime's derivatives are instead averaged over the slow
winds that it meets, and the two regimes are weighted by their shares of the time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.simulator.linear.geometry import combine
from siteloads.simulator.rotor.aerodynamics import BladeElements, bisect
from siteloads.simulator.rotor.schedule import Schedule
from siteloads.turbine.description import BLADES, Turbine

_STILL = 1e-3  # m/s
_QUANTILES = (np.arange(32) + 0.5) / 32
_SHARES = np.full(_QUANTILES.size, 1 / _QUANTILES.size)
_SCORES = ndtri(_QUANTILES)
FORCE, PER_NORMAL, PER_TANGENTIAL, PER_PITCH, PER_RADIAL = range(5)
"""The rows of `Regime.loads`. A radial wind acts through the skewed wake, which slows the wind most
on the side that it is blown to."""
IN_EQUILIBRIUM, FROZEN = slice(1, 4), slice(5, 8)
"""Per normal wind, tangential wind and pitch: once the wake has followed, and before it does."""
_CURVATURE = 8  # the second derivative in the normal wind


@dataclass(frozen=True)
class Regime:
    """Means and derivatives of one regime, in SI units on the rotor's shaft."""

    share: float
    loads: Floats
    """(rows, elements, 2): force downwind and in the sense of rotation."""
    wind: float
    speed: float
    pitch: float
    induction: float = 0.0
    """The mean of the axial induction factor over the disc."""
    torque_slope: float = 0.0
    speed_per_wind: float = 0.0
    pitch_per_wind: float = 0.0
    proportional_gain: float = 0.0
    integral_gain: float = 0.0
    suction: Floats | float = 0.0
    """A further force downwind per tangential gust, but not per speed of the blade."""


@dataclass(frozen=True)
class _Curve:
    """One regime over wind speed. `scalars` begin with wind, speed, pitch and induction."""

    scalars: Floats
    loads: Floats

    def average(self, winds: Floats) -> tuple[list[float], Floats]:
        rows = np.arange(len(self.scalars))
        position = np.interp(winds, self.scalars[:, 0], rows)
        weights = _SHARES @ np.maximum(1 - np.abs(position[:, None] - rows), 0)
        return (weights @ self.scalars).tolist(), combine(weights, self.loads)


class Operation:
    """Steady curves over the wind along the shaft, worked out once for a turbine."""

    def __init__(self, turbine: Turbine, elements: BladeElements, inertia: float) -> None:
        self._elements = elements
        self._controller = turbine.controller
        self._schedule = Schedule(turbine)
        self._cone = math.cos(math.radians(turbine.rotor.precone))
        self._arm = elements.radius * self._cone
        self.rated_speed = self._schedule.rated_speed
        self.rated_wind = self._find_rated_wind(turbine)
        self._partial = self._partial_load(0.8 * turbine.cut_in)
        self._full = self._full_load(1.5 * turbine.cut_out)
        self._idling = self._idle()

        curves = (self._partial, self._full)
        self.winds, self.speeds, self.pitches = np.vstack([c.scalars[:, :3] for c in curves]).T
        forces = BLADES * np.concatenate([curve.loads[:, FORCE] for curve in curves])
        self.thrust, self.torque = forces[..., 0].sum(axis=1), forces[..., 1] @ self._arm
        """In N and N m, at `winds`."""
        full = self.operating((self.rated_wind + turbine.cut_out) / 2, 0.0)[1]
        sensitivity = -BLADES * full.loads[PER_PITCH, :, 1] @ self._arm
        self.bandwidth = math.sqrt(full.integral_gain * sensitivity / inertia) / (2 * math.pi)
        """The natural frequency of the speed loop in Hz. The rotor follows winds below it."""

    def operating(
        self, wind: float, deviation: float, roughness: Floats | float = 0.0
    ) -> tuple[Regime, Regime]:
        """Partial and full load, for a slow wind of this mean and standard deviation.

        `roughness` is the variance of the faster wind that each element meets as it goes round.
        """
        deviation = max(deviation, _STILL)
        margin = (wind - self.rated_wind) / deviation
        share = float(ndtr(margin))
        tail = min(max(margin, -6), 6)

        winds = wind + deviation * ndtri(_QUANTILES * ndtr(-tail))
        (*means, speed_rise, pitch_rise, torque_rise), loads = self._partial.average(winds)
        slope = min(torque_rise / max(speed_rise, 1e-12), self._schedule.steepest_torque)
        partial = Regime(1 - share, loads, *[*means, slope, speed_rise, pitch_rise])

        winds = wind - deviation * ndtri(_QUANTILES * ndtr(tail))
        # Torque is convex in the wind, so the blades pitch in a rough wind as in a stronger one.
        _, loads = self._full.average(winds)
        gained = loads[_CURVATURE] * np.reshape(roughness, (-1, 1)) / 2
        stronger = (gained[:, 1] @ self._arm) / (loads[PER_NORMAL, :, 1] @ self._arm)
        (*means, proportional, integral), loads = self._full.average(winds + stronger)
        loads[FORCE] += gained - stronger * loads[PER_NORMAL]
        slope = -self._controller.constant_power * self._schedule.rated_torque / self.rated_speed
        return partial, Regime(share, loads, *[*means, slope, 0.0, 0.0, proportional, integral])

    def idling(self, wind: float, cross_flow: float = 0.0) -> tuple[Regime]:
        """The feathered rotor, free to turn. Its loads scale with the square of the wind.

        A wind across a feathered blade gives it lift, and also tilts that lift into the wind. So
        the force along the chord goes with the square of that wind. Its slope averages to nothing,
        yet it drives the edgewise mode. Fast gusts ride on the slow `cross_flow` (rms, per mean
        wind), so they get the standard deviation of the slope as their gain.
        """
        speed, pitch, unit_loads = self._idling
        loads = unit_loads * wind
        loads[FORCE] *= wind
        suction: Floats | float = 0.0
        if cross_flow:
            across = speed * self._arm + np.add.outer([0.02, -0.02], cross_flow * _SCORES[:, None])
            high, low = self._elements.forces(np.ones(1), across, pitch)[..., 0]
            suction = wind * (high - low).std(axis=0) / 0.04
        return (Regime(1.0, loads, wind, speed * wind, pitch, suction=suction),)

    def _torque(self, wind: Floats, speed: Floats | float, pitch: Floats | float) -> Floats:
        normal, tangential = wind[:, None] * self._cone, np.reshape(speed, (-1, 1)) * self._arm
        forces = self._elements.wake_forces(normal, tangential, np.reshape(pitch, (-1, 1)))
        return BLADES * forces[..., 1] @ self._arm

    def _find_rated_wind(self, turbine: Turbine) -> float:
        winds, rated = (
            np.linspace(turbine.cut_in, turbine.cut_out, 200),
            self._schedule.rated_torque,
        )
        torque = self._torque(winds, self.rated_speed, self._schedule.least_pitch(winds))
        first = int(np.argmax(torque > rated))
        if first == 0:
            raise InputError(
                f"The rotor of {turbine.name!r} does not pass its rated torque between cut-in and "
                "cut-out. Check `rated_torque`, `rated_speed`, `gear_ratio` and the blade."
            )
        around = slice(first - 1, first + 1)
        return float(np.interp(rated, torque[around], winds[around]))

    def _partial_load(self, lowest: float) -> _Curve:
        schedule = self._schedule
        wind = np.linspace(lowest, self.rated_wind, 46)
        pitch = schedule.least_pitch(wind)
        speed = bisect(
            lambda speed: schedule.torque(speed) - self._torque(wind, speed, pitch),
            schedule.least_speed(wind),
            np.full(wind.size, self.rated_speed),
            steps=18,
        )
        rises = np.gradient([speed, pitch, self._torque(wind, speed, pitch)], wind, axis=1)
        return self._curve(wind, speed, pitch, rises)

    def _full_load(self, highest: float) -> _Curve:
        # The pitch rises like a square root from rated wind, so the points crowd there.
        wind = self.rated_wind + (highest - self.rated_wind) * np.linspace(0, 1, 46) ** 2
        speed = np.full(wind.size, self.rated_speed)
        pitch = bisect(
            lambda pitch: self._schedule.rated_torque - self._torque(wind, speed, pitch),
            self._schedule.least_pitch(wind),
            np.full(wind.size, np.pi / 3),
            steps=16,
        )
        return self._curve(wind, speed, pitch, self._schedule.pitch_gains(pitch))

    def _curve(self, wind: Floats, speed: Floats, angle: Floats, control: Floats) -> _Curve:
        """Secants as wide as a gust smooth the corners of the polars."""
        elements = self._elements
        normal, tangential = wind[:, None] * self._cone, speed[:, None] * self._arm
        pitch = angle[:, None]
        gust, surge, turn = 0.08 * normal, 0.04 * tangential, math.radians(1)
        low_pitch = np.maximum(pitch - turn, self._schedule.fine_pitch)
        axial, swirl = elements.induction(normal, tangential, pitch)
        through, across = normal * (1 - axial), tangential * (1 + swirl)
        force = elements.forces(through, across, pitch)

        def secants(forces: Callable[..., Floats], u: Floats, v: Floats) -> list[Floats]:
            """In both winds and the pitch, and lastly the curvature in the normal wind."""
            high, low = (forces(u + side * gust, v, pitch) for side in (1, -1))
            fast, slow = (forces(u, v + side * surge, pitch) for side in (1, -1))
            return [
                (high - low) / (2 * gust[..., None]),
                (fast - slow) / (2 * surge[..., None]),
                (forces(u, v, low_pitch + 2 * turn) - forces(u, v, low_pitch)) / (2 * turn),
                (high - 2 * force + low) / gust[..., None] ** 2,
            ]

        *settled, curvature = secants(elements.wake_forces, normal, tangential)
        *frozen, _ = secants(elements.forces, through, across)
        # Pitt and Peters: δa = a (15π/32) tan(χ/2) r/R, with the wake angle χ = (1 + 0.6 a) γ.
        skew = axial * 15 * np.pi / 64 * (1 + 0.6 * axial) * self._arm / self._arm[-1]
        loads = [force, *settled, -skew[..., None] * frozen[0], *frozen, curvature]
        induction = np.average(axial, axis=1, weights=self._arm * np.gradient(self._arm))
        scalars = np.column_stack([wind, speed, angle, induction, *control])
        return _Curve(scalars, np.stack(loads, axis=1))

    def _idle(self) -> tuple[float, float, Floats]:
        """Speed, pitch and loads at 1 m/s, over the inflow angles of a gusty wind."""
        pitch = math.radians(self._controller.idling_pitch)
        # Lateral and vertical gusts of a tenth of the wind, with the tilt of the shaft.
        gusts = 0.1 * _SCORES[:, None]

        def forces(speed: Floats, wind: float = 1.0) -> Floats:
            return self._elements.forces(np.full(1, wind), speed * self._arm + gusts, pitch)

        limit = np.array([2 / self._arm[-1]])
        speed = bisect(lambda s: -forces(s).mean(0)[:, 1] @ self._arm, -limit, limit, steps=30)
        force = forces(speed).mean(axis=0)
        per_tangential = (forces(speed) * gusts[..., None]).mean(axis=0) / np.mean(gusts**2)
        # The cross gusts stay the same. Scaled with the wind, their thrust would undamp the blade.
        per_normal = (forces(speed, 1.05) - forces(speed, 0.95)).mean(axis=0) / 0.1
        loads = np.zeros((_CURVATURE, *force.shape))
        loads[[FORCE, PER_NORMAL, PER_TANGENTIAL]] = force, per_normal, per_tangential
        return float(speed[0]), pitch, loads
