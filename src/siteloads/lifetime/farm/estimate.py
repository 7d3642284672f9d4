"""A turbine's damage rates in wakes, from the free turbine's and a sample through the surrogate.

Rows are grouped into strata that wakes change alike. In each, a few rows are predicted, drawn in
proportion to the damage that they may do. The ratio of their damage to the free turbine's in the
same records then scales all rows of the stratum, so that each keeps its own waves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import DamageRates, Exposure, Rates
from siteloads.site.farm.inflow import Waked

SAMPLE_ROWS = 2048
PER_STRATUM = 8
STIR_STEP, SLOW_STEP, LEVELS = 0.08, 0.05, 32  # of the logarithms of `stirred` and `slowed`

# Predicts the rates of some rows.
Predict = Callable[[Exposure], DamageRates]


@dataclass(frozen=True, eq=False)
class Estimator:
    """What all turbines of a site share.

    `row_of` has the free row of each record when it operates and when it idles, `by_speed` the
    records in rising order, and `sizes` each free row's share of time and of some damages, by the
    power with which that may follow the turbulence.
    """

    free: DamageRates
    row_of: Integers
    by_speed: Integers
    sizes: dict[float, Floats]

    @classmethod
    def of(cls, free: DamageRates, speed: Floats, names: Sequence[str]) -> Self:
        """`names` are the channels that the sample is drawn for."""
        exposure = free.exposure
        row_of = np.zeros((2, len(speed)), dtype=np.int64)
        row_of[:, exposure.record] = np.arange(len(exposure.record))
        for state, own in enumerate((exposure.part == 0, exposure.part != 0)):
            row_of[state, exposure.record[own]] = np.flatnonzero(own)
        sizes = {0.0: exposure.weight / exposure.weight.sum()}
        for name in names:
            power = round(0.7 * min(free.channels[name].m, 12))
            sizes[power] = sizes.get(power, 0.0) + free.shares(name)
        return cls(free, row_of, np.argsort(speed, kind="stable"), sizes)

    def __call__(self, exposure: Exposure, waked: Waked, predict: Predict) -> DamageRates:
        """The rates in every row of the turbine's exposure."""
        idling = (exposure.part != 0).astype(np.int64)
        base = self.row_of[idling, exposure.record]
        drawn, weight, stratum = self._sample(exposure, waked, base)
        few = replace(
            exposure,
            rows=exposure.rows.iloc[drawn].reset_index(drop=True),
            weight=weight,
            **{name: getattr(exposure, name)[drawn] for name in ("record", "part", "outside")},
        )
        sampled = predict(few)
        scale = partial(_scaled, few, drawn, base, stratum, exposure.outside)
        channels = {n: scale(one, self.free.channels[n]) for n, one in sampled.channels.items()}
        return replace(sampled, exposure=exposure, channels=channels)

    def _sample(
        self, exposure: Exposure, waked: Waked, base: Integers
    ) -> tuple[Integers, Floats, Integers]:
        """The rows drawn, the share of the life that each stands for, and every row's stratum."""
        record, free = exposure.record, self.free.exposure
        stir = np.ceil(np.log(waked.stirred[record]) / STIR_STEP).clip(0, LEVELS - 1).astype(int)
        slow = np.ceil(-np.log(waked.slowed[record]) / SLOW_STEP).clip(0, LEVELS - 1).astype(int)
        states = 2 * (exposure.part != 0) + (free.part[base] != 0)
        kind = ((states * LEVELS + stir) * LEVELS + slow).astype(np.int16)

        size = np.zeros(len(record))
        for power, shares in self.sizes.items():
            own = shares[base] * np.exp(power * STIR_STEP * np.arange(LEVELS))[stir]
            size += own * (shares.sum() / own.sum())
        size *= np.where((stir == 0) & (slow == 0), 0.25, 1.0)  # known, but for the interval
        size = np.minimum(size, size.sum() / SAMPLE_ROWS)

        # Each kind gets whole strata, and along them the wind speed rises.
        totals = np.bincount(kind, size)
        counts = PER_STRATUM * np.ceil(SAMPLE_ROWS * totals / totals.sum() / PER_STRATUM)
        expected = size * (counts / np.where(totals > 0, totals, 1.0))[kind]
        order = self._by_speed(record)
        order = order[np.argsort(kind[order], kind="stable")]
        ends = np.cumsum(expected[order])
        stratum = np.empty(len(record), dtype=np.int64)
        stratum[order] = (ends - expected[order] / 2) / PER_STRATUM
        hits = order[np.searchsorted(ends, np.arange(counts.sum()) + 0.5)]
        drawn, times = np.unique(hits, return_counts=True)
        return drawn, exposure.weight[drawn] * times / expected[drawn], stratum

    def _by_speed(self, record: Integers) -> Integers:
        """The rows in the order of `by_speed`. A record has one row or two."""
        rows = np.full((len(self.by_speed), 2), -1)
        rows[record, 0] = np.arange(len(record))
        others = np.flatnonzero(rows[record, 0] != np.arange(len(record)))
        rows[record[others], 1] = others
        order = rows[self.by_speed].T.ravel()
        return order[order >= 0]


def _scaled(
    few: Exposure,
    drawn: Integers,
    base: Integers,
    stratum: Integers,
    outside: np.ndarray,
    sampled: Rates,
    free: Rates,
) -> Rates:
    """One channel's rates in every row, from those in the rows `drawn`."""

    def spread(values: Floats, of_free: Floats) -> Floats:
        floor = 1e-12 * of_free.max()  # so that a row which does no damage when free can do some
        waked, unwaked = (
            np.bincount(stratum[drawn], few.weight * x, stratum.max() + 1)
            for x in (values, of_free[base[drawn]] + floor)
        )
        ratio = np.divide(waked, unwaked, out=np.ones(len(waked)), where=unwaked > 0)
        return (of_free[base] + floor) * ratio[stratum]

    def model_error(shares: Floats) -> float:
        """Each stratum's share goes to its sampled rows."""
        damage, own = few.weight * sampled.mean, stratum[drawn]
        within = damage / np.maximum(np.bincount(own, damage), 1e-300)[own]
        return sampled.model_error(within * np.bincount(stratum, shares)[own])

    mean = spread(sampled.mean, free.mean)
    at_bounds = None if sampled.at_bounds is None else mean[outside]
    if sampled.at_bounds is not None and few.outside.any():
        weight = few.weight[few.outside]
        ratio = (weight @ sampled.at_bounds) / (weight @ sampled.mean[few.outside])
        at_bounds = ratio * mean[outside]
    return replace(
        sampled,
        mean=mean,
        variance=spread(sampled.variance, free.variance),
        model_error=model_error,
        at_bounds=at_bounds,
    )
