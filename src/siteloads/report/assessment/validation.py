"""How the surrogate does on runs that it has not seen."""

from collections.abc import Mapping, Sequence

import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Heading, Items, Section
from siteloads.report.page.plot import Plot, error_bars, plain
from siteloads.report.page.wording import (
    how_validated,
    rounded,
    score_table,
    texts,
    with_unit,
)
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import UNVALIDATED

MOST_POINTS = 300
STATISTICS = {"mean": "mean", "stddev": "standard deviation", "q05": "5 %", "q95": "95 %"}

Units = Mapping[str, str | None]


def own_validation(model: Surrogate, validated: Sequence[Table | None] | None) -> list[Table]:
    """The `ValidationTables`, if they are all there and are this surrogate's. Else none."""
    own = [x for x in validated or () if x and x.about["surrogate"] == model.fingerprint]
    return own if len(own) == 4 else []


def validation(model: Surrogate, own: list[Table], *, warn: bool) -> Section:
    """`warn` is for results that were made with a validation that has since been lost."""
    if not own:
        return Section(
            "Validation", [Items([UNVALIDATED], "warning") if warn else "There is none."]
        )
    predictions, comparison, scores, suspects = (one.rows for one in own)
    units = {name: model.units.get(name) for name in model.main_targets}
    shown = predictions.groupby(["target", "state"], sort=False).head(MOST_POINTS)
    caption = (
        f"Predicted mean against simulated DEL, for up to {MOST_POINTS} runs of each state. Each "
        "run is one seed, so even a perfect model scatters."
    )
    blocks: list[Block] = [
        f"{how_validated(own[2])} The load error is that of the m-th power mean over all runs, "
        "with its bootstrap standard error: it is what a lifetime load depends on. The coverage "
        "is the share of the runs that lie in their predicted 90 % interval.",
        Cells(score_table(scores), labels=2),
        agreement(shown, "simulated", "mean", units, caption),
        Items(own[2].findings.notes),
    ]
    if len(suspects):
        blocks += [
            Heading("Outliers"),
            "These lie alone and far from their prediction. Look at their time series: a "
            "simulation can go numerically wrong and still end normally. All are kept until you "
            "name them under `surrogate.exclude`.",
            _suspects(suspects),
        ]
    if len(comparison):
        blocks += [
            Heading("Against repeated seeds"),
            "R² is across the test conditions. d_W2 is the Wasserstein distance between the "
            "predicted distribution and the seeds, in their standard deviations. Its floor is what "
            "so few seeds give against their own distribution.",
            _against_seeds(scores.dropna(subset="conditions")),
            _seed_panels(comparison, units, "mean", "t"),
            _seed_panels(comparison, units, "stddev", "chi-square"),
        ]
    return Section("Validation", blocks)


def _suspects(suspects: pd.DataFrame) -> Cells:
    cells = {
        "Case": suspects["case_id"],
        "Target": suspects["target"],
        "Simulated": suspects["simulated"].map(rounded),
        "Predicted": suspects["predicted"].map(rounded),
        "Standard deviations off": texts(suspects["distance"], "{:+.1f}"),
        "Power-mean load without it": texts(100 * suspects["load_effect"], "{:+z.2f} %"),
    }
    return Cells(cells, labels=2)


def _against_seeds(scores: pd.DataFrame) -> Cells:
    cells = {
        "Target": scores["target"],
        "State": scores["state"],
        "Conditions × seeds": [f"{r.conditions:.0f} × {r.seeds:.0f}" for r in scores.itertuples()],
        **{f"R² of {words}": texts(scores[f"r2_{x}"], "{:.3f}") for x, words in STATISTICS.items()},
        "d_W2": texts(scores["d_w2"], 2),
        "Floor": texts(scores["d_w2_floor"], 2),
    }
    return Cells(cells, labels=2)


def _seed_panels(comparison: pd.DataFrame, units: Units, statistic: str, test: str) -> Plot:
    x, y = f"reference_{statistic}", f"predicted_{statistic}"
    caption = (
        f"The {STATISTICS[statistic]} over the seeds of each test condition. Bars are the 95 % "
        f"{test} bounds of the simulated value: where one meets the line, the model is not shown "
        "to be wrong."
    )
    return agreement(comparison, x, y, units, caption)


def agreement(points: pd.DataFrame, x: str, y: str, units: Units, caption: str) -> Plot:
    """The predicted column `y` against the simulated `x`, which may have bounds, by target."""
    plot, bounded = Plot(caption, columns=4, height=205), f"{x}_low" in points
    for target, unit in units.items():
        panel = plot.panel("simulated", "predicted", with_unit(target, unit))
        rows = points[points["target"] == target]
        ends = [rows[[x, y]].min(axis=None), rows[[x, y]].max(axis=None)]
        panel.line(ends, ends, width=1)
        for state, own in rows.groupby("state", sort=False):
            dots = panel.dots(own[x], own[y], state, size=6 if bounded else 3)
            if bounded:
                dots["error_x"] = error_bars(own[x] - own[f"{x}_low"], own[f"{x}_high"] - own[x])
            if "case_id" in own:
                dots["text"] = own["case_id"].map(plain)
    return plot
