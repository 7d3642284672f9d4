"""A turbine's parts, prepared once, and their linear model for one condition."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.quantities import IDLING, OPERATING
from siteloads.simulator.beams import blade_modes, tower_mode
from siteloads.simulator.channels import Outputs
from siteloads.simulator.condition import Condition
from siteloads.simulator.hull.drag import DRAG_FREQUENCIES, Drag, LinearDrag
from siteloads.simulator.hull.drift import Drift, SeaDrift
from siteloads.simulator.hull.hydrodynamics import (
    WAVE_FREQUENCIES,
    WAVE_STEP,
    PanelTables,
    StripTheory,
)
from siteloads.simulator.hull.strips import cut, hydrostatics
from siteloads.simulator.hull.waves import SPECTRA
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import Complexes, multiples, rigid_motion
from siteloads.simulator.linear.system import HULL, Modes, System
from siteloads.simulator.mooring.catenaries import Mooring, MooringState
from siteloads.simulator.mooring.dynamics import LinearLines, Lines
from siteloads.simulator.response.grid import Grid, Reach
from siteloads.simulator.rotor.aerodynamics import BladeElements
from siteloads.simulator.rotor.equations import Rotor, SteadyRotor, rotor_inertia
from siteloads.simulator.rotor.inflow import Inflow
from siteloads.simulator.rotor.operation import Operation
from siteloads.simulator.rotor.thrust import ThrustBend, slow_filter
from siteloads.simulator.settings import SimulatorSettings
from siteloads.simulator.spread import settle_spread
from siteloads.simulator.statics import Statics
from siteloads.simulator.structure import Structure
from siteloads.turbine.description import Turbine

CALM = Condition(0.0, 0.0, 0.0, 0.0, 10.0, 0.0, 0.0, 0.0, IDLING)
_STEADY = 1e-6  # m/s


@dataclass(frozen=True)
class Equilibrium:
    """The mean state, and the system about it without the drag of the water."""

    condition: Condition
    rotor: SteadyRotor
    harmonics: Complexes
    """Of the steady wind, as `Inflow.steady` gives them."""
    offset: Floats
    mooring: MooringState
    means: Floats
    """Of each row of the outputs."""
    system: System


@dataclass(frozen=True)
class Linearisation:
    equilibrium: Equilibrium
    drag: LinearDrag
    modes: Modes
    wave_load: Complexes
    """(wave frequencies, 6), per metre of amplitude."""
    bend: ThrustBend | None
    lines: LinearLines | None
    drift: SeaDrift | None
    grid: Grid


class Floater:
    def __init__(self, turbine: Turbine, settings: SimulatorSettings) -> None:
        self.turbine = turbine
        self.wave_spectrum = SPECTRA[settings.wave_spectrum]
        self.blade = blade = blade_modes(turbine.rotor)
        tower = tower_mode(turbine, blade)
        elements = BladeElements(turbine, blade.radius)
        self.operation = Operation(turbine, elements, rotor_inertia(turbine, blade))
        self.inflow = Inflow(turbine, elements, blade.length)
        self._rotor = Rotor(turbine, blade, self.inflow.shapes)
        self._structure = Structure(turbine, tower, self._rotor)
        self.mooring = Mooring(turbine)
        self._statics = Statics(turbine, self.mooring)
        self._lines = Lines(turbine)
        self.outputs = Outputs(len(turbine.mooring))

        members = cut(turbine, density=20)
        flow = turbine.platform.potential_flow
        if not (flow or members):
            raise InputError(f"{turbine.name!r} has no hull. Give `platform.members` or `wamit`.")
        self.water = PanelTables(flow) if flow else StripTheory(turbine, members)
        self._drag = Drag(turbine)
        self._drift = Drift(turbine, members) if turbine.platform.slow_drift else None
        buoyancy, stiffness = hydrostatics(turbine, members)
        position, velocity, acceleration = var.DERIVATIVES[:, var.PLATFORM]
        self._still_water = var.COLUMN[var.HULL_LOAD] + np.outer(
            buoyancy + turbine.platform.extra_load, var.ONE
        )
        self._still_water -= (stiffness + _matrix(turbine.platform.extra_stiffness)) @ position
        self._still_water -= _matrix(turbine.platform.extra_damping) @ velocity
        self.line_mass = self._lines.mass(self._statics.at_rest)
        self._still_water -= self.line_mass @ acceleration
        draught = (
            max((-strips.edges[0, 2] for strips in members), default=0.0)
            or buoyancy[2] / stiffness[2, 2]
        )

        lowest = 1 / settings.duration
        self._slow_frequencies = multiples(lowest, math.ceil(0.25 / lowest))
        self._slow_weights = (
            np.abs(slow_filter(self._slow_frequencies, self.operation)) ** 2 * lowest
        )
        self._slow_share = np.abs(slow_filter(DRAG_FREQUENCIES, self.operation)) ** 2
        self._hub_motion = rigid_motion([0, 0, turbine.hub_height])
        calm = self.equilibrium(CALM)
        growth = np.linalg.eigvals(calm.system.a).real.max()
        self._statics.check_upright(calm.offset, draught, growth)
        self.calm_offset = calm.offset
        self._lean_per_thrust = 0.0
        breeze = self.equilibrium(CALM._replace(wind_speed=2 * turbine.cut_in, state=OPERATING))
        thrust = np.interp(2 * turbine.cut_in, self.operation.winds, self.operation.thrust)
        self._lean_per_thrust = float(breeze.offset[4] / thrust)

        fastest = np.linalg.eigvals(breeze.system.a).imag.max()
        rotor, highest = np.divide([self.operation.rated_speed, fastest], 2 * np.pi)
        reach = Reach.of(rotor, tower.frequency, blade.frequencies[0], highest)
        self.grid = Grid(settings.duration, reach, self.water.added_mass, self.water.damping)
        if turbine.rotor.idling_cross_flow:
            reach = reach.past(blade.frequencies[1])
        self._idling_grid = Grid(
            settings.duration, reach, self.water.added_mass, self.water.damping
        )

    def linearise(self, condition: Condition) -> Linearisation:
        excitation = self.water.excitation(condition.wave_heading)
        sea, drift = self.wave_spectrum(WAVE_FREQUENCIES, condition.hs, condition.tp), None
        if self._drift and condition.hs > 0:
            drift = self._drift.in_sea(sea, condition.wave_heading)
        equilibrium, drag, bend = self._balance(condition, sea, excitation, drift)
        excitation[: len(drag.excitation)] += drag.excitation

        lines = self._lines.linearise(equilibrium.mooring, DRAG_FREQUENCIES, drag.speeds)
        modes = equilibrium.system.damped(drag.damping + (lines.damping if lines else 0)).modes()
        poles = modes.poles.copy()
        for pole, dominance in zip(drag.poles, drag.dominance, strict=True):
            # What is left of its damping is a small difference, which only the iteration resolves.
            nearest = np.abs(poles - pole).argmin()
            poles[nearest] += dominance * (pole - poles[nearest]).real
        worst = np.append(poles, drag.runaway).max()  # by the real part
        if worst.real > 1e-6:
            raise InputError(
                f"The linear model of {self.turbine.name!r} is unstable when {condition.state} at "
                f"{condition.wind_speed:g} m/s: a motion at {abs(worst.imag) / (2 * np.pi):.3g} Hz "
                f"doubles every {math.log(2) / worst.real:.3g} s. Check the controller's gains "
                "and the damping, or use a time-domain simulator for this case."
            )
        modes = replace(modes, poles=poles)
        grid = self._idling_grid if condition.state == IDLING else self.grid
        return Linearisation(equilibrium, drag, modes, excitation, bend, lines, drift, grid)

    def _balance(
        self, condition: Condition, sea: Floats, excitation: Complexes, drift: SeaDrift | None
    ) -> tuple[Equilibrium, LinearDrag, ThrustBend | None]:
        """The equilibrium and drag that agree with the motion they lead to.

        The hub's own slow motion also carries the rotor across rated wind. That is what limits
        the pitching of a floater just above rated, so the spread of the wind is iterated too.
        """
        sea = np.sqrt(sea[: DRAG_FREQUENCIES.size] * WAVE_STEP)
        gusts = np.sqrt(self.inflow.rotor_wind(condition, DRAG_FREQUENCIES) * WAVE_STEP)
        wind, own = self._facing_wind(condition), self._slow_deviation(condition)
        inputs = np.zeros(
            (3 if drift else 2, var.INPUTS.stop - var.INPUTS.start, sea.size), np.complex64
        )
        for part in (var.BLADE_WIND, var.TOWER_WIND):
            inputs[0, var.among_inputs(part).start] = gusts
        bend = None
        if condition.state == OPERATING and own > _STEADY:
            bend = ThrustBend(self.operation, wind, own)
            thrust = bend.spectrum(gusts**2 * self._slow_share, WAVE_STEP) * WAVE_STEP
            inputs[1, var.among_inputs(var.EXTRA_THRUST)] = np.sqrt(thrust)
        if drift:
            inputs[2, HULL] = drift.roots(DRAG_FREQUENCIES, most=1)[0] * math.sqrt(WAVE_STEP)
        if condition.state == IDLING and self.turbine.rotor.idling_cross_flow:
            inputs = np.concatenate([inputs, self._cross_gusts(condition)])
        heading = math.radians(condition.wind_heading)
        downwind = [math.cos(heading), math.sin(heading), 0] @ self._hub_motion

        def attempt(spread: float) -> tuple[tuple[Equilibrium, LinearDrag], float]:
            equilibrium = self.equilibrium(condition, spread, drift)
            modes = equilibrium.system.modes()
            drag = self._drag.linearise(modes, condition.wave_heading, sea, excitation, inputs)
            relative = -downwind @ drag.speeds
            relative[1] += gusts
            added = (np.abs(relative) ** 2).sum(axis=0) - gusts**2
            return (equilibrium, drag), math.sqrt(max(own**2 + added @ self._slow_share, 0))

        if condition.state == IDLING:
            return *attempt(own)[0], None
        margin = wind - self.operation.rated_wind
        return *settle_spread(attempt, own, own + wind / 4, margin), bend

    def _cross_gusts(self, condition: Condition) -> NDArray[np.complex64]:
        """The lateral and the vertical wind as inputs. On feathered blades they drive sway and yaw,
        and so make the drag that limits these."""
        roots = self.inflow.gusts(condition, DRAG_FREQUENCIES, 1).near[1:, -1]
        fields = np.zeros((2, 3, var.FIELDS, DRAG_FREQUENCIES.size))
        fields[[0, 1], [1, 2], -1] = roots * math.sqrt(WAVE_STEP)
        return np.array([var.wind_inputs(one) for one in fields])

    def equilibrium(
        self, condition: Condition, spread: float = 0.0, drift: SeaDrift | None = None
    ) -> Equilibrium:
        """`spread` is the standard deviation of the slow wind that the moving rotor meets."""
        wind = self._facing_wind(condition)
        if condition.state == OPERATING:
            roughness = np.maximum(self.inflow.variance(condition) - spread**2, 0)
            rotor = self._rotor.steady(self.operation.operating(wind, spread, roughness))
        else:
            across = (
                self.inflow.cross_flow(condition) if self.turbine.rotor.idling_cross_flow else 0
            )
            rotor = self._rotor.steady(self.operation.idling(wind, across))
        harmonics = self.inflow.steady(condition, rotor.points)
        cyclic = np.array([harmonics[0].real, harmonics[1].real, -harmonics[1].imag])
        cyclic[0, 0] = 0  # the steady rotor has it
        equations = self._structure.equations(condition, rotor, cyclic, self._lean(condition))
        balances = equations.balances.copy()
        position, _, acceleration = var.DERIVATIVES[:, var.PLATFORM]
        balances[var.PLATFORM] += self._still_water - self.water.added_mass[0] @ acceleration
        if drift:
            balances[var.PLATFORM] += np.outer(drift.mean, var.ONE)

        at_rest = equations.rotor.at_rest
        coordinates, mooring = self._statics.settle(
            condition, balances[: var.COORDINATES] @ at_rest
        )
        mean = at_rest @ (coordinates @ var.DERIVATIVES[0] + var.ONE)
        balances[var.PLATFORM] -= mooring.stiffness @ position
        forms, means = self.outputs.forms(equations, rotor.speed, mooring, mean)
        system = System.of(balances, equations.rotor.filter_rates, forms)
        offset = coordinates[var.PLATFORM]
        return Equilibrium(condition, rotor, harmonics, offset, mooring, means, system)

    def steady_curve(self, winds: Floats) -> dict[str, Floats]:
        """Rotor speed, pitch, thrust and shaft power in SI units, in a level and uniform wind."""
        operation = self.operation
        steady = (CALM._replace(wind_speed=wind, state=OPERATING) for wind in winds)
        facing = [self._facing_wind(condition) for condition in steady]
        speed, pitch, thrust, torque = (
            np.interp(facing, operation.winds, curve)
            for curve in (operation.speeds, operation.pitches, operation.thrust, operation.torque)
        )
        return {"speed": speed, "pitch": pitch, "thrust": thrust, "power": speed * torque.clip(0)}

    def _facing_wind(self, condition: Condition) -> float:
        """The mean wind along the shaft."""
        tilt = math.radians(self.turbine.rotor.shaft_tilt) + self._lean(condition)
        yaw = math.radians(condition.yaw_misalignment)
        return math.cos(tilt) * math.cos(yaw) * self.inflow.mean_wind(condition)

    def _lean(self, condition: Condition) -> float:
        """The platform's mean pitch under the thrust, in rad, before the equilibrium is known."""
        if condition.state == IDLING:
            return 0.0
        thrust = np.interp(condition.wind_speed, self.operation.winds, self.operation.thrust)
        return float(self._lean_per_thrust * thrust)

    def _slow_deviation(self, condition: Condition) -> float:
        """Of the wind that the rotor's speed and pitch follow, in m/s."""
        spectrum = self.inflow.rotor_wind(condition, self._slow_frequencies)
        return math.sqrt(spectrum @ self._slow_weights)


def _matrix(given: ArrayLike) -> Floats:
    """Six numbers are a diagonal."""
    return np.diag(given) if np.ndim(given) == 1 else np.array(given)
