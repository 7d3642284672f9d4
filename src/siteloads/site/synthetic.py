"""Synthetic hourly records with the seasons, persistence and wind-wave dependence of a real site.

Each variable in turn is y = b·mean + exp(b·spread) Q(z). The terms b hold the season and earlier
variables, Q is the quantile function of the real residuals, and z is a standard normal process
that forgets on two time scales. Ranks are then mapped onto the real variable's quantiles, so no
storm is harsher than the real ones.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.core.findings import Findings
from siteloads.core.frames import frame_of
from siteloads.core.schema import Schema
from siteloads.core.tables import Table

SCORES = np.array([-4, -3, -2.5, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4])
WIND_MEMORY_HOURS = 6.0  # the sea answers to the wind of the last hours, not of the instant
FIRST_YEAR = 2000


class Link(Schema):
    """The fitted numbers of one variable: `quantiles` of its residuals, `marginal` of itself.

    Both are at the normal `SCORES`.
    """

    mean: list[float]
    spread: list[float]
    quantiles: list[float]
    marginal: list[float]
    fast_hours: float
    slow_hours: float
    slow_share: float


class SyntheticClimate(Schema):
    """The links of one site, whose wind is at `wind_height` m, and the credit for its records."""

    fitted_to: str
    wind_height: float
    links: dict[str, Link]


def _season(v: Mapping[str, Floats]) -> list[Floats]:
    return [wave(turns * v["season"]) for turns in (1, 2) for wave in (np.cos, np.sin)]


def _recent_wind(v: Mapping[str, Floats]) -> list[Floats]:
    return [v["recent_wind"] / 10, (v["recent_wind"] / 10) ** 2]


def _wind(v: Mapping[str, Floats]) -> list[Floats]:
    return [np.sqrt(v["wind_speed"] / 10)]


TERMS: dict[str, Callable[[Mapping[str, Floats]], list[Floats]]] = {
    "wind_speed": _season,
    "shear_exponent": lambda v: _season(v) + _wind(v),
    "hs": lambda v: _season(v) + _recent_wind(v),
    "tp": lambda v: [*_season(v), *_wind(v), np.log(v["hs"])],
    "wind_direction": lambda v: [],
    "wave_misalignment": _wind,
}


def context_of(time: pd.DatetimeIndex) -> dict[str, Floats]:
    return {"season": 2 * np.pi * time.day_of_year.to_numpy() / 365.25}


def recent_wind(time: pd.DatetimeIndex, wind_speed: Floats) -> Floats:
    halflife = pd.Timedelta(hours=WIND_MEMORY_HOURS * np.log(2))
    return pd.Series(wind_speed).ewm(halflife=halflife, times=time).mean().to_numpy()


def terms_of(name: str, values: Mapping[str, Floats]) -> Floats:
    """The terms b of a variable with a leading 1, shape (rows, terms)."""
    return np.column_stack([np.ones(values["season"].size), *TERMS[name](values)])


def synthetic_records(climate: SyntheticClimate, years: int, seed: int) -> pd.DataFrame:
    """Synthetic hourly records in the form that `read_metocean` gives."""
    time = pd.date_range(
        f"{FIRST_YEAR}", f"{FIRST_YEAR + years}", freq="h", inclusive="left", tz="UTC", name="time"
    )
    generator = np.random.default_rng(seed)
    values = context_of(time)
    for name, link in climate.links.items():
        z = np.sqrt(1 - link.slow_share) * _red_noise(time.size, link.fast_hours, generator)
        z += np.sqrt(link.slow_share) * _red_noise(time.size, link.slow_hours, generator)
        terms = terms_of(name, values)
        y = terms @ link.mean + np.exp(terms @ link.spread) * np.interp(z, SCORES, link.quantiles)
        scores = special.ndtri((y.argsort().argsort() + 0.5) / y.size)
        values[name] = np.interp(scores, SCORES, link.marginal)
        if name == "wind_speed":
            values["recent_wind"] = recent_wind(time, values[name])

    records = pd.DataFrame({name: values[name] for name in climate.links}, index=time)
    records["wind_direction"] %= 360.0
    records["wave_direction"] = (records["wind_direction"] - records.pop("wave_misalignment")) % 360
    records = records.rename(columns={"wind_speed": f"wind_speed_{climate.wind_height:g}m"})
    note = (
        f"These records are synthetic: {years} years drawn from seed {seed}, with parameters "
        f"fitted to {climate.fitted_to}. They are for demonstration, not for design."
    )
    return frame_of(Table(records, findings=Findings([note])))


def _red_noise(size: int, hours: float, generator: np.random.Generator) -> Floats:
    """A standard normal hourly series whose correlation is exp(-lag / hours)."""
    kept = np.exp(-1 / hours)
    shocks = generator.standard_normal(size) * np.sqrt((1 + kept) / (1 - kept))
    shocks[0] = generator.standard_normal()
    return pd.Series(shocks).ewm(alpha=1 - kept, adjust=False).mean().to_numpy()
