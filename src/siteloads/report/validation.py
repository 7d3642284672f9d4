"""How the surrogate does on runs that it has not seen."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import GREY, colour, label_axes, panels, place, plain, with_unit
from siteloads.report.page import Block, Figure, Heading, Items, Section, Table
from siteloads.report.wording import figure as rounded
from siteloads.report.wording import how_validated, score_table
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import UNVALIDATED

MOST_POINTS = 300


def validation(model: Surrogate, validated: Sequence[Result | None] | None) -> Section:
    """From the `ValidationTables`, if they are all there and are this surrogate's."""
    own = [x for x in validated or () if x and x.about["surrogate"] == model.fingerprint]
    if len(own) < 4:
        return Section("Validation", [Items([UNVALIDATED], "warning")])
    predictions, comparison, scores, suspects = (one.rows for one in own)
    blocks: list[Block] = [
        f"{how_validated(own[2])} The load error is that of the m-th power mean over all runs, "
        "with its bootstrap standard error: it is what a lifetime load depends on.",
        Table(score_table(scores), labels=2),
        Figure(
            _held_out(predictions, model),
            f"Predicted mean against simulated DEL, for up to {MOST_POINTS} runs of each state. "
            "Each run is one seed, so even a perfect model scatters.",
        ),
        Items(own[2].findings.notes),
    ]
    if len(suspects):
        blocks += [
            Heading("Suspect runs"),
            "These lie alone and far from their prediction. Look at their time series: a "
            "simulation can go numerically wrong and still end normally. All are kept until you "
            "name them under `surrogate.exclude`.",
            Table(_suspects(suspects), labels=2),
        ]
    if len(comparison):
        blocks += [
            Heading("Against repeated seeds"),
            "R² is across the test conditions. d_W2 is the Wasserstein distance between the "
            "predicted distribution and the seeds, in their standard deviations. Its floor is what "
            "so few seeds give against their own distribution.",
            Table(_against_seeds(scores.dropna(subset="conditions")), labels=2),
            *(
                Figure(
                    _seed_panels(comparison, model, statistic),
                    f"The {words} over the seeds of each test condition. Bars are the 95 % {test} "
                    "bounds of the simulated value: where one meets the line, the model is not "
                    "shown to be wrong.",
                )
                for statistic, words, test in (
                    ("mean", "mean", "t"),
                    ("stddev", "standard deviation", "chi-square"),
                )
            ),
        ]
    return Section("Validation", blocks)


def _suspects(suspects: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Case": suspects["case_id"],
            "Target": suspects["target"],
            "Simulated": suspects["simulated"].map(rounded),
            "Predicted": suspects["predicted"].map(rounded),
            "Standard deviations off": suspects["distance"].map("{:+.1f}".format),
            "Power-mean load without it": (100 * suspects["load_effect"]).map("{:+.2f} %".format),
        }
    )


def _against_seeds(scores: pd.DataFrame) -> pd.DataFrame:
    titles = {"mean": "mean", "stddev": "standard deviation", "q05": "5 %", "q95": "95 %"}
    return pd.DataFrame(
        {
            "Target": scores["target"],
            "State": scores["state"],
            "Conditions × seeds": [
                f"{r.conditions:.0f} × {r.seeds:.0f}" for r in scores.itertuples()
            ],
            **{
                f"R² of {title}": scores[f"r2_{name}"].map(
                    lambda x: "–" if pd.isna(x) else f"{x:.3f}"
                )
                for name, title in titles.items()
            },
            "d_W2": scores["d_w2"].map(lambda x: rounded(x, 2)),
            "Floor": scores["d_w2_floor"].map(lambda x: rounded(x, 2)),
        }
    )


def _held_out(predictions: pd.DataFrame, model: Surrogate) -> Any:
    rows = predictions.groupby(["target", "state"], sort=False).head(MOST_POINTS)
    return _agreement(rows.assign(x=rows["simulated"], y=rows["mean"]), model, size=3)


def _seed_panels(comparison: pd.DataFrame, model: Surrogate, statistic: str) -> Any:
    reference = f"reference_{statistic}"
    columns = {"x": reference, "y": f"predicted_{statistic}"}
    columns |= {"low": f"{reference}_low", "high": f"{reference}_high"}
    return _agreement(comparison.assign(**{k: comparison[v] for k, v in columns.items()}), model, 6)


def _agreement(points: pd.DataFrame, model: Surrogate, size: int) -> Any:
    return agreement(points, {name: model.units.get(name) for name in model.main_targets}, size)


def agreement(points: pd.DataFrame, units: Mapping[str, str | None], size: int) -> Any:
    """Predicted `y` against simulated `x`, which may have bounds `low` and `high`, by target."""
    titles = [with_unit(target, unit) for target, unit in units.items()]
    figure = panels(len(units), 4, height=235, titles=titles)
    for position, target in enumerate(units):
        where, rows = place(position, 4), points[points["target"] == target]
        ends = [rows[["x", "y"]].min(axis=None), rows[["x", "y"]].max(axis=None)]
        line = {"line": {"color": GREY, "width": 1}, "showlegend": False, "hoverinfo": "skip"}
        figure.add_scatter(x=ends, y=ends, mode="lines", **line, **where)
        for number, (state, own) in enumerate(rows.groupby("state", sort=False)):
            bars = None
            if "low" in own:
                bars = {"array": own["high"] - own["x"], "arrayminus": own["x"] - own["low"]}
                bars |= {"width": 0, "thickness": 1}
            figure.add_scatter(
                x=own["x"].astype("float32"),
                y=own["y"].astype("float32"),
                error_x=bars,
                text=own["case_id"].map(plain) if "case_id" in own else None,
                mode="markers",
                marker={"color": colour(number), "size": size},
                name=plain(state),
                legendgroup=state,
                showlegend=position == 0,
                **where,
            )
        label_axes(figure, where, "simulated", "predicted" if position % 4 == 0 else None)
    figure.update_layout(legend_itemsizing="constant")
    return figure
