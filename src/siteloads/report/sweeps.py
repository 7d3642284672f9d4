"""The page of one-variable sweeps."""

from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import colour, label_axes, panels, place, plain, with_unit
from siteloads.report.page import Block, Figure, Items, Section, Table, render_page
from siteloads.report.studies import each_target, how_made
from siteloads.report.wording import figure as rounded

COLUMNS = 4
BANDS = (("q05", "q95"), ("q25", "q75"))


def sweeps_page(result: Result, seeds: pd.DataFrame) -> bytes:
    curves = result.rows
    caption = (
        "The predicted mean, with bands that hold 50 % and 90 % of the seeds. The line is dotted "
        "outside the training bounds."
    )
    if len(seeds):
        caption += " Dots are the means of repeated seeds, and bars their 5 % to 95 % quantiles."
    trained = len(seeds) and (seeds["role"] != "test").any()
    doubt = "The surrogate learnt from the seeds shown, so their agreement flatters it."
    bases: list[Block] = [
        "Each sweep varies one feature between its bounds, and holds the others at one of these "
        "conditions. Name your own under `analysis.sweeps.through`.",
        Table(_bases(curves, result.about["features"]), labels=2),
        Items([doubt] if trained else [], "warning"),
    ]
    sections = [Section("Conditions", bases)]
    for title, rows in each_target(curves):
        own = seeds.merge(rows[["state", "target"]].head(1)) if len(seeds) else seeds
        sections.append(Section(title, [Figure(_panels(rows, own, result.units), caption)]))
    sections.append(how_made(result, f"The surrogate's method is `{result.about['method']}`."))
    return render_page("Sweeps", sections)


def _bases(curves: pd.DataFrame, features: list[str]) -> pd.DataFrame:
    lines = []
    for (state, base), rows in curves.groupby(["state", "base"], sort=False):
        line = {"Condition": base, "State": state}
        for name in features:
            held = rows.loc[rows["feature"] != name, name]
            line[name.replace("_", " ")] = rounded(held.iloc[0], 3) if len(held) else "swept"
        lines.append(line)
    return pd.DataFrame(lines)


def _panels(curves: pd.DataFrame, seeds: pd.DataFrame, units: dict[str, str]) -> Any:
    features, target = curves["feature"].unique(), curves["target"].iloc[0]
    figure = panels(len(features), COLUMNS, height=240, horizontal_spacing=0.05)
    for position, feature in enumerate(features):
        where = place(position, COLUMNS)
        for number, (base, rows) in enumerate(curves.groupby("base", sort=False)):
            look = {"name": plain(base), "legendgroup": plain(base), "showlegend": False, **where}
            _draw_curve(figure, rows[rows["feature"] == feature], number, position == 0, look)
            if len(seeds):
                own = seeds[(seeds["feature"] == feature) & (seeds["base"] == base)]
                bars = {"array": own["q95"] - own["mean"], "arrayminus": own["mean"] - own["q05"]}
                figure.add_scatter(
                    x=own[feature],
                    y=own["mean"],
                    error_y=bars | {"width": 3, "thickness": 1.2, "color": "#1c2733"},
                    mode="markers",
                    marker={"color": colour(number), "size": 7, "line": {"width": 1}},
                    **look,
                )
        load = with_unit("load", units.get(target)) if position % COLUMNS == 0 else None
        label_axes(figure, where, with_unit(feature, units.get(feature)), load)
    figure.update_yaxes(matches="y")
    return figure


def _draw_curve(
    figure: Any, rows: pd.DataFrame, number: int, in_legend: bool, look: dict[str, Any]
) -> None:
    feature, shade = rows["feature"].iloc[0], colour(number)
    stretches = (rows["outside"] != rows["outside"].shift()).cumsum()
    for _, inside in rows[~rows["outside"]].groupby(stretches):
        for low, high in BANDS:
            figure.add_scatter(
                x=np.r_[inside[feature], inside[feature][::-1]].astype("float32"),
                y=np.r_[inside[low], inside[high][::-1]].astype("float32"),
                mode="none",
                fill="toself",
                fillcolor=shade,
                opacity=0.18,
                hoverinfo="skip",
                **look,
            )
    x, mean = rows[feature].astype("float32"), rows["mean"].astype("float32")
    if rows["outside"].any():
        dotted = {"color": shade, "width": 1, "dash": "dot"}
        figure.add_scatter(x=x, y=mean, mode="lines", line=dotted, **look)
    solid = {"line": {"color": shade, "width": 2}, **look, "showlegend": in_legend}
    figure.add_scatter(x=x, y=mean.mask(rows["outside"]), mode="lines", **solid)
