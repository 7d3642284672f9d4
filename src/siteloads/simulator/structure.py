"""Equations of motion of the whole turbine, with the loads summed from the rotor downwards.

They are written in the nacelle's axes at rest, x downwind along the shaft. A load in the axes of a
body that moves has gravity, and the wind, turn against that body's rotation.
"""

import math
from dataclasses import dataclass

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.quantities import GRAVITY
from siteloads.simulator.beams import TowerMode
from siteloads.simulator.condition import Condition
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import cross_matrix, rigid_motion, rotation, twice
from siteloads.simulator.rotor.equations import Rotor, RotorForms, SteadyRotor
from siteloads.turbine.description import Turbine

_DOWN = np.array([0.0, 0.0, -GRAVITY])


@dataclass(frozen=True)
class Equations:
    balances: Floats
    """The net load on each coordinate and on the rotor, short of the water's and the lines'."""
    tower_base: Floats
    """The moment about x, y and z in the wind's axes, as is `tower_top`."""
    tower_top: Floats
    rotor: RotorForms


class Structure:
    def __init__(self, turbine: Turbine, tower: TowerMode, rotor: Rotor) -> None:
        self._turbine, self._tower, self._rotor = turbine, tower, rotor
        self._top_point = np.array([0.0, 0.0, tower.top])
        self._top_bending = np.zeros((6, 2))
        self._top_bending[[0, 1, 4, 3], [0, 1, 0, 1]] = 1, 1, tower.top_slope, -tower.top_slope
        self._top_motion = np.hstack([_carry(self._top_point), self._top_bending])

        apex = np.array([-turbine.rotor.overhang, 0.0, turbine.hub_height - tower.top])
        self._to_shaft = rotation(1, math.radians(turbine.rotor.shaft_tilt)).T
        self._hub_motion = twice(self._to_shaft) @ _carry(apex)
        nacelle = turbine.nacelle
        own_inertia = (
            nacelle.yaw_inertia - nacelle.mass * math.hypot(*nacelle.centre_of_mass[:2]) ** 2
        )
        self._top_mass = _rigid_mass(
            nacelle.mass, nacelle.centre_of_mass, (0, 0, max(own_inertia, 0))
        )
        platform = turbine.platform
        self._platform_mass = _rigid_mass(platform.mass, platform.centre_of_mass, platform.inertia)

        points = np.outer(tower.height, [0, 0, 1])
        bending = tower.shape[:, None, None] * np.eye(3, 2)
        self._slice_motion = np.concatenate([rigid_motion(points), bending], axis=2)
        self._tower_mass = np.einsum("s,sai,saj->ij", tower.mass, *[self._slice_motion] * 2)

    def equations(
        self, condition: Condition, steady: SteadyRotor, cyclic_wind: Floats, mean_pitch: float
    ) -> Equations:
        """The platform's coordinates, and the loads on them, are in the platform's own axes.

        `steady` is for the wind along the shaft with the platform pitched by `mean_pitch` (rad).
        """
        tower = self._tower
        to_wind = rotation(2, math.radians(condition.yaw_misalignment))
        heading = math.radians(condition.wind_heading + condition.yaw_misalignment)
        to_platform = twice(rotation(2, heading))
        motion = var.DERIVATIVES[:, :8].copy()
        motion[:, var.PLATFORM] = to_platform.T @ motion[:, var.PLATFORM]
        bending = motion[:, var.TOWER]

        top = self._top_motion @ motion
        gravity = _as_seen(_DOWN, top[0, 3:])
        wind = self._to_shaft @ _as_seen(condition.wind_speed * to_wind[0], top[0, 3:])
        wind[0, -1] = mean_pitch * wind[2, -1]  # cancels the part that the steady rotor has
        rotor = self._rotor.forms(
            steady, self._hub_motion @ top, self._to_shaft @ gravity, wind, cyclic_wind
        )
        top_load = self._hub_motion.T @ rotor.hub_load + _inertia(self._top_mass, top[2], gravity)

        # From the axes of the tower's top to those of its base, and across the tower's bending.
        lean = self._top_bending @ bending[0]
        force, moment = cross_matrix(top_load[:, -1].reshape(2, 3))
        loads = self._top_motion.T @ (top_load - np.vstack([force @ lean[3:], moment @ lean[3:]]))
        loads[3:6] -= force @ lean[:3]
        gravity = _as_seen(_DOWN, motion[0, 3:6])
        loads += _inertia(self._tower_mass, motion[2], gravity)
        loads[3:6] -= cross_matrix(tower.mass @ tower.shape * _DOWN)[:, :2] @ bending[0]
        loads += self._tower_drag(condition, to_wind, motion[1])
        base = np.array([0.0, 0.0, self._turbine.tower.stations[0][0]])
        base_moment = loads[3:6] - cross_matrix(base) @ loads[:3]

        loads[var.TOWER] -= tower.stiffness * bending[0] + tower.damping * bending[1]
        acceleration = var.DERIVATIVES[2, var.PLATFORM]
        own = _inertia(self._platform_mass, acceleration, to_platform[:3, :3] @ gravity)
        loads[var.PLATFORM] = to_platform @ loads[var.PLATFORM] + own
        # Forces balance in fixed axes, moments in the platform's.
        loads[:3] -= cross_matrix(loads[:3, -1]) @ var.DERIVATIVES[0, 3:6]
        return Equations(
            np.vstack([loads, rotor.balances]), to_wind @ base_moment, to_wind @ top_load[3:], rotor
        )

    def _tower_drag(self, condition: Condition, to_wind: Floats, velocity: Floats) -> Floats:
        """½ ρ C D |V| V on each slice, linearised about the mean wind at its height."""
        turbine, tower = self._turbine, self._tower
        wind = (
            condition.wind_speed * (tower.height / turbine.hub_height) ** condition.shear_exponent
        )
        rate = 0.5 * turbine.air_density * turbine.tower.drag * tower.diameter * tower.length * wind
        motion = to_wind[:2] @ self._slice_motion
        per_wind = motion * (rate[:, None] * [2, 1])[..., None]
        loads = per_wind.sum(axis=0).T @ var.COLUMN[var.TOWER_WIND]
        loads -= per_wind.reshape(-1, 8).T @ motion.reshape(-1, 8) @ velocity
        loads[:, -1] += (rate * wind) @ motion[:, 0]
        return loads


def _carry(point: Floats) -> Floats:
    """(6, 6): the translation and rotation at a point of a rigid body, per those at the origin."""
    return np.vstack([rigid_motion(point), np.eye(6)[3:]])


def _rigid_mass(
    mass: float, centre: Floats | tuple[float, ...], inertia: tuple[float, ...]
) -> Floats:
    carry = _carry(np.asarray(centre))
    return carry.T @ np.diag([mass, mass, mass, *inertia]) @ carry


def _as_seen(vector: Floats, turn: Floats) -> Floats:
    """A fixed vector in axes that turn by the small angles `turn`: v - θ × v."""
    return np.outer(vector, var.ONE) + cross_matrix(vector) @ turn


def _inertia(mass: Floats, acceleration: Floats, gravity: Floats) -> Floats:
    """Weight and inertia, for a mass matrix whose first three coordinates are translations."""
    return mass[:, :3] @ gravity - mass @ acceleration
