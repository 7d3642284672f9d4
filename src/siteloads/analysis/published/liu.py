"""Active learning as Liu et al. publish it: one more run in each wind bin, until it settles.

1. Each wind bin has a Gaussian kernel density of Hs and Tp.
2. Eight runs start it, at the centres of 4 × 2 boxes along the density's principal axes.
3. A Gaussian process for each bin, with a constant mean and one length, models the DEL.
4. Each iteration adds to each bin the cell with the widest interval of probability × damage.
5. A bin stops when ten runs in a row each change the long-term damage by less than 0.01 %.

Where the paper's text leaves it open, the bandwidths are Scott's, the z score is 1.96, the constant
is the runs' mean, and a bin has its mean wind speed and the means of the other features. The
interval is the paper's Eq. 16.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from siteloads.analysis.published.liu_process import BinProcess
from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.findings import percent
from siteloads.core.quantities import Z_95
from siteloads.planning.active.learner import Estimate
from siteloads.planning.active.population import Population
from siteloads.planning.active.wind_bins import SEA, starting_cells

CHANGE, ITERATIONS = 1e-4, 10


@dataclass
class _Bin:
    """`powers` has μ^m, and the same at the two ends of the interval: (3, channels, cells)."""

    rows: Integers
    seas: Floats
    weights: Floats
    tried: Floats = field(default_factory=lambda: np.empty((0, 2)))
    processes: dict[str, BinProcess] = field(default_factory=dict)
    powers: Floats = field(default_factory=lambda: np.empty(0))
    settled: int = 0

    @property
    def damage(self) -> Floats:
        return self.powers @ self.weights.T


class LiuLearner:
    """With several channels or sites, each bin serves the widest interval of any, as a share of
    its long-term damage, and settles when all do. Only `noisy` runs are ever repeated.
    """

    def __init__(self, population: Population, exponents: Mapping[str, float], noisy: bool) -> None:
        self._exponents, self._noisy = exponents, noisy
        seas = population.conditions[SEA].to_numpy()
        self._bins = {
            number: _Bin(np.asarray(rows), seas[rows], population.weights[:, rows])
            for number, rows in population.conditions.groupby("wind_bin").indices.items()
        }
        self._total: Floats | None = None

    def propose(self) -> Integers:
        bins = list(self._bins.values())
        if self._total is None:
            return np.concatenate(
                [one.rows[starting_cells(one.seas, one.weights.sum(axis=0))] for one in bins]
            )
        chosen = []
        for one in [one for one in bins if one.settled < ITERATIONS] or bins:
            # Eq. 17 for any exponent, and Eq. 18.
            width = (one.powers[2] - one.powers[1])[:, None] * one.weights
            width = (width / self._total[..., None]).max(axis=(0, 1))
            if not self._noisy:
                width[np.isin(one.seas @ [1, 1j], one.tried @ [1, 1j])] = -1
            if width.max() >= 0:
                chosen.append(one.rows[width.argmax()])
        return np.array(chosen, dtype=np.int64)

    def update(self, runs: pd.DataFrame) -> Estimate:
        seas, numbers = runs[SEA].to_numpy(), runs["wind_bin"].to_numpy()
        loads = runs[[f"{name}_del" for name in self._exponents]].to_numpy()
        changes = []
        for number, one in self._bins.items():
            own = numbers == number
            if not np.isfinite(loads[own, 0]).any():
                raise InputError(f"Every run of wind bin {number} failed. Mend them.")
            if own.sum() > len(one.tried):
                before = one.damage[0] if one.processes else np.inf
                informative = np.isfinite(loads[own, 0][len(one.tried) :]).any()
                self._refit(one, seas[own], loads[own])
                changes.append((one, np.abs(one.damage[0] - before) if informative else np.inf))
        total = np.sum([one.damage for one in self._bins.values()], axis=0)
        self._total = np.maximum(total[0], 1e-300)
        for one, change in changes:
            one.settled = one.settled + 1 if (change < CHANGE * self._total).all() else 0
        return Estimate(*total)

    def reason_to_stop(self) -> str | None:
        if any(one.settled < ITERATIONS for one in self._bins.values()):
            return None
        return (
            f"In every wind bin, {ITERATIONS} runs in a row each changed the long-term damage by "
            f"less than {percent(CHANGE)}."
        )

    def _refit(self, one: _Bin, seas: Floats, loads: Floats) -> None:
        usable, powers = np.isfinite(loads[:, 0]), []
        for (name, m), values in zip(self._exponents.items(), loads[usable].T, strict=True):
            one.processes[name] = BinProcess(seas[usable], values, one.processes.get(name))
            mean, deviation = one.processes[name].predict(one.seas)
            powers.append(np.maximum(mean + np.outer([0, -Z_95, Z_95], deviation), 0) ** m)
        one.tried, one.powers = seas, np.stack(powers, axis=1)
