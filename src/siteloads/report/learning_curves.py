"""The page that answers how many more simulations are needed."""

import math
from typing import Any

import numpy as np
import pandas as pd

from siteloads.analysis.curves import FURTHEST
from siteloads.core.tables import Table as Result
from siteloads.report.figures import GREY, colour, label_axes, panels, place, plain, with_unit
from siteloads.report.page import Block, Figure, Section, Table, render_page
from siteloads.report.studies import each_target, how_made, target_cells
from siteloads.report.wording import figure as rounded
from siteloads.report.wording import share

COLUMNS = 3


def curves_page(result: Result, needs: pd.DataFrame) -> bytes:
    curves, labels = result.rows, target_cells(needs)
    answer: list[Block] = [
        f"The goal is that the model's own RMS error, apart from the scatter between seeds, is "
        f"{share(needs['goal'].iloc[0])} of the mean load. Set it as "
        f"`analysis.learning_curves.goal`. {_verdict(needs)}",
        Table(
            pd.DataFrame(labels | _cells(needs)),
            labels=len(labels),
            marked=(needs["runs_needed"] > needs["runs"]).tolist(),
        ),
        "Brackets hold 90 % intervals. Errors at single conditions partly cancel over a site, so "
        "the interval of a lifetime load is usually narrower than the model's own error.",
    ]
    figures: list[Block] = [
        Figure(
            _errors(curves, needs),
            "The RMS error on held-out runs, and its forecast for the present runs and for two and "
            "four times as many. It cannot fall below the scatter between seeds.",
        ),
        Figure(
            _panels(curves.assign(percent=100 * curves["load_error"]), "percent", "load error (%)"),
            "The error of the power-mean load on the held-out runs. The luck of their seeds shifts "
            "a whole repeat up or down.",
        ),
    ]
    if "d_w2" in curves:
        tested = _panels(curves.dropna(subset="d_w2"), "d_w2", "d_W2")
        figures.append(Figure(tested, "The distance to the test conditions' repeated seeds."))
    made = how_made(
        result,
        f"Each repeat holds out another fifth of the conditions, and `{result.about['method']}` "
        "learns from growing random parts of the rest. The mean squared error is fitted as a "
        "constant plus a power of the number of runs. The forecast supposes that new runs are "
        "placed like the old ones and that this law goes on, so run it again when they are in.",
    )
    return render_page(
        "Learning curves", [Section("Answer", answer), Section("Curves", figures), made]
    )


def _verdict(needs: pd.DataFrame) -> str:
    sentences = []
    for state, rows in needs.groupby("state", sort=False):
        worst = rows.loc[rows["runs_needed"].idxmax()]
        runs = f"The {worst['runs']:,} {state} runs"
        if worst["runs_needed"] <= worst["runs"]:
            sure = (rows["runs_needed_high"] <= rows["runs"]).all()
            sentences.append(f"{runs} {'meet' if sure else 'probably meet'} it for every target.")
        else:
            more = _more(worst["runs_needed"], worst["runs"])
            about = "about " if math.isfinite(worst["runs_needed"]) else ""
            sentences.append(f"{runs} need {about}{more} more, for {worst['target']}.")
    return " ".join(sentences)


def _more(needed: float, runs: int) -> str:
    if math.isinf(needed):
        return f"over {rounded((FURTHEST - 1) * runs, 2)}"
    return f"{float(f'{needed - runs:.2g}'):,.0f}" if needed > runs else "0"


def _cells(needs: pd.DataFrame) -> dict[str, Any]:
    rows = needs.to_dict("records")

    def error(row: dict[Any, Any]) -> str:
        low, high = (f"{100 * row[f'model_error_{end}']:.1f}" for end in ("low", "high"))
        return f"{100 * row['model_error']:.1f} % ({low} to {high})"

    def more(row: dict[Any, Any]) -> str:
        middle, low, high = (
            _more(row[f"runs_needed{end}"], row["runs"]) for end in ("", "_low", "_high")
        )
        return middle if low == high else f"{middle} ({low} to {high})"

    return {
        "Runs": needs["runs"].map("{:,}".format),
        "RMS error": (needs["rmse"] / needs["mean_load"]).map(share),
        "With twice the runs": (needs["rmse_2x"] / needs["mean_load"]).map(share),
        "The model's own error": [error(row) for row in rows],
        "More runs needed": [more(row) for row in rows],
    }


def _panels(curves: pd.DataFrame, column: str, label: str | None, further: int = 1) -> Any:
    targets = list(each_target(curves))
    figure = panels(len(targets), COLUMNS, titles=[plain(title) for title, _ in targets])
    for position, (_, rows) in enumerate(targets):
        where = place(position, COLUMNS)
        for repeat, own in rows.groupby("repeat"):
            figure.add_scatter(
                x=own["runs"],
                y=own[column],
                mode="lines+markers",
                line={"color": colour(0), "width": 1},
                marker={"size": 5},
                name="a repeat",
                legendgroup="repeat",
                showlegend=position == 0 and repeat == 0,
                **where,
            )
        label_axes(figure, where, "runs", label or with_unit("RMS error", rows["unit"].iloc[0]))
        ends = np.log10([rows["runs"].min() / 1.3, 1.3 * further * rows["all_runs"].iloc[0]])
        ticks = np.outer(10 ** np.arange(7), [1, 3]).ravel().tolist()
        figure.update_xaxes(type="log", range=ends.tolist(), tickvals=ticks, **where)
    return figure


def _errors(curves: pd.DataFrame, needs: pd.DataFrame) -> Any:
    figure = _panels(curves, "rmse", None, further=4)
    for position, (_, row) in enumerate(needs.iterrows()):
        where, runs = place(position, COLUMNS), row["runs"] * np.array([1, 2, 4])
        middle, low, high = (
            np.array([row[f"{name}{end}"] for name in ("rmse", "rmse_2x", "rmse_4x")])
            for end in ("", "_low", "_high")
        )
        figure.add_scatter(
            x=runs,
            y=middle,
            error_y={"array": high - middle, "arrayminus": middle - low, "thickness": 1},
            mode="lines+markers",
            line={"color": colour(1), "dash": "dot"},
            name="forecast",
            legendgroup="forecast",
            showlegend=position == 0,
            **where,
        )
        figure.add_scatter(
            x=[1, 10 * runs[-1]],
            y=[row["scatter"]] * 2,
            mode="lines",
            line={"color": GREY, "dash": "dash", "width": 1},
            name="scatter between seeds, as fitted",
            legendgroup="scatter",
            showlegend=position == 0,
            **where,
        )
    return figure
