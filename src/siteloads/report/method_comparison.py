"""The page that compares methods."""

from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import colour, label_axes, panels, place, plain
from siteloads.report.page import Block, Figure, Heading, Items, Section, Table, render_page
from siteloads.report.studies import each_target, how_made
from siteloads.report.wording import figure as rounded
from siteloads.report.wording import share


def comparison_page(result: Result) -> bytes:
    scores = result.rows
    summary = _summary(scores)
    answer: list[Block] = [
        f"Over all targets, `{summary.index[0]}` has the lowest RMS error on held-out runs. Choose "
        "a method with `surrogate.method`; `auto` chooses for each target.",
        Items(result.findings.notes, "warning"),
        Table(_summary_cells(summary)),
        Figure(
            _errors(scores),
            "Left: the RMS error over that of the target's best method. Right: the error of the "
            "power-mean load, which is what a lifetime load depends on, with its standard error.",
        ),
    ]
    details: list[Block] = []
    for title, rows in each_target(scores):
        details += [Heading(title), Table(_cells(rows.sort_values("rmse")))]
    made = how_made(
        result,
        f"All methods have the same {result.about['folds']} folds, and the seeds of a condition "
        "stay in one fold. The RMS error includes the scatter from seed to seed, which no method "
        "can remove. d_W2, where there are test conditions with repeated seeds, is the distance "
        "between the predicted distribution and the seeds, in their standard deviations.",
    )
    return render_page(
        "Comparison of methods", [Section("Answer", answer), Section("By target", details), made]
    )


def _summary(scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores.assign(best=scores["relative_rmse"] == 1, size=scores["load_error"].abs())
    return (
        scores.groupby("method")
        .agg(
            relative=("relative_rmse", lambda ratios: np.exp(np.log(ratios).mean())),
            best=("best", "sum"),
            load_error=("size", "max"),
            coverage=("coverage_90", "mean"),
            seconds=("seconds", "first"),
        )
        .sort_values("relative")
    )


def _summary_cells(summary: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Method": summary.index,
            "RMS error over the best": summary["relative"].map("{:.2f}".format),
            "Targets where best": summary["best"].map(str),
            "Largest load error": summary["load_error"].map(share),
            "In the 90 % interval": summary["coverage"].map(share),
            "Seconds to fit": summary["seconds"].map(lambda x: rounded(x, 2)),
        }
    )


def _cells(rows: pd.DataFrame) -> pd.DataFrame:
    errors = zip(rows["load_error"], rows["load_error_se"], strict=True)
    cells = {
        "Method": rows["method"],
        f"RMS error ({rows['unit'].iloc[0]})": rows["rmse"].map(lambda x: rounded(x, 3)),
        "R²": rows["r2"].map("{:.3f}".format),
        "In the 90 % interval": rows["coverage_90"].map(share),
        "Load error": [f"{100 * error:+.1f} ± {100 * se:.1f} %" for error, se in errors],
    }
    if "d_w2" in rows and rows["d_w2"].notna().any():
        cells |= {
            "R² of the seeds' mean": rows["r2_mean"].map("{:.3f}".format),
            "R² of their deviation": rows["r2_stddev"].map("{:.3f}".format),
            "d_W2": rows["d_w2"].map(lambda x: rounded(x, 2)),
        }
    return pd.DataFrame(cells)


def _errors(scores: pd.DataFrame) -> Any:
    targets = list(each_target(scores))
    scores = pd.concat(rows.assign(row=row) for row, (_, rows) in enumerate(targets))
    methods = scores["method"].nunique()
    height = 60 + len(targets) * (14 + 8 * methods)
    figure = panels(2, 2, height=height, shared_yaxes=True, horizontal_spacing=0.04)
    for number, (method, own) in enumerate(scores.groupby("method", sort=False)):
        look = {
            "y": own["row"] + 0.7 * ((number + 0.5) / methods - 0.5),
            "mode": "markers",
            "marker": {"color": colour(number), "size": 8},
            "name": plain(method),
            "legendgroup": method,
            "hoverinfo": "x+name",
        }
        bars = {"array": 100 * own["load_error_se"], "width": 0, "thickness": 1}
        figure.add_scatter(x=own["relative_rmse"], **look, **place(0, 2))
        figure.add_scatter(
            x=100 * own["load_error"], error_x=bars, showlegend=False, **look, **place(1, 2)
        )
    figure.update_yaxes(
        tickvals=list(range(len(targets))),
        ticktext=[plain(title) for title, _ in targets],
        range=[len(targets) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
        minor={"tickvals": np.arange(len(targets)) + 0.5, "showgrid": True, "gridcolor": "#c8d1da"},
    )
    label_axes(figure, place(0, 2), "RMS error over the best", None)
    label_axes(figure, place(1, 2), "load error (%)", None)
    return figure
