"""What a user states about a site, beyond its records."""

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, field_validator

from siteloads.core.schema import Schema
from siteloads.site.distributions import Statement, variables_read
from siteloads.site.iec import TurbulenceClass
from siteloads.site.turbulence import Turbulence


class Wake(Schema):
    """Turbulence that adds in quadrature in one sector of the wind, between cut-in and cut-out."""

    start: float = Field(ge=0, le=360)
    """Where the sector begins, in degrees clockwise from north."""
    end: float = Field(ge=0, le=360)
    """Where it ends, in degrees clockwise from north."""
    added_turbulence: Statement
    """The added intensity, in %, as in `90 / wind_speed`."""


class ClimateSettings(Schema):
    """How a site's source becomes hub-height conditions."""

    wind_height: PositiveFloat | None = None
    """The height of a wind speed whose source gives none, in m."""
    shear_heights: tuple[PositiveFloat, PositiveFloat] | None = None
    """The two heights that give the shear, in m. By default they are those nearest to half and 1.5
    times the hub height."""
    shear_exponent: float | None = Field(default=None, ge=-1, le=1)
    """Of the power law, for records that give none."""
    turbulence_class: TurbulenceClass | None = None
    """For records with no measured turbulence. It gives the 90 % quantile of the normal turbulence
    model."""
    turbulence: Turbulence | None = None
    """A distribution to draw the turbulence from, in place of that quantile."""
    yaw_error_std: NonNegativeFloat = 2.0
    """Of a normal yaw error that is drawn for each record, in degrees."""
    peak_factor: float = Field(default=3.3, ge=1, le=7)
    """Of the JONSWAP sea in which Te or Tz is converted to Tp, where the records give no ratio of
    their own."""
    platform_bearing: float | None = Field(default=None, ge=0, le=360)
    """Where the platform's x axis points, in degrees clockwise from north. The feature
    `wind_heading` needs it."""
    assume: dict[str, Statement] = {}
    """By variable, a constant, a formula or a distribution, used where the source has none. The
    checks of a design also read `air_density` (kg/m³), `inflow_angle` (degrees) and
    `extreme_wind_speed` (the 50-year 10-minute mean at the hub, m/s)."""
    bias: dict[str, PositiveFloat] = {}
    """By variable, a factor, to see how much an error of the source matters."""
    wakes: list[Wake] = []
    """Sectors with added turbulence, for a turbine whose `farm` is not given."""
    seed: NonNegativeInt = 0
    """Of whatever is drawn."""

    @field_validator("assume")
    @classmethod
    def _formulas_parse(cls, assume: dict[str, Statement]) -> dict[str, Statement]:
        for statement in assume.values():
            variables_read(statement)
        return assume

    @field_validator("shear_heights")
    @classmethod
    def _heights_differ(cls, heights: tuple[float, float] | None) -> tuple[float, float] | None:
        if heights and heights[0] == heights[1]:
            raise ValueError("give two different heights")
        return heights
