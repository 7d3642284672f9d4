"""Results in words and rounded numbers, the same on the page and in the terminal."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.findings import percent
from siteloads.core.tables import Table

LONGEST_LIFE = 1000.0


def rounded(value: float, digits: int = 4) -> str:
    """To so many significant digits, with thousands apart. Nothing is a dash."""
    if math.isnan(value):
        return "–"
    if value == 0 or not 1e-4 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    value = float(f"{value:.{digits}g}")  # first, since 9.999 gains a digit
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value:,.{max(decimals, 0)}f}"


def texts(column: pd.Series, form: int | str) -> pd.Series:
    """Numbers to so many significant digits, or in a format. Nothing is a dash."""
    if isinstance(form, int):
        return column.map(lambda value: rounded(value, form))
    return column.map(lambda value: "–" if pd.isna(value) else form.format(value))


def with_unit(name: object, unit: str | None) -> str:
    return str(name) if unit in (None, "", "-") else f"{name} ({unit})"


def load_errors(scores: pd.DataFrame) -> pd.Series:
    error = texts(100 * scores["load_error"], "{:+z.1f}")
    both = error + texts(100 * scores["load_error_se"], " ± {:.1f} %")
    return both.mask(scores["load_error"].isna(), "–")


def stamp_of(result: Table) -> str:
    return f"siteloads {result.about['package_version']}, fingerprint {result.about['fingerprint']}"


def share(value: float) -> str:
    return "–" if math.isnan(value) else percent(value)


def answer_table(loads: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The title, and the text of one row for each of `lifetime_loads` or `weighted_loads`."""
    cells = {"Site": loads["site"]} if "site" in loads else {}
    cells |= {
        "Channel": loads["channel"],
        "m": texts(loads["m"], "{:g}"),
        "Load range": loads["load"].map(rounded),
        "95 % interval": _spans(map(rounded, loads["load_low"]), map(rounded, loads["load_high"])),
        "Unit": loads["unit"],
    }
    if "load_index" in loads and loads["load_index"].notna().any():
        cells["Load index"] = texts(loads["load_index"], "{:.3f}")
    if loads["damage"].notna().any():
        spans = _spans(
            map(years_text, loads["life_years_low"]), map(years_text, loads["life_years_high"])
        )
        cells["Damage"] = texts(loads["damage"], 3)
        cells["Life in years"] = [
            years_text(life) + ("" if span == "–" or life > LONGEST_LIFE else f" ({span})")
            for life, span in zip(loads["life_years"], spans, strict=True)
        ]
    if "used_share" in loads and loads["used_share"].notna().any():
        cells["Used"] = loads["used_share"].map(share)
        cells["Years left"] = loads["remaining_life_years"].map(years_text)
    first = loads.iloc[0]
    title = f"Equivalent load ranges over {first['years']:g} years, at {first['n_eq']:,.0f} cycles"
    return title, pd.DataFrame(cells).astype("str")


def score_table(scores: pd.DataFrame) -> pd.DataFrame:
    """The text of one row for each of `validation_scores`."""
    return pd.DataFrame(
        {
            "Target": scores["target"],
            "State": scores["state"],
            "Runs": texts(scores["rows"], "{:,}"),
            "R²": texts(scores["r2"], "{:.3f}"),
            "RMS error": texts(scores["rmse"], 3),
            "90 % coverage": scores["coverage_90"].map(share),
            "Load error": load_errors(scores),
        }
    )


def how_validated(scores: Table) -> str:
    if folds := scores.about["folds"]:
        return f"In {folds} folds, each run is predicted by a model that never saw its condition."
    return "Each of the table's runs is predicted by the surrogate itself."


def verdicts(loads: pd.DataFrame) -> list[str]:
    """Whether the channels that have a life last, in one sentence for all that fare alike."""
    lives, sentences = loads[loads["life_years"].notna()], []
    years = lives["years"]
    lives = lives.assign(
        lasts=lives["life_years"] >= years,
        doubt=(lives["life_years_low"] < years) & (years <= lives["life_years_high"]),
    )
    for _, own in lives.groupby(["lasts", "doubt", "design_fatigue_factor"], sort=False):
        row = own.iloc[0]
        words = ("lasts", "last") if row["lasts"] else ("does not last", "do not last")
        sentences.append(
            f"{together(list(own['channel']))} {words[len(own) > 1]} {row['years']:g} years with a "
            f"design fatigue factor of {row['design_fatigue_factor']:g}"
            f"{', but the interval spans both outcomes' if row['doubt'] else ''}."
        )
    return sentences


def shortfalls(loads: pd.DataFrame) -> list[str]:
    """How far each short life is off, for estimators whose damage goes with the load's own m."""
    return [
        f"For {row['channel']} to last, "
        f"{must_fall((row['life_years'] / row['years']) ** (1 / row['m']))}."
        for row in loads[loads["life_years"] < loads["years"]].to_dict("records")
    ]


def must_fall(factor: float) -> str:
    return f"all its ranges would have to fall by {percent(1 - factor)}"


def together(texts: Sequence[str]) -> str:
    """As 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def sentences_of(findings: pd.DataFrame, level: str) -> list[str]:
    """Each text once, after the channels that it is about."""
    texts = findings[findings["level"] == level].groupby("text", sort=False)["channel"]
    return [f"{listing(own.unique())}: {text}" if own.iloc[0] else str(text) for text, own in texts]


def split_common(findings: pd.DataFrame, sites: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The findings that hold at every site, and the others."""
    places = findings.groupby(["channel", "text"])["site"].transform("nunique")
    common = (findings["site"] == "") | ((places == sites) & (sites > 1))
    return findings[common], findings[~common]


def notes_of(findings: pd.DataFrame) -> list[str]:
    """Every note of `lifetime_findings`, those of all sites first."""
    common, others = split_common(findings, findings["site"][findings["site"] != ""].nunique())
    return sentences_of(common, "note") + [
        f"{site}: {sentence}"
        for site, own in others.groupby("site", sort=False)
        for sentence in sentences_of(own, "note")
    ]


def years_text(life: float) -> str:
    return f"over {LONGEST_LIFE:,.0f}" if life > LONGEST_LIFE else rounded(life, 3)


def _spans(lows: Iterable[str], highs: Iterable[str]) -> list[str]:
    return [
        low if low == "–" else f"{low} to {high}" for low, high in zip(lows, highs, strict=True)
    ]
