"""Whether it lasts, from every check that was made. The worst of them decides."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.lifetime.suitability.checks import CLOSE, NOT_CHECKED
from siteloads.lifetime.suitability.verdicts import NOT_SUITABLE
from siteloads.report.assessment.standing import is_farm, keys_of, standing
from siteloads.report.assessment.suitability import design_of
from siteloads.report.page.document import Tone

Row = Mapping[Any, Any]
ENDS = ("", "_low", "_high")
LIFE = [f"life_years{end}" for end in ENDS]


@dataclass(frozen=True)
class Outcome:
    """`lives` has a row for each turbine and detail, the shortest first.

    `anchors` are those of a study of cycles that were checked against a limit, the worst first.
    """

    results: Results
    lives: pd.DataFrame
    anchors: pd.DataFrame

    @classmethod
    def of(cls, results: Results, cyclic: Mapping[str, Table]) -> Self:
        loads, details = results.loads.rows, results.details.rows
        if details.empty:  # an earlier release has a life for each channel
            details = loads.assign(detail=loads["channel"]).dropna(subset="life_years")
        parts = [details, *[cyclic[x].rows for x in cyclic.keys() & {"fatigue"}]]
        if "remaining_life_years" in loads:
            # The weather so far may have been worse than the long-term climate.
            aged = loads[loads["remaining_life_years"].notna()]
            ends = {x: aged["age_years"] + aged[f"remaining_{x}"] for x in LIFE}
            keys = [*keys_of(loads), "channel"]
            first = details.sort_values("life_years").drop_duplicates(keys).drop(columns=LIFE)
            parts.append(aged[keys].assign(**ends, by_history=True).merge(first, on=keys))
        lives = pd.concat([x for x in parts if len(x)] or parts[:1], ignore_index=True)
        lives = lives.sort_values("life_years", kind="stable")
        anchors = pd.DataFrame(columns=["site", "storm_damage", "damage_limit"])
        if "anchors" in cyclic:  # one that was sized just meets its limit, and is no check
            anchors = cyclic["anchors"].rows.dropna(subset=["storm_damage", "damage_limit"])
            anchors = anchors[~np.isclose(anchors["capacity"], anchors["required_capacity"])]
        return cls(results, lives, anchors.sort_values("storm_damage", ascending=False))

    @property
    def loads(self) -> pd.DataFrame:
        return self.results.loads.rows

    @property
    def years(self) -> float:
        return float(self.loads["years"].iloc[0])

    @property
    def design(self) -> str:
        return design_of(self.results.loads).name if len(self.results.checks.rows) else ""

    @cached_property
    def turbines(self) -> pd.DataFrame:
        return standing(self.loads, self.results.checks.rows)

    @property
    def short(self) -> pd.DataFrame:
        return self.lives[self.lives["life_years"] < self.years]

    @property
    def close(self) -> pd.DataFrame:
        """The lives whose interval spans the design life."""
        lives = self.lives
        return lives[(lives[LIFE[1]] < self.years) & (lives[LIFE[2]] >= self.years)]

    @property
    def aged(self) -> pd.DataFrame:
        """The loads that have a history and a life, the least that is left first."""
        if "remaining_life_years" not in self.loads:
            return self.loads[:0].assign(remaining_life_years=0.0)
        return self.loads.dropna(subset="remaining_life_years").sort_values("remaining_life_years")

    @property
    def unreliable(self) -> pd.DataFrame:
        """The details whose annual reliability index falls below its target within the life."""
        details = self.results.details.rows
        if details.empty:
            return details
        late = details["year_below_target"] > np.ceil(self.years)
        return details[~late].sort_values("year_below_target", kind="stable")

    @property
    def unjudged(self) -> list[str]:
        """The channels that are held against nothing."""
        judged = {*self.lives["channel"], *self.anchors.get("channel", [])}
        return [] if self.design else [x for x in self.loads["channel"].unique() if x not in judged]

    @cached_property
    def by_life(self) -> bool:
        """Whether a life governs, rather than a load index. Both count as a factor on the load."""
        if self.lives.empty or not self.design or len(self.short):
            return not self.lives.empty
        worst = self.turbines.iloc[0]
        return bool(worst["severity"] > worst["index"])

    @cached_property
    def governing(self) -> Row:
        """A row of `lives` if `by_life`, and else of the loads, with an `index`.

        Without any limit it is the load in which the turbines or the sites differ most.
        """
        if self.by_life or self.design or is_farm(self.loads):
            return (self.lives if self.by_life else self.turbines).iloc[0].to_dict()
        index = self.loads["load"] / self.loads.groupby("channel")["load"].transform("min")
        return self.loads.assign(index=index).iloc[index.argmax()].to_dict()

    def at(self, row: Row) -> str:
        """As ' at north, turbine 7', without what all rows share."""
        named = [
            f"{'' if key == 'site' else key} {row[key]}".strip()
            for key in keys_of(self.loads)
            if self.loads[key].nunique() > 1 and pd.notna(row.get(key))
        ]
        return f" at {', '.join(named)}" if named else ""

    def among(self, rows: pd.DataFrame) -> str:
        """As ' at 3 of 74 turbines', or '' for a lone one."""
        keys, count = keys_of(rows), len(self.turbines)
        if count == 1:
            return ""
        some, what = len(rows.drop_duplicates(keys)), "turbines" if is_farm(self.loads) else "sites"
        return f" at {some} of {count} {what}"

    def headline(self, doubted: bool, screening: bool) -> tuple[Tone, str]:
        """It is good only if nothing fails, nothing is open, and nothing is in doubt."""
        life, verdicts = f"{self.years:g} years", self.turbines["verdict"]
        doubt = ", on numbers that are in doubt" * doubted
        if len(self.short):
            sure = (self.short[LIFE[2]] < self.years).any()
            words = "Does not last" if sure else "Probably does not last"
            return "bad", f"{words} {life}{self.among(self.short)}{doubt}"
        if len(spent := self.aged[self.aged["remaining_life_years"] <= 0]):
            return "bad", f"Its fatigue life is used up{self.among(spent)}{doubt}"
        if len(failing := self.turbines[verdicts == NOT_SUITABLE]):
            return "bad", f"Not suitable for {self.design}{self.among(failing)}{doubt}"
        limit = self.anchors["damage_limit"]
        if len(failing := self.anchors[self.anchors["storm_damage"] > limit]):
            return "bad", f"The anchor's soil exceeds its damage limit{self.among(failing)}{doubt}"
        if len(self.close):
            return "open", f"May not last {life}{self.among(self.close)}{doubt}"
        if self.design and len(close := self.turbines[verdicts == CLOSE]):
            return "open", f"Not shown to be suitable for {self.design}{self.among(close)}{doubt}"
        if not self.design and self.lives.empty:
            return "open", "No verdict on the life: there is no S-N curve or design to judge by"
        passes = f"Suitable for {self.design}" if self.design else f"Lasts {life}"
        spans = self.anchors.get("storm_damage_high", limit) > limit
        for holds, text in (
            (doubted, f"Not proven: {passes[0].lower()}{passes[1:]} on numbers that are in doubt"),
            (spans.any(), f"{passes}, but the anchor's soil is too close to call"),
            (
                len(self.unreliable),
                f"{passes} by the design check, but misses a reliability target",
            ),
            (screening, f"{passes} in a screening, which is not for design"),
            (self.unjudged or self.unchecked, f"{passes}, as far as it was checked"),
        ):
            if holds:
                return "open", text
        return "good", passes if self.design else f"Every detail that was assessed lasts {life}"

    @property
    def unchecked(self) -> bool:
        return bool(self.design and (self.results.checks.rows["result"] == NOT_CHECKED).any())


def rows_at(table: pd.DataFrame, row: Row) -> pd.DataFrame:
    """Those of the row's turbine and channel."""
    keys = [key for key in (*keys_of(table), "channel") if pd.notna(row.get(key))]
    return table[(table[keys].astype("str") == [row[key] for key in keys]).all(axis=1)]
