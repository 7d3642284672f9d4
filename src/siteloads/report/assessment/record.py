"""The last sections: what was checked, what was assumed, and what the result was made from."""

import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.findings import percent
from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Heading, Items, Section
from siteloads.report.page.wording import (
    sentences_of,
    split_common,
)
from siteloads.report.studies.shared import notes_by_site
from siteloads.surrogates.model import Surrogate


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
        *(_detail(name, detail) for name, detail in about["details"].items()),
    ]
    common, others = split_common(findings, loads.rows["site"].nunique())
    blocks: list[Block] = [Heading("The life"), Items(life + sentences_of(common, "note"))]
    if campaign := list(dict.fromkeys(model.metadata.get("notes", []) + model.notes)):
        blocks += [Heading("The campaign and its surrogate"), Items(campaign)]
    return Section("Assumptions", [*blocks, *notes_by_site(others)])


def provenance(loads: Table, model: Surrogate) -> Section:
    runs = model.evidence.get("state", pd.Series("operating", model.evidence.index)).value_counts()
    rows = {
        "siteloads": loads.about["package_version"],
        "Fingerprint of this result's inputs": loads.about["fingerprint"],
        "Surrogate": f"{model.method}, seed {model.seed}, fingerprint {model.fingerprint}",
        "Its options": listing((f"{k}: {v}" for k, v in model.options.items()), most=30) or "none",
        "Its features": listing(model.features, most=30),
        "Its training runs": listing(f"{count:,} {state}" for state, count in runs.items()),
        "Fingerprint of the load table": model.metadata.get("load_table", "not recorded"),
        "Turbine": _stated(model.metadata.get("turbine", {})) or "not recorded",
    }
    return Section("Provenance", [Cells({"What": [*rows], "Value": [*rows.values()]}, labels=2)])


def _detail(name: str, detail: dict[str, dict[str, float]]) -> str:
    curve, section = detail["sn_curve"], detail["section"]
    stress = f"on a section with {_stated(section)}" if section else "with S the load itself"
    if curve.get("m2"):
        stress = f"and the slope {curve['m2']:g} past {curve['knee_cycles']:g} cycles, {stress}"
    return f"{name}: N = 10^{curve['log_a']:g} S^-{curve['m']:g}, {stress}."


def _stated(values: dict[str, float]) -> str:
    return listing(f"{name.replace('_', ' ')} {x:g}" for name, x in values.items() if x is not None)
