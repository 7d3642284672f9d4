"""Where the damage comes from: parts of the life, places on the tower, weather and seasons."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from siteloads.report.figures import GREY, colour, label_axes, panels, place, plain
from siteloads.report.page import Block, Figure, Heading, Section, Table
from siteloads.report.wording import figure as rounded
from siteloads.report.wording import share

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
TERMS = {"seeds": "Seeds", "surrogate": "Surrogate", "climate": "Climate"}


def whole_life(loads: pd.DataFrame) -> Section:
    blocks: list[Block] = [
        "Shares of the damage, below those of the time. The last three columns are the 95 % "
        "half-widths that make up the load's interval, in quadrature: the chance of a life's own "
        "turbulence and waves, what the runs leave open, and how years differ."
    ]
    for site, own in loads.groupby("site", sort=False):
        cells = {"Channel": ["Share of the time", *own["channel"]]}
        for part, title in PARTS.items():
            time = own[f"{part}_time_share"].iloc[0]
            cells[title] = [share(time), *own[f"{part}_damage_share"].map(share)]
            if (
                own["uncovered_time_share"].iloc[0]
                and time
                and not own[f"{part}_damage_share"].any()
            ):
                cells[title][1:] = ["not covered"] * len(own)
        for term, title in TERMS.items():
            widths = own[f"{term}_half_width"]
            cells[title] = ["", *("–" if np.isnan(x) else f"±{100 * x:.2f} %" for x in widths)]
        blocks += [Heading(str(site)), Table(pd.DataFrame(cells))]
    return Section("The whole life", blocks)


def around_the_tower(sections: pd.DataFrame) -> Section:
    blocks: list[Block] = []
    for name, loads in sections.groupby("section", sort=False):
        figure = panels(1, 1, height=340, polar=True)
        for number, (site, own) in enumerate(loads.groupby("site", sort=False)):
            figure.add_scatterpolar(
                r=[*own["load"], own["load"].iloc[0]],
                theta=[*own["bearing"], 0],
                name=plain(site),
                line_color=colour(number),
            )
        lines = {"gridcolor": "#dde3e9", "linecolor": GREY}
        figure.update_layout(
            showlegend=True,
            polar_angularaxis={"rotation": 90, "direction": "clockwise", "dtick": 30, **lines},
            polar_radialaxis={
                "rangemode": "tozero",
                "angle": 15,
                "tickangle": 15,
                "nticks": 4,
                **lines,
            },
        )
        worst = loads.loc[loads.groupby("site", sort=False)["load"].idxmax()]
        unit = loads["unit"].iloc[0]
        cells = {
            "Site": worst["site"],
            "Worst bearings": worst["bearing"].map(lambda b: f"{b:.0f}° and {b + 180:.0f}°"),
            f"Load range ({unit})": worst["load"].map(rounded),
            "Damage": worst["damage"].map(lambda damage: rounded(damage, 3)),
        }
        caption = f"Lifetime load range in {unit} at each compass bearing from the tower's centre."
        blocks += [Heading(str(name)), Figure(figure, caption), Table(pd.DataFrame(cells))]
    if blocks:
        blocks.insert(
            0,
            "The fore-aft load follows the wind around. A weld stays where it is, and sees "
            "fore-aft and side-side bending by the site's wind rose.",
        )
    return Section("Around the tower", blocks)


def drivers(table: pd.DataFrame) -> Section:
    blocks: list[Block] = []
    sites = table.groupby("site", sort=False)
    for site, own in list(sites)[:MOST_SITES]:
        caption = "Share of the damage in each bin. The grey bars are the share of the time."
        blocks += [Heading(str(site)), Figure(_driver_panels(own.dropna(subset="bin")), caption)]
    if len(sites) > MOST_SITES:
        blocks.append(f"The other {len(sites) - MOST_SITES} sites are in damage_drivers.csv.")
    return Section("Damage drivers", blocks)


def _driver_panels(table: pd.DataFrame) -> Any:
    shown = [name for name in DRIVERS if (table["driver"] == name).any()]
    seas = table[(table["driver"] == "sea_state") & (table["channel"] == table["channel"].iloc[0])]
    figure = panels(len(shown) + bool(len(seas)), 4, height=215)
    for position, name in enumerate(shown):
        where = place(position, 4)
        channels = table[table["driver"] == name].groupby("channel", sort=False)
        for number, (channel, own) in enumerate(channels):
            if number == 0:
                bars = {"marker_color": "#d5dce3", "showlegend": False, "name": "time"}
                figure.add_bar(x=own["bin"], y=100 * own["time_share"], **bars, **where)
            figure.add_scatter(
                x=own["bin"],
                y=(100 * own["damage_share"]).round(3),
                mode="lines",
                line={"color": colour(number), "width": 1.5},
                name=plain(channel),
                legendgroup=str(number),
                showlegend=position == 0,
                **where,
            )
        label_axes(figure, where, DRIVERS[name], "%" if position % 4 == 0 else None)
        if name == "month":
            initials = [month[0] for month in calendar.month_abbr[1:]]
            figure.update_xaxes(
                tickvals=list(range(1, 13)), ticktext=initials, tickangle=0, **where
            )
    if len(seas):
        where = place(len(shown), 4)
        grid = seas.pivot(index="bin", columns="bin_2", values="damage_share")
        figure.add_heatmap(
            x=grid.columns,
            y=grid.index,
            z=(100 * grid).round(3),
            colorscale=[[0, "#f7fbff"], [0.5, "#6baed6"], [1, "#08306b"]],
            showscale=False,
            hovertemplate="Tp %{x} s, Hs %{y} m: %{z} %<extra></extra>",
            **where,
        )
        label_axes(figure, where, f"Tp (s), for {plain(seas['channel'].iloc[0])}", "Hs (m)")
    return figure
