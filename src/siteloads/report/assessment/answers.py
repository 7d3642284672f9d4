"""The first sections: the answer at each site, and the sites side by side."""

import numpy as np
import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import remarks, without_warnings
from siteloads.report.page.document import Block, Cells, Heading, Items, Section
from siteloads.report.page.plot import Plot, error_bars
from siteloads.report.page.wording import (
    answer_table,
    shortfalls,
    verdicts,
)


def answers(result: Table, checks: pd.DataFrame, details: pd.DataFrame) -> Section:
    loads = result.rows
    title, cells = answer_table(loads)
    blocks: list[Block] = [
        f"{title}: each is a lifetime damage-equivalent load (DEL). {legend(result)}".strip(),
        Items([without_warnings(line) for line in remarks(loads, checks)]),
    ]
    for site, own in loads.groupby("site", sort=False):
        why = short_lives(details[details["site"] == site], placed=False) if len(details) else None
        blocks += [Heading(str(site)), *answer_blocks(own, cells, why)]
    return Section("Answers", blocks)


def answer_blocks(
    loads: pd.DataFrame, cells: pd.DataFrame, why: list[str] | None = None
) -> list[Block]:
    """These loads' rows of an `answer_table`, marked where a life is short, and their verdicts.

    `why` are the `short_lives`, where there is a table of details.
    """
    own = cells.loc[loads.index].drop(columns="Site", errors="ignore")
    return [
        Cells(own, marked=loads["life_years"] < loads["years"]),
        " ".join(verdicts(loads)),
        Items(shortfalls(loads) if why is None else why),
    ]


def legend(loads: Table) -> str:
    """What the optional columns of the answer mean."""
    text = ""
    if reference := loads.about.get("reference"):
        text += f"The load index is the load over that at {reference}. "
    elif "design_index" in loads.rows:
        text += "The load index is the load over the design's. "
    if loads.rows["damage"].notna().any():
        text += "Damage is Miner's sum; the life includes the design fatigue factor."
        text += " A row marked ▲ does not last." * bool(
            (loads.rows["life_years"] < loads.rows["years"]).any()
        )
    return text


def sites_compared(result: Table) -> Section:
    loads = result.rows
    sites, channels = loads["site"].unique(), loads["channel"].unique()
    if len(sites) < 2:
        return Section("Sites compared")
    reference = result.about.get("reference") or sites[0]
    scale = loads[loads["site"] == reference].set_index("channel")["load"]
    caption = "Lifetime loads and their 95 % intervals. Damage goes with the m-th power of these."
    plot = Plot(caption, height=max(260, min(11 * len(loads), 900)))
    panel = plot.panel(f"Load over that at {reference}")
    panel.name_rows(list(channels))
    for number, (site, own) in enumerate(loads.groupby("site", sort=False)):
        load, low, high = (
            own[name] / own["channel"].map(scale) for name in ("load", "load_low", "load_high")
        )
        rows = np.arange(len(channels)) + 0.6 * (number / (len(sites) - 1) - 0.5)
        dots = panel.dots(load, rows, site, size=8)
        dots |= {"error_x": error_bars(load - low, high - load), "hovertemplate": "%{x:.3f}"}
    return Section("Sites compared", [plot])
