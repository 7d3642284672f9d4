"""The model as published: a Weibull tail above a threshold (Mackay et al. 2026, Section 3).

The paper's S is an amplitude. Here it is a range, like everywhere: that doubles s0 and λ alone.
k is kept above 1. Left free, it takes the scatter between runs of few large cycles for a long tail.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.fatigue.cycles import Cycles
from siteloads.fatigue.soil import Soil
from siteloads.surrogates.cycles.regression import (
    DECAY,
    Effort,
    Network,
    fit_value,
    outputs_of,
    value_of,
)
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.surrogates.cycles.settings import Anchor

NEGLIGIBLE = 1e-3  # of a run's dose
STEEPEST = 50.0  # extrapolation takes k no further


@dataclass(frozen=True)
class Tails:
    """For each row: s0, the mean level, M in cycles per second, and w, λ and k of Eq. 2."""

    threshold: Floats
    mean: Floats
    frequency: Floats
    small_share: Floats
    scale: Floats
    shape: Floats

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def large_frequency(self) -> Floats:
        """M (1 - w)."""
        return self.frequency * (1 - self.small_share)

    def rate(self, effect: Callable[[Floats], Floats]) -> Floats:
        """The expected sum of `effect(range)` over one second's cycles, by Gauss-Laguerre."""
        total = np.zeros(len(self.scale))
        for z, weight in zip(*special.roots_laguerre(24), strict=True):
            total += weight * effect(self.scale * z ** (1 / self.shape))
        return self.large_frequency * total

    def exceedance(self, ranges: Floats) -> Floats:
        """Cycles per second above each range, shape (rows, ranges)."""
        z = (ranges / self.scale[:, None]) ** self.shape[:, None]
        return self.large_frequency[:, None] * np.exp(-z)

    def draw(self, row: int, seconds: float, generator: np.random.Generator) -> Floats:
        """The ranges of M (1 - w) independent cycles."""
        count = int(self.large_frequency[row] * seconds + generator.random())
        return self.scale[row] * generator.weibull(self.shape[row], count)


def threshold_of(cycles: Cycles, soil: Soil, capacity: float) -> float:
    """The highest range below which all cycles together do less than 0.1 % of the dose."""
    order = np.argsort(cycles.range)
    doses = np.cumsum((cycles.count * soil.dose(cycles.range, capacity))[order])
    if not doses.any():
        return float(cycles.range.max(initial=0.0))
    return float(cycles.range[order][np.searchsorted(doses, NEGLIGIBLE * doses[-1])])


def order_statistics(counts: Floats) -> Floats:
    """Eq. 3 for classes of rising range: the mean z of the ranks in each. A full cycle has two."""
    ranks = np.rint(2 * counts).astype(np.int64)
    z = np.cumsum(1 / np.arange(ranks.sum(), 0, -1))
    return np.add.reduceat(z, np.cumsum(ranks) - ranks) / ranks


def fit_tails(
    x: Floats, counted: CountedRuns, anchor: Anchor, effort: Effort
) -> dict[str, Network]:
    """The networks of the threshold and the count, and then that of w, λ and k on all runs."""
    from siteloads.surrogates.cycles.training import order_statistics_error, train

    runs, capacity = counted.cycles[anchor.channel], anchor.smallest_capacity
    assert capacity is not None
    thresholds = np.array([threshold_of(run, anchor.soil, capacity) for run in runs])
    counts = np.array([run.count.sum() for run in runs])
    networks = {
        "threshold": fit_value(x, np.log(thresholds), effort),
        "frequency": fit_value(x, np.log(counts / counted.durations), effort),
    }
    smooth = value_of(networks["threshold"], x)
    data = np.zeros((len(runs), 3, max(len(run.range) for run in runs)))
    for own, run, log_threshold in zip(data, runs, smooth, strict=True):
        above = np.log(run.range) - log_threshold
        own[:, : len(above)] = above, order_statistics(run.count), run.count * (above > 0)
    data[:, 2] /= data[:, 2].sum(axis=1).mean()
    start = [0.7, np.log(0.5), 0.0]
    networks["tail"] = train(
        x, data, order_statistics_error, start, effort.steps, DECAY / len(x), effort.generator
    )
    return networks


def tail_parameters(networks: dict[str, Network], x: Floats) -> dict[str, Floats]:
    """The fields of `Tails` but the mean. The last network gives λ as a multiple of s0."""
    threshold = np.exp(value_of(networks["threshold"], x))
    log_scale, log_shape, share = outputs_of(networks["tail"], x).astype(float)
    return {
        "threshold": threshold,
        "frequency": np.exp(value_of(networks["frequency"], x)),
        "small_share": special.expit(share),
        "scale": threshold * np.exp(log_scale),
        "shape": 1 + np.exp(np.minimum(log_shape, np.log(STEEPEST))),
    }
