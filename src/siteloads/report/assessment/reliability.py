"""Each detail's design check, and its reliability index against the year."""

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.lifetime.reliability import LAST_YEAR, Reliability
from siteloads.report.page.document import Block, Cells, Heading, Section
from siteloads.report.page.plot import GREY, Plot
from siteloads.report.page.wording import share, texts

HIGHEST = 8.0  # the first years' indices are far higher, and mean nothing
TERMS = {
    "capacity": "Miner's sum at failure",
    "sn_curve": "S-N curve",
    "stress": "Stress",
    "concentration": "Stress concentration",
    "surrogate": "Surrogate",
    "climate": "Climate",
}
JCSS = "after the JCSS Probabilistic Model Code"
STATED = {
    "capacity_cov": ("Miner's sum at failure: coefficient of variation", JCSS),
    "stress_cov": ("Stress: coefficient of variation", JCSS),
    "concentration_cov": ("Stress concentration: coefficient of variation", JCSS),
    "log_a_std": ("Standard deviation of log10 a", JCSS),
    "log_a_margin": ("Of those, from the mean curve to the given one", JCSS),
    "target": ("Target of the annual index", "IEC 61400-1; DNV-ST-0119 has 3.7 or 4.3"),
}


def reliability(details: pd.DataFrame, by_year: pd.DataFrame) -> Section:
    """Of a farm it shows, for each detail, the turbine with the lowest index."""
    if details.empty:
        return Section("Reliability")
    years = details["years"].iloc[0]
    keys = [name for name in ("site", "layout", "detail") if name in details]
    shown = details.loc[details.groupby(keys, sort=False)["beta"].idxmin()]
    labels = {name.capitalize(): shown[name] for name in keys}
    text = (
        "The design check asks that Miner's sum times the design fatigue factor (DFF) be at most "
        "1; a question mark says that the interval spans both outcomes. The reliability index β "
        f"has no such factor. It is that of failure within {years:g} years, and the annual β that "
        "of failure in the last of them, given none before. Every year does the long-term mean "
        "damage, and no inspection is counted. Rows marked ▲ fail the check or miss the target."
    )
    if len(shown) < len(details):
        labels["Turbine"] = shown["turbine"]
        text += " Each detail is shown at the turbine where its β is lowest."
    place = [name for name in (*keys, "turbine") if name in details]
    blocks: list[Block] = [
        text,
        _checks(shown, labels),
        _against_the_year(shown[[*place, "target"]].merge(by_year, on=place), years),
        Heading("Shares of the uncertainty"),
        "Each one's share of the variance at the design point. The surrogate and the climate are "
        "the terms of the damage's own interval.",
        Cells(labels | {x: shown[f"{n}_share"].map(share) for n, x in TERMS.items()}, len(labels)),
        Heading("What was taken"),
        _stated(details.drop_duplicates("detail")),
        "The defaults are for welded steel. They follow open sources that cite these documents, "
        "and the result is no certificate.",
    ]
    return Section("Reliability", blocks)


def _checks(rows: pd.DataFrame, labels: dict[str, pd.Series]) -> Cells:
    damage, low, high = (texts(rows[f"damage{end}"], 3) for end in ("", "_low", "_high"))
    fails, first = rows["utilisation"] > 1, rows["year_below_target"]
    factor = rows["design_fatigue_factor"]
    spans = (factor * rows["damage_low"] <= 1) & (factor * rows["damage_high"] > 1)
    outcome = np.char.add(np.where(fails, " fails", " passes"), np.where(spans, "?", ""))
    cells = labels | {
        "Damage (95 %)": damage + " (" + low + " to " + high + ")",
        "DFF × damage": texts(rows["utilisation"], 3) + outcome,
        "β": texts(rows["beta"], "{:z.2f}"),
        "Annual β": texts(rows["annual_beta"], "{:z.2f}"),
        "Target": texts(rows["target"], "{:g}"),
        "Below it in year": texts(first, "{:.0f}").mask(np.isinf(first), f"over {LAST_YEAR}"),
    }
    return Cells(cells, len(labels), fails | (first <= np.ceil(rows["years"])))


def _against_the_year(by_year: pd.DataFrame, years: float) -> Plot:
    caption = "The level line is the target, and the upright one the end of the design life."
    plot = Plot(caption, columns=4 if by_year["detail"].nunique() > 1 else 2, height=210)
    for detail, own in by_year.groupby("detail", sort=False):
        for column, label in (("annual_beta", "Annual β"), ("beta", "Cumulative β")):
            panel, target = plot.panel("Year", label, detail), own["target"].iloc[0]
            for names, curve in own.groupby(list(own.filter(["site", "layout"])), sort=False):
                panel.line(curve["year"], curve[column], ", ".join(map(str, names)))
            low = min(own[column].min(), target) - 0.3
            high = max(min(own[column].max(), max(HIGHEST, own[column].min() + 2)), target) + 0.3
            panel.line([years, years], [low, high], color=GREY, dash="dot", width=1)
            panel.y["range"] = [low, high]
            if column == "annual_beta":
                panel.rule(target)
    return plot


def _stated(rows: pd.DataFrame) -> Cells:
    cells = []
    for key, (words, source) in STATED.items():
        default = getattr(Reliability(), key)
        others = rows[rows[key] != default].groupby(key, sort=False)["detail"]
        stated = "; ".join(f"{value:g} for {listing(own)}" for value, own in others)
        row = {"What": words, "Default": f"{default:g}", "Its source": source}
        cells.append(row | {"Stated instead": stated or "–"})
    return Cells(cells, labels=4)
