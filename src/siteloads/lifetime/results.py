"""Loads as the rows of a result, with their damage and life."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.lifetime.load import equivalent_over_life
from siteloads.lifetime.settings import LifetimeSettings

_IN_LOAD_UNITS = ("load", "load_low", "load_high")


def result_row(
    channel: str,
    load: float,
    interval: Sequence[float],
    m: float,
    unit: str | None,
    life: LifetimeSettings,
) -> dict[str, Any]:
    """The columns that every estimator gives. Damage is that of the shortest-lived detail.

    D = n_eq / N(S(load)). It is NaN unless the channel's details all have the load's own slope.
    """
    details, loads = life.details_on(channel), (load, *interval)
    detail = max(
        details if all(one.has_one_slope(m) for one in details) else [],
        key=lambda one: one.design_fatigue_factor * one.damage(1.0, 1.0, unit or ""),
        default=None,
    )
    damages = [
        detail.damage(one, life.n_eq, unit or "") if detail and one >= 0 else np.nan
        for one in loads
    ]
    return (
        {"channel": channel, **dict(zip(_IN_LOAD_UNITS, loads, strict=True))}
        | {"unit": unit or "", "m": m, "n_eq": life.n_eq, "years": life.years}
        | damage_and_life(damages, detail.design_fatigue_factor if detail else np.nan, life.years)
    )


def row_of_rates(
    channel: str, rates: Sequence[float], m: float, unit: str | None, life: LifetimeSettings
) -> dict[str, Any]:
    """`result_row` from Σ w DEL^m and the two ends of its interval."""
    load, *interval = (equivalent_over_life(rate, m, life) for rate in rates)
    return result_row(channel, load, interval, m, unit, life)


def beyond_one_del(life: LifetimeSettings, exponents: Mapping[str, float]) -> list[str]:
    """Notes for an estimator that has one DEL of each channel, with these exponents."""
    return left_out(life) + [
        f"{channel} has no damage here, since the S-N curve of {name} needs DELs at other "
        "exponents. The pipeline lifetime_assessment gives it."
        for name, detail in life.details.items()
        if (channel := life.channel_of(name)) in exponents
        and not detail.has_one_slope(exponents[channel])
    ]


def left_out(life: LifetimeSettings) -> list[str]:
    """A note for an estimator that sums the runs' own cycles, if the settings ask for more."""
    text = "This leaves out `events` and `long_cycles`. The pipeline lifetime_assessment adds them."
    return [text] * bool(life.events or life.long_cycles)


def damage_and_life(damages: Sequence[float], factor: float, years: float) -> dict[str, float]:
    """From the Miner sum D over `years` and the ends of its interval: life = years / (DFF · D)."""
    damage, low, high = np.array(damages, dtype=float)
    with np.errstate(divide="ignore"):
        lives = years / (factor * np.array([damage, high, low]))
    return {
        "damage": damage,
        "damage_low": low,
        "damage_high": high,
        "design_fatigue_factor": factor,
        **dict(zip(("life_years", "life_years_low", "life_years_high"), lives, strict=True)),
    }


def findings_table(
    findings: Mapping[str, Findings], checks: Sequence[str] = (), source: str = ""
) -> pd.DataFrame:
    """Rows of `channel`, `level` and `text`. What is said under '' is not repeated for a name."""
    rows = [("", "check", text) for text in checks] + [("", "input", source)] * bool(source)
    for name, own in findings.items():
        said = (own.without(findings[""]) if name else own).copy()
        rows += [(name, "warning", text) for text in said.warnings]
        rows += [(name, "note", text) for text in said.notes]
    return pd.DataFrame(rows, columns=["channel", "level", "text"])


def with_load_index(loads: pd.DataFrame, reference: str | None) -> pd.DataFrame:
    """With each load over the same channel's at the reference site, in free wind."""
    there = loads[loads["site"] == reference]
    free = there["load"] / (there["wake_index"].fillna(1) if "wake_index" in there else 1)
    of_reference = free.groupby(there["channel"]).first()
    if reference and not np.allclose(
        free, there["channel"].map(of_reference), 1e-9, equal_nan=True
    ):
        raise InputError(
            f"lifetime.reference: each turbine of {reference!r} has its own conditions, so there "
            "is no one load to refer to. Choose one of them by that site's `location`."
        )
    indexed = loads.copy()
    index = (loads["load"] / loads["channel"].map(of_reference)).astype(float)
    indexed.insert(list(loads).index("damage"), "load_index", index)
    return indexed
