"""How the numbers were made, and from what: all that a checker needs to make them again."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.fingerprint import fingerprint
from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.report.assessment.standing import place_of
from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.wording import rounded, texts
from siteloads.surrogates.model import Surrogate

METHOD = (
    "Rainflow counting turns each simulated run into a damage-equivalent load (DEL): the load "
    "range that does the run's damage at 1 Hz, for the Wöhler exponent m. A surrogate learns how "
    "that DEL is distributed in each condition of wind and waves. Weighted by time, its mean of "
    "DELᵐ over the site's conditions is the damage rate, in power production (DLC 1.2) and while "
    "idling (DLC 6.4). The lifetime DEL is the range that does the whole life's damage in the "
    "stated number of cycles. A detail's damage is Miner's sum on its S-N curve, and its life is "
    "the design life over the product of that sum and the design fatigue factor (DFF)."
)
UNITS = {
    **dict.fromkeys(("hub_height", "water_depth", "diameter", "thickness"), " m"),
    **{"cut_in": " m/s", "cut_out": " m/s", "area": " m²", "modulus": " m³"},
}


def inputs(results: Results, model: Surrogate, farm: Sequence[Table] | None) -> Section:
    loads, about, findings = results.loads.rows, results.loads.about, results.findings.rows
    blocks: list[Block] = [METHOD, Heading("Campaign and surrogate"), _surrogate(model)]
    blocks += [_features(model), _channels(loads)]
    sources = findings[findings["level"] == "input"].drop_duplicates("site").set_index("site")
    sites = pd.Series(loads["site"].unique())
    cells = {"Site": sites, "Name in the files": sites}
    cells["Conditions"] = sites.map(sources["text"]).fillna("Not recorded.")
    blocks += [Heading("Sites"), Cells(cells, labels=3, code=["Name in the files"])]
    if farm:
        turbines = farm[0].rows
        blocks += [
            f"{place}: {len(own)} turbines, whose positions have the fingerprint "
            f"{fingerprint(own[['turbine', 'x', 'y']])}. The wake model is "
            f"`{about['wake_model']}`, and wakes add to the effective turbulence."
            for place, own in turbines.groupby(place_of(turbines), sort=False)
        ]
    if details := about["details"]:
        rows = pd.DataFrame([_detail(*one) for one in details.items()])
        if len(found := results.details.rows):
            factors = found.groupby("detail")["thickness_factor"].first()
            rows["Thickness factor"] = rows["Detail"].map(factors).map(rounded)
        blocks += [Heading("Details"), Cells(rows, labels=4)]
    return Section("Method and inputs", blocks)


def _surrogate(model: Surrogate) -> Cells:
    runs = model.evidence.get("state", pd.Series("operating", model.evidence.index)).value_counts()
    counts = listing(f"{count:,} {state}" for state, count in runs.items())
    options = [f"{name}: {x}" for name, x in model.options.items() if x is not None]
    rows = {
        "Turbine": _stated(model.metadata.get("turbine", {})) or "not recorded",
        "Training runs": counts + " (not kept in this shareable surrogate)" * bool(model.summary),
        "Length of a run": f"{model.run_seconds:g} s"
        + ", assumed" * ("duration" not in model.metadata),
        "Method": f"{model.method}, seed {model.seed}",
        "Its options": listing(options, most=30) or "the defaults",
    }
    return Cells({"What": [*rows], "Value": [*rows.values()]}, labels=2)


def _features(model: Surrogate) -> Cells:
    names = model.features
    cells = {"Feature": names, "Name in the files": names}
    cells["Unit"] = [model.units.get(name, "") for name in names]
    cells["Range of the runs"] = [
        " to ".join(rounded(x, 3) for x in model.range_of(name)) for name in names
    ]
    return Cells(cells, labels=3, code=["Name in the files"])


def _channels(loads: pd.DataFrame) -> Cells:
    rows = loads.drop_duplicates("channel")
    cells = {"Channel": rows["channel"], "Name in the files": rows["channel"], "Unit": rows["unit"]}
    cells["Wöhler exponent m"] = texts(rows["m"], "{:g}")
    return Cells(cells, labels=3, code=["Name in the files"])


def _detail(name: str, detail: Mapping[str, Any]) -> dict[str, str]:
    curve, section = detail["sn_curve"], detail["section"]
    law = f"log a = {curve['log_a']:g}, m = {curve['m']:g}"
    if curve.get("m2"):
        law += f", and m = {curve['m2']:g} past {curve['knee_cycles']:,.0f} cycles"
    stated = (section or {}) | ({"thickness": x} if (x := detail.get("thickness")) else {})
    return {
        "Detail": name,
        "Channel": detail.get("channel") or name,
        "S-N curve": ": ".join(filter(None, [curve.get("source"), law])),
        "Section": _stated(stated) if section else "none: the curve is in the load's unit",
        "DFF": f"{detail['design_fatigue_factor']:g}",
    }


def _stated(values: Mapping[str, float | None]) -> str:
    return listing(
        f"{name.replace('cut_', 'cut-').replace('_', ' ')} {x:g}{UNITS.get(name, '')}"
        for name, x in values.items()
        if x is not None
    )
