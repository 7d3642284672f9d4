"""The page of the mean extremes."""

from typing import Any

import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.lifetime.estimators.extremes import EXTREMES, NEAR
from siteloads.report import figures
from siteloads.report.page import Figure, Items, Section, Table, render_page
from siteloads.report.studies import how_made
from siteloads.report.wording import figure, share

COLUMNS = 2


def extremes_page(result: Result, scores: pd.DataFrame, near: pd.DataFrame) -> bytes:
    loads, about = result.rows, result.about
    governing, incomplete = _governing(loads)
    answer = Section(
        "Answers",
        [
            "The mean over seeds of each run's maximum and minimum under the IEC extreme "
            "turbulence model, at the wind speed where it is most extreme. No safety factor is "
            "applied.",
            Table(governing, labels=3, marked=incomplete),
            Items(result.findings.warnings, "warning"),
            Figure(
                _over_wind_speed(loads, near),
                "Lines are the mean extremes, dotted where they are extrapolated. Grey dots are "
                f"single runs within {100 * NEAR:g} % of that turbulence, whatever their other "
                "features.",
            ),
        ],
    )
    validation = Section(
        "Cross-validation",
        [
            f"Each run is predicted by a surrogate ({about['method']}) that has not seen it, in "
            f"{about['folds']} folds. R² and RMSE include the scatter between seeds. The bias is "
            "the predicted mean less the runs near the load case, with its 95 % half-width.",
            Table(_scores(scores, loads), labels=3),
        ],
    )
    return render_page(
        "Mean extremes under extreme turbulence",
        [answer, validation, how_made(result, title="Assumptions")],
    )


def _governing(loads: pd.DataFrame) -> tuple[pd.DataFrame, list[bool]]:
    rows, incomplete = [], []
    for (name, channel), own in loads.groupby(["design_class", "channel"]):
        row = {"Class": name, "Channel": channel, "Unit": own["unit"].iloc[0]}
        inside, speeds = own["wind_speed"][own["outside"] == ""], own["wind_speed"]
        incomplete.append(len(inside) < len(speeds))
        for extreme, title in (("max", "Maximum"), ("min", "Minimum")):
            line = own[own["extreme"] == extreme]
            # The most extreme of some wind speeds would pass for that of all.
            row[title] = "outside the table" if len(line) else "–"
            if len(line) and not incomplete[-1]:
                worst = line.iloc[(EXTREMES[extreme] * line["mean"]).argmax()]
                row[title] = f"{figure(worst['mean'])} at {worst['wind_speed']:g} m/s"
        row["Wind speeds inside the table"] = f"{inside.nunique()} of {speeds.nunique()}"
        rows.append(row)
    return pd.DataFrame(rows), incomplete


def _scores(scores: pd.DataFrame, loads: pd.DataFrame) -> pd.DataFrame:
    units = dict(zip(loads["channel"] + "_" + loads["extreme"], loads["unit"], strict=True))

    def bias(kind: str) -> list[str]:
        spans = zip(scores[f"{kind}_bias"], scores[f"{kind}_half_width"], strict=True)
        return [f"{figure(mean, 2)} ± {figure(half, 2)}" for mean, half in spans]

    return pd.DataFrame(
        {
            "Class": scores["design_class"],
            "Target": scores["target"],
            "Unit": scores["target"].map(units),
            "R²": scores["r2"].map("{:.3f}".format),
            "RMSE": scores["rmse"].map(lambda value: figure(value, 3)),
            "Runs in the 90 % interval": scores["coverage_90"].map(share),
            "Runs near": scores["near_runs"].map("{:,}".format),
            "Bias there": bias("near"),
            "At the governing wind speed": bias("governing"),
        }
    )


def _over_wind_speed(loads: pd.DataFrame, near: pd.DataFrame) -> Any:
    channels = list(loads.groupby("channel", sort=False))
    titles = [figures.plain(name) for name, _ in channels]
    plot = figures.panels(len(channels), COLUMNS, 290, titles)
    for position, (channel, own) in enumerate(channels):
        where = figures.place(position, COLUMNS)
        runs = near[near["target"].isin([f"{channel}_max", f"{channel}_min"])]
        runs = runs.drop_duplicates(["wind_speed", "simulated"])
        plot.add_scatter(
            x=runs["wind_speed"],
            y=runs["simulated"],
            mode="markers",
            marker={"color": figures.GREY, "size": 3, "opacity": 0.5},
            hoverinfo="skip",
            showlegend=False,
            **where,
        )
        for number, (name, of_class) in enumerate(own.groupby("design_class", sort=False)):
            look = {"name": f"Class {name}", "legendgroup": name, **where}
            colour = figures.colour(number)
            for count, (_, line) in enumerate(of_class.groupby("extreme")):
                plot.add_scatter(
                    x=line["wind_speed"],
                    y=line["mean"].fillna(line["extrapolated_mean"]),
                    mode="lines",
                    line={"color": colour, "dash": "dot", "width": 1.5},
                    hoverinfo="skip",
                    showlegend=False,
                    **look,
                )
                plot.add_scatter(
                    x=line["wind_speed"],
                    y=line["mean"],
                    mode="lines+markers",
                    line={"color": colour},
                    marker={"size": 5},
                    showlegend=position == count == 0,
                    **look,
                )
        unit = figures.with_unit("Mean extreme", own["unit"].iloc[0])
        figures.label_axes(plot, where, "Wind speed (m/s)", unit)
    return plot
