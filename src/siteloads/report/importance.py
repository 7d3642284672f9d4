"""The page of importance sampling."""

import pandas as pd

from siteloads.core.quantities import STATES
from siteloads.core.tables import Table as Result
from siteloads.lifetime.estimators.importance import FEWEST_DAMAGING, FEWEST_EFFECTIVE
from siteloads.report.page import Items, Section, Table, render_page
from siteloads.report.studies import how_made
from siteloads.report.wording import answer_table, figure, share


def importance_page(result: Result, balance: pd.DataFrame) -> bytes:
    loads, about = result.rows, result.about
    title, cells = answer_table(loads)
    cells["Effective conditions"] = loads["damage_effective_size"].map(_count)
    answers = Section(
        "Answers",
        [
            f"{title}, as a weighted sum over the load table. Red rows have their damage from "
            f"fewer than {FEWEST_DAMAGING} effective conditions.",
            Items(result.findings.warnings, "warning"),
            Table(cells, 2, (loads["damage_effective_size"] < FEWEST_DAMAGING).tolist()),
        ],
    )
    weights = Section(
        "Weights",
        [
            "The effective sample size is the number of equally weighted conditions that the "
            f"weights are worth. Below {FEWEST_EFFECTIVE} it is too small.",
            _sizes(loads.drop_duplicates("site")),
            "The weighted runs should have the site's mean ± standard deviation of each feature.",
            Table(_balance(balance), labels=3),
        ],
    )
    assumed = [
        f"Intervals are from {about['resamples']:,} bootstrap samples of the conditions and their "
        "seeds. They leave out the climate, and any mismatch between weighted runs and site.",
        f"The availability is {share(about['availability'])}. An unavailable turbine idles.",
    ]
    return render_page(
        "Lifetime fatigue loads by importance sampling",
        [answers, weights, how_made(result, *assumed, title="Assumptions")],
    )


def _sizes(sites: pd.DataFrame) -> Table:
    sizes = sites[[f"{state}_effective_size" for state in STATES]]
    cells = {
        "Site": sites["site"],
        **{f"Effective size, {s}": sites[f"{s}_effective_size"].map(_count) for s in STATES},
        "Time outside the table": sites["outside_time_share"].map(share),
        "Time without runs": sites["uncovered_time_share"].round(9).map(share),
    }
    return Table(pd.DataFrame(cells), marked=(sizes < FEWEST_EFFECTIVE).any(axis=1).tolist())


def _balance(balance: pd.DataFrame) -> pd.DataFrame:
    cells = balance[["site", "state", "feature"]].rename(columns=str.capitalize)
    for title, side in (("At the site", "site"), ("In the weighted runs", "runs")):
        pairs = balance[[f"{side}_mean", f"{side}_stddev"]].round(9).to_numpy()
        cells[title] = [f"{figure(mean, 3)} ± {figure(stddev, 3)}" for mean, stddev in pairs]
    return cells


def _count(size: float) -> str:
    return "–" if pd.isna(size) else f"{size:,.0f}"
