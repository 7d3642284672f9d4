"""How much the damage of a life depends on which years were recorded, and which will come."""

import calendar

import numpy as np
import pandas as pd
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.core.errors import listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import Z_95
from siteloads.core.weights import DAYS_IN_MONTH

RESAMPLES = 2000
FEWEST_YEARS = 1.9
# The standard deviation of ln load between years, for a month that cannot show its own. That of a
# calendar month's power-mean Hs is 0.17 to 0.20 in NORA10, off Scotland and at NDBC 44014.
UNSEEN_SPREAD = 0.18
NOTABLE_UNSEEN = 0.02  # of the damage


class YearResampler:
    """A bootstrap over whole years of a record, in which each calendar month keeps its share.

    Years count from the record's first month, so that its two ends make no half years.
    """

    def __init__(self, time: pd.DatetimeIndex, weight: Floats, seed: int = 0) -> None:
        months = 12 * time.year.to_numpy() + time.month.to_numpy() - 1
        self._first_month = months.min() % 12
        self._cell = months - months.min()
        self._size = 12 * (self._cell.max() // 12 + 1)
        shares = self._by_cell(weight)
        self._recorded = shares.sum(axis=1) > 0
        self._shares = shares[self._recorded]
        # How many years each calendar month was recorded in.
        by_month = self._shares.sum(axis=0)
        self._seen = by_month**2 / np.maximum((self._shares**2).sum(axis=0), 1e-300)
        count = len(self._shares)
        self._draws = np.random.default_rng(seed).multinomial(count, [1 / count] * count, RESAMPLES)

    def half_width(
        self, damage: Floats, life_years: float, m: float, findings: Findings
    ) -> float | None:
        """The 95 % half-width of ln D, from each record's damage. None for too short a record.

        The mean of N recorded years has the bootstrap's variance, and that of the L years of a
        life N / L times as much. They add, and Student's t allows for a variance from few years.
        N is how often the months that do the damage were seen. Months seen once or never show no
        variance, so they are given `UNSEEN_SPREAD`, and taken to err together.
        """
        often = self._seen >= FEWEST_YEARS
        if self._cell.max() + 1 < 12 * FEWEST_YEARS or not often.any():
            return None
        by_cell = self._by_cell(damage)[self._recorded]
        month_share, drawn_share = self._shares.sum(axis=0), self._draws @ self._shares
        drawn = drawn_share > 0
        by_month = np.where(
            drawn,
            self._draws @ by_cell * month_share / np.where(drawn, drawn_share, 1.0),
            by_cell.sum(axis=0),
        )
        shares = by_cell.sum(axis=0) / by_cell.sum()
        known = 0.0
        if shares[often].any():
            years = 1 / np.average(1 / self._seen[often], weights=shares[often])
            variance = np.var(by_month.sum(axis=1) / by_cell.sum()) * years / (years - 1)
            known = special.stdtrit(years - 1, 0.975) * np.sqrt(variance * (1 + years / life_years))

        once = ~often & (self._seen > 0)
        if shares[once].sum() > NOTABLE_UNSEEN:
            findings.warnings.append(
                f"{percent(shares[once].sum())} of the damage is done in months that the records "
                f"hold about once ({listing(np.array(calendar.month_name[1:])[once], most=11)}). "
                "One winter or summer cannot show how years differ, so the interval takes their "
                f"load to vary by {percent(UNSEEN_SPREAD)}. Add more years of those months."
            )
        unseen = shares[once].sum() + DAYS_IN_MONTH[self._seen == 0].sum() / DAYS_IN_MONTH.sum()
        assumed = Z_95 * m * UNSEEN_SPREAD * unseen * np.sqrt(1 + 1 / life_years)
        return float(np.hypot(known, assumed))

    def _by_cell(self, values: Floats) -> Floats:
        """Shape (years, 12), with January first."""
        cells = np.bincount(self._cell, values, self._size).astype(float).reshape(-1, 12)
        return np.roll(cells, self._first_month, axis=1)
