"""The page and the tables of an active learning campaign."""

import pandas as pd

from siteloads.core.quantities import FEATURES, IDLING, OPERATING
from siteloads.core.tables import Table
from siteloads.formats.exports import as_files
from siteloads.report.assessment.answers import answer_blocks, legend
from siteloads.report.page.document import Block, Heading, Items, Section, render_page
from siteloads.report.page.plot import COLOURS, GREY, Plot, plain
from siteloads.report.page.wording import answer_table, rounded, with_unit
from siteloads.report.studies.shared import how_made

NEXT_CASES = "next_cases.csv"
METHODS = {"variance": "the variance of the damage", "liu": "Liu et al.'s method"}
KINDS: dict[str, str] = {OPERATING: COLOURS[0], IDLING: COLOURS[1], "failed": COLOURS[5]}


def active_learning_files(
    cases: pd.DataFrame, history: pd.DataFrame, loads: Table
) -> dict[str, bytes]:
    warnings = Items(loads.findings.warnings, "warning")
    sections = [
        Section("Answers", [summary(cases, loads.about), *_answers(loads), warnings]),
        Section("Convergence", [_convergence(history)] if len(history) else []),
        Section("Runs", _runs(cases)),
        how_made(loads, title="Assumptions"),
    ]
    page = render_page("Lifetime fatigue loads by active learning", sections)
    files = {"active_learning.html": page, "active_runs.csv": cases}
    if len(loads.rows):
        files |= {"active_loads.csv": loads, "active_history.csv": history}
    if len(waiting := cases[cases["status"] == "waiting"]):
        results = [name for name in cases if name.endswith("_del")]
        files[NEXT_CASES] = waiting.drop(columns=["status", "cause", *results])
    return as_files(files)


def summary(cases: pd.DataFrame, about: dict[str, str]) -> str:
    """How many runs were made, why it stopped, and what to do next."""
    counts = cases["status"].value_counts()
    failed = f", of which {counts['failed']:,} failed" if "failed" in counts else ""
    made = counts.get("ok", 0) + counts.get("failed", 0)
    text = f"{made:,} runs were made{failed}, as chosen by {METHODS[about['method']]}. "
    text = (text if made else "") + about["reason"]
    if "waiting" in counts:
        text += (
            f" Simulate the {counts['waiting']:,} cases of `{NEXT_CASES}`, put each output in "
            "`campaign.outputs` under its `case_id`, and run this pipeline again."
        )
    return text


def _answers(result: Table) -> list[Block]:
    if (loads := result.rows).empty:
        return []
    title, cells = answer_table(loads)
    sums = loads[["damage_sum", "damage_sum_low", "damage_sum_high"]].to_numpy()
    cells["Damage known to"] = [
        f"−{rounded(100 * (1 - low / value), 2)} to +{rounded(100 * (high / value - 1), 2)} %"
        for value, low, high in sums
    ]
    blocks: list[Block] = [f"{title}. {legend(result)}"]
    for site, own in loads.groupby("site", sort=False):
        blocks += [Heading(str(site)), *answer_blocks(own, cells)]
    return blocks


def _convergence(history: pd.DataFrame) -> Plot:
    plot = Plot("The long-term damage after each batch, and its 95 % interval.", 2, 280)
    for channel, rows in history.groupby("channel", sort=False):
        panel, reach = plot.panel("Runs", "Damage, % from the last estimate", channel), 0.0
        for site, own in rows.groupby("site", sort=False):
            sums = own[["damage_sum", "damage_sum_low", "damage_sum_high"]].to_numpy()
            value, low, high = 100 * (sums.T / sums[-1, 0] - 1)
            panel.band(own["runs"], low, high, site)
            panel.line(own["runs"], value, site, dots=4)["hovertemplate"] = "%{x} runs: %{y:.2f} %"
            # The first intervals are so wide that they would hide the last.
            reach = max(reach, 5 * high[-1], 1.2 * abs(value[len(value) // 4 :]).max())
        panel.y["range"] = [-min(reach, 100), reach]
    return plot


def _runs(cases: pd.DataFrame) -> list[Block]:
    pairs = [("wind_speed", "hs"), ("tp", "hs"), ("wind_speed", "turbulence_intensity")]
    plot = Plot("The conditions chosen. active_runs.csv has each one's seeds and DELs.", 2, 320)
    kinds = cases["state"].where(cases["status"] == "ok", cases["status"])
    for x, y in [pair for pair in pairs if set(pair) <= set(cases)][: plot.columns]:
        panel = plot.panel(with_unit(x, FEATURES[x].unit), with_unit(y, FEATURES[y].unit))
        for kind, own in cases.groupby(kinds):
            look = {"color": KINDS.get(str(kind), GREY), "size": 6, "opacity": 0.75}
            panel.dots(own[x], own[y], kind, **look)["text"] = own["case_id"].map(plain)
    return [plot] if plot.panels else []
