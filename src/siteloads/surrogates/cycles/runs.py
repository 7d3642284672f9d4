"""The counted cycles of a campaign, in a form whose size does not grow with a run's length."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.fatigue.cycles import Cycles

CLASS_WIDTH = 0.03  # of the logarithm of a range
SMALLEST_CLASS = 1e-3  # of the largest range; all below it is one class
KEPT_POWER = 4


@dataclass(frozen=True)
class CountedRuns:
    """`table` has each run's labels, features and `duration` in s, and `cycles` are by channel."""

    table: pd.DataFrame
    cycles: dict[str, list[Cycles]]
    units: dict[str, str]

    def __len__(self) -> int:
        return len(self.table)

    def take(self, rows: np.ndarray) -> Self:
        """Some runs, by their positions or by a mask."""
        chosen = np.arange(len(self))[rows]
        cycles = {name: [own[row] for row in chosen] for name, own in self.cycles.items()}
        table = self.table.iloc[chosen].reset_index(drop=True)
        table.attrs = {}  # pandas copies them in every operation
        return replace(self, table=table, cycles=cycles)

    @property
    def durations(self) -> Floats:
        return self.table["duration"].to_numpy(dtype=float)

    def means(self, channel: str) -> Floats:
        """Each run's mean level: the mean of its cycles' means."""
        return np.array(
            [own.mean @ own.count / max(own.count.sum(), 0.5) for own in self.cycles[channel]]
        )


def condense(cycles: Cycles) -> Cycles:
    """At most 232 classes, by rising range, each of the cycles within 3 % of one range.

    A class keeps its count, Σ n S⁴ and Σ n mean exactly, and Σ n S^m within 0.7 % up to m = 10.
    """
    felt = (cycles.range > 0) & (cycles.count > 0)
    ranges, means, counts = cycles.range[felt], cycles.mean[felt], cycles.count[felt]
    if not felt.any():
        return Cycles(ranges, means, counts)
    shares = ranges / ranges.max()
    classes = (-np.log(np.maximum(shares, SMALLEST_CLASS)) / CLASS_WIDTH).astype(np.int64)
    sums = np.array([np.bincount(classes, counts * x) for x in (1, shares**KEPT_POWER, means)])
    count, powers, levels = sums[:, sums[0] > 0][:, ::-1]
    return Cycles(ranges.max() * (powers / count) ** (1 / KEPT_POWER), levels / count, count.copy())
