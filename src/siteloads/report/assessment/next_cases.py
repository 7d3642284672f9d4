"""What to simulate next, and the intervals that may be expected afterwards."""

import numpy as np
import pandas as pd

from siteloads.core.findings import percent
from siteloads.core.quantities import IDLING
from siteloads.planning.next_cases import Plan
from siteloads.report.page.document import Cells, Folded, Items, Section
from siteloads.report.page.plot import Plot

CASE_LIST, INTERVALS = "next_case_list.csv", "next_intervals.csv"
WORTH = 0.1  # of an interval's width; more runs that take less off every one are not advised
MOST_LINES, MOST_ROWS = 6, 12


def next_step(plan: Plan | None) -> str:
    """Whether more runs would help, and by how much where they help most."""
    if plan is None:
        return ""
    now, then = plan.path[0], plan.path[-1]
    more = f"{len(plan.cases):,} more run{'s' * (len(plan.cases) > 1)}"
    if not (worth := then < (1 - WORTH) * now).any():
        return f"No interval would narrow by as much as a tenth with {more}."
    at = int(np.where(worth, now - then, -1).argmax())
    return (
        f"With {more}, the interval of {_names(plan.table).iloc[at]} is expected to narrow from "
        f"±{percent(now[at])} to ±{percent(then[at])}."
    )


def next_section(plan: Plan | None) -> Section:
    if plan is None:
        return Section("What to simulate next")
    title, cells = interval_table(plan)
    widest = np.argsort(-plan.path[0], kind="stable")
    table = Cells(cells, labels=len(cells.columns) - 4)
    return Section(
        "What to simulate next",
        [
            f"{next_step(plan)} {the_cases(plan)} It is `{CASE_LIST}` among the result "
            "tables. Copy that file, name the copy under `campaign.more_cases`, simulate it, and "
            "fit the surrogate again.",
            Items(plan.findings.warnings, "warning"),
            _narrowing(plan, widest[:MOST_LINES]),
            f"{title}. More runs narrow the surrogate's part alone, and may move the load itself "
            "within its present interval."
            + " A farm's rows are those of each channel's most loaded turbine."
            * ("Turbine" in cells),
            table if len(cells) <= MOST_ROWS else Folded(f"All {len(cells)} loads", [table]),
        ],
    )


def the_cases(plan: Plan) -> str:
    cases = plan.cases
    idling, repeats = (cases["state"] == IDLING).sum(), cases["condition_id"].duplicated().sum()
    return (
        "The most useful cases come first, so the list may be cut short."
        + f" Idling cases: {idling:,}." * bool(idling)
        + f" Repeats of a condition with new seeds: {repeats:,}." * bool(repeats)
    )


def interval_table(plan: Plan) -> tuple[str, pd.DataFrame]:
    """The title, and the text of one row for each load."""
    table = plan.table
    cells = {name.capitalize(): table[name] for name in _places(table)}
    for label, name in {
        "Now": "half_width",
        "Expected": "expected_half_width",
        "Surrogate's part now": "surrogate_half_width",
        "Surrogate's part expected": "expected_surrogate_half_width",
    }.items():
        cells[label] = "±" + table[name].map(percent)
    title = f"The 95 % interval of each load, now and after {len(plan.cases):,} more runs"
    return title, pd.DataFrame(cells).astype("str")


def _places(table: pd.DataFrame) -> list[str]:
    return [name for name in ("site", "layout", "turbine", "channel") if name in table]


def _names(table: pd.DataFrame) -> pd.Series:
    names = table["channel"]
    if table["site"].nunique() > 1:
        names = names + " at " + table["site"]
    if "layout" in table:
        names = names + ", layout " + table["layout"]
    return names + " (turbine " + table["turbine"] + ")" if "turbine" in table else names


def _narrowing(plan: Plan, rows: np.ndarray) -> Plot:
    which = "each load" if len(rows) == len(plan.table) else f"the {len(rows)} least certain loads"
    plot = Plot(f"The expected 95 % interval of {which}, as the cases are added in turn.", 1, 260)
    panel = plot.panel("Further runs", "Half-width (%)")
    panel.y["rangemode"] = "tozero"
    for name, widths in zip(_names(plan.table).iloc[rows], plan.path.T[rows], strict=True):
        line = panel.line(np.arange(len(widths)), 100 * widths, name)
        line["hovertemplate"] = "%{x} runs: ±%{y:.2f} %"
    return plot
