"""The description of a floating turbine with three blades upwind.

Units are SI, with angles in degrees and shaft speeds in rpm. The origin is on the tower's axis at
the still water line, with z upwards. `builtin/oc3_spar.yml` explains each key.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from siteloads.core.errors import suggestion
from siteloads.core.quantities import GRAVITY
from siteloads.core.schema import Schema
from siteloads.turbine.facts import TurbineFacts

BLADES = 3

Point = tuple[float, float, float]
Six = tuple[float, float, float, float, float, float]
Matrix = tuple[Six, Six, Six, Six, Six, Six]
Ratio = Annotated[float, Field(gt=0, lt=0.5)]
SmallAngle = Annotated[float, Field(ge=-15, le=15)]
_NONE: Six = (0, 0, 0, 0, 0, 0)


def _require_rising(values: Sequence[float], what: str) -> None:
    if len(values) < 2:
        raise ValueError(f"give at least two {what}")
    for row, (low, high) in enumerate(pairwise(values), start=2):
        if high <= low:
            raise ValueError(f"{what} must rise, but row {row} has {high:g} after {low:g}")


class Blade(Schema):
    damping_ratio: Ratio
    mass_factor: PositiveFloat = 1.0
    structure: tuple[tuple[float, float, PositiveFloat, PositiveFloat, PositiveFloat], ...]
    """Rows of span fraction, structural twist, kg/m, and flapwise and edgewise EI."""
    elements: tuple[tuple[PositiveFloat, float, PositiveFloat, str], ...] = Field(min_length=5)
    """Rows of length, twist, chord and airfoil, from root to tip."""

    @model_validator(mode="after")
    def _spans_the_blade(self) -> Self:
        fractions = [row[0] for row in self.structure]
        _require_rising(fractions, "span fractions of `structure`")
        if (fractions[0], fractions[-1]) != (0, 1):
            raise ValueError("the span fractions of `structure` must run from 0 to 1")
        return self


class Rotor(Schema):
    radius: PositiveFloat
    hub_radius: PositiveFloat
    precone: SmallAngle
    shaft_tilt: SmallAngle
    overhang: PositiveFloat
    hub_mass: PositiveFloat
    hub_inertia: NonNegativeFloat
    blade: Blade
    airfoils: dict[str, tuple[tuple[float, float, NonNegativeFloat], ...]]
    """Rows of angle of attack, lift coefficient and drag coefficient."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for name, polar in self.airfoils.items():
            _require_rising([row[0] for row in polar], f"angles of airfoil {name!r}")
            if (polar[0][0], polar[-1][0]) != (-180, 180):
                raise ValueError(f"the angles of airfoil {name!r} must run from -180 to 180 deg")
        for *_, name in self.blade.elements:
            if name not in self.airfoils:
                raise ValueError(f"no airfoil is named {name!r}. {suggestion(name, self.airfoils)}")
        length = sum(row[0] for row in self.blade.elements)
        if not math.isclose(length, self.radius - self.hub_radius, rel_tol=1e-3):
            raise ValueError(
                f"the blade's elements add up to {length:g} m, but `radius` less `hub_radius` is "
                f"{self.radius - self.hub_radius:g} m. Make them equal."
            )
        return self


class Nacelle(Schema):
    mass: PositiveFloat
    centre_of_mass: Point
    yaw_inertia: PositiveFloat
    gear_ratio: PositiveFloat
    generator_inertia: NonNegativeFloat


class Controller(Schema):
    """Speeds, torques and gains are those of the generator's shaft."""

    start_speed: PositiveFloat
    optimal_speed: PositiveFloat
    synchronous_speed: PositiveFloat
    full_torque_speed: PositiveFloat
    rated_speed: PositiveFloat
    optimal_gain: PositiveFloat
    rated_torque: PositiveFloat
    constant_power: bool = False
    filter_frequency: PositiveFloat
    proportional_gain: PositiveFloat
    integral_gain: PositiveFloat
    gain_halving_pitch: PositiveFloat
    schedule_whole_integral: bool = False
    fine_pitch: SmallAngle = 0.0
    idling_pitch: float = Field(default=90.0, ge=70, le=100)

    @model_validator(mode="after")
    def _speeds_in_order(self) -> Self:
        if not (
            self.start_speed < self.optimal_speed < self.full_torque_speed <= self.rated_speed
            and self.synchronous_speed < self.full_torque_speed
        ):
            raise ValueError(
                "the speeds must rise from `start_speed` over `optimal_speed` and "
                "`full_torque_speed` to `rated_speed`, with `synchronous_speed` below "
                "`full_torque_speed`"
            )
        return self


class Tower(Schema):
    damping_ratio: Ratio
    drag: NonNegativeFloat
    stations: tuple[tuple[NonNegativeFloat, PositiveFloat, PositiveFloat, PositiveFloat], ...]
    """Rows of height, diameter, kg/m and EI, from base to top."""

    @model_validator(mode="after")
    def _heights_rise(self) -> Self:
        _require_rising([row[0] for row in self.stations], "heights of `stations`")
        return self


class Member(Schema):
    """A cylinder or cone of the hull. The axial coefficients apply to vertical members."""

    start: Point
    end: Point
    diameter: PositiveFloat
    end_diameter: PositiveFloat | None = None
    added_mass: NonNegativeFloat = 1.0
    drag: NonNegativeFloat
    axial_added_mass: NonNegativeFloat = 2 / math.pi  # one face of a disc in ideal flow
    axial_drag: NonNegativeFloat = 0.0

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if math.dist(self.start, self.end) < 1e-3:
            raise ValueError("`start` and `end` are the same point. Give the member a length.")
        return self


class PotentialFlow(Schema):
    """A panel code's coefficients about the origin, in SI units and for a time factor e^(iωt)."""

    displaced_volume: PositiveFloat
    hydrostatic_stiffness: Matrix
    """Of buoyancy alone, with no term for the weight."""
    radiation_frequencies: tuple[NonNegativeFloat, ...]
    """In Hz."""
    added_mass: tuple[Matrix, ...]
    damping: tuple[Matrix, ...]
    excitation_frequencies: tuple[PositiveFloat, ...]
    headings: tuple[float, ...] = Field(min_length=1)
    excitation_real: tuple[tuple[Six, ...], ...]
    """Per metre of wave amplitude, by heading and then by frequency."""
    excitation_imaginary: tuple[tuple[Six, ...], ...]

    @model_validator(mode="after")
    def _tables_match_their_axes(self) -> Self:
        _require_rising(self.radiation_frequencies, "radiation frequencies")
        _require_rising(self.excitation_frequencies, "excitation frequencies")
        if len(self.headings) > 1:
            _require_rising(self.headings, "headings")
        if {len(self.added_mass), len(self.damping)} != {len(self.radiation_frequencies)}:
            raise ValueError("give `added_mass` and `damping` for each radiation frequency")
        shape = [len(self.excitation_frequencies)] * len(self.headings)
        for part in (self.excitation_real, self.excitation_imaginary):
            if [len(rows) for rows in part] != shape:
                raise ValueError("give the excitation for each heading and excitation frequency")
        return self


class Platform(Schema):
    mass: PositiveFloat
    centre_of_mass: Point
    inertia: tuple[PositiveFloat, PositiveFloat, PositiveFloat]
    members: tuple[Member, ...] = Field(min_length=1)
    extra_damping: Six = _NONE
    extra_stiffness: Six = _NONE
    potential_flow: PotentialFlow | None = None


class Line(Schema):
    """A uniform line from an anchor (x, y) on a flat seabed to a fairlead."""

    anchor: tuple[float, float]
    fairlead: Point
    length: PositiveFloat
    diameter: PositiveFloat
    mass_per_length: PositiveFloat
    axial_stiffness: PositiveFloat
    seabed_friction: NonNegativeFloat = 0.0

    def wet_weight(self, water_density: float) -> float:
        """In N/m."""
        return GRAVITY * (self.mass_per_length - water_density * math.pi * self.diameter**2 / 4)


class Turbine(TurbineFacts):
    name: str = Field(min_length=1)
    source: str = ""
    water_depth: PositiveFloat
    air_density: PositiveFloat = 1.225
    water_density: PositiveFloat = 1025.0
    platform: Platform
    mooring: tuple[Line, ...] = Field(min_length=3)
    tower: Tower
    nacelle: Nacelle
    controller: Controller
    rotor: Rotor

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        top = self.tower.stations[-1][0]
        if not top <= self.hub_height <= top + 0.2 * self.rotor.radius:
            raise ValueError(
                f"`hub_height` is {self.hub_height:g} m, but the tower ends at {top:g} m. Put the "
                "hub a little above the tower's last station."
            )
        if self.hub_height <= self.rotor.radius:
            raise ValueError("the blades reach the water. Raise `hub_height` above their radius.")
        keel = min(min(member.start[2], member.end[2]) for member in self.platform.members)
        if not -self.water_depth < keel < 0:
            raise ValueError(
                f"the platform's lowest point is at z = {keel:g} m. It must lie between the "
                f"seabed, at {-self.water_depth:g} m, and the water line, at 0."
            )
        for number, line in enumerate(self.mooring, start=1):
            if line.wet_weight(self.water_density) <= 0:
                raise ValueError(f"mooring line {number} floats. Check its mass and diameter.")
            if line.fairlead[2] <= -self.water_depth:
                raise ValueError(f"the fairlead of line {number} is below the seabed. Raise it.")
        return self
