"""The page and the tables of an active learning campaign."""

import pandas as pd

from siteloads.core import tables
from siteloads.core.quantities import FEATURES, STATES
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.report.answers import legend
from siteloads.report.figures import GREY, colour, label_axes, panels, place, plain, with_unit
from siteloads.report.page import Block, Figure, Heading, Items, Section, Table, render_page
from siteloads.report.studies import how_made
from siteloads.report.wording import answer_table, figure, verdicts

NEXT_CASES = "next_cases.csv"
METHODS = {"variance": "the variance of the damage", "liu": "Liu et al.'s method"}
COLUMNS = 2


def active_learning_files(
    cases: pd.DataFrame, history: pd.DataFrame, loads: tables.Table
) -> dict[str, bytes]:
    warnings = Items(loads.findings.warnings, "warning")
    sections = [
        Section("Answers", [summary(cases, loads.about), *_answers(loads), warnings]),
        Section("Convergence", [_convergence(history)] if len(history) else []),
        Section("Runs", _runs(cases)),
        how_made(loads, title="Assumptions"),
    ]
    files = {
        "active_learning.html": render_page("Lifetime fatigue loads by active learning", sections),
        "active_runs.csv": csv_bytes(cases),
    }
    if len(loads.rows):
        files["active_loads.csv"] = csv_bytes(stamped(loads))
        files["active_history.csv"] = csv_bytes(history)
    if len(waiting := cases[cases["status"] == "waiting"]):
        results = [name for name in cases if name.endswith("_del")]
        files[NEXT_CASES] = csv_bytes(waiting.drop(columns=["status", "cause", *results]))
    return files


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


def _answers(result: tables.Table) -> list[Block]:
    if (loads := result.rows).empty:
        return []
    title, cells = answer_table(loads)
    sums = loads[["damage_sum", "damage_sum_low", "damage_sum_high"]].to_numpy()
    cells["Damage known to"] = [
        f"−{figure(100 * (1 - low / value), 2)} to +{figure(100 * (high / value - 1), 2)} %"
        for value, low, high in sums
    ]
    blocks: list[Block] = [f"{title}. {legend(result)}"]
    for site, own in loads.groupby("site", sort=False):
        short = (own["life_years"] < own["years"]).tolist()
        table = Table(cells.loc[own.index].drop(columns="Site"), marked=short)
        blocks += [Heading(str(site)), table, " ".join(verdicts(own))]
    return blocks


def _convergence(history: pd.DataFrame) -> Figure:
    channels = history["channel"].unique()
    plot = panels(len(channels), COLUMNS, 280, [plain(name) for name in channels])
    for position, (_, rows) in enumerate(history.groupby("channel", sort=False)):
        where, reach = place(position, COLUMNS), 0.0
        for number, (site, own) in enumerate(rows.groupby("site", sort=False)):
            sums = own[["damage_sum", "damage_sum_low", "damage_sum_high"]].to_numpy()
            value, low, high = 100 * (sums.T / sums[-1, 0] - 1)
            runs, shared = own["runs"].tolist(), {"legendgroup": str(number), **where}
            plot.add_scatter(
                x=runs + runs[::-1],
                y=[*high, *low[::-1]],
                mode="none",
                fill="toself",
                fillcolor=colour(number),
                opacity=0.18,
                hoverinfo="skip",
                showlegend=False,
                **shared,
            )
            plot.add_scatter(
                x=runs,
                y=value,
                mode="lines+markers",
                line={"color": colour(number)},
                marker={"size": 4},
                name=plain(site),
                showlegend=position == 0,
                hovertemplate="%{x} runs: %{y:.2f} %",
                **shared,
            )
            # The first intervals are so wide that they would hide the last.
            reach = max(reach, 5 * high[-1], 1.2 * abs(value[len(value) // 4 :]).max())
        plot.update_yaxes(range=[-min(reach, 100), reach], **where)
        label_axes(plot, where, "Runs", "Damage, % from the last estimate")
    return Figure(plot, "The long-term damage after each batch, and its 95 % interval.")


def _runs(cases: pd.DataFrame) -> list[Block]:
    pairs = [("wind_speed", "hs"), ("tp", "hs"), ("wind_speed", "turbulence_intensity")]
    shown = [pair for pair in pairs if set(pair) <= set(cases)][:COLUMNS]
    if not shown:
        return []
    plot = panels(len(shown), COLUMNS, 320)
    kind = cases["state"].where(cases["status"] == "ok", cases["status"])
    colours = dict(zip((*STATES, "failed"), map(colour, (0, 1, 5)), strict=True))
    for position, pair in enumerate(shown):
        where = place(position, COLUMNS)
        for name, own in cases.groupby(kind):
            plot.add_scatter(
                x=own[pair[0]],
                y=own[pair[1]],
                text=own["case_id"],
                mode="markers",
                marker={"color": colours.get(str(name), GREY), "size": 6, "opacity": 0.75},
                name=name,
                legendgroup=name,
                showlegend=position == 0,
                **where,
            )
        label_axes(plot, where, *(with_unit(name, FEATURES[name].unit) for name in pair))
    return [Figure(plot, "The conditions chosen. active_runs.csv has each one's seeds and DELs.")]
