"""The page of the mean extremes."""

import pandas as pd

from siteloads.core.tables import Table
from siteloads.lifetime.estimators.extremes import EXTREMES
from siteloads.lifetime.estimators.extremes_checks import NEAR
from siteloads.report.page.document import Block, Cells, Items, Section, render_page
from siteloads.report.page.plot import Plot
from siteloads.report.page.wording import rounded, share, texts, with_unit
from siteloads.report.studies.shared import how_made


def extremes_page(result: Table, scores: pd.DataFrame, near: pd.DataFrame) -> bytes:
    loads, about = result.rows, result.about
    answer: list[Block] = [
        "The mean over seeds of each run's maximum and minimum under the IEC extreme turbulence "
        "model, at the wind speed where it is most extreme. No safety factor is applied.",
        _governing(loads),
        Items(result.findings.warnings, "warning"),
        _over_wind_speed(loads, near),
    ]
    validation: list[Block] = [
        f"Each run is predicted by a surrogate ({about['method']}) that has not seen it, in "
        f"{about['folds']} folds. R² and RMSE include the scatter between seeds. The bias is the "
        "predicted mean less the runs near the load case, with its 95 % half-width.",
        _scores(scores, loads),
    ]
    page = [Section("Answers", answer), Section("Cross-validation", validation)]
    made = how_made(result, title="Assumptions")
    return render_page("Mean extremes under extreme turbulence", [*page, made])


def _governing(loads: pd.DataFrame) -> Cells:
    rows, incomplete = [], []
    for (name, channel), own in loads.groupby(["design_class", "channel"]):
        row = {"Class": name, "Channel": channel, "Unit": own["unit"].iloc[0]}
        inside, speeds = own["wind_speed"][own["outside"] == ""], own["wind_speed"]
        incomplete.append(bool(own["mean"].isna().any()))
        for extreme, title in (("max", "Maximum"), ("min", "Minimum")):
            line = own[own["extreme"] == extreme]
            # The most extreme of some wind speeds would pass for that of all.
            if line.empty:
                row[title] = "–"
            elif line["mean"].isna().any():
                row[title] = "outside the table" if len(inside) < len(speeds) else "withheld"
            else:
                worst = line.iloc[(EXTREMES[extreme] * line["mean"]).argmax()]
                row[title] = f"{rounded(worst['mean'])} at {worst['wind_speed']:g} m/s"
        row["Wind speeds inside the table"] = f"{inside.nunique()} of {speeds.nunique()}"
        rows.append(row)
    return Cells(rows, labels=3, marked=incomplete)


def _scores(scores: pd.DataFrame, loads: pd.DataFrame) -> Cells:
    units = dict(zip(loads["channel"] + "_" + loads["extreme"], loads["unit"], strict=True))
    cells = {
        "Class": scores["design_class"],
        "Target": scores["target"],
        "Unit": scores["target"].map(units),
        "R²": texts(scores["r2"], "{:.3f}"),
        "RMSE": texts(scores["rmse"], 3),
        "90 % coverage": scores["coverage_90"].map(share),
        "Runs near": texts(scores["near_runs"], "{:,}"),
    }
    for kind, title in (("near", "Bias there"), ("governing", "At the governing wind speed")):
        bias, half_width = (texts(scores[f"{kind}_{name}"], 2) for name in ("bias", "half_width"))
        cells[title] = bias + " ± " + half_width
    return Cells(cells, labels=3)


def _over_wind_speed(loads: pd.DataFrame, near: pd.DataFrame) -> Plot:
    caption = (
        "Lines are the mean extremes, dotted where extrapolated or withheld. Grey dots are single "
        f"runs within {100 * NEAR:g} % of that turbulence, whatever their other features."
    )
    plot = Plot(caption, columns=2, height=290)
    for channel, own in loads.groupby("channel", sort=False):
        unit = with_unit("Mean extreme", own["unit"].iloc[0])
        panel = plot.panel("Wind speed (m/s)", unit, channel)
        runs = near[near["target"].isin([f"{channel}_max", f"{channel}_min"])]
        runs = runs.drop_duplicates(["wind_speed", "simulated"])
        panel.dots(runs["wind_speed"], runs["simulated"], size=3, opacity=0.5)
        for (name, _), line in own.groupby(["design_class", "extreme"], sort=False):
            speed, whole = line["wind_speed"], line["mean"].fillna(line["extrapolated_mean"])
            panel.line(speed, line["mean"], f"Class {name}", dots=5, width=2)
            panel.line(speed, whole, f"Class {name}", dash="dot")["hoverinfo"] = "skip"
    return plot
