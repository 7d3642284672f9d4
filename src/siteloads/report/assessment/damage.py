"""Where the damage comes from: parts of the life, places on the tower, weather and seasons."""

import numpy as np
import pandas as pd

from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.plot import DASHES, GREY, PALE, Plot
from siteloads.report.page.wording import rounded, share, texts

MOST_SITES = 8
DRIVERS = {
    "wind_speed": "Wind speed (m/s)",
    "hs": "Hs (m)",
    "tp": "Tp (s)",
    "wind_direction": "Wind from (deg)",
    "wave_misalignment": "Wave misalignment (deg)",
    "month": "Month",
    "year": "Year",
}
PARTS = {
    "operating": "Operating",
    "below_cut_in": "Idling below cut-in",
    "above_cut_out": "Idling above cut-out",
    "unavailable": "Unavailable",
    "outside": "Outside the bounds",
}
RULES = {"gridcolor": "#dde3e9", "linecolor": GREY}
COMPASS = {
    "angularaxis": {"rotation": 90, "direction": "clockwise", "dtick": 30, **RULES},
    "radialaxis": {"rangemode": "tozero", "angle": 15, "tickangle": 15, "nticks": 4, **RULES},
}
TERMS = {"seeds": "Seeds", "surrogate": "Surrogate", "climate": "Climate"}


def whole_life(loads: pd.DataFrame) -> Section:
    blocks: list[Block] = [
        "Shares of the damage, below those of the time. Operation is DLC 1.2, and idling DLC 6.4. "
        "The last three columns are the 95 % half-widths that make up the load's interval, in "
        "quadrature: the chance of a life's own turbulence and waves, "
        "what the runs leave open, and how years differ."
    ]
    for site, own in loads.groupby("site", sort=False):
        cells = {"Channel": ["Share of the time", *own["channel"]]}
        for part, title in PARTS.items():
            time, damage = own[f"{part}_time_share"].iloc[0], own[f"{part}_damage_share"]
            uncovered = own["uncovered_time_share"].iloc[0] and time and not damage.any()
            cells[title] = [
                share(time),
                *("not covered" if uncovered else share(x) for x in damage),
            ]
        for term, title in TERMS.items():
            cells[title] = ["", *texts(100 * own[f"{term}_half_width"], "±{:.2f} %")]
        blocks += [Heading(str(site)), Cells(cells)]
    return Section("The whole life", blocks)


def around_the_tower(sections: pd.DataFrame) -> Section:
    blocks: list[Block] = [
        "The fore-aft load follows the wind around. A weld stays where it is, and sees fore-aft "
        "and side-side bending by the site's wind rose."
    ]
    for name, loads in sections.groupby("section", sort=False):
        unit = loads["unit"].iloc[0]
        caption = f"Lifetime load range in {unit} at each compass bearing from the tower's centre."
        plot = Plot(caption, height=340, layout={"polar": COMPASS})
        for site, own in loads.groupby("site", sort=False):
            around = {"r": [*own["load"], own["load"].iloc[0]], "theta": [*own["bearing"], 0]}
            line = {"color": plot.colour(site), "dash": plot.of_name(site, DASHES)}
            plot.add("scatterpolar", site, line=line, **around)
        worst = loads.loc[loads.groupby("site", sort=False)["load"].idxmax()]
        cells = {
            "Site": worst["site"],
            "Worst bearings": worst["bearing"].map(lambda b: f"{b:.0f}° and {b + 180:.0f}°"),
            f"Load range ({unit})": worst["load"].map(rounded),
            "Damage": texts(worst["damage"], 3),
        }
        blocks += [Heading(str(name)), plot, Cells(cells)]
    return Section("Load rose of the tower", blocks if len(sections) else [])


def drivers(table: pd.DataFrame) -> Section:
    blocks: list[Block] = []
    sites = table.groupby("site", sort=False)
    for site, own in list(sites)[:MOST_SITES]:
        blocks += [Heading(str(site)), _driver_panels(own.dropna(subset="bin"))]
    if len(sites) > MOST_SITES:
        blocks.append(f"The other {len(sites) - MOST_SITES} sites are in damage_drivers.csv.")
    return Section("Damage drivers", blocks)


def _driver_panels(table: pd.DataFrame) -> Plot:
    caption = (
        "Share of the damage in each bin. The grey bars are the share of the time. Of the sea "
        "states, the darker do more damage."
    )
    plot = Plot(caption, columns=4, height=195)
    first = table[table["channel"] == table["channel"].iloc[0]]
    for name in (name for name in DRIVERS if (table["driver"] == name).any()):
        panel, time = plot.panel(DRIVERS[name], "%"), first[first["driver"] == name]
        bars = {"marker": PALE, "showlegend": False}
        panel.add("bar", time["bin"], 100 * time["time_share"], "time", **bars)
        for channel, own in table[table["driver"] == name].groupby("channel", sort=False):
            panel.line(own["bin"], 100 * own["damage_share"], channel)
        if name == "month":
            panel.x |= {"tickvals": np.arange(1, 13), "ticktext": [*"JFMAMJJASOND"], "tickangle": 0}
    if len(seas := first[first["driver"] == "sea_state"]):
        grid = seas.pivot(index="bin", columns="bin_2", values="damage_share")
        plot.panel("Tp (s)", "Hs (m)", seas["channel"].iloc[0]).add(
            "heatmap",
            grid.columns,
            grid.index,
            z=(100 * grid).round(3),
            colorscale=[[0, "#f7fbff"], [0.5, "#6baed6"], [1, "#08306b"]],
            showscale=False,
            hoverinfo="all",
            hovertemplate="Tp %{x} s, Hs %{y} m: %{z} %<extra></extra>",
        )
    return plot
