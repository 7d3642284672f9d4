"""Turbulence intensity as a distribution, in %, at each wind speed and direction."""

from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import scipy  # which loads `special` when it is first used
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from siteloads.core.arrays import Floats
from siteloads.core.quantities import GRAVITY
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import Origin
from siteloads.site.angles import sector_of
from siteloads.site.iec import REFERENCE_INTENSITY

Z_90 = 1.28  # standard deviations from the mean to the representative value, as the IEC rounds it
MOMENTS = ["turbulence_mean", "turbulence_std"]
KARMAN = 0.4
OPEN_SEA = 0.011  # Charnock's constant

Percent = Annotated[float, Field(ge=0, le=200)]
BySpeed = Annotated[list[Percent], Field(min_length=1)]
BySector = Annotated[list[BySpeed], Field(min_length=1)]


class Turbulence(Schema):
    """A `model` of the turbulence's scatter, or the site's own `mean` and `std` of a lognormal.

    A model's name alone may stand for all of it. The distribution's tail reaches well above the
    class's value, so see how much of the damage lies outside the training bounds.
    """

    model: Literal["lognormal", "weibull", "offshore"] | None = None
    """`lognormal` follows IEC 61400-1 edition 3 and `weibull` edition 4; both need a
    `turbulence_class`. `offshore` follows IEC 61400-3 (2009)."""
    charnock: float | None = Field(default=None, ge=0.001, le=0.2)
    """A_c of `offshore`: by default 0.011, for open sea; 0.034 near a coast."""
    i15: float | None = Field(default=None, ge=1, le=50)
    """The mean intensity at 15 m/s for `offshore`, in %; by default the model's own."""
    wind_speeds: list[NonNegativeFloat] | None = None
    """Those of `mean` and `std`, in m/s. Values are linear between them, and level beyond."""
    mean: PositiveFloat | BySpeed | BySector | None = None
    """The mean intensity, in %: a number, a list along `wind_speeds`, or such a list for each of
    equal sectors, clockwise from the one that is centred on north."""
    std: NonNegativeFloat | BySpeed | BySector | None = None
    """The intensity's standard deviation, in %, in any of the same forms."""
    representative: bool = False
    """Give every row the 90 % quantile in place of a draw, also from a wind climate."""

    @model_validator(mode="before")
    @classmethod
    def _from_plain(cls, data: Any) -> Any:
        return {"model": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.model != "offshore" and (self.charnock or self.i15):
            raise ValueError("`charnock` and `i15` belong to `model: offshore`")
        if self.mean is None and self.std is None and self.wind_speeds is None:
            return self
        if self.model or self.mean is None or self.std is None:
            raise ValueError("give either a `model`, or both `mean` and `std`")
        speeds = self.wind_speeds or []
        if (np.diff(speeds) <= 0).any():
            raise ValueError("`wind_speeds` must rise")
        for name, table in (("mean", self.mean), ("std", self.std)):
            rows: list[Any] = table if isinstance(table, list) else []
            rows = rows if rows and isinstance(rows[0], list) else [rows]
            if any(row and np.size(row) != max(len(speeds), 1) for row in rows):
                raise ValueError(
                    f"each list in `{name}` needs a value for each of the {len(speeds)} "
                    "`wind_speeds`; give one such list for each sector"
                )
        if np.max(self.mean) < 1 or 0 < np.max(self.std) < 0.1:
            raise ValueError("`mean` or `std` looks like a fraction. Give both in per cent")
        if np.min(self.mean) == 0:
            raise ValueError("a `mean` is 0. Give an empty bin the value of its neighbours")
        return self

    @property
    def has_sectors(self) -> bool:
        return any(len(np.atleast_2d(table or 0)) > 1 for table in (self.mean, self.std))


class Spread(NamedTuple):
    """The intensity in each row, and the distribution that it is drawn from. All are in %."""

    turbulence_intensity: Floats
    turbulence_mean: Floats
    turbulence_std: Floats
    representative_turbulence: Floats


def as_stated(
    stated: Turbulence,
    turbulence_class: str | None,
    hub_height: float,
    speed: Floats,
    direction: Floats,
    unit: Floats,
) -> tuple[Spread, str, Origin]:
    """The quantile at `unit` in each row, the distribution in words, and where it comes from."""
    if stated.model is None:
        how = "lognormal, of the stated mean and standard deviation"
        return tabulated(speed, direction, stated, unit), how, "stated"
    if stated.model == "offshore":
        how = "lognormal by the sea's roughness, as in IEC 61400-3"
        return offshore(speed, hub_height, stated, unit), how, "model"
    assert turbulence_class
    edition, law = (3, of_edition_3) if stated.model == "lognormal" else (4, of_edition_4)
    how = f"{stated.model}, as in class {turbulence_class} of IEC 61400-1 edition {edition}"
    return law(speed, turbulence_class, unit), how, "class"


def lognormal(mean: Floats, std: Floats, unit: Floats) -> Spread:
    """The quantile at `unit`, and mean + 1.28 std. Where `std` is NaN, the intensity is `mean`."""
    variance = np.log1p((np.nan_to_num(std) / mean) ** 2)
    drawn = mean * np.exp(np.sqrt(variance) * scipy.special.ndtri(unit) - variance / 2)
    return Spread(drawn, mean, std, mean + Z_90 * std)


def of_edition_3(speed: Floats, turbulence_class: str, unit: Floats) -> Spread:
    """σ is lognormal, of mean I_ref (0.75 U + 3.8) and standard deviation 1.4 I_ref, in m/s.

    IEC 61400-1 edition 3, 6.3.1.3.
    """
    scale = 100 * REFERENCE_INTENSITY[turbulence_class] / speed
    return lognormal(scale * (0.75 * speed + 3.8), scale * 1.4, unit)


def of_edition_4(speed: Floats, turbulence_class: str, unit: Floats) -> Spread:
    """σ is Weibull, of scale I_ref (0.75 U + 3.3) in m/s and shape 0.27 U + 1.4.

    IEC 61400-1 edition 4, 6.3.2.3.
    """
    scale = 100 * REFERENCE_INTENSITY[turbulence_class] * (0.75 + 3.3 / speed)
    power = 1 / (0.27 * speed + 1.4)
    first, second = (scipy.special.gamma(1 + order * power) for order in (1, 2))
    drawn, representative = (scale * (-np.log1p(-share)) ** power for share in (unit, 0.9))
    return Spread(drawn, scale * first, scale * np.sqrt(second - first**2), representative)


def offshore(speed: Floats, hub_height: float, stated: Turbulence, unit: Floats) -> Spread:
    """σ is lognormal, of mean U / ln(z / z_0) and standard deviation 1.44 I_15, in m/s.

    IEC 61400-3 gives their sum with 1.28. By default I_15 is the model's own mean at 15 m/s.
    """
    charnock = stated.charnock or OPEN_SEA
    i15 = stated.i15 or 100 / _log_height(np.array(15.0), hub_height, charnock)
    return lognormal(100 / _log_height(speed, hub_height, charnock), 1.44 * i15 / speed, unit)


def _log_height(speed: Floats, height: float, charnock: float) -> Floats:
    """ln(z / z_0), where the sea's roughness is z_0 = A_c / g (κ U / ln(z / z_0))²."""
    known = np.log(height * GRAVITY / (charnock * (KARMAN * speed) ** 2))
    found = np.full(np.shape(speed), 12.0)
    for _ in range(20):  # each pass leaves 2 / ln(z / z_0) of the error
        found = known + 2 * np.log(found)
    return found


def tabulated(speed: Floats, direction: Floats, stated: Turbulence, unit: Floats) -> Spread:
    """Lognormal: linear between the stated speeds, level beyond them and within a sector."""

    def at_rows(table: Any) -> Floats:
        rows, found = np.atleast_2d(table), np.full(len(speed), np.nan)
        sector = sector_of(direction, len(rows)) if len(rows) > 1 else np.zeros(len(speed))
        for number, row in enumerate(rows):
            own = (sector == number) & ~np.isnan(speed)
            found[own] = np.interp(speed[own], (stated.wind_speeds or [0])[: len(row)], row)
        return found

    return lognormal(at_rows(stated.mean), at_rows(stated.std), unit)
