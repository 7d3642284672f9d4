"""What wakes do in a farm: who damages whom, the stops, the energy, and layouts compared."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.tables import Table
from siteloads.lifetime.drivers import SECTOR
from siteloads.report.assessment import standing as ranks
from siteloads.report.assessment.standing import keys_of, place_of
from siteloads.report.page.document import Block, Cells, Folded, Heading, Section
from siteloads.report.page.plot import COLOURS, PALE, Plot
from siteloads.report.page.wording import rounded, share, texts, years_text

MOST_ROWS = 8  # of a table, before the rest is folded away
EXPLAINED = 3  # turbines of each place
NEIGHBOURS = 3
ADDED = {"color": COLOURS[1]}


def wake_sections(
    loads: pd.DataFrame, ranked: pd.DataFrame, farm: Sequence[Table]
) -> list[Section]:
    """`ranked` is the `standing` with the farm's `turbines`. Lone turbines are left out."""
    placed, wakes, stops = ranked[ranked["x"].notna()], farm[1].rows, farm[2].rows
    return [
        _wakes(placed, wakes),
        _stops(placed, stops),
        _energy(placed),
        _layouts(loads, placed, stops),
    ]


def _wakes(ranked: pd.DataFrame, wakes: pd.DataFrame) -> Section:
    blocks: list[Block] = [
        "The damage that the wakes add, as a share of all that the turbine's governing channel "
        "takes. It is negative where the lighter wind in a wake does more good than its turbulence "
        "does harm."
    ]
    for place, every in ranked.groupby("place"):
        caption = "Share of the damage by the direction that the wind comes from."
        plot, cells = Plot(caption, EXPLAINED, 230, layout={"barmode": "relative"}), []
        keys = [*keys_of(every), "channel"]
        found = every.head(EXPLAINED)[keys].merge(wakes, on=keys)
        for (turbine, channel), own in found.groupby(["turbine", "channel"], sort=False):
            sums = 100 * own.groupby("sector")[["damage_share", "added_damage_share"]].sum()
            whole, added = sums["damage_share"], sums["added_damage_share"]
            panel = plot.panel("Wind from (deg)", "%", f"Turbine {turbine}, {channel}")
            panel.x |= {"dtick": 90, "range": [-SECTOR / 2, 360 - SECTOR / 2]}
            panel.add("bar", sums.index, whole - added, "standing free", marker=PALE, width=24)
            panel.add("bar", sums.index, added, "added by wakes", marker=ADDED, width=24)
            cells += [{"Turbine": turbine, **row} for row in _neighbours(own)]
        blocks += [Heading(str(place)), plot]
        blocks.append(Cells(cells, labels=3) if cells else "No wake adds to their damage.")
    return Section("Neighbours and sectors", blocks)


def _neighbours(wakes: pd.DataFrame) -> list[dict[str, str]]:
    """Those that add the most, each with the sectors in which it adds a tenth of that or more."""
    by_neighbour = wakes[wakes["neighbour"] != ""].groupby("neighbour")
    added, rows = by_neighbour["added_damage_share"].sum(), []
    for name, total in added[added >= 1e-4].nlargest(NEIGHBOURS).items():
        own = by_neighbour.get_group(name)
        sectors = own["sector"][own["added_damage_share"] >= 0.1 * total]
        rows.append(
            {
                "In the wake of": str(name),
                "Wind from": ", ".join(texts(sectors, "{:.0f}°")),
                "Of the time": share(own["time_share"].sum()),
                "Of the damage": share(own["damage_share"].sum()),
                "Added": share(total),
            }
        )
    return rows


def _stops(ranked: pd.DataFrame, stops: pd.DataFrame) -> Section:
    if stops.empty:
        return Section("What would help")
    blocks: list[Block] = [
        "For each turbine whose loads do not pass, the stop in one sector and one range of its own "
        "wind speed that makes them pass at the least lost energy. It counts the loads of the "
        "idling turbine, which waves still move. Sectors run clockwise. A stop mends no "
        "other check."
    ]
    keys = keys_of(stops)
    for place, own in ranked[[*keys, "place"]].merge(stops, on=keys).groupby("place"):
        helps = own[own["start"].notna()]
        text = f"A stop was found for {len(helps)} of {len(own)} turbines"
        if helps["lost_energy"].notna().any():
            text += (
                f", at a cost of {rounded(helps['lost_energy'].sum() / 1e3, 3)} GWh a year in all"
            )
        blocks += [Heading(str(place)), f"{text}."]
        blocks += _few_first(pd.DataFrame(map(_stop, helps.to_dict("records"))), "stops")
        said = own[own["reason"] != ""].groupby("reason", sort=False)["turbine"].agg(listing)
        cells = pd.DataFrame({"Turbines": said.to_numpy(), "Remark": said.index})
        blocks += _few_first(cells, "remarks", labels=2)
    return Section("What would help", blocks)


def _stop(row: Mapping[Any, Any]) -> dict[str, str]:
    return {
        "Turbine": row["turbine"],
        "Wind from": f"{row['start']:.0f}° to {row['end']:.0f}°",
        "Wind speed (m/s)": f"{row['lowest_wind_speed']:g} to {row['highest_wind_speed']:g}",
        "Of the time": share(row["time_share"]),
        "Lost MWh a year": rounded(row["lost_energy"], 3),
        "Of its energy": share(row["lost_energy_share"]),
    }


def _energy(ranked: pd.DataFrame) -> Section:
    if ranked["energy"].isna().all():
        return Section("Energy yield", ["The farm has no power curve, so there is none."])
    cells = []
    for place, own in ranked[ranked["gross_energy"] > 0].groupby("place"):
        net, gross = own["energy"].sum(), own["gross_energy"].sum()
        most = own.loc[own["wake_loss"].idxmax()]
        row = {"Site": place, "Without wakes": rounded(gross / 1e3), "With": rounded(net / 1e3)}
        row["Wake loss"] = share(1 - net / gross)
        cells.append(row | {"Largest loss": f"{share(most['wake_loss'])} at {most['turbine']}"})
    text = "In GWh a year, from the power curve, after availability and before any stop."
    return Section("Energy yield", [text, Cells(cells)])


def _layouts(loads: pd.DataFrame, ranked: pd.DataFrame, stops: pd.DataFrame) -> Section:
    if "layout" not in loads:
        return Section("Layouts compared")
    blocks: list[Block] = []
    words, index = ranks.index_of(loads)
    for site, every in ranked.sort_values("place", kind="stable").groupby("site", sort=False):
        if every["layout"].nunique() < 2:
            continue
        columns = {}
        for layout, own in every.groupby("layout", sort=False):
            place, rows = own["place"].iloc[0], {"Turbines": str(len(own))}
            for verdict in filter(None, every["verdict"].unique()):
                rows[verdict.capitalize()] = str((own["verdict"] == verdict).sum())
            at = place_of(loads) == place
            for channel, values in index[at].groupby(loads["channel"][at], sort=False):
                rows[f"{words}, highest: {channel}"] = f"{values.max():.3f}"
            rows["Least life in years"] = years_text(own["least_life_years"].min())
            energy = own["energy"].sum(min_count=1)
            rows["Energy in GWh a year"] = rounded(energy / 1e3)
            rows["Wake loss"] = share(1 - energy / (own["gross_energy"].sum() or np.nan))
            if len(stops):
                stopped = stops[place_of(stops) == place]
                rows["Lost to stops in GWh a year"] = rounded(stopped["lost_energy"].sum() / 1e3, 3)
                rows["Turbines with no stop found"] = str(stopped["start"].isna().sum())
            columns[f"Layout {layout}"] = rows
        cells = pd.DataFrame(columns).rename_axis("").reset_index()
        blocks += [Heading(str(site)), Cells(cells[(cells.iloc[:, 1:] != "–").any(axis=1)])]
    return Section("Layouts compared", blocks)


def _few_first(cells: pd.DataFrame, what: str, labels: int = 1) -> list[Block]:
    first, rest = cells[:MOST_ROWS], cells[MOST_ROWS:]
    blocks: list[Block] = [
        Cells(first, labels),
        Folded(f"{len(rest)} more {what}", [Cells(rest, labels)]),
    ]
    return blocks[: bool(len(first)) + bool(len(rest))]
