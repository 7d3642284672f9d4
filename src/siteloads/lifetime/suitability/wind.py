"""The statistics of a site's wind that the checks compare. Speeds are in m/s at the hub."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.core.quantities import HOURS_PER_YEAR, OPERATING
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.weights import hours_covered
from siteloads.site.angles import sector_of

SECTORS = 12
QUANTILE_90 = 1.28  # standard deviations above the mean
FEWEST_RECORDS = 10  # for the scatter of turbulence in a bin
LEAST_SCATTER = 0.05  # of its mean; measured turbulence has 0.2 to 0.4
FEWEST_YEARS = 5
WHOLE_YEAR = 0.8  # a year with less of its time recorded may well have missed its storm
# An extreme mean over these hours, as a share of that over 10 minutes (IEC 61400-3-1).
AVERAGING = {1 / 6: 1.0, 1.0: 0.95, 3.0: 0.9}


class Weibull(NamedTuple):
    mean: float
    shape: float

    @classmethod
    def of(cls, site: SiteConditions) -> Self | None:
        """With the site's mean speed and its mean cube, which is its energy. None if none has."""
        from scipy.optimize import brentq

        speed = site.rows["wind_speed"].to_numpy()
        mean, cube = site.weight @ speed, site.weight @ speed**3

        def misfit(shape: float) -> float:
            return float(mean**3 * special.gamma(1 + 3 / shape) / _gain(shape) ** 3 - cube)

        return cls(float(mean), brentq(misfit, 0.5, 20)) if misfit(0.5) > 0 > misfit(20) else None

    @property
    def scale(self) -> float:
        return self.mean / _gain(self.shape)

    def quantile(self, share: Floats) -> Floats:
        return self.scale * (-np.log1p(-share)) ** (1 / self.shape)


class Ambient(NamedTuple):
    """Representative turbulence in %, and the wind rose, each of shape (speeds, sectors).

    Values with no scatter may be means, which are too low: they are not known to be the quantile.
    """

    speeds: Floats
    intensity: Floats
    rose: Floats
    is_quantile: bool

    def effective(self, m: float) -> Floats:
        """(Σ p I^m)^(1/m) over the directions, without wakes."""
        return np.average(self.intensity**m, axis=1, weights=self.rose) ** (1 / m)


class Extreme(NamedTuple):
    """The 50-year 10-minute mean with its 95 % interval, and how it was found."""

    value: float
    low: float
    high: float
    how: str


def where_known(site: SiteConditions, name: str) -> tuple[pd.DataFrame, Floats] | None:
    """The rows that have this variable and some time, and their weights. None without any."""
    # Sites that the first release stored do not tell a class's turbulence and shear from data.
    unsaid = dict.fromkeys(["turbulence_intensity", "shear_exponent"], "default")
    origins = site.about.get("origins", unsaid if site.turbine else {})
    if name not in site.rows or origins.get(name) == "default":
        return None
    known = site.rows[name].notna().to_numpy() & (site.weight > 0)
    return (site.rows[known], site.weight[known]) if known.any() else None


def energy_mean(site: SiteConditions, name: str) -> float | None:
    """The mean over the time of production, weighted with the wind's energy U³."""
    if not (known := where_known(site, name)):
        return None
    rows, weight = known
    weight = weight * rows["wind_speed"].to_numpy() ** 3
    if "state" in rows:
        weight = weight * (rows["state"] == OPERATING).to_numpy()
    return float(np.average(rows[name], weights=weight)) if weight.any() else None


def ambient_turbulence(site: SiteConditions, speeds: Floats) -> Ambient | None:
    """Mean + 1.28 standard deviations, in those of these 1 m/s bins that have the records.

    A site's `representative_turbulence` is that already. A sector with too few records takes the
    value of all directions.
    """
    given = where_known(site, "representative_turbulence")
    if not (len(speeds) and (known := given or where_known(site, "turbulence_intensity"))):
        return None
    rows, weight = known
    speed = rows["wind_speed"].to_numpy()
    centre = np.floor(speed + 0.5)
    inside = (centre >= speeds[0]) & (centre <= speeds[-1])
    if not inside.any():
        return None
    rows, weight, speed, centre = rows[inside], weight[inside], speed[inside], centre[inside]
    sigma = speed * rows["representative_turbulence" if given else "turbulence_intensity"].values
    # The rise of σ across a bin is no scatter, so each record is moved to its bin's centre.
    covariance = np.cov(speed, sigma, aweights=weight, ddof=0)
    slope = covariance[0, 1] / covariance[0, 0] if np.ptp(speed) else sigma / speed
    intensity = (sigma + slope * (centre - speed)) / centre

    direction = rows["wind_direction"].to_numpy() if "wind_direction" in rows else speed * np.nan
    sector = np.nan_to_num(sector_of(direction, SECTORS), nan=SECTORS)
    cell = ((centre - speeds[0]) * (SECTORS + 1) + sector).astype(int)
    sums = np.array(
        [
            np.bincount(cell, term, len(speeds) * (SECTORS + 1)).reshape(len(speeds), -1)
            for term in (None, weight, weight * intensity, weight * intensity**2)
        ]
    )
    # The last column becomes that of all directions, with the records that have none.
    sums[:, :, -1] = sums.sum(axis=2)
    count, time, first, second = sums
    with np.errstate(invalid="ignore"):
        mean = first / time
        scatter = np.sqrt(np.maximum(second / time - mean**2, 0.0)) * (not given)
    representative = mean + QUANTILE_90 * scatter
    enough = count >= FEWEST_RECORDS
    by_sector = np.where(enough, representative, representative[:, -1:])[:, :-1]
    rose = np.where(time[:, :-1].any(axis=1, keepdims=True), time[:, :-1], 1.0)
    kept = enough[:, -1] if site.time is not None else count[:, -1] > 0
    if not kept.any():
        return None
    of_class = site.about.get("origins", {}).get("turbulence_intensity") == "class"
    varies = np.nanmedian((scatter / mean)[kept]) > LEAST_SCATTER
    return Ambient(speeds[kept], by_sector[kept], rose[kept], bool(given or of_class or varies))


def extreme_wind(site: SiteConditions) -> Extreme | None:
    """The site's own `extreme_wind_speed`, or else Gumbel's line through its annual maxima.

    By moments, V50 = mean + K s, with the variance s² (1 + 1.14 K + 1.1 K²) / n for n years. With
    too few years the highest record is all that is known, and the interval has no upper end.
    """
    if stated := where_known(site, "extreme_wind_speed"):
        value = float(stated[0]["extreme_wind_speed"].max())
        return Extreme(value, value, value, "as the site gives it")
    if site.time is None or not where_known(site, "wind_speed"):
        return None
    hours = hours_covered(site.time)
    step = float(np.median(hours))
    share = np.interp(np.log(step), np.log(list(AVERAGING)), list(AVERAGING.values()))
    speed = site.rows["wind_speed"].to_numpy()
    year = ((site.time - site.time.min()) / pd.Timedelta(hours=HOURS_PER_YEAR)).astype(int)
    years = pd.DataFrame({"speed": speed / share, "hours": hours}).groupby(year)
    maxima = years["speed"].max()[years["hours"].sum() >= WHOLE_YEAR * HOURS_PER_YEAR].to_numpy()
    if (count := len(maxima)) < FEWEST_YEARS:
        highest = float(speed.max())
        return Extreme(highest, highest, np.inf, f"the highest record; {count} whole years")
    factor = -np.sqrt(6) / np.pi * (np.euler_gamma + np.log(-np.log(1 - 1 / 50)))
    spread = maxima.std(ddof=1)
    value = float(maxima.mean() + factor * spread)
    error = spread * np.sqrt((1 + 1.14 * factor + 1.1 * factor**2) / count)
    width = float(special.stdtrit(count - 1, 0.975) * error)
    how = f"from {count} annual maxima"
    how += f", divided by {share:.2f} for records {step:g} h apart" if share < 1 else ""
    # A storm that the line cannot explain, as a hurricane among gales, leaves the answer open.
    return Extreme(value, value - width, max(value + width, float(speed.max() / share)), how)


def _gain(shape: float) -> float:
    return float(special.gamma(1 + 1 / shape))
