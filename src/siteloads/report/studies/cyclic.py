"""The report's sections on anchors in soil, on any S-N curve, and on a site's cycles."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from siteloads.core.findings import percent
from siteloads.core.tables import Table
from siteloads.fatigue.cycles import Cycles
from siteloads.report.assessment import damage
from siteloads.report.page.cautions import distrust
from siteloads.report.page.document import Block, Cells, Heading, Items, Section
from siteloads.report.page.plot import Plot
from siteloads.report.page.wording import (
    LONGEST_LIFE,
    must_fall,
    rounded,
    sentences_of,
    split_common,
    texts,
    with_unit,
)
from siteloads.report.studies.cyclic_validation import validation_section
from siteloads.report.studies.shared import how_made, notes_by_site
from siteloads.surrogates.cycles.runs import condense

Tables = Mapping[str, Table]


def sections(results: Tables, validation: Tables, *, warn: bool = True) -> list[Section]:
    """Without `warn`, the page has the warnings in another place."""
    answers = _answers(results)
    if warn and (warnings := distrust(results["findings"].rows)):
        answers.blocks.extend([Heading("Warnings"), Items(warnings, "warning")])
    return [answers, _causes(results), validation_section(validation), _record(results)]


def answer_tables(results: Tables) -> Iterator[tuple[str, pd.DataFrame]]:
    """The title and the cells of each table of answers, for the terminal."""
    if "anchors" in results:
        yield _anchor_table(results["anchors"].rows)
    if "fatigue" in results:
        yield _fatigue_table(results["fatigue"].rows)


def _answers(results: Tables) -> Section:
    blocks: list[Block] = []
    if "anchors" in results:
        anchors = results["anchors"].rows
        title, cells = _anchor_table(anchors)
        blocks += [
            Heading("The anchor"),
            f"{title}, with 95 % intervals from surrogate and seeds. Each window starts from "
            "undamaged soil. A capacity has no safety factor, and covers cyclic damage alone.",
            Cells(cells, marked=anchors["storm_damage"] > 1.0001 * anchors["damage_limit"]),
            f"The last column sums all {anchors['years'].iloc[0]:g} years as if the soil never "
            "recovered. Soil does recover between storms, so it is only an upper bound, and no "
            "prediction.",
        ]
    if "capacities" in results:
        blocks.append(_storm_panels(results))
    if "fatigue" in results:
        fatigue = results["fatigue"].rows
        title, cells = _fatigue_table(fatigue)
        curves = [
            f"{one.detail}: {one.channel} on {one.curve}, with a design fatigue factor of "
            f"{one.design_fatigue_factor:g}."
            for one in fatigue.drop_duplicates("detail").itertuples()
        ]
        short = fatigue[fatigue["life_years"] < fatigue["years"]]
        factors = (short["life_years"] / short["years"]) ** (1 / short["effective_slope"])
        curves += [
            f"For {detail} to last at {site}, {must_fall(factor)} at that slope."
            for detail, site, factor in zip(short["detail"], short["site"], factors, strict=True)
        ]
        blocks += [
            Heading("S-N curves"),
            f"{title}, with 95 % intervals from seeds, surrogate and climate. The life is after "
            "the design fatigue factor. The slope is the curve's mean over the damage.",
            Cells(cells, labels=2, marked=fatigue["life_years"] < fatigue["years"]),
            Items(curves),
        ]
    return Section("Damage from the cycles", blocks)


def _anchor_table(anchors: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    first, cells = anchors.iloc[0], {"Site": anchors["site"]}
    if anchors["required_capacity"].notna().any():
        needed = f"Needed for {first['damage_limit']:g}"
        cells[needed] = _with_interval(anchors, "required_capacity", 3)
    cells |= {
        "Checked": anchors["capacity"].map(rounded),
        "Storm's damage": _with_interval(anchors, "storm_damage", 2),
        "From (UTC)": anchors["storm_start"].replace("", "–"),
        "Worst hour": texts(anchors["largest_hourly_damage"], 2),
        "Bound, no recovery": texts(anchors["bound_without_recovery"], 3),
    }
    title = (
        f"Capacities in {first['unit']}, and soil damage in the worst {first['storm_hours']:g} h"
    )
    return title, pd.DataFrame(cells).astype("str")


def _fatigue_table(fatigue: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    lives, endless = _with_interval(fatigue, "life_years", 3), f"over {LONGEST_LIFE:,.0f}"
    cells = {
        "Site": fatigue["site"],
        "Detail": fatigue["detail"],
        "Damage": _with_interval(fatigue, "damage", 3),
        "Life in years": lives.mask(fatigue["life_years_low"] > LONGEST_LIFE, endless),
        "Slope": texts(fatigue["effective_slope"], "{:.2f}"),
    }
    return f"Miner damage over {fatigue['years'].iloc[0]:g} years", pd.DataFrame(cells, dtype="str")


def _with_interval(table: pd.DataFrame, name: str, digits: int) -> pd.Series:
    value, low, high = (texts(table[name + end], digits) for end in ("", "_low", "_high"))
    return (value + " (" + low + " to " + high + ")").mask(table[name].isna(), "–")


def _storm_panels(results: Tables) -> Plot:
    caption = "The worst storm at other capacities, and each year's worst at the one checked."
    plot, first = Plot(caption, columns=2, height=290), results["anchors"].rows.iloc[0]
    left = plot.panel(with_unit("Capacity", first["unit"]), "Soil damage")
    right = plot.panel("Year", "Soil damage")
    for site, own in results["capacities"].rows.groupby("site", sort=False):
        left.line(own["capacity"], own["damage"], site)
    for site, own in results["yearly_storms"].rows.groupby("site", sort=False):
        right.dots(own["year"], own["damage"], site)
    for panel in plot.panels:
        panel.y["rangemode"] = "tozero"
        if not np.isnan(first["damage_limit"]):
            panel.rule(first["damage_limit"])
    return plot


def _causes(results: Tables) -> Section:
    cycles = results["life_cycles"]
    plot = Plot(f"The ranges of {cycles.about['years']:g} years.", columns=3, height=270)
    for channel, of_channel in cycles.rows.groupby("channel", sort=False):
        panel = plot.panel("Cycles above", with_unit(channel, of_channel["unit"].iloc[0]))
        panel.x |= {"type": "log", "exponentformat": "power"}
        for site, own in of_channel.groupby("site", sort=False):
            pooled = condense(Cycles(*own[["range", "mean", "count"]].to_numpy().T))
            above = np.cumsum(pooled.count[::-1]) - pooled.count[::-1] / 2
            counts = np.geomspace(0.5, own["count"].sum(), 120)
            panel.line(counts, np.interp(np.log(counts), np.log(above), pooled.range[::-1]), site)
    blocks: list[Block] = [plot]
    if "drivers" in results:
        if "anchors" in results:
            blocks.append(
                "For the soil, the shares are of the dose, Σ n (s − k4)^k3, which adds up."
            )
        drivers = results["drivers"].rows
        shown = drivers["site"].isin(drivers["site"].unique()[: damage.MOST_SITES])
        blocks += damage.drivers(drivers[shown]).blocks
    return Section("The cycles and their causes", blocks)


def _record(results: Tables) -> Section:
    findings, about = results["findings"].rows, results["findings"].about
    stated = [
        f"The life is {about['years']:g} years, with an availability of "
        f"{percent(about['availability'])}.",
        "Intervals leave out the errors of the simulator, of the site's records, of the soil's "
        "constants and S-N curves, and of the shape of the distribution of ranges.",
    ]
    if anchor := about["anchor"]:
        constants = ", ".join(f"{name} = {x:g}" for name, x in anchor["soil"].items())
        stated.append(
            f"Soil damage is that of Mackay et al. 2026 with {constants}, for capacities from "
            f"{rounded(anchor['smallest_capacity'])} up, by the model "
            f"'{results['anchors'].rows['model'].iloc[0]}'."
        )
    common, others = split_common(findings, results["life_cycles"].rows["site"].nunique())
    blocks = [Items(stated + sentences_of(common, "note")), *notes_by_site(others)]
    return how_made(results["findings"], *blocks, title="Assumptions on the cycles")
