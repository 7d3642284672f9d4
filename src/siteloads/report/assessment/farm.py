"""The first sections of a farm's report: the map, the worst turbines, and every turbine."""

from collections.abc import Sequence

import pandas as pd

from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.report.assessment import standing as ranks
from siteloads.report.assessment.damage import MOST_SITES
from siteloads.report.assessment.farm_map import farm_maps
from siteloads.report.assessment.farm_wakes import EXPLAINED, wake_sections
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import keys_of, place_of
from siteloads.report.assessment.suitability import design_of, suitability
from siteloads.report.page.document import Block, Cells, Folded, Heading, Items, Section
from siteloads.report.page.wording import rounded, share, texts, years_text

WORST = 8  # turbines of each place in the table


def farm_sections(results: Results, farm: Sequence[Table] | None) -> list[Section]:
    """`farm` are the `FarmTables`. Turbines with conditions of their own may come without."""
    loads, checks = results.loads.rows, results.checks.rows
    ranked = ranks.standing(loads, checks)
    turbines = farm[0].rows if farm else None
    if turbines is not None:
        own = [*keys_of(turbines), *turbines.columns.difference(ranked.columns)]
        ranked = ranked.merge(turbines[own], on=keys_of(turbines), how="left")
    sections = [_overview(results, ranked, turbines), _worst(results, ranked)]
    if farm:
        sections += wake_sections(loads, ranked, farm)
    return [*sections, suitability(results.loads, checks), _every_turbine(loads, ranked)]


def at_the_worst(results: Results) -> Results:
    """As if each place's worst turbine stood alone, at a site that is named after it."""
    worst = ranks.standing(results.loads.rows, results.checks.rows)
    worst = worst.drop_duplicates("place").sort_values("place")
    keys = keys_of(worst)
    named = worst[keys].assign(named=place_of(worst) + ", turbine " + worst["turbine"])

    def picked(table: Table) -> Table:
        if "turbine" not in table.rows:
            return table
        rows = named.merge(table.rows.astype(dict.fromkeys(keys, "str")), on=keys)
        rows = rows.assign(site=rows["named"]).drop(columns=[*keys[1:], "named"])
        return Table(rows, about=table.about)

    return Results(*map(picked, results))


def _overview(results: Results, ranked: pd.DataFrame, turbines: pd.DataFrame | None) -> Section:
    loads, checks = results.loads.rows, results.checks.rows
    remarks = ranks.remarks(loads, checks, turbines)
    blocks: list[Block] = [Items([ranks.without_warnings(line) for line in remarks])]
    if len(checks):
        blocks.insert(0, f"The verdicts are against {design_of(results.loads).name}.")
    if turbines is not None and ranked["place"].nunique() > 1:  # the first screen has one map
        placed, sites = ranked[ranked["x"].notna()], turbines["site"].unique()
        blocks += [
            farm_maps(loads[loads["site"] == site], placed[placed["site"] == site])
            for site in sites[:MOST_SITES]
        ]
        if len(sites) > MOST_SITES:
            blocks.append(f"The other {len(sites) - MOST_SITES} sites have no map.")
    blocks.append(Items(short_lives(results.details.rows)))
    title, cells = ranks.loads_table(loads)
    return Section("The farm", [*blocks, f"{title}.", Cells(cells, labels=2)])


def _worst(results: Results, ranked: pd.DataFrame) -> Section:
    words = ranks.index_of(results.loads.rows)[0]
    blocks: list[Block] = [
        "Each with the channel that governs it. Brackets hold 95 % intervals, and ▲ is a failure."
    ]
    for place, every in ranked.groupby("place"):
        own = every.head(WORST)
        cells = _turbine_cells(own) | {"Channel": own["channel"], words: ranks.index_text(own)}
        if own["least_life_years"].notna().any():
            life, low, high = (
                own[f"least_life_years{x}"].map(years_text) for x in ("", "_low", "_high")
            )
            cells["Least life in years"] = life + " (" + low + " to " + high + ")"
        cells["Its damage outside the bounds"] = own["outside_damage_share"].map(share)
        failing = own[(own["rank"] < 2) & (own["reason"] != "")].head(EXPLAINED)
        blocks += [
            Heading(str(place)),
            Cells(cells, labels=2 + ("Verdict" in cells), marked=own["rank"] == 0),
            Items(
                [
                    *map(
                        ranks.without_warnings,
                        "Turbine " + failing["turbine"] + ". " + failing["reason"],
                    )
                ]
            ),
        ]
    return Section("The worst turbines", blocks)


def _every_turbine(loads: pd.DataFrame, ranked: pd.DataFrame) -> Section:
    words, index = ranks.index_of(loads)
    blocks: list[Block] = [f"{words} of each channel. The loads are in lifetime_loads.csv."]
    for place, rows in loads.assign(index=index).groupby(place_of(loads), sort=False):
        own = rows[["turbine"]].drop_duplicates().merge(ranked[ranked["place"] == place])
        cells = _turbine_cells(own)
        for channel, values in rows.set_index("turbine").groupby("channel", sort=False)["index"]:
            cells[str(channel)] = texts(own["turbine"].map(values), "{:.3f}")
        if own["least_life_years"].notna().any():
            cells["Least life in years"] = own["least_life_years"].map(years_text)
        if "energy" in own and own["energy"].notna().any():
            cells["MWh a year"] = own["energy"].map(rounded)
        table = Cells(cells, labels=1 + ("Verdict" in cells), marked=own["rank"] == 0)
        blocks.append(Folded(f"{place}: {len(own)} turbines", [table]))
    return Section("Every turbine", blocks)


def _turbine_cells(ranked: pd.DataFrame) -> dict[str, pd.Series]:
    verdicts = {"Verdict": ranked["verdict"]} if ranked["verdict"].iloc[0] else {}
    return {"Turbine": ranked["turbine"], **verdicts}
