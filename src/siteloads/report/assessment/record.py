"""The last sections: what was checked, what was assumed, and what the result was made from."""

import platform
from importlib.metadata import version

import pandas as pd

from siteloads import __version__
from siteloads.core.errors import listing
from siteloads.core.findings import percent
from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Heading, Items, Section
from siteloads.report.page.wording import (
    sentences_of,
    split_common,
    stamp_of,
)
from siteloads.report.studies.shared import notes_by_site
from siteloads.surrogates.model import Surrogate

LIBRARIES = ("numpy", "scipy", "pandas", "plotly")


def data_checks(findings: pd.DataFrame, model: Surrogate) -> Section:
    """Each check is '<table>: <what holds>'. One that fails stops the run."""
    limits: dict[str, list[str]] = {}
    of_sites = findings["text"][findings["level"] == "check"]
    for check in (*model.metadata.get("checks", []), *of_sites):
        table, _, holds = check.rpartition(": ")
        limits.setdefault(table, []).append(holds)
    tables: dict[str, list[str]] = {}
    for table, held in limits.items():
        tables.setdefault("; ".join(held), []).append(table)
    cells = {"Table": [listing(names, most=4) for names in tables.values()], "Limits": list(tables)}
    text = (
        "These tables have rows, no gaps, and every value within these limits. A check that fails "
        "stops the run. In a pipeline, Great Expectations repeats and records each."
    )
    return Section("Data checks", [text, Cells(cells, labels=2)])


def assumptions(loads: Table, findings: pd.DataFrame, model: Surrogate) -> Section:
    about = loads.about
    life = [
        f"The life is {about['years']:g} years of 365.25 days, with an availability of "
        f"{percent(about['availability'])}. An unavailable turbine idles.",
        f"The policy for records outside the training bounds is '{about['outside_bounds']}'.",
        "Intervals hold seeds, surrogate and climate. They leave out the errors of the simulator "
        "and of the site's records, and the scatter of S-N curves.",
        *["Start-ups, shut-downs and faults are not counted."] * (not about.get("events")),
        *["Cycles longer than one run are not counted."] * (not about.get("long_cycles")),
    ]
    common, others = split_common(findings, loads.rows["site"].nunique())
    blocks: list[Block] = [Heading("The life"), Items(life + sentences_of(common, "note"))]
    if campaign := list(dict.fromkeys(model.metadata.get("notes", []) + model.notes)):
        blocks += [Heading("The campaign and its surrogate"), Items(campaign)]
    return Section("Assumptions", [*blocks, *notes_by_site(others)])


def provenance(loads: Table, model: Surrogate) -> Section:
    fitted_by = model.metadata.get("package_version")
    rows = {
        "Assessed by": f"siteloads {loads.about['package_version']}",
        "Fingerprint of this result's inputs": loads.about["fingerprint"],
        "Fingerprint of the surrogate": model.fingerprint,
        "Surrogate fitted by": f"siteloads {fitted_by}" if fitted_by else "not recorded",
        "Fingerprint of the load table": model.metadata.get("load_table", "not recorded"),
        "This page written with": f"siteloads {__version__}, {_versions()}",
    }
    text = "A fingerprint is a digest of the inputs. It changes when any of them does."
    cells = Cells({"What": [*rows], "Value": [*rows.values()]}, labels=2)
    return Section("Provenance", [text, cells], stamp_of(loads))


def _versions() -> str:
    libraries = listing(f"{name} {version(name)}" for name in LIBRARIES)
    return f"Python {platform.python_version()}, {libraries}"
