"""Steady loads on the blade elements, by blade element momentum theory."""

from collections.abc import Callable

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.turbine.description import BLADES, Turbine

_POLAR_STEP = 0.25  # deg


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """The roots of many functions at once, each negative at `low` and positive at `high`."""
    for _ in range(steps):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


class BladeElements:
    """Speeds are in m/s and angles in rad, and the last axis of each runs over the elements.

    `normal` is the wind through the rotor, and `tangential` the speed of the air towards the
    trailing edge, both before induction.
    """

    def __init__(self, turbine: Turbine, radius: Floats) -> None:
        rotor = turbine.rotor
        length, twist, chord, names = zip(*rotor.blade.elements, strict=True)
        self.radius = radius
        self.chord = np.array(chord)
        self._twist = np.radians(twist)
        self._force_scale = 0.5 * turbine.air_density * self.chord * length
        self._solidity = BLADES * self.chord / (2 * np.pi * radius)
        self._to_tip = BLADES / 2 * (rotor.radius - radius) / radius
        self._to_hub = BLADES / 2 * (radius - rotor.hub_radius) / rotor.hub_radius
        angles = np.arange(-180, 180 + 2 * _POLAR_STEP, _POLAR_STEP)
        polars = [np.array(rotor.airfoils[name]).T for name in names]
        self._lift = np.concatenate([np.interp(angles, polar[0], polar[1]) for polar in polars])
        self._drag = np.concatenate([np.interp(angles, polar[0], polar[2]) for polar in polars])
        self._first_row = np.arange(radius.size) * angles.size

    def forces(self, normal: Floats, tangential: Floats, pitch: Floats | float) -> Floats:
        """Force in N, downwind and in the sense of rotation, with no induction: (..., 2)."""
        inflow = np.arctan2(normal, tangential)
        attack = inflow - self._twist - pitch
        lift, drag = self._look_up(self._lift, attack), self._look_up(self._drag, attack)
        scale = self._force_scale * np.hypot(normal, tangential)
        return np.stack(
            [
                scale * (lift * tangential + drag * normal),
                scale * (lift * normal - drag * tangential),
            ],
            axis=-1,
        )

    def wake_forces(self, normal: Floats, tangential: Floats, pitch: Floats | float) -> Floats:
        """As `forces`, with the wake in equilibrium."""
        axial, swirl = self.induction(normal, tangential, pitch)
        return self.forces(normal * (1 - axial), tangential * (1 + swirl), pitch)

    def induction(
        self, normal: Floats, tangential: Floats, pitch: Floats | float
    ) -> tuple[Floats, Floats]:
        """The axial and tangential induction factors, by one root in the inflow angle (Ning 2014).

        It has Prandtl's tip and hub losses and Buhl's relation for a heavily loaded rotor.
        """

        def residual(inflow: Floats) -> Floats:
            axial, torque = self._loading(inflow, pitch)
            return (
                np.sin(inflow) / (1 - axial) - np.cos(inflow) * (1 - torque) * normal / tangential
            )

        shape = np.broadcast(normal, tangential, pitch).shape
        inflow = bisect(residual, np.full(shape, 1e-4), np.full(shape, np.pi / 2), steps=22)
        axial, torque = self._loading(inflow, pitch)
        return axial, torque / (1 - torque)

    def _loading(self, inflow: Floats, pitch: Floats | float) -> tuple[Floats, Floats]:
        """The axial induction a, and a' / (1 + a'). Drag makes no induction."""
        sin, cos = np.sin(inflow), np.cos(inflow)
        loss = np.arccos(np.exp(-self._to_tip / sin)) * np.arccos(np.exp(-self._to_hub / sin))
        loss *= (2 / np.pi) ** 2
        lift = self._look_up(self._lift, inflow - self._twist - pitch) * self._solidity / (4 * loss)
        thrust = lift * cos / sin**2
        heavy = 2 * loss * np.maximum(thrust, 2 / 3)
        # Buhl's root, in the form that has no removable singularity.
        buhl = (heavy - 4 / 9) / (heavy - 10 / 9 + loss + np.sqrt(heavy - loss * (4 / 3 - loss)))
        return np.where(thrust > 2 / 3, buhl, thrust / (1 + thrust)), lift / cos

    def _look_up(self, table: Floats, attack: Floats) -> Floats:
        position = (np.degrees(attack) + 180) % 360 / _POLAR_STEP
        below = position.astype(int)
        low = table[self._first_row + below]
        return low + (position - below) * (table[self._first_row + below + 1] - low)
