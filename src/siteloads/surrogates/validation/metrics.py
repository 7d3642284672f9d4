"""Measures of agreement between simulated and predicted loads."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from siteloads.core.arrays import Floats, Integers

RESAMPLES = 1000


class LoadError(NamedTuple):
    simulated_load: float
    predicted_load: float
    load_error: float
    load_error_se: float


class SeedBounds(NamedTuple):
    mean_low: float
    mean_high: float
    stddev_low: float
    stddev_high: float


def r_squared(observed: Floats, predicted: Floats) -> float:
    """R² = 1 - Σ(y - ŷ)² / Σ(y - ȳ)² (Singh et al. 2025, Eq. 6); NaN if y does not vary."""
    if np.ptp(observed) == 0:
        return np.nan
    return float(1 - np.mean((observed - predicted) ** 2) / np.var(observed))


def power_mean_error(
    simulated: Floats, moments: Floats, conditions: Integers, m: float, seed: int
) -> LoadError:
    """(Σ E[Y^m] / Σ y^m)^(1/m) - 1 over the rows, with its bootstrap standard error.

    The bootstrap draws whole conditions, numbered from 0, because a condition's seeds share the
    model's error there.
    """
    if np.isnan(m):
        return LoadError(np.nan, np.nan, np.nan, np.nan)
    powers = np.maximum(simulated, 0.0) ** m
    sums = np.array([np.bincount(conditions, values) for values in (moments, powers)])
    generator, count = np.random.default_rng(seed), sums.shape[1]
    drawn = np.array(
        [sums.take(generator.integers(count, size=count), 1).sum(1) for _ in range(RESAMPLES)]
    )
    drawn = drawn[drawn[:, 1] > 0]
    reference, predicted = float(powers.mean() ** (1 / m)), float(moments.mean() ** (1 / m))
    spread = float(np.std((drawn[:, 0] / drawn[:, 1]) ** (1 / m), ddof=1))
    return LoadError(reference, predicted, predicted / reference - 1, spread)


def wasserstein(seeds: Floats, quantile: Callable[[Floats], Floats]) -> Floats:
    """W₂ = (∫ |F⁻¹(t) - G⁻¹(t)|² dt)^½ (Singh et al. 2025, Eq. 7), in the unit of the seeds.

    F is the seeds' empirical distribution and G⁻¹ is `quantile`. The midpoint rule takes at least
    2,000 levels, equally many for each seed. Seeds and quantiles run along the last axis.
    """
    steps = np.repeat(np.sort(seeds), -(-2000 // seeds.shape[-1]), axis=-1)
    levels = (np.arange(steps.shape[-1]) + 0.5) / steps.shape[-1]
    return np.sqrt(np.mean((steps - quantile(levels)) ** 2, axis=-1))


def wasserstein_floor(seeds: Floats, seed: int) -> float:
    """The mean W₂ between the seeds and resamples of them: what their finite number alone costs."""
    resamples = np.random.default_rng(seed).choice(seeds, (RESAMPLES // 5, len(seeds)))
    return float(np.sqrt(np.mean((np.sort(resamples) - np.sort(seeds)) ** 2, axis=1)).mean())


def seed_bounds(seeds: Floats) -> SeedBounds:
    """95 % bounds on the mean and standard deviation behind n normally distributed seeds.

    ȳ ± t s / √n, and s √((n - 1) / χ²), with n - 1 degrees of freedom (Singh et al. 2025, Eqs. 9
    and 10).
    """
    freedom, mean, stddev = len(seeds) - 1, float(seeds.mean()), float(seeds.std(ddof=1))
    half = float(special.stdtrit(freedom, 0.975) * stddev / np.sqrt(len(seeds)))
    low, high = stddev * np.sqrt(freedom / special.chdtri(freedom, [0.025, 0.975]))
    return SeedBounds(mean - half, mean + half, float(low), float(high))
