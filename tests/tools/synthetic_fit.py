"""The parameters of a synthetic climate, fitted to real records."""

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from siteloads.core.arrays import Floats
from siteloads.site import angles
from siteloads.site.synthetic import (
    SCORES,
    TERMS,
    Link,
    SyntheticClimate,
    context_of,
    recent_wind,
    terms_of,
)

TRANSFORMS = {"wind_speed": np.sqrt, "hs": np.sqrt, "tp": np.log}  # from a variable to its y
LAGS_HOURS = np.array([3, 6, 12, 24, 48, 96, 192, 384, 768])


def fit_climate(records: pd.DataFrame, wind_height: float, fitted_to: str) -> SyntheticClimate:
    """Fit to records with `wind_speed`, `hs`, `tp`, both directions, and perhaps the shear."""
    records = records.assign(
        wave_misalignment=angles.wave_misalignment(
            records["wind_direction"].to_numpy(), records["wave_direction"].to_numpy()
        )
    )
    names = [name for name in TERMS if name in records]
    records = records[names].dropna().query("hs > 0")
    # A direction is modelled on a line, so the circle is cut where the wind is rarest.
    cut = 30.0 * np.bincount((records["wind_direction"] % 360 // 30).astype(int)).argmin() + 15
    records["wind_direction"] = cut + (records["wind_direction"] - cut) % 360

    time = pd.DatetimeIndex(records.index)
    values = context_of(time) | {name: records[name].to_numpy() for name in names}
    values["recent_wind"] = recent_wind(time, values["wind_speed"])
    links = {name: _fit_link(name, values, time) for name in names}
    return SyntheticClimate(fitted_to=fitted_to, wind_height=wind_height, links=links)


def _fit_link(name: str, values: dict[str, Floats], time: pd.DatetimeIndex) -> Link:
    """Mean and spread by Gaussian maximum likelihood, then the residuals' shape and memory."""
    terms, y = terms_of(name, values), TRANSFORMS.get(name, np.asarray)(values[name])
    spread = np.zeros(terms.shape[1])
    spread[0] = np.log(y.std())
    for _ in range(30):
        scale = np.exp(terms @ spread)
        mean = np.linalg.lstsq(terms / scale[:, None], y / scale)[0]
        residuals = (y - terms @ mean) / scale
        spread += 0.5 * np.linalg.lstsq(terms, (residuals**2 - 1) / 2)[0]  # damped Fisher scoring
    scores = special.ndtri(stats.rankdata(residuals) / (residuals.size + 1))
    fast, slow, share = _fit_memory(pd.Series(scores, index=time))
    return Link(
        mean=mean.round(4).tolist(),
        spread=spread.round(4).tolist(),
        quantiles=np.quantile(residuals, special.ndtr(SCORES)).round(3).tolist(),
        marginal=np.quantile(values[name], special.ndtr(SCORES)).round(3).tolist(),
        fast_hours=round(fast, 1),
        slow_hours=round(slow, 1),
        slow_share=round(share, 3),
    )


def _fit_memory(scores: pd.Series) -> tuple[float, float, float]:
    """Fit ρ(lag) = (1 - share) exp(-lag / fast) + share exp(-lag / slow)."""
    hourly = scores.resample("h").mean()
    observed = np.array([hourly.autocorr(int(lag)) for lag in LAGS_HOURS])

    def misfit(guess: Floats) -> Floats:
        fast, slow, share = guess
        decays = np.exp(-LAGS_HOURS / fast), np.exp(-LAGS_HOURS / slow)
        return (1 - share) * decays[0] + share * decays[1] - observed

    found = optimize.least_squares(misfit, [10, 200, 0.1], bounds=([1, 24, 0], [48, 2000, 0.6]))
    return float(found.x[0]), float(found.x[1]), float(found.x[2])
