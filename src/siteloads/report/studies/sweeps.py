"""The page of one-variable sweeps."""

import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Items, Section, render_page
from siteloads.report.page.plot import Plot, error_bars
from siteloads.report.page.wording import rounded, with_unit
from siteloads.report.studies.shared import each_target, how_made

BANDS = (("q05", "q95"), ("q25", "q75"))


def sweeps_page(result: Table, seeds: pd.DataFrame) -> bytes:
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
        Cells(_bases(curves, result.about["features"]), labels=2),
        Items([doubt] if trained else [], "warning"),
    ]
    sections = [Section("Conditions", bases)]
    for title, rows in each_target(curves):
        own = seeds.merge(rows[["state", "target"]].head(1)) if len(seeds) else seeds
        sections.append(Section(title, [_panels(rows, own, result.units, caption)]))
    sections.append(how_made(result, f"The surrogate's method is `{result.about['method']}`."))
    return render_page("Sweeps", sections)


def _bases(curves: pd.DataFrame, features: list[str]) -> pd.DataFrame:
    lines = []
    for (state, base), rows in curves.groupby(["state", "base"], sort=False):
        line = {"Condition": base, "State": state}
        for name in features:
            held = rows.loc[rows["feature"] != name, name]
            line[name] = rounded(held.iloc[0], 3) if len(held) else "swept"
        lines.append(line)
    return pd.DataFrame(lines)


def _panels(curves: pd.DataFrame, seeds: pd.DataFrame, units: dict[str, str], caption: str) -> Plot:
    plot = Plot(caption, columns=4, height=240, shared_y=True)
    load = with_unit("load", units.get(curves["target"].iloc[0]))
    for feature in curves["feature"].unique():
        panel = plot.panel(with_unit(feature, units.get(feature)), load)
        for base, rows in curves[curves["feature"] == feature].groupby("base", sort=False):
            stretches = (rows["outside"] != rows["outside"].shift()).cumsum()
            for _, inside in rows[~rows["outside"]].groupby(stretches):
                for low, high in BANDS:
                    panel.band(inside[feature], inside[low], inside[high], base)
            panel.line(rows[feature], rows["mean"].mask(rows["outside"]), base, width=2)
            if rows["outside"].any():
                panel.line(rows[feature], rows["mean"], base, width=1, dash="dot")
            if len(seeds):
                own = seeds[(seeds["feature"] == feature) & (seeds["base"] == base)]
                dots = panel.dots(own[feature], own["mean"], base, size=7, line={"width": 1})
                spread = own["mean"] - own["q05"], own["q95"] - own["mean"]
                dots["error_y"] = error_bars(*spread, width=3, color="#1c2733")
    return plot
