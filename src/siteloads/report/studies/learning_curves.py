"""The page that answers how many more simulations are needed."""

import math

import numpy as np
import pandas as pd

from siteloads.analysis.curves import FURTHEST
from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Section, render_page
from siteloads.report.page.plot import GREY, Plot, error_bars
from siteloads.report.page.wording import rounded, share, texts, with_unit
from siteloads.report.studies.shared import each_target, how_made

ENDS = ("", "_low", "_high")


def curves_page(result: Table, needs: pd.DataFrame) -> bytes:
    curves = result.rows
    answer: list[Block] = [
        f"The goal is that the model's own RMS error, apart from the scatter between seeds, is "
        f"{share(needs['goal'].iloc[0])} of the mean load. Set it as "
        f"`analysis.learning_curves.goal`. {_verdict(needs)}",
        _cells(needs),
        "Brackets hold 90 % intervals. Errors at single conditions partly cancel over a site, so "
        "the interval of a lifetime load is usually narrower than the model's own error.",
    ]
    caption = (
        "The error of the power-mean load on the held-out runs. The luck of their seeds shifts a "
        "whole repeat up or down."
    )
    in_percent = curves.assign(load_error=100 * curves["load_error"])
    figures: list[Block] = [_errors(curves, needs)]
    figures.append(_panels(in_percent, "load_error", "load error (%)", caption))
    if "d_w2" in curves:
        caption = "The distance to the test conditions' repeated seeds."
        figures.append(_panels(curves.dropna(subset="d_w2"), "d_w2", "d_W2", caption))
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


def _cells(needs: pd.DataFrame) -> Cells:
    def more(row: pd.Series) -> str:
        middle, low, high = (_more(row[f"runs_needed{end}"], row["runs"]) for end in ENDS)
        return middle if low == high else f"{middle} ({low} to {high})"

    labels = ["target", "state"] if needs["state"].nunique() > 1 else ["target"]
    error, low, high = (texts(100 * needs[f"model_error{end}"], "{:.1f}") for end in ENDS)
    cells = {name.capitalize(): needs[name] for name in labels} | {
        "Runs": texts(needs["runs"], "{:,}"),
        "RMS error": (needs["rmse"] / needs["mean_load"]).map(share),
        "With twice the runs": (needs["rmse_2x"] / needs["mean_load"]).map(share),
        "The model's own error": error + " % (" + low + " to " + high + ")",
        "More runs needed": needs.apply(more, axis=1),
    }
    return Cells(cells, len(labels), marked=needs["runs_needed"] > needs["runs"])


def _panels(curves: pd.DataFrame, column: str, label: str, caption: str, further: int = 1) -> Plot:
    plot = Plot(caption, columns=3)
    for title, rows in each_target(curves):
        panel = plot.panel("runs", label or with_unit("RMS error", rows["unit"].iloc[0]), title)
        for _, own in rows.groupby("repeat"):
            panel.line(own["runs"], own[column], "a repeat", dots=5, width=1)
        ends = np.log10([rows["runs"].min() / 1.3, 1.3 * further * rows["all_runs"].iloc[0]])
        ticks = np.outer(10 ** np.arange(7), [1, 3]).ravel()
        panel.x |= {"type": "log", "range": ends.tolist(), "tickvals": ticks}
    return plot


def _errors(curves: pd.DataFrame, needs: pd.DataFrame) -> Plot:
    caption = (
        "The RMS error on held-out runs, and its forecast for the present runs and for two and "
        "four times as many. It cannot fall below the scatter between seeds."
    )
    plot = _panels(curves, "rmse", "", caption, further=4)
    for panel, (_, row) in zip(plot.panels, needs.iterrows(), strict=True):
        runs, names = row["runs"] * np.array([1, 2, 4]), ("rmse", "rmse_2x", "rmse_4x")
        middle, low, high = np.array([[row[name + end] for name in names] for end in ENDS])
        forecast = panel.line(runs, middle, "forecast", dots=6, dash="dot")
        forecast["error_y"] = error_bars(middle - low, high - middle, width=4)
        floor = [1, 10 * runs[-1]], [row["scatter"]] * 2
        panel.line(*floor, "scatter between seeds, as fitted", color=GREY, dash="dash", width=1)
    return plot
