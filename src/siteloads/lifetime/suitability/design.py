"""What a user states about the conditions that the turbine was designed for."""

from collections.abc import Collection
from typing import Any, Self, get_args

from pydantic import Field, PositiveFloat, field_validator, model_validator

from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.site import iec
from siteloads.site.distributions import Statement, variables_read

OWN_KEYS = {
    "wind_speed": "mean_wind_speed",
    **{name: name for name in ("shear_exponent", "air_density", "inflow_angle")},
}


class DesignBasis(Schema):
    """Stated values outrank those of `iec_class`, and those outrank the conditions of `site`.

    A bare name is a class, or else a site. A class has no waves: state them under `assume`, or take
    them from a `site`. Otherwise each record of the assessed site keeps its sea and takes the
    class's wind speed of the same rank, so the load index compares the wind alone.
    """

    iec_class: iec.DesignClass | None = None
    """The class of IEC 61400-1."""
    site: str | None = None
    """The site whose conditions the turbine was designed for."""
    mean_wind_speed: float | None = Field(default=None, ge=3, le=20)
    """V_ave at the hub, in m/s; by default the class's."""
    weibull_shape: float | None = Field(default=None, ge=1, le=5)
    """Of the wind speed; by default 2."""
    reference_turbulence: float | None = Field(default=None, ge=1, le=50)
    """I_ref of the normal turbulence model, in %; by default the class's."""
    extreme_wind_speed: float | None = Field(default=None, ge=10, le=120)
    """V_ref, the 50-year 10-minute mean, in m/s; by default the class's. A tropical class has 57.
    """
    shear_exponent: float | None = Field(default=None, ge=-1, le=1)
    """Of the design's loads; by default 0.2. Offshore turbines often have 0.14."""
    air_density: float | None = Field(default=None, ge=0.5, le=1.7)
    """The design's, in kg/m³; by default 1.225."""
    inflow_angle: float | None = Field(default=None, ge=0, le=60)
    """The largest up or down, in degrees; by default 8."""
    assume: dict[str, Statement] = {}
    """Other features, as a site states them. Each may read those before it."""
    years: PositiveFloat | None = None
    """The design life, in years; by default the life assessed. State it if it is shorter."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, data: Any) -> Any:
        if isinstance(data, str):
            return {"iec_class" if data in get_args(iec.DesignClass) else "site": data}
        return data

    @field_validator("assume")
    @classmethod
    def _formulas_parse(cls, assume: dict[str, Statement]) -> dict[str, Statement]:
        for name, statement in assume.items():
            variables_read(statement)
            if name in OWN_KEYS:
                raise ValueError(f"state {name} by the key `{OWN_KEYS[name]}`")
        return assume

    @model_validator(mode="after")
    def _has_a_wind(self) -> Self:
        turbulence = self.reference_turbulence or "turbulence_intensity" in self.assume
        if not (self.iec_class or self.site or (self.mean_wind_speed and turbulence)):
            raise ValueError(
                "give an `iec_class`, a `site`, or `mean_wind_speed` and `reference_turbulence`"
            )
        if self.weibull_shape and not (self.iec_class or self.mean_wind_speed):
            raise ValueError("`weibull_shape` needs `mean_wind_speed`")
        if self.reference_turbulence and "turbulence_intensity" in self.assume:
            raise ValueError("turbulence is stated twice: remove one")
        return self

    def check(self, sites: Collection[str]) -> None:
        """Refuse a `site` that is none of these."""
        if self.site and self.site not in sites:
            raise InputError(
                f"lifetime.design: {self.site!r} is no site, and no class from IA+ to IIIC. "
                f"{suggestion(self.site, [*sites, *get_args(iec.DesignClass)])}"
            )

    @property
    def name(self) -> str:
        """For a sentence, as in 'suitable for ...'."""
        stated = self.model_dump(exclude_defaults=True).keys()
        if stated == {"site"}:
            return f"the conditions of {self.site}"
        if self.iec_class:
            return f"class {self.iec_class}" + " with the stated values" * (len(stated) > 1)
        return "the stated design basis"

    def filled(self) -> Self:
        """With the values of its class. V_ref is 5 V_ave (IEC 61400-1 edition 4, Table 1)."""
        values: dict[str, float] = {}
        if self.iec_class or not self.site:
            values["shear_exponent"] = iec.SHEAR_EXPONENT
        if self.iec_class:
            mean, turbulence = iec.split_class(self.iec_class)
            values |= {"mean_wind_speed": mean, "extreme_wind_speed": 5 * mean}
            values["reference_turbulence"] = 100 * iec.REFERENCE_INTENSITY[turbulence]
        return self.model_copy(update={n: x for n, x in values.items() if getattr(self, n) is None})
