"""The sites of a study."""

from typing import Self

from pydantic import ConfigDict, Field, PositiveFloat, RootModel, model_validator

from siteloads.core.schema import Schema
from siteloads.formats.metocean.options import MetoceanOptions
from siteloads.formats.scada import Scada
from siteloads.site.distributions import Statement
from siteloads.site.iec import DesignClass
from siteloads.site.settings import ClimateSettings

SOURCES = ("records", "era5_years", "synthetic", "scatter", "distributions", "iec_class")


class Synthetic(Schema):
    """Hourly records drawn from a fitted climate, with its seasons, persistence and dependence.

    They are not for design, and the site must have "synthetic" in its name.
    """

    climate: str
    """`north_sea`, fitted to 22 years of NORA10, or `southern_north_sea`, to one year of NORA3
    (both MET Norway); or `us_east_coast`, fitted to NOAA's buoy 44014, which needs a
    `shear_exponent`."""
    years: int = Field(default=25, ge=1, le=250)
    """The length of the records, in years."""
    shear: bool = True
    """False leaves the shear out, so that the site's `shear_exponent` holds. It is too strong in a
    few summer gales, which can govern a long blade."""


class Site(ClimateSettings):
    """One source of conditions, and what you state beyond it.

    The source is `records`, `era5_years`, `synthetic`, `scatter`, `distributions` or `iec_class`.
    `scada` stands alone or beside the first two. A feature that nothing gives is an error.
    """

    records: str | tuple[str, ...] | None = None
    """Files, folders or patterns of wind and wave records; or one wind climate, a file of IEC
    61400-15-1 or windIO."""
    era5_years: tuple[int, int] | None = None
    """The first and the last year of ERA5 to download at `latitude` and `longitude`."""
    synthetic: Synthetic | None = None
    """Made-up hourly records, for demonstration."""
    scatter: str | None = None
    """The path of a scatter table, or of WAsP's `.tab`."""
    distributions: dict[str, Statement] | None = None
    """A chain of conditional distributions by variable, with the wind at the hub."""
    iec_class: DesignClass | None = None
    """A design class: Rayleigh wind, normal turbulence and a shear exponent of 0.2."""
    scada: Scada | None = None
    """The turbine's own records."""
    location: str | None = Field(default=None, coerce_numbers_to_str=True)
    """One turbine or mast of a wind climate. By default each turbine has its own rows."""
    read: MetoceanOptions = MetoceanOptions()
    """How the records are written."""
    latitude: float | None = Field(default=None, ge=-90, le=90)
    """Of the point to read from a grid, in degrees north."""
    longitude: float | None = Field(default=None, ge=-180, le=360)
    """Of that point, in degrees east."""
    hub_height: PositiveFloat | None = None
    """The site's own, in m. Over 1 % from the campaign's is a warning."""
    water_depth: PositiveFloat | None = None
    """The site's own, in m. Over 1 % from the campaign's is a warning."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = [source for source in SOURCES if getattr(self, source)]
        if self.scada and given not in ([], ["records"], ["era5_years"]):
            raise ValueError("`scada` stands alone, or beside real `records` or `era5_years`")
        if len(given) != 1 and not self.scada:
            raise ValueError(f"give exactly one of {', '.join(f'`{name}`' for name in SOURCES)}")
        if self.era5_years and (self.latitude is None or self.longitude is None):
            raise ValueError("a download needs `latitude` and `longitude`")
        if self.era5_years and self.era5_years[0] > self.era5_years[1]:
            raise ValueError("`era5_years` are the first year and then the last")
        for name in (self.distributions or {}).keys() & self.assume.keys():
            raise ValueError(f"{name} is in both `distributions` and `assume`. Remove one")
        if (self.distributions or self.iec_class) and (self.wind_height or self.shear_heights):
            raise ValueError(
                "a distribution or a class gives the wind at the hub, so remove `wind_height` and "
                "`shear_heights`, and scale the distribution to the hub yourself"
            )
        stated = {*(self.distributions or {}), *self.assume}
        for name, key in (("turbulence_intensity", "turbulence_class"), ("shear_exponent",) * 2):
            if name in stated and getattr(self, key) is not None:
                raise ValueError(f"{name} is stated twice: remove that, or the site's `{key}`")
        return self

    @model_validator(mode="after")
    def _has_one_turbulence(self) -> Self:
        if not (own := self.turbulence) or not (own.model or own.mean):
            return self
        has_class = bool(self.turbulence_class or self.iec_class)
        if own.model in ("lognormal", "weibull"):
            if not has_class:
                raise ValueError(f"`turbulence: {own.model}` needs the site's `turbulence_class`")
        elif has_class or "turbulence_intensity" in {*(self.distributions or {}), *self.assume}:
            raise ValueError(
                "turbulence_intensity is stated twice: remove `turbulence`, or the class or formula"
            )
        return self

    @property
    def files(self) -> tuple[str, ...]:
        """The files, folders or patterns that the user names."""
        named = self.records or self.scatter or ()
        return (named,) if isinstance(named, str) else named


class Sites(RootModel[dict[str, Site]]):
    """Sites by name."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="after")
    def _synthetic_is_called_so(self) -> Self:
        for name, site in self.root.items():
            if site.synthetic and "synthetic" not in name.casefold():
                raise ValueError(
                    f"put 'synthetic' in the name of {name!r}, so that nobody takes its results "
                    "for a real site's"
                )
        return self
