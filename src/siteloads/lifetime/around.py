"""Lifetime loads around a tower section, which turns with neither the wind nor the waves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import DamageRates, Exposure
from siteloads.core.findings import Findings, percent
from siteloads.fatigue.directions import interpolate_around
from siteloads.lifetime.load import equivalent_over_life
from siteloads.lifetime.settings import LifetimeSettings

BEARINGS = np.arange(0, 360, 30)
SECTION_COLUMNS = ["section", "bearing", "load", "unit", "m", "n_eq", "damage"]


def damage_rates_around(rates: Floats, x_bearing: Floats, weight: Floats, m: float) -> Floats:
    """Σ w E[DEL^m] at the points of the wall that lie at `BEARINGS` from its centre.

    `rates` has each row's E[DEL^m] at `ANGLES` from its own x axis, shape (6, rows), and that axis
    points to the compass bearing `x_bearing`. Bearings run clockwise, and angles anticlockwise.
    """
    half = [weight @ interpolate_around(rates, x_bearing - bearing, m) for bearing in BEARINGS[:6]]
    return np.tile(half, 2)


def section_loads(
    sections: Mapping[str, Any],
    rates: DamageRates,
    settings: LifetimeSettings,
    findings: Findings,
) -> pd.DataFrame:
    """The load and damage at each of `BEARINGS`, for the tower sections of a load table."""
    tables, exposure = [], rates.exposure
    for name, section in sections.items():
        x_bearing = _x_bearing(exposure, section["axes"])
        known = np.isfinite(x_bearing)
        if not known.any():
            findings.notes.append(f"Loads around {name} need a wind direction; the site has none.")
            continue
        own = [rates.channels[target] for target in section["targets"]]
        at_angles, m, unit = np.array([one.mean for one in own]), own[0].m, own[0].unit or ""
        around = damage_rates_around(
            at_angles[:, known], x_bearing[known], exposure.weight[known], m
        )
        if not known.all():
            around += at_angles[:, ~known].mean(axis=0) @ exposure.weight[~known]
            findings.notes.append(
                f"{percent(exposure.weight[~known].sum())} of the time has no wind direction, so "
                f"its damage is spread evenly around {name}."
            )
        loads = [equivalent_over_life(rate, m, settings) for rate in around]
        detail = settings.details.get(section["fore_aft"])
        damage = [detail.damage(load, settings.n_eq, unit) if detail else np.nan for load in loads]
        values = (name, BEARINGS, loads, unit, m, settings.n_eq, damage)
        tables.append(pd.DataFrame(dict(zip(SECTION_COLUMNS, values, strict=True))))
    return pd.concat(tables) if tables else pd.DataFrame(columns=SECTION_COLUMNS)


def _x_bearing(exposure: Exposure, axes: str) -> Floats:
    """The compass bearing of each row's x axis; NaN where it is not known."""
    conditions = exposure.site.rows
    if "wind_direction" not in conditions:
        return np.full(len(exposure.rows), np.nan)
    downwind = conditions["wind_direction"].to_numpy()[exposure.record] + 180.0
    if axes == "platform" and "wind_heading" in exposure.rows:
        return downwind + exposure.rows["wind_heading"].to_numpy()
    if axes == "nacelle" and "yaw_misalignment" in exposure.rows:
        return downwind - exposure.rows["yaw_misalignment"].to_numpy()
    return downwind
