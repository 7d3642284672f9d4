"""The first sections: the answer at each site, and the sites side by side."""

import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import colour, panels, plain
from siteloads.report.page import Block, Figure, Heading, Items, Section, Table
from siteloads.report.wording import answer_table, sentences_of, split_common, verdicts

FIRST_WARNINGS = 4  # so that the answers stay on the first screen


def answers(result: Result, findings: pd.DataFrame) -> Section:
    loads = result.rows
    title, cells = answer_table(loads)
    common, others = split_common(findings, loads["site"].nunique())
    blocks: list[Block] = [f"{title}. {legend(result)}".strip()]
    general = sentences_of(common, "warning")
    for site, own in loads.groupby("site", sort=False):
        warnings = sentences_of(others[others["site"] == site], "warning")
        short = (own["life_years"] < own["years"]).tolist()
        blocks += [
            Heading(str(site)),
            Table(cells.loc[own.index].drop(columns="Site"), marked=short),
        ]
        blocks += [" ".join(verdicts(own))] if verdicts(own) else []
        blocks.append(Items(warnings, "warning"))
    if general:
        first = general if len(general) <= FIRST_WARNINGS else general[: FIRST_WARNINGS - 1]
        if rest := general[len(first) :]:
            first = [*first, f"{len(rest)} more reasons for caution follow the sites' tables."]
            blocks += [Heading("More reasons for caution at every site"), Items(rest, "warning")]
        blocks.insert(1, Items(first, "warning"))
    return Section("Answers", blocks)


def legend(loads: Result) -> str:
    """What the optional columns of the answer mean."""
    text = ""
    if reference := loads.about.get("reference"):
        text += f"The index is the load over that at {reference}. "
    if loads.rows["damage"].notna().any():
        text += "Damage is Miner's sum; the life includes the design fatigue factor."
    return text


def sites_compared(result: Result) -> Section:
    loads = result.rows
    sites, channels = loads["site"].unique(), loads["channel"].unique()
    if len(sites) < 2:
        return Section("Sites compared")
    reference = result.about.get("reference") or sites[0]
    scale = loads[loads["site"] == reference].set_index("channel")["load"]
    figure = panels(1, 1, height=max(260, min(11 * len(loads), 900)))
    for number, (site, own) in enumerate(loads.groupby("site", sort=False)):
        load, low, high = (
            own[name] / own["channel"].map(scale) for name in ("load", "load_low", "load_high")
        )
        offset = 0.6 * (number / (len(sites) - 1) - 0.5)
        figure.add_scatter(
            x=load,
            y=[row + offset for row in range(len(channels))],
            error_x={"array": high - load, "arrayminus": load - low, "width": 0},
            mode="markers",
            marker={"color": colour(number), "size": 8},
            name=plain(site),
            hovertemplate="%{x:.3f}",
        )
    names = {"tickvals": list(range(len(channels))), "ticktext": list(map(plain, channels))}
    figure.update_yaxes(autorange="reversed", zeroline=False, **names)
    figure.update_xaxes(title_text=f"Load over that at {plain(reference)}")
    caption = "Lifetime loads and their 95 % intervals. Damage goes with the m-th power of these."
    return Section("Sites compared", [Figure(figure, caption)])
