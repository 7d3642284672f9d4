"""The page of importance sampling."""

import pandas as pd

from siteloads.core.quantities import STATES
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.importance import (
    FEWEST_DAMAGING,
    FEWEST_EFFECTIVE,
    FEWEST_FOR_A_LOAD,
)
from siteloads.report.page.document import Block, Cells, Items, Section, render_page
from siteloads.report.page.wording import answer_table, rounded, share, texts
from siteloads.report.studies.shared import how_made


def importance_page(result: Table, balance: pd.DataFrame) -> bytes:
    loads, about = result.rows, result.about
    title, cells = answer_table(loads)
    cells["Effective conditions"] = texts(loads["damage_effective_size"], "{:,.0f}")
    if "correction" in loads:  # the first release stored none
        cells["Correction"] = texts(loads["correction"], "{:.3f}")
    answers: list[Block] = [
        f"{title}, as a weighted sum over the load table. Rows marked ▲ have their damage from "
        f"fewer than {FEWEST_DAMAGING} effective conditions. Each load includes its correction, "
        "the factor by which the weights miss the site on a smooth fit to the runs.",
        Items(result.findings.warnings, "warning"),
        Cells(cells, labels=2, marked=loads["damage_effective_size"] < FEWEST_DAMAGING),
    ]
    weights: list[Block] = [
        "The effective sample size is the number of equally weighted conditions that the weights "
        f"are worth. Below {FEWEST_EFFECTIVE} it is too small, and below {FEWEST_FOR_A_LOAD} no "
        "load is given.",
        _sizes(loads.drop_duplicates("site")),
        "Each feature's mean ± standard deviation. The correction makes up for what differs.",
        Cells(_balance(balance), labels=3),
    ]
    made = how_made(
        result,
        f"Intervals are from {about['resamples']:,} bootstrap samples of the conditions and their "
        "seeds. They leave out the climate, and any error of the correction.",
        f"The availability is {share(about['availability'])}. An unavailable turbine idles.",
        title="Assumptions",
    )
    page = [Section("Answers", answers), Section("Weights", weights), made]
    return render_page("Lifetime fatigue loads by importance sampling", page)


def _sizes(sites: pd.DataFrame) -> Cells:
    sizes = sites[[f"{state}_effective_size" for state in STATES]]
    cells = {
        "Site": sites["site"],
        **{f"Effective size, {s}": texts(sites[f"{s}_effective_size"], "{:,.0f}") for s in STATES},
        "Time outside the table": sites["outside_time_share"].map(share),
        "Time without runs": sites["uncovered_time_share"].map(share),
    }
    return Cells(cells, marked=(sizes < FEWEST_EFFECTIVE).any(axis=1))


def _balance(balance: pd.DataFrame) -> pd.DataFrame:
    cells = balance[["site", "state", "feature"]].rename(columns=str.capitalize)
    for title, side in (("At the site", "site"), ("In the weighted runs", "runs")):
        pairs = balance[[f"{side}_mean", f"{side}_stddev"]].round(9).to_numpy()
        cells[title] = [f"{rounded(mean, 3)} ± {rounded(stddev, 3)}" for mean, stddev in pairs]
    return cells
