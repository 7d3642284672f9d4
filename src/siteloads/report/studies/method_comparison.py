"""The page that compares methods."""

import numpy as np
import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Heading, Items, Section, render_page
from siteloads.report.page.plot import Plot, error_bars
from siteloads.report.page.wording import load_errors, share, texts, with_unit
from siteloads.report.studies.shared import each_target, how_made


def comparison_page(result: Table) -> bytes:
    scores = result.rows
    ratios = np.exp(np.log(scores["relative_rmse"]).groupby(scores["method"]).mean()).sort_values()
    answer: list[Block] = [
        f"Over all targets, `{ratios.index[0]}` has the lowest RMS error on held-out runs. Choose "
        "a method with `surrogate.method`; `auto` chooses for each target.",
        Items(result.findings.notes, "warning"),
        Cells(_summary(scores, ratios)),
        _errors(scores),
    ]
    details: list[Block] = []
    for title, rows in each_target(scores):
        details += [Heading(title), Cells(_cells(rows.sort_values("rmse")))]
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


def _summary(scores: pd.DataFrame, ratios: pd.Series) -> pd.DataFrame:
    """In the order of `ratios`, each method's geometric mean of `relative_rmse`."""
    scores = scores.assign(best=scores["relative_rmse"] == 1, size=scores["load_error"].abs())
    methods = scores.groupby("method")
    cells = {
        "RMS error over the best": texts(ratios, "{:.2f}"),
        "Targets where best": methods["best"].sum(),
        "Largest load error": methods["size"].max().map(share),
        "90 % coverage": methods["coverage_90"].mean().map(share),
        "Seconds to fit": texts(methods["seconds"].first(), 2),
    }
    return pd.DataFrame(cells, ratios.index).reset_index(names="Method")


def _cells(rows: pd.DataFrame) -> dict[str, pd.Series]:
    cells = {
        "Method": rows["method"],
        with_unit("RMS error", rows["unit"].iloc[0]): texts(rows["rmse"], 3),
        "R²": texts(rows["r2"], "{:.3f}"),
        "90 % coverage": rows["coverage_90"].map(share),
        "Load error": load_errors(rows),
    }
    if "d_w2" in rows and rows["d_w2"].notna().any():
        cells["R² of the seeds' mean"] = texts(rows["r2_mean"], "{:.3f}")
        cells["R² of their deviation"] = texts(rows["r2_stddev"], "{:.3f}")
        cells["d_W2"] = texts(rows["d_w2"], 2)
    return cells


def _errors(scores: pd.DataFrame) -> Plot:
    caption = (
        "Left: the RMS error over that of the target's best method. Right: the error of the "
        "power-mean load, which is what a lifetime load depends on, with its standard error."
    )
    targets, methods = list(each_target(scores)), scores["method"].nunique()
    scores = pd.concat(rows.assign(row=row) for row, (_, rows) in enumerate(targets))
    plot = Plot(caption, columns=2, height=60 + len(targets) * (14 + 8 * methods), shared_y=True)
    left, right = plot.panel("RMS error over the best"), plot.panel("load error (%)")
    for panel in plot.panels:
        panel.name_rows([title for title, _ in targets])
    for number, (method, own) in enumerate(scores.groupby("method", sort=False)):
        rows, error = own["row"] + 0.7 * ((number + 0.5) / methods - 0.5), own["load_error_se"]
        left.dots(own["relative_rmse"], rows, method, size=8)["hoverinfo"] = "x+name"
        dots = right.dots(100 * own["load_error"], rows, method, size=8)
        dots |= {"error_x": error_bars(100 * error, 100 * error), "hoverinfo": "x+name"}
    return plot
