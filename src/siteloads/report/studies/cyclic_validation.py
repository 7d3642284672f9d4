"""The diagnostics of a cyclic model (Mackay et al. 2026, Figures 1 to 6)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.assessment.validation import agreement
from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.plot import GREY, Plot
from siteloads.report.page.wording import rounded, texts, with_unit
from siteloads.surrogates.cycles.validation import TWO_SLOPES

MOST_POINTS = 600
CONDITION = {"wind_speed": "{:.1f} m/s", "hs": "Hs {:.1f} m", "tp": "Tp {:.0f} s"}


def validation_section(tables: Mapping[str, Table]) -> Section:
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
                "" if np.isnan(x) else f"{kind} {rounded(x)} {unit}"
                for kind, x, unit in zip(kinds, own["setting"], own["unit"], strict=True)
            ],
            "Error of the sum": texts(100 * own["sum_error"], "{:+z.1f} %"),
            "By chance": texts(100 * own["sum_noise"], "±{:.1f} %"),
            "RMS error": texts(own["rms_error"], 3),
            "Seed scatter": texts(own["seed_scatter"], 3),
            "Times the scatter": texts(own["scatter_ratio"], 3),
        }
        blocks += [Heading(str(channel)), Cells(cells, labels=2)]
        blocks.append(_parity(runs[runs["channel"] == channel]))
        blocks.append(_exceedance(exceedance[exceedance["channel"] == channel]))
    return Section("The cyclic model against counting", blocks)


def _parity(runs: pd.DataFrame) -> Plot:
    points = runs.rename(columns={"quantity": "target"})
    step = -(-points["target"].value_counts().max() // MOST_POINTS)
    shown = points[points.groupby("target").cumcount() % step == 0]
    units = dict.fromkeys(points["target"])
    plot = agreement(shown, "counted", "predicted", units, "Each point is one run.")
    for panel in plot.panels:
        panel.x["exponentformat"] = panel.y["exponentformat"] = "e"
    return plot


def _exceedance(table: pd.DataFrame) -> Plot:
    plot = Plot("From a mild condition to the harshest, with the seeds pooled.", columns=4)
    for _, own in table.groupby("panel", sort=False):
        first, seen = own.iloc[0], own[own["counted"] > 0]
        title = ", ".join(form.format(first[x]) for x, form in CONDITION.items() if x in own)
        panel = plot.panel(with_unit("Range", first["unit"]), "Cycles per hour above", title)
        panel.dots(seen["range"], seen["counted"], "counted", color=GREY, size=4)
        for name in ("spectrum", "published"):
            if own[name].notna().any():
                panel.line(own["range"], own[name], name)
        limits = np.log10([seen["counted"].min() / 3, 2 * seen["counted"].max()])
        panel.y |= {"type": "log", "range": limits.tolist(), "dtick": 1}
    return plot
