"""The short case lists as files: one list of runs for each site, their states, and a page."""

import re
from collections.abc import Iterable

import pandas as pd

from siteloads.core.findings import percent
from siteloads.core.quantities import IDLING
from siteloads.core.tables import Table
from siteloads.formats.exports import as_files
from siteloads.lifetime.estimators.weighted import STATES_HALF_WIDTH
from siteloads.planning.lumped.seeds import runs_of
from siteloads.report.page.document import Block, Cells, Items, Section, render_page
from siteloads.report.page.wording import rounded, texts, with_unit
from siteloads.report.studies.shared import how_made


def short_list_files(states: Table, loads: Table) -> dict[str, bytes]:
    about, rows, names = states.about, states.rows, file_names(states.rows["site"].unique())
    columns = ["condition_id", "state", *about["features"], "condition_hours", "seeds"]
    files = {"short_case_list.html": _page(states, loads, names)}
    tables = {"short_list_states.csv": states, "short_list_loads.csv": loads}
    lists = {
        name: runs_of(rows.loc[rows["site"] == site, columns], about["seed"]).assign(
            **_half_widths(loads.rows[loads.rows["site"] == site])
        )
        for site, name in names.items()
    }
    return as_files(files | tables | lists)


def _half_widths(loads: pd.DataFrame) -> dict[str, float]:
    """Columns that take the error of the choice of states to the weighted sum's interval."""
    names = loads["channel"] + STATES_HALF_WIDTH
    return dict(zip(names, loads["states_half_width"].round(6), strict=True))


def file_names(sites: Iterable[str], form: str = "short_cases_{}.csv") -> dict[str, str]:
    """Names that every file system takes, and tells apart."""
    names: dict[str, str] = {}
    for site in sites:
        stem = re.sub(r"[^a-z0-9]+", "_", site.lower()).strip("_")[:60] or "site"
        name, number = form.format(stem), 1
        while name in names.values():
            number += 1
            name = form.format(f"{stem}_{number}")
        names[site] = name
    return names


def _page(states: Table, loads: Table, names: dict[str, str]) -> bytes:
    about, sites = loads.about, states.rows.groupby("site", sort=False)
    overview = [
        {
            "Site": site,
            "Case list": names[str(site)],
            "States": len(own),
            "Of them idling": (own["state"] == IDLING).sum(),
            "Runs": f"{own['seeds'].sum():,}",
            "Hours in a year": f"{own['condition_hours'].sum():,.0f}",
        }
        for site, own in sites
    ]
    lists: list[Block] = [
        "Name a list as `campaign.cases` in a study of its own, simulate its runs, and run the "
        "route `from_weighted_cases`. Its seeds leave every channel's load open by at most "
        f"±{percent(about['seed_tolerance'])} (95 %).",
        Cells(overview, labels=2),
        Items(loads.findings.warnings, "warning"),
        "The loads below are the surrogate's, which chose the states. Their agreement shows that "
        "there are enough states, and not that the simulator will agree. The last two columns are "
        "the 95 % half-widths of what the list's runs will give.",
        _loads(loads.rows),
    ]
    each = [Section(str(site), [_states(own, states)]) for site, own in sites]
    assumed = how_made(
        loads,
        f"The hours already hold the availability of {percent(about['availability'])}. A list "
        "holds for this turbine and these channels. Choose a new one for others.",
        title="Assumptions",
    )
    return render_page(
        "Short lists of lumped load cases", [Section("The lists", lists), *each, assumed]
    )


def _loads(loads: pd.DataFrame) -> Cells:
    cells = {
        "Site": loads["site"],
        "Channel": loads["channel"],
        "Unit": loads["unit"],
        "Load of all records": loads["site_load"].map(rounded),
        "Load of the list": loads["list_load"].map(rounded),
        "Effective states": texts(loads["effective_states"], "{:.0f}"),
        "States leave": "±" + loads["states_half_width"].map(percent),
        "Seeds leave": "±" + loads["seeds_half_width"].map(percent),
    }
    return Cells(cells, labels=3)


def _states(states: pd.DataFrame, of: Table) -> Cells:
    cells = {"Name": states["condition_id"], "State": states["state"]}
    for name in of.about["features"]:
        cells[with_unit(name, of.units.get(name))] = texts(states[name], 3)
    cells |= {"Hours in a year": texts(states["condition_hours"], 3), "Seeds": states["seeds"]}
    return Cells(cells, labels=2)
