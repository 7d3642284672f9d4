"""Damage against time, the life that is left, and what events and long cycles add."""

import numpy as np
import pandas as pd

from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.plot import GREY, Plot
from siteloads.report.page.wording import LONGEST_LIFE, rounded, share, texts

MOST_SITES = 8
MOST_YEARS_AHEAD = 40.0


def life_used(loads: pd.DataFrame, history: pd.DataFrame, storms: pd.DataFrame) -> Section:
    if history.empty:
        return Section("Life used and left")
    blocks: list[Block] = [
        "An equivalent year is the damage of a year of the site's long-term climate. The share "
        "used is Miner's sum times the design fatigue factor, and the life ends at 100 %. "
        "Years are counted to, and from, the end of the records. Brackets hold 95 % intervals."
    ]
    sites = loads[loads["age_years"].notna()].groupby("site", sort=False)
    for site, own in list(sites)[:MOST_SITES]:
        months, worst = (x[x["site"] == site] for x in (history, storms))
        blocks += [Heading(str(site)), _life_cells(own), _against_time(own, months)]
        blocks += ["The 48 hours that cost most:", _storm_cells(own, worst)]
    if len(sites) > MOST_SITES:
        blocks.append(f"The other {len(sites) - MOST_SITES} sites are in damage_history.csv.")
    return Section("Life used and left", blocks)


def added_damage(loads: pd.DataFrame) -> Section:
    events = [x.removesuffix("_per_year") for x in loads if x.endswith("_per_year")]
    parts = events + ["long_cycles"] * ("long_cycles_damage_share" in loads)
    blocks: list[Block] = [
        "Shares of the damage that no run of normal operation holds. They are in the loads, the "
        "damage and the life."
    ]
    for site, own in loads.groupby("site", sort=False):
        cells = {
            "Part": [x.removeprefix("event_") if x in events else "Long cycles" for x in parts],
            "In a year": [
                rounded(own[f"{x}_per_year"].iloc[0], 3) if x in events else "" for x in parts
            ],
        }
        for channel, row in own.set_index("channel").iterrows():
            cells[str(channel)] = [share(row[f"{x}_damage_share"]) for x in parts]
        blocks += [Heading(str(site)), Cells(cells)]
    return Section("Events and long cycles", blocks if parts else [])


def _life_cells(loads: pd.DataFrame) -> Cells:
    def with_interval(name: str, factor: float) -> list[str]:
        ends = factor * loads[[name, f"{name}_low", f"{name}_high"]].to_numpy()
        return [
            "–" if np.isnan(one[0])
            else f"over {LONGEST_LIFE:,.0f}" if one[0] > LONGEST_LIFE
            else "{:,.1f} ({:,.1f} to {:,.1f})".format(*one)
            for one in ends
        ]  # fmt: skip

    cells = {
        "Channel": loads["channel"],
        "Age in years": texts(loads["age_years"], "{:.1f}"),
        "Equivalent years": texts(loads["equivalent_years"], "{:.1f}"),
        "Damage filled from the climate": loads["filled_damage_share"].map(share),
        "Used in %": with_interval("used_share", 100),
        "Years left": with_interval("remaining_life_years", 1),
    }
    return Cells(cells, marked=loads["age_years"] + loads["remaining_life_years"] < loads["years"])


def _against_time(loads: pd.DataFrame, history: pd.DataFrame) -> Plot:
    caption = (
        "Damage against time, with its 95 % band. A dotted line goes on at the long-term mean, and "
        "grey marks the months that are mostly filled from the climate."
    )
    plot = Plot(caption, columns=min(len(loads), 3))
    for row in loads.to_dict("records"):
        own = history[history["channel"] == row["channel"]]
        name, factor = (
            ("equivalent_years", 1) if np.isnan(row["used_share"]) else ("used_share", 100)
        )
        panel = plot.panel("Year", "Used (%)" if factor > 1 else "Equivalent years", row["channel"])
        end, age = own["time"].iloc[-1], np.r_[0.0, own["age_years"]]
        now = end.year + (end.day_of_year - 1) / 365.25
        x = now - age[-1] + age
        used, low, high = (np.r_[0.0, factor * own[name + end]] for end in ("", "_low", "_high"))
        panel.band(x, low, high, "recorded")
        panel.line(x, used, "recorded")
        filled = np.diff(np.r_[0.0, own["filled_years"]]) > np.diff(age) / 2
        if filled.any():
            # Each month is a stroke of its own, which NaN parts from the next.
            across, up = (np.c_[v[:-1], v[1:], v[1:] * np.nan][filled].ravel() for v in (x, used))
            panel.line(across, up, "filled", color=GREY, width=3)
        if factor > 1:
            panel.rule(100)
            lefts = [row[f"remaining_life_years{end}"] for end in ("", "_high", "_low")]
            ahead = np.array([0.0, min(lefts[0], MOST_YEARS_AHEAD)])
            middle, low, high = (
                y[-1] + ahead * ((100 - y[-1]) / left if left else y[-1] / row["equivalent_years"])
                for y, left in zip((used, low, high), lefts, strict=True)
            )
            panel.band(now + ahead, low, high, "recorded")
            panel.line(now + ahead, middle, "to come", dash="dot", color=plot.colour("recorded"))
    return plot


def _storm_cells(loads: pd.DataFrame, storms: pd.DataFrame) -> Cells:
    """Of the channels that have a life, or else of the first."""
    lives = loads["channel"][loads["used_share"].notna()]
    own = storms[storms["channel"].isin(lives if len(lives) else loads["channel"][:1])]
    cells = {
        "Channel": own["channel"],
        "From (UTC)": own["start"].map(lambda time: f"{time:%Y-%m-%d %H:%M}"),
        "Highest wind (m/s)": texts(own["wind_speed"], "{:.1f}"),
        "Highest Hs (m)": texts(own["hs"], "{:.1f}"),
        "Share of the damage so far": own["damage_share"].map(share),
        "Equivalent days": texts(own["equivalent_days"], "{:.1f}"),
    }
    return Cells(cells, labels=2)
