"""The first screen's one figure: what governs, beside its limit if there is one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.assessment.farm_map import farm_maps
from siteloads.report.assessment.outcome import LIFE, Outcome, rows_at
from siteloads.report.assessment.standing import keys_of, place_of
from siteloads.report.page.document import Views
from siteloads.report.page.plot import PALE, Plot, error_bars
from siteloads.report.page.wording import LONGEST_LIFE

WIDTH = 440  # pixels
MOST_SITES, MOST_ROWS = 4, 10
UPRIGHT = {"textangle": 0, "xanchor": "left", "yanchor": "top", "padding": 0}


def lead_figure(outcome: Outcome, farm: Sequence[Table] | None) -> Plot | Views:
    if farm and (found := _map(outcome, farm[0].rows)):
        return found
    if outcome.by_life:
        return _lives(outcome)
    if outcome.design:
        names = [f"design_index{end}" for end in ("", "_low", "_high")]
        rows = outcome.loads.sort_values(names[0], ascending=False, kind="stable")
        caption = (
            "Load indices and their 95 % intervals. Right of the line, the design is exceeded."
        )
        return _against_a_limit(rows, "channel", names, 1, "Load over the design's", caption)
    return _by_wind_speed(outcome)


def _map(outcome: Outcome, positions: pd.DataFrame) -> Views | None:
    """Of the layout that has the governing turbine."""
    keys, row = keys_of(positions), outcome.governing
    turbines = outcome.turbines.merge(positions[[*keys, "x", "y"]], on=keys)
    own = rows_at(turbines.drop(columns="channel"), {**row, "turbine": None, "channel": None})
    if own.empty:
        return None
    loads = outcome.loads[place_of(outcome.loads) == own["place"].iloc[0]]
    return farm_maps(loads, own, by_life=outcome.by_life, height=370)


def _lives(outcome: Outcome) -> Plot:
    lives = outcome.lives.assign(**outcome.lives[LIFE].clip(0.01, LONGEST_LIFE))
    caption = (
        "Lives after the design fatigue factor, with 95 % intervals. Left of the line, a detail "
        f"does not last {outcome.years:g} years."
    )
    if (outcome.lives[LIFE[0]] > LONGEST_LIFE).any():
        caption += f" Longer lives are drawn at {LONGEST_LIFE:,.0f} years."
    plot = _against_a_limit(lives, "detail", LIFE, outcome.years, "Life in years", caption)
    low, high = min(lives[LIFE[1]].min(), outcome.years), max(lives[LIFE[2]].max(), outcome.years)
    axis = plot.panels[0].x
    if high > 6 * outcome.years:
        ticks = np.outer(10.0 ** np.arange(-2, 4), [1, 2, 5] if high < 300 * low else [1]).ravel()
        axis |= {"type": "log", "range": np.log10([low / 1.5, high * 1.3]).tolist()}
        axis |= {"tickvals": ticks.tolist(), "ticktext": [f"{x:,g}" for x in ticks]}
    else:
        axis["range"] = [0, 1.06 * high]
    return plot


def _against_a_limit(
    rows: pd.DataFrame, by: str, columns: list[str], limit: float, label: str, caption: str
) -> Plot:
    """`rows` come worst first, and each of `by` is drawn at its worst turbine."""
    names = list(rows[by].unique())
    if len(names) > MOST_ROWS:
        caption += f" These are the worst {MOST_ROWS} of {len(names)}."
    if rows["site"].nunique() > MOST_SITES:
        rows, caption = rows.assign(site=""), f"{caption} Each is at its worst site."
    names = names[:MOST_ROWS]
    order = pd.CategoricalDtype(rows["site"].sort_index().unique())  # as in the other figures
    rows = rows[rows[by].isin(names)].drop_duplicates(["site", by])
    sites = rows.groupby(rows["site"].astype(order))
    plot = Plot(caption, height=min(130 + 50 * len(names), 350), width=WIDTH)
    panel = plot.panel(label)
    panel.name_rows(names)
    panel.rule(limit, "x")
    plot.layout["shapes"][-1]["label"] = {"text": f" {limit:g}", "textposition": "end"} | UPRIGHT
    panel.x["autorangeoptions"] = {"include": [0.98 * limit, 1.02 * limit]}
    for number, (site, own) in enumerate(sites):
        value, low, high = (own[name] for name in columns)
        up = own[by].map(names.index) + 0.7 * ((number + 0.5) / len(sites) - 0.5)
        dots = panel.dots(value, up.astype(float), site, size=9)
        dots |= {"error_x": error_bars(value - low, high - value, width=3, thickness=1.5)}
        dots |= {"hovertemplate": "%{x:.4g}", "showlegend": len(sites) > 1}
    return plot


def _by_wind_speed(outcome: Outcome) -> Plot:
    row = outcome.governing
    drivers = rows_at(outcome.results.drivers.rows, {**row, "channel": None}).dropna(subset="bin")
    if drivers.empty or drivers["driver"].iloc[0] != "wind_speed":
        return _widths(rows_at(outcome.loads, {**row, "channel": None}))
    drivers = drivers[drivers["driver"] == "wind_speed"]
    caption = f"Where the damage is done{outcome.at(row)}. The bars are the share of the time."
    plot = Plot(caption, height=280, width=WIDTH)
    panel = plot.panel("Wind speed (m/s)", "Share of the damage (%)")
    time = drivers[drivers["channel"] == row["channel"]]
    panel.add("bar", time["bin"], 100 * time["time_share"], marker=PALE)
    for channel, own in drivers.groupby("channel", sort=False):
        panel.line(own["bin"], 100 * own["damage_share"], channel)
    return plot


def _widths(loads: pd.DataFrame) -> Plot:
    """For conditions that have no wind speed."""
    names = ["load", "load_low", "load_high"]
    rows = loads.assign(**loads[names].div(loads["load"], axis=0))
    return _against_a_limit(rows, "channel", names, 1, "Over the load", "The 95 % intervals.")
