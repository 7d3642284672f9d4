"""What governs a life that is too short, in words."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from siteloads.report.assessment.standing import place_of
from siteloads.report.page.wording import must_fall, rounded, share, together, years_text

SPANS = {"wind_speed": ("wind", "m/s"), "hs": ("Hs", "m"), "tp": ("Tp", "s")}
PARTS = {
    "operating": "in operation",
    "idling": "while idling",
    "added": "by events and long cycles",
}
NOTABLE = 0.005  # of the damage


def short_lives(details: pd.DataFrame, *, every: bool = True, placed: bool = True) -> list[str]:
    """Two sentences for each detail that fails its check at a place, the shortest life first.

    A farm's detail is told at its worst turbine. Without `every`, each place has only its first.
    """
    if details.empty:
        return []
    lines = []
    for place, own in details.groupby(place_of(details), sort=False):
        short = own[own["utilisation"] > 1].sort_values("life_years", kind="stable")
        for row in short.drop_duplicates("detail").to_dict("records")[: None if every else 1]:
            name, alike = row["detail"], own["detail"] == row["detail"]
            if (turbines := alike.sum()) > 1:
                failing = (short["detail"] == name).sum()
                name += f" is short at {failing} of {turbines} turbines, and at {row['turbine']}"
            lines.append(f"{place}: " * placed + f"{name} {_stress(row)} {damage_in_words(row)}")
    return lines


def _stress(row: Mapping[Any, Any]) -> str:
    stress, allowed = (rounded(row[x], 3) for x in ("stress_range", "allowed_stress_range"))
    unit = f" {row['stress_unit']}".rstrip()
    return (
        f"lasts {years_text(row['life_years'])} of {row['years']:g} years: its equivalent range at "
        f"{row['n_eq']:,.0f} cycles is {stress}{unit}, and its curve allows {allowed} with a "
        f"design fatigue factor of {row['design_fatigue_factor']:g}, so "
        f"{must_fall(row['load_factor'])}."
    )


def damage_in_words(row: Mapping[Any, Any], *, parts: bool = True) -> str:
    """Of a detail: the `parts` of the life that do its damage, and the conditions that do most."""
    shares = {words: row[f"{part}_damage_share"] for part, words in PARTS.items()}
    notable = [(words, x) for words, x in shares.items() if x >= NOTABLE]
    done = [f"{share(x)}{' is done' * (not i)} {words}" for i, (words, x) in enumerate(notable)]
    spans = [
        f"{words} of {row[f'{name}_from']:g} to {row[f'{name}_to']:g} {unit}"
        for name, (words, unit) in SPANS.items()
        if not math.isnan(row[f"{name}_from"])
    ]
    clauses = [together(done)] * (parts or not spans)
    if spans:
        clauses.append(
            f"{share(row['governing_damage_share'])} comes from the "
            f"{share(row['governing_time_share'])} of the time with {together(spans)}"
        )
    return f"Of its damage, {'; '.join(clauses)}."
