"""The counted cycles of a campaign, in a form whose size does not grow with a run's length."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import listing
from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable, Role
from siteloads.core.quantities import FEATURES
from siteloads.fatigue.cycles import Cycles

CLASS_WIDTH = 0.03  # of the logarithm of a range
SMALLEST_CLASS = 1e-3  # of the largest range; all below it is one class
KEPT_POWER = 4


@dataclass(frozen=True)
class CountedRuns:
    """`table` has each run's labels, features and `duration` in s, and `cycles` are by channel.

    `features`, `failed` and `findings` are those of the campaign's load table.
    """

    table: pd.DataFrame
    cycles: dict[str, list[Cycles]]
    units: dict[str, str]
    features: list[str]
    failed: dict[str, str] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)

    def __len__(self) -> int:
        return len(self.table)

    def take(self, rows: np.ndarray) -> Self:
        """Some runs, by their positions or by a mask."""
        chosen = np.arange(len(self))[rows]
        cycles = {name: [own[row] for row in chosen] for name, own in self.cycles.items()}
        return replace(self, table=self.table.iloc[chosen].reset_index(drop=True), cycles=cycles)

    def of_role(self, role: Role, exclude: Sequence[str] = ()) -> Self:
        """The runs of one role, without the cases in `exclude`."""
        cases = self.load_table.of_role(role, exclude)["case_id"]
        findings = self.findings.copy()
        if exclude:
            findings.notes.append(f"Left out as asked: {listing(exclude, most=50)}.")
        return replace(self.take(self.table["case_id"].isin(cases).to_numpy()), findings=findings)

    @property
    def load_table(self) -> LoadTable:
        """Of the runs, as yet with no loads."""
        units = {name: FEATURES[name].unit for name in self.features if name in FEATURES}
        return LoadTable(
            self.table, self.features, units, {}, failed=self.failed, findings=self.findings
        )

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
