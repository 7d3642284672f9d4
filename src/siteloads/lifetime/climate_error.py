"""How much the damage of a life depends on which years were recorded, and which will come."""

import numpy as np
import pandas as pd
from scipy import special

from siteloads.core.arrays import Floats

RESAMPLES = 2000
FEWEST_YEARS = 1.9


class YearResampler:
    """A bootstrap over whole years of a record, in which each calendar month keeps its share.

    Years count from the record's first month, so that its two ends make no half years.
    """

    def __init__(self, time: pd.DatetimeIndex, weight: Floats, seed: int = 0) -> None:
        months = 12 * time.year.to_numpy() + time.month.to_numpy()
        self._cell = months - months.min()
        self._size = 12 * (self._cell.max() // 12 + 1)
        shares = self._by_cell(weight)
        self._recorded = shares.sum(axis=1) > 0
        self._shares = shares[self._recorded]
        # How many years each calendar month was recorded in, averaged over the months.
        months_seen = self._shares[:, self._shares.sum(axis=0) > 0]
        by_month = months_seen.sum(axis=0)
        self.years = float(np.average(by_month**2 / (months_seen**2).sum(axis=0), weights=by_month))
        count = len(self._shares)
        self._draws = np.random.default_rng(seed).multinomial(count, [1 / count] * count, RESAMPLES)

    def half_width(self, damage: Floats, life_years: float) -> float | None:
        """The 95 % half-width of ln D, from each record's damage. None for too short a record.

        The mean of N recorded years has the bootstrap's variance, and that of the L years of a
        life N / L times as much. They add, and Student's t allows for a variance from few years.
        """
        if self.years < FEWEST_YEARS:
            return None
        by_cell = self._by_cell(damage)[self._recorded]
        month_share, drawn_share = self._shares.sum(axis=0), self._draws @ self._shares
        drawn = drawn_share > 0
        by_month = np.where(
            drawn,
            self._draws @ by_cell * month_share / np.where(drawn, drawn_share, 1.0),
            by_cell.sum(axis=0),
        )
        variance = np.var(by_month.sum(axis=1) / by_cell.sum()) * self.years / (self.years - 1)
        quantile = special.stdtrit(self.years - 1, 0.975)
        return float(quantile * np.sqrt(variance * (1 + self.years / life_years)))

    def _by_cell(self, values: Floats) -> Floats:
        return np.bincount(self._cell, values, self._size).astype(float).reshape(-1, 12)
