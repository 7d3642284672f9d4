"""The verdicts against a design, and every check behind them."""

import pandas as pd

from siteloads.core.tables import Table
from siteloads.lifetime.suitability.checks import CLOSE, FAILED, NOT_CHECKED, PASSED
from siteloads.lifetime.suitability.design import DesignBasis
from siteloads.lifetime.suitability.verdicts import name_of, verdicts_of
from siteloads.report.assessment.standing import counted, place_of, without_warnings
from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.names import capital
from siteloads.site.distributions import describe

ORDER = [FAILED, CLOSE, PASSED, NOT_CHECKED]
ORIGINS = {
    "stated": " As stated.",
    "class": " The ambient value is a class's, not a measurement.",
    "model": " The ambient value is a model's, not a measurement.",
}
RULES = (
    "The checks follow section 11.9 of IEC 61400-1, edition 4. Where the surrogate has a check's "
    "condition as a feature, the load indices decide in its place; fatigue loads never clear the "
    "extreme wind. A load index is the load over that in the design's conditions, with its 95 % "
    "interval. No other ultimate load is checked, and this is no certificate."
)


def design_of(loads: Table) -> DesignBasis:
    return DesignBasis.model_validate(loads.about["design"])


def suitability(loads: Table, checks: pd.DataFrame) -> Section:
    """Of a farm it counts the turbines, and shows each check at the one that fares worst."""
    if checks.empty:
        return Section("Suitability")
    blocks: list[Block] = [_stated(design_of(loads), loads.about["years"]), RULES]
    for place, own in checks.groupby(place_of(checks), sort=False):
        verdicts = verdicts_of(own)
        one = len(verdicts) == 1
        said = verdicts["verdict"].iloc[0] if one else counted(verdicts["verdict"])
        blocks += [Heading(f"{place}: {said}"), _table(own, one)]
        for names, turbines in verdicts.groupby("cleared_by_loads", sort=False):
            where = "" if one else f" at {len(turbines)} of the turbines"
            blocks.append(f"The loads clear {names}{where}." if names else "")
    return Section("Suitability", blocks)


def _table(checks: pd.DataFrame, one: bool) -> Cells:
    share = checks["value"] / checks["limit"]
    checks = checks.assign(
        order=checks["result"].map(ORDER.index),
        margin=share.where(checks["check"] == "life", -share),
    )
    cells, failed = [], []
    for _, own in checks.groupby(["check", "channel"], sort=False):
        ranked = own.sort_values(["order", "margin"])
        worst, alike = ranked.iloc[0], own["text"].nunique() == 1
        text = without_warnings(worst["text"]).replace("`", "") + ORIGINS.get(worst["origin"], "")
        cells.append(
            {
                "Check": capital(name_of(worst)),
                "Result": worst["result"] if one else counted(ranked["result"]),
                "Value and limit": text if alike else f"At turbine {worst['turbine']}: {text}",
            }
        )
        failed.append(worst["result"] == FAILED)
    return Cells(cells, labels=3, marked=failed)


def _stated(design: DesignBasis, years: float) -> str:
    keys = design.filled().model_dump(
        exclude_defaults=True, exclude={"iec_class", "assume", "years"}
    )
    values = [f"`{name}` {x if isinstance(x, str) else f'{x:g}'}" for name, x in keys.items()]
    values += [f"`{name}` {describe(x)}" for name, x in design.assume.items()]
    return (
        f"The turbine is judged against {design.name}, for {design.years or years:g} years at the "
        f"same availability: {', '.join(values)}."
    )
