"""The diagnostics of a cyclic model (Mackay et al. 2026, Figures 1 to 6)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import GREY, colour, label_axes, panels, place, with_unit
from siteloads.report.page import Block, Figure, Heading, Section, Table
from siteloads.report.validation import agreement
from siteloads.report.wording import figure
from siteloads.surrogates.cycles.validation import TWO_SLOPES

MOST_POINTS = 600
CONDITION = {"wind_speed": "{:.1f} m/s", "hs": "Hs {:.1f} m", "tp": "Tp {:.0f} s"}


def validation_section(tables: Mapping[str, Result]) -> Section:
    scores, runs, exceedance = (tables[name].rows for name in ("scores", "runs", "exceedance"))
    blocks: list[Block] = [
        f"Predicted against counted, in {tables['scores'].about['how']}. Soil damage is that of "
        "one run, at the capacity that gives the harshest run about 0.3. The two slopes are 3 and "
        "5, with half the damage on either side of the knee. A perfect model's error is 1 times "
        "the scatter."
    ]
    for channel, own in scores.groupby("channel", sort=False):
        kinds = np.where(own["quantity"] == TWO_SLOPES, "knee", "capacity")
        cells = {
            "Quantity": own["quantity"],
            "At": [
                "" if np.isnan(x) else f"{kind} {figure(x)} {unit}"
                for kind, x, unit in zip(kinds, own["setting"], own["unit"], strict=True)
            ],
            "Error of the sum": own["sum_error"].map(
                lambda x: "–" if np.isnan(x) else f"{100 * x:+.1f} %"
            ),
            "By chance": own["sum_noise"].map(
                lambda x: "–" if np.isnan(x) else f"±{100 * x:.1f} %"
            ),
            "RMS error": own["rms_error"].map(lambda x: figure(x, 3)),
            "Seed scatter": own["seed_scatter"].map(lambda x: figure(x, 3)),
            "Times the scatter": own["scatter_ratio"].map(lambda x: figure(x, 3)),
        }
        blocks += [
            Heading(str(channel)),
            Table(pd.DataFrame(cells), labels=2),
            Figure(_parity(runs[runs["channel"] == channel]), "Each point is one run."),
            Figure(
                _exceedance(exceedance[exceedance["channel"] == channel]),
                "From a mild condition to the harshest, with the seeds pooled.",
            ),
        ]
    return Section("The cyclic model against counting", blocks)


def _parity(runs: pd.DataFrame) -> Any:
    points = runs.rename(columns={"quantity": "target", "counted": "x", "predicted": "y"})
    step = -(-points["target"].value_counts().max() // MOST_POINTS)
    shown = points[points.groupby("target").cumcount() % step == 0]
    plot = agreement(shown, dict.fromkeys(points["target"]), size=4)
    return plot.update_xaxes(exponentformat="e").update_yaxes(exponentformat="e")


def _exceedance(table: pd.DataFrame) -> Any:
    conditions = [own for _, own in table.groupby("panel", sort=False)]
    titles = [
        ", ".join(form.format(own[name].iloc[0]) for name, form in CONDITION.items() if name in own)
        for own in conditions
    ]
    plot = panels(len(conditions), 4, height=250, titles=titles)
    for position, own in enumerate(conditions):
        where, seen = place(position, 4), own[own["counted"] > 0]
        shared = {"showlegend": position == 0, **where}
        dots = {"mode": "markers", "marker": {"color": GREY, "size": 4}, "legendgroup": "counted"}
        plot.add_scatter(x=seen["range"], y=seen["counted"], name="counted", **dots, **shared)
        for number, name in enumerate(("spectrum", "published")):
            if own[name].notna().any():
                line = {"color": colour(number), "width": 1.5}
                plot.add_scatter(
                    x=own["range"], y=own[name], line=line, name=name, legendgroup=name, **shared
                )
        limits = np.log10([seen["counted"].min() / 3, 2 * seen["counted"].max()])
        plot.update_yaxes(type="log", range=limits, dtick=1, **where)
        unit = with_unit("Range", own["unit"].iloc[0])
        label_axes(plot, where, unit, None if position else "Cycles per hour above")
    return plot
