"""What a design leaves to be worked out: the trimming ballast, and the controller's gains."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import listing
from siteloads.core.quantities import GRAVITY
from siteloads.formats.turbines.draft import Draft, Remarks, Targets, Values
from siteloads.formats.turbines.masses import rigid_body
from siteloads.formats.turbines.rosco import low_pass
from siteloads.simulator.beams import blade_modes
from siteloads.simulator.hull.strips import cut, hydrostatics
from siteloads.simulator.model import Simulator
from siteloads.simulator.mooring.catenaries import Mooring
from siteloads.simulator.rotor.aerodynamics import BladeElements, bisect
from siteloads.simulator.rotor.equations import rotor_inertia
from siteloads.simulator.rotor.schedule import RPM
from siteloads.turbine.controller import Rosco
from siteloads.turbine.description import BLADES, Turbine

UNTUNED = {
    "torque_gains": [1, 1],
    "pitch_gains": [[0, 1, 1]],
    "speed_filter": {"frequency": 1},
}
"""Stands in for what `tuned` gives, while the turbine is looked at in calm air."""
# Of the platform's pitch frequency. With a loop right at it, the IEA 22 MW is unstable near rated.
_DETUNED = 0.6
_HIGH_PASS = 1 / 600  # Hz, as ROSCO's


def masses(turbine: Turbine) -> dict[str, float]:
    """In kg, of each part. They add up to the whole."""
    height, _, density, _ = np.array(turbine.tower.stations).T
    return {
        "blades": float(BLADES * blade_modes(turbine.rotor).mass.sum()),
        "hub": turbine.rotor.hub_mass,
        "nacelle": turbine.nacelle.mass,
        "tower": float(np.trapezoid(density, height)),
        "platform": turbine.platform.mass,
    }


def ballasted(turbine: Turbine, draft: Draft, remarks: Remarks) -> Values:
    """The platform's mass and inertia, with the water in its tanks that floats it as drawn."""
    buoyancy = hydrostatics(turbine, cut(turbine, density=20))[0][2]
    lift = buoyancy + Mooring(turbine).at(np.zeros(6)).load[2]
    wanted = lift / GRAVITY - sum(masses(turbine).values())
    room = turbine.water_density * sum(tank.mass.sum() for tank in draft.tanks)
    share = min(max(wanted / room, 0), 1)
    remarks.assumed.append(
        f"The platform has {turbine.platform.mass / 1e3:,.0f} t of hull and fixed ballast, and "
        f"{share * room / 1e3:,.0f} t of water that brings it to its draft. Each tank for variable "
        f"ballast is {100 * share:.0f} % full."
    )
    if not 0 <= wanted <= room:
        remarks.warnings.append(
            f"The platform needs {wanted / 1e3:,.0f} t of water to float at its draft, and its "
            f"tanks hold 0 to {room / 1e3:,.0f} t."
        )
    water = [tank.filled(share * tank.mass.sum()) for tank in draft.tanks]
    return rigid_body([*draft.hull, *(one.times(turbine.water_density) for one in water)])


def tuned(turbine: Turbine, given: Values, targets: Targets, remarks: Remarks) -> Values:
    """The controller's keys that `given` lacks, by ROSCO's rules.

    Abbas, Zalkind, Pao and Wright 2022, Wind Energy Science 7, 53-73. With the air's torque Q on
    the inertia J, a loop of natural frequency ω and damping ratio ζ has the gains
    (2ζωJ + ∂Q/∂Ω) / s and ω²J / s, where s is the torque that a unit of its action takes away.
    """
    rotor, gear = _Rotor(turbine), turbine.nacelle.gear_ratio
    rocking = 2 * math.pi / Simulator(turbine).natural_periods()["pitch"]
    winds = np.linspace(1.05 * rotor.rated_wind, turbine.cut_out, 15)
    pitch = rotor.regulating_pitch(winds)
    per_wind, per_speed, per_pitch = rotor.slopes(winds, pitch)
    # The true slope nearly vanishes at rated wind, where it would ask for boundless gains.
    smoothed = np.polyval(np.polyfit(winds, per_pitch, 1), winds)
    found: Values = {}
    if "pitch_gains" not in given:
        frequency, damping = targets.pitch_loop
        if frequency > rocking:
            remarks.warnings.append(
                f"A pitch loop at {frequency:g} rad/s would drive the platform's pitching, which "
                f"is at {rocking:.2f} rad/s. It is tuned to {_DETUNED * rocking:.2f} rad/s."
            )
            frequency = _DETUNED * rocking
        gains = rotor.gains(frequency, damping, per_speed) / (-smoothed * gear)
        found["pitch_gains"] = np.column_stack([np.degrees(pitch), *gains])
    if "torque_gains" not in given:
        found["torque_gains"] = rotor.gains(*targets.torque_loop, np.zeros(1))[:, 0] / gear**2
    if "speed_filter" not in given:
        found["speed_filter"] = low_pass(rotor.edgewise / 4, 0.7)
    if "minimum_pitch" not in given and targets.peak_thrust < 1:
        found["minimum_pitch"] = rotor.shaving(targets.peak_thrust)
    if "floating_feedback" not in given:
        # It pitches the blades so that the hub's own speed does not change the torque.
        found["floating_feedback"] = {
            "signal": "pitch_rate",
            "gain": turbine.hub_height * per_wind[0] / -per_pitch[0],
            "low_pass": low_pass(rocking, 1.0),
            "high_pass_frequency": _HIGH_PASS,
        }
    if found:
        remarks.warnings.append(
            f"ROSCO's tuning rules give what the source lacks of the controller: {listing(found)}. "
            "The loads depend on it: for the true controller, give --controller DISCON.IN."
        )
    return found


class _Rotor:
    """Steady loads on the rigid rotor, in SI units on its own shaft."""

    def __init__(self, turbine: Turbine) -> None:
        assert isinstance(turbine.controller, Rosco)
        self._turbine, self._controller = turbine, turbine.controller
        blade, gear = blade_modes(turbine.rotor), turbine.nacelle.gear_ratio
        self._elements = BladeElements(turbine, blade.radius)
        self._cone = math.cos(math.radians(turbine.rotor.precone))
        self._arm = blade.radius * self._cone
        self._inertia = rotor_inertia(turbine, blade)
        self._speed = turbine.controller.rated_speed * RPM / gear
        self._rated_torque = turbine.controller.rated_torque * gear
        self._fine = math.radians(turbine.controller.fine_pitch)
        self.edgewise = 2 * math.pi * float(blade.frequencies[1])
        winds = np.linspace(turbine.cut_in, turbine.cut_out, 200)
        enough = self._loads(winds, self._speed, self._fine)[1] > self._rated_torque
        self.rated_wind = float(winds[enough.argmax()])

    def _loads(self, wind: Floats, speed: Floats | float, pitch: Floats | float) -> Floats:
        """Thrust and torque."""
        normal, tangential = wind[:, None] * self._cone, np.reshape(speed, (-1, 1)) * self._arm
        forces = self._elements.wake_forces(normal, tangential, np.reshape(pitch, (-1, 1)))
        return BLADES * np.array([forces[..., 0].sum(axis=1), forces[..., 1] @ self._arm])

    def _pitch_for(self, load: int, most: float, wind: Floats, speed: Floats | float) -> Floats:
        limits = np.full(wind.size, self._fine), np.full(wind.size, np.pi / 3)
        return bisect(lambda pitch: most - self._loads(wind, speed, pitch)[load], *limits, steps=16)

    def regulating_pitch(self, wind: Floats) -> Floats:
        return self._pitch_for(1, self._rated_torque, wind, self._speed)

    def slopes(self, wind: Floats, pitch: Floats) -> list[Floats]:
        """Of the torque at rated speed: per wind, per rotor speed and per pitch."""

        def torque(step: Floats) -> Floats:
            return np.asarray(
                self._loads(wind + step[0], self._speed + step[1], pitch + step[2])[1]
            )

        steps = np.diag([0.2, 0.02 * self._speed, math.radians(0.5)])
        return [(torque(step) - torque(-step)) / (2 * step.sum()) for step in steps]

    def gains(self, frequency: float, damping: float, per_speed: Floats) -> Floats:
        proportional = 2 * damping * frequency * self._inertia + per_speed
        return np.array([proportional, np.full(per_speed.size, frequency**2 * self._inertia)])

    def shaving(self, share: float) -> Floats:
        """Rows of wind speed, and the least pitch in deg that keeps the thrust within `share`."""
        turbine, controller = self._turbine, self._controller
        winds = np.append(np.arange(turbine.cut_in, turbine.cut_out, 0.5), self.rated_wind)
        tracking = (controller.tip_speed_ratio or np.inf) * winds / turbine.rotor.radius
        speed = tracking.clip(
            self._speed * controller.minimum_speed / controller.rated_speed, self._speed
        )
        peak = self._loads(winds, speed, self._fine)[0, -1]
        pitch = self._pitch_for(0, share * peak, winds[:-1], speed[:-1])
        return np.column_stack([winds[:-1], np.degrees(pitch).round(2)])
