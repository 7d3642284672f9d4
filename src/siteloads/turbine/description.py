"""The description of a floating turbine with three blades upwind.

Units are SI, with angles in degrees and shaft speeds in rpm. The origin is on the tower's axis at
the still water line, with z upwards. The files in `builtin/` explain each key.
"""

import math
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from siteloads.core.errors import suggestion
from siteloads.core.schema import Schema
from siteloads.turbine.controller import Controller, Rosco, of_its_kind
from siteloads.turbine.facts import TurbineFacts
from siteloads.turbine.part import Part, Point, Ratio, SmallAngle, require_rising
from siteloads.turbine.platform import Line, Platform

BLADES = 3


class Blade(Part):
    ADDED = ("prebend",)

    damping_ratio: Ratio
    mass_factor: PositiveFloat = 1.0
    structure: tuple[tuple[float, float, PositiveFloat, PositiveFloat, PositiveFloat], ...]
    """Rows of span fraction, structural twist, kg/m, and flapwise and edgewise EI."""
    elements: tuple[tuple[PositiveFloat, float, PositiveFloat, str], ...] = Field(min_length=5)
    """Rows of length, twist, chord and airfoil, from root to tip."""
    prebend: tuple[tuple[float, float], ...] = ()
    """Rows of span fraction, and how far upwind of its pitch axis the unloaded blade lies."""

    @model_validator(mode="after")
    def _spans_the_blade(self) -> Self:
        fractions = [row[0] for row in self.structure]
        require_rising(fractions, "span fractions of `structure`")
        if (fractions[0], fractions[-1]) != (0, 1):
            raise ValueError("the span fractions of `structure` must run from 0 to 1")
        if self.prebend:
            require_rising([row[0] for row in self.prebend], "span fractions of `prebend`")
        return self


class Rotor(Part):
    ADDED = ("dynamic_wake", "unsteady_lift", "idling_cross_flow")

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
    dynamic_wake: bool = False
    """Whether the induction lags the load. Otherwise the wake is always in equilibrium."""
    unsteady_lift: bool = False
    """Whether the lift lags the angle of attack, as in attached flow."""
    idling_cross_flow: bool = False
    """Whether gusts across a feathered blade drive its edgewise mode, by tilting its lift."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for name, polar in self.airfoils.items():
            require_rising([row[0] for row in polar], f"angles of airfoil {name!r}")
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


class Nacelle(Part):
    ADDED = WITHOUT_LOADS = ("efficiency",)

    mass: PositiveFloat
    centre_of_mass: Point
    yaw_inertia: PositiveFloat
    gear_ratio: PositiveFloat
    generator_inertia: NonNegativeFloat
    efficiency: float = Field(default=1.0, gt=0, le=1)
    """From the rotor's shaft to the grid. It changes the power curve, and no load."""


class Tower(Schema):
    damping_ratio: Ratio
    drag: NonNegativeFloat
    stations: tuple[tuple[NonNegativeFloat, PositiveFloat, PositiveFloat, PositiveFloat], ...]
    """Rows of height, diameter, kg/m and EI, from base to top."""

    @model_validator(mode="after")
    def _heights_rise(self) -> Self:
        require_rising([row[0] for row in self.stations], "heights of `stations`")
        return self


class Turbine(TurbineFacts):
    name: str = Field(min_length=1)
    source: str = ""
    water_depth: PositiveFloat
    air_density: PositiveFloat = 1.225
    water_density: PositiveFloat = 1025.0
    platform: Platform
    mooring: tuple[Line, ...] = Field(min_length=2)
    tower: Tower
    nacelle: Nacelle
    controller: Annotated[Controller | Rosco, BeforeValidator(of_its_kind)]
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
        keel = min((min(one.start[2], one.end[2]) for one in self.platform.members), default=None)
        if keel is not None and not -self.water_depth < keel < 0:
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
