"""Linear equations of the turning, flexible rotor and its controller.

A blade's axes are x downwind along the shaft, y towards the trailing edge and z outwards. Its
loads are summed over the elements from air, weight and inertia. With three equal blades, the sums
over the rotor do not depend on the azimuth, so one position of the rotor gives them all.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.beams import BladeModes
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import combine, cross_matrix, rotation, twice
from siteloads.simulator.rotor.control import Control
from siteloads.simulator.rotor.elements import (
    CAUSES,
    FLAP,
    HUB,
    MODES,
    MOMENT,
    ROOT,
    SHAFT,
    TURN,
    Elements,
)
from siteloads.simulator.rotor.filters import PER_AZIMUTH, Filters
from siteloads.simulator.rotor.operation import (
    FORCE,
    FROZEN,
    IN_EQUILIBRIUM,
    Regime,
)
from siteloads.simulator.rotor.unsteady import Lags
from siteloads.turbine.description import BLADES, Turbine

_AZIMUTHS = 2 * np.pi * np.arange(BLADES) / BLADES
_TO_BLADE = np.array([twice(rotation(0, azimuth).T) for azimuth in _AZIMUTHS])
_FROM_PARTS = np.column_stack([np.ones(BLADES), np.cos(_AZIMUTHS), np.sin(_AZIMUTHS)])
_TO_PARTS = np.linalg.inv(_FROM_PARTS)


@dataclass(frozen=True)
class SteadyRotor:
    """The mean state: speed in rad/s, pitch in rad, and an upright blade in its bent shape."""

    regimes: tuple[Regime, ...]
    shares: Floats
    air: Floats
    """(elements, 2): the mean force downwind and in the sense of rotation."""
    speed: float
    pitch: float
    points: Floats
    shapes: Floats
    """(elements, 3, modes), turned by the pitch."""
    modal_stiffness: Floats


@dataclass(frozen=True)
class RotorForms:
    hub_load: Floats
    """Force and moment on the nacelle, at the apex and in the axes of the shaft."""
    balances: Floats
    """The net loads on the six blade coordinates and on the rotor's angle, which are zero."""
    filter_rates: Floats
    at_rest: Floats
    """The variables, with the lags of the air at their steady values."""
    pitch: Floats
    root_moments: Floats
    """(2, 3, columns): edgewise and flapwise at the mean pitch; mean, cosine and sine part."""


class Rotor:
    def __init__(self, turbine: Turbine, blade: BladeModes, wind_shapes: Floats) -> None:
        self._turbine, self._blade, self._wind_shapes = turbine, blade, wind_shapes
        self._cone = rotation(1, -math.radians(turbine.rotor.precone))
        self._inertia = rotor_inertia(turbine, blade)
        self._lags = Lags(turbine, blade.radius)
        along = (blade.radius - turbine.rotor.hub_radius) / blade.length.sum()
        self._prebend = np.interp(along, *np.array(turbine.rotor.blade.prebend or [(0, 0)]).T)

    def steady(self, regimes: tuple[Regime, ...]) -> SteadyRotor:
        blade = self._blade
        speed = sum(regime.share * regime.speed for regime in regimes)
        pitch = sum(regime.share * regime.pitch for regime in regimes)
        axes = self._cone @ rotation(2, -pitch)
        shapes = axes[:, :2] @ blade.shapes
        unloaded = blade.radius[:, None] * axes[:, 2] - self._prebend[:, None] * axes[:, 0]
        shares = np.array([regime.share for regime in regimes])
        air = combine(shares, np.array([regime.loads[FORCE] for regime in regimes]))
        forces = air @ (self._cone[:, :2] * [1, -1]).T + self._whirl(speed, unloaded)
        stiffness = np.diag(blade.stiffness) + speed**2 * blade.centrifugal_stiffness
        softening = speed**2 * np.einsum("e,eam,ean->mn", blade.mass, shapes[:, 1:], shapes[:, 1:])
        bending = np.linalg.solve(stiffness - softening, np.einsum("eam,ea->m", shapes, forces))
        points = unloaded + shapes @ bending
        return SteadyRotor(regimes, shares, air, speed, pitch, points, shapes, stiffness)

    def forms(
        self, steady: SteadyRotor, hub: Floats, gravity: Floats, wind: Floats, cyclic_wind: Floats
    ) -> RotorForms:
        """`hub` (3, 6, columns) is its position, velocity and acceleration in the shaft's axes.

        `gravity` and `wind` (3, columns) are as seen from the moving shaft, the wind less its mean
        along the shaft. `cyclic_wind` (3, fields) is the steady part of the blades' wind.
        """
        motion = self._blade_motion(steady.speed, hub)
        motion[2, :, :3] -= _TO_BLADE[:, :3, :3] @ gravity
        motion[1, :, :3] -= _TO_BLADE[:, :3, :3] @ wind  # only the air feels the hub's velocity
        parts = (
            var.COLUMN[var.BLADE_WIND].reshape(3, var.FIELDS, -1) + cyclic_wind[..., None] * var.ONE
        )
        fields = combine(_FROM_PARTS, parts)

        root = self._turbine.rotor.hub_radius * self._cone[:, 2]
        element = Elements(steady.points, steady.shapes, root, self._wind_shapes)
        filters = Filters()
        control = Control(self._turbine, steady.regimes, filters, hub[1])
        controlled = filters.count
        loads = self._body_loads(steady, element, motion, gravity[:, -1])
        loads += self._air_loads(steady, element, control, np.hstack([fields, motion[1]]))
        loads += element.extra_thrust(steady.regimes[-1])[:, None] * var.COLUMN[var.EXTRA_THRUST]
        _, pitch, torque = combine(steady.shares, np.array(control.loops))

        rotor, nacelle = self._turbine.rotor, self._turbine.nacelle
        roll, gear = hub[2, 3], nacelle.gear_ratio
        hub_torque = rotor.hub_inertia * (var.ROTOR_ACCELERATION + roll)
        generator_torque = nacelle.generator_inertia * (gear * var.ROTOR_ACCELERATION + roll)
        hub_load = (_TO_BLADE.swapaxes(1, 2) @ loads[:, HUB]).sum(axis=0)
        hub_load[:3] += rotor.hub_mass * (gravity - hub[2, :3])
        hub_load[3] -= hub_torque + generator_torque
        shaft = loads[:, SHAFT].sum(axis=0) - hub_torque - gear * generator_torque - torque
        in_parts = combine(_TO_PARTS, loads).swapaxes(0, 1)
        pitched = (self._cone @ rotation(2, -steady.pitch)).T[:2]
        return RotorForms(
            hub_load=hub_load,
            balances=np.vstack([*in_parts[MODES], shaft]),
            filter_rates=filters.rates,
            at_rest=filters.at_rest(controlled),
            pitch=pitch,
            root_moments=combine(pitched, in_parts[ROOT]),
        )

    @staticmethod
    def _blade_motion(speed: float, hub: Floats) -> Floats:
        """(3, blades, 9, columns): position, velocity and acceleration in each blade's axes."""
        motion = np.zeros((3, BLADES, 9, var.ONE.size))
        motion[:, :, HUB] = _TO_BLADE @ hub[:, None]
        motion[1, :, SHAFT], motion[2, :, SHAFT] = var.ROTOR_SPEED, var.ROTOR_ACCELERATION
        position, velocity, acceleration = var.DERIVATIVES[:, var.BLADE].reshape(3, 2, 3, -1)
        turn = speed * PER_AZIMUTH
        parts = [
            position,
            velocity + turn @ position,
            acceleration + turn @ (2 * velocity + turn @ position),
        ]
        motion[:, :, MODES] = (_FROM_PARTS @ np.array(parts)).swapaxes(1, 2)
        return motion

    def _whirl(self, speed: float, points: Floats) -> Floats:
        """The centrifugal force on each element."""
        return speed**2 * self._blade.mass[:, None] * points * [0, 1, 1]

    def _body_loads(
        self, steady: SteadyRotor, element: Elements, motion: Floats, gravity: Floats
    ) -> Floats:
        """Inertia, weight and elasticity, and all steady loads: (blades, 12, columns)."""
        blade, speed = self._blade, steady.speed
        weighted = element.gather * np.repeat(blade.mass, 3)
        coriolis = 2 * speed * TURN @ element.motion
        coriolis[..., :3] = 0
        coriolis[..., 3:6] = -2 * speed * cross_matrix(element.motion[..., SHAFT])
        mass = weighted @ element.motion.reshape(-1, 9)
        damping = weighted @ coriolis.reshape(-1, 9)
        damping[MODES, MODES] += np.diag(blade.damping)

        forces = (element.directions @ steady.air[..., None])[..., 0]
        forces += self._whirl(speed, steady.points)
        stiffness = weighted @ (speed**2 * TURN @ TURN @ steady.shapes).reshape(-1, 2)
        stiffness[MODES] += steady.modal_stiffness
        # Bending moves the levers of the steady forces.
        levers = (cross_matrix(forces) @ steady.shapes).sum(axis=0)
        stiffness[MOMENT] += levers
        stiffness[SHAFT] += levers[0]
        stiffness[ROOT] += levers

        loads = -(mass @ motion[2] + damping @ motion[1] + stiffness @ motion[0, :, MODES])
        constant = element.gather @ forces.ravel()
        constant[MODES] = 0  # the bent shape bears it
        loads[..., -1] += constant
        shift = combine(blade.mass, steady.shapes) @ var.DERIVATIVES[0, var.BLADE][::3]
        loads[:, MOMENT] -= cross_matrix(_TO_BLADE[:, :3, :3] @ gravity) @ shift
        return loads

    def _air_loads(
        self, steady: SteadyRotor, element: Elements, control: Control, flow: Floats
    ) -> Floats:
        """The changes of load (blades, 12, columns). `flow` has all the causes but the pitch."""
        rotor, regimes = self._turbine.rotor, steady.regimes
        causes = np.zeros((len(regimes), BLADES, CAUSES, var.ONE.size))
        causes[:, :, :-1] = flow
        for own, loop in zip(causes, control.loops, strict=True):
            own[:, var.FIELDS + SHAFT] += loop.speed_offset
            own[:, -1] = loop.pitch
        settled = np.array([element.per_cause(one, IN_EQUILIBRIUM) for one in regimes])
        air = settled[:, None] @ causes

        def lagging(lag: Callable[..., Floats], per_cause: Floats) -> Floats:
            flapping = combine(steady.shares, per_cause[:, None, None, FLAP] @ causes)[:, 0]
            strength = _FROM_PARTS @ lag(control.filters, regimes, _TO_PARTS @ flapping)
            spread = steady.shares @ per_cause[..., -1]
            return (spread / spread[FLAP])[:, None] * strength[:, None]

        operating = len(regimes) > 1
        if operating and (rotor.dynamic_wake or rotor.unsteady_lift):
            frozen = np.array([element.per_cause(one, FROZEN) for one in regimes])
            if rotor.dynamic_wake:
                air += lagging(self._lags.wake, frozen - settled)
            if rotor.unsteady_lift:
                air += lagging(self._lags.lift, frozen)
        slopes = BLADES * settled[0, SHAFT, [0, var.FIELDS + SHAFT, -1]]
        control.close(list(air[:, :, SHAFT].sum(axis=1)), slopes, self._inertia)
        return combine(steady.shares, air)


def rotor_inertia(turbine: Turbine, blade: BladeModes) -> float:
    """Of rotor and generator about the rotor's shaft, in kg m²."""
    arms = blade.radius * math.cos(math.radians(turbine.rotor.precone))
    generator = turbine.nacelle.gear_ratio**2 * turbine.nacelle.generator_inertia
    return float(BLADES * blade.mass @ arms**2 + turbine.rotor.hub_inertia + generator)
