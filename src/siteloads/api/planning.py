"""What an assessment advises to simulate next."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from siteloads.formats import console
from siteloads.formats.archive import write_whole
from siteloads.formats.exports import csv_bytes
from siteloads.lifetime.each_site import with_turbine
from siteloads.planning.next_cases import Plan


@dataclass(frozen=True, repr=False)
class NextCases:
    """Cases to simulate, and the intervals to expect then. `Assessment.next_cases` makes one."""

    _plan: Plan

    @property
    def cases(self) -> pd.DataFrame:
        """The case list, with the most useful case first, so that it may be cut short.

        It has `case_id`, `role`, `condition_id`, `state`, the features, `wind_seed` and
        `wave_seed`. Cases with one `condition_id` differ in their seeds alone.
        """
        return self._plan.cases.copy()

    @property
    def table(self) -> pd.DataFrame:
        """A row for each site and channel. Of a farm, it has the channel's most loaded turbine.

        `half_width` is that of the load's 95 % interval now, and `expected_half_width` that after
        all cases have been simulated and the surrogate is fitted again. Both are of the logarithm,
        so 0.01 is ±1 %. `surrogate_half_width` and `expected_surrogate_half_width` are the part
        that runs can narrow. `outside_damage_share` is done outside the training bounds.
        """
        return with_turbine(self._plan.table.copy(), 1)

    @property
    def warnings(self) -> list[str]:
        """What these cases do not mend."""
        return list(self._plan.findings.warnings)

    def write_cases(self, path: str | PathLike[str]) -> Path:
        """Write the case list as a CSV file for a study's `campaign.more_cases` or `.cases`.

        Args:
            path: The file to write.

        Returns:
            Its path.
        """
        write_whole(Path(path), csv_bytes(self._plan.cases), "case list")
        return Path(path)

    def __repr__(self) -> str:
        return console.as_text(*self._shown())

    def _repr_html_(self) -> str:
        return console.as_html(*self._shown())

    def _shown(self) -> tuple[str, pd.DataFrame, list[str]]:
        from siteloads.report.assessment.next_cases import interval_table, the_cases

        warnings = [f"Warning: {text}" for text in self.warnings]
        return *interval_table(self._plan), [the_cases(self._plan), *warnings]
