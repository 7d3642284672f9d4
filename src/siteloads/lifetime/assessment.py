"""Every answer for one site: loads, damage and life, drivers, and loads around the tower."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.findings import Findings, percent
from siteloads.lifetime.around import BEARINGS, damage_rates_around
from siteloads.lifetime.damage import damage_and_life
from siteloads.lifetime.drivers import damage_drivers
from siteloads.lifetime.exposure import PARTS, Exposure, expose
from siteloads.lifetime.load import LifetimeLoad, equivalent_over_life, lifetime_loads
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.surrogates.model import Surrogate

SAMPLE_ROWS = 400
SAME_SIZE = 0.01  # heights and depths this near are one
SECTION_COLUMNS = ["section", "bearing", "load", "unit", "m", "n_eq", "damage"]


@dataclass(frozen=True)
class Assessment:
    """The tables of one site. `findings` has a `level`, a `text`, and a `channel` or ''."""

    loads: pd.DataFrame
    drivers: pd.DataFrame
    sections: pd.DataFrame
    sample: pd.DataFrame
    findings: pd.DataFrame


def assess_site(
    model: Surrogate,
    conditions: pd.DataFrame,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
) -> Assessment:
    """`conditions` are those of `climate.conditions`, and `targets` has each channel's DEL."""
    exposure = expose(model, conditions, settings, conditions["weight"].to_numpy())
    exponents = {target: model.exponents[target] for target in targets.values()}
    at_angles = [
        t for one in model.metadata.get("tower_sections", {}).values() for t in one["targets"]
    ]
    loads, rates = lifetime_loads(model, exposure, exponents, settings, at_angles)
    site = Findings.of(conditions.attrs)
    compare_with_campaign(conditions.attrs.get("site", {}), model, site)
    sections = _around_sections(model, exposure, rates, settings, site)

    checks = conditions.attrs.get("checks", [])
    by_channel = {channel: loads[target] for channel, target in targets.items()}
    damage = {channel: exposure.weight * rates[target] for channel, target in targets.items()}
    return Assessment(
        loads=pd.DataFrame(_row(name, one, exposure, settings) for name, one in by_channel.items()),
        drivers=damage_drivers(exposure, damage),
        sections=sections,
        sample=_sample(exposure),
        findings=_findings_table(site, checks, by_channel, "wind_heading" in model.features),
    )


def _row(
    channel: str, load: LifetimeLoad, exposure: Exposure, settings: LifetimeSettings
) -> dict[str, Any]:
    spread = load.uncertainty._asdict()
    return {
        "channel": channel,
        "load": load.value,
        "load_low": load.interval[0],
        "load_high": load.interval[1],
        "unit": load.unit or "",
        "m": load.m,
        "n_eq": load.n_eq,
        "years": load.years,
        **damage_and_life(
            settings.details.get(channel), load.value, load.interval, load.unit, settings
        ),
        **{f"{name}_half_width": np.nan if x is None else x for name, x in spread.items()},
        "outside_time_share": load.outside_time_share,
        "outside_damage_share": load.outside_damage_share,
        "uncovered_time_share": load.uncovered_time_share,
        **{f"{part}_time_share": x for part, x in zip(PARTS, exposure.time_by_part, strict=True)},
        **{f"{part}_damage_share": share for part, share in load.damage_shares.items()},
    }


def compare_with_campaign(site: Mapping[str, float], model: Surrogate, findings: Findings) -> None:
    campaign = model.metadata.get("turbine", {})
    for name in ("hub_height", "water_depth"):
        here, simulated, words = site.get(name), campaign.get(name), name.replace("_", " ")
        if here and simulated and abs(here / simulated - 1) > SAME_SIZE:
            findings.warnings.append(
                f"The site's {words} is {here:g} m, and the campaign's {simulated:g} m. The loads "
                "are those of the simulated structure, which is not the one that would stand here."
            )
        elif here and not simulated:
            findings.notes.append(f"The campaign's {words} is not known, so it is not compared.")


def _around_sections(
    model: Surrogate,
    exposure: Exposure,
    rates: Mapping[str, Floats],
    settings: LifetimeSettings,
    findings: Findings,
) -> pd.DataFrame:
    tables = []
    for name, section in model.metadata.get("tower_sections", {}).items():
        x_bearing = _x_bearing(exposure, section["axes"])
        known = np.isfinite(x_bearing)
        if not known.any():
            findings.notes.append(f"Loads around {name} need a wind direction; the site has none.")
            continue
        targets, m = section["targets"], model.exponents[section["targets"][0]]
        at_angles = np.array([rates[one] for one in targets])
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
        unit, detail = model.units[targets[0]], settings.details.get(section["fore_aft"])
        damage = [detail.damage(load, settings.n_eq, unit) if detail else np.nan for load in loads]
        values = (name, BEARINGS, loads, unit, m, settings.n_eq, damage)
        tables.append(pd.DataFrame(dict(zip(SECTION_COLUMNS, values, strict=True))))
    return pd.concat(tables) if tables else pd.DataFrame(columns=SECTION_COLUMNS)


def _x_bearing(exposure: Exposure, axes: str) -> Floats:
    """The compass bearing of each row's x axis; NaN where it is not known."""
    conditions = exposure.conditions
    if "wind_direction" not in conditions:
        return np.full(len(exposure.rows), np.nan)
    downwind = conditions["wind_direction"].to_numpy()[exposure.record] + 180.0
    if axes == "platform" and "wind_heading" in exposure.rows:
        return downwind + exposure.rows["wind_heading"].to_numpy()
    return downwind


def _sample(exposure: Exposure) -> pd.DataFrame:
    """Rows for a plot: evenly by time, and those with the extremes of each feature."""
    levels = (np.arange(SAMPLE_ROWS) + 0.5) / SAMPLE_ROWS * exposure.weight.sum()
    picked = set(np.searchsorted(np.cumsum(exposure.weight), levels).tolist())
    features = exposure.rows.columns.drop("state")
    values = exposure.conditions[features].to_numpy()[exposure.record]
    picked |= {*values.argmax(axis=0).tolist(), *values.argmin(axis=0).tolist()}
    rows = sorted(picked)
    return pd.DataFrame(values[rows], columns=features).assign(
        state=exposure.rows["state"].to_numpy()[rows], outside=exposure.outside[rows]
    )


def _findings_table(
    site: Findings, checks: list[str], loads: Mapping[str, LifetimeLoad], has_heading: bool
) -> pd.DataFrame:
    """What holds for every channel is the site's."""
    rows = [("", "check", text) for text in checks]
    for level, kind in (("warning", "warnings"), ("note", "notes")):
        own = {channel: getattr(load, kind) for channel, load in loads.items()}
        common = [text for text in next(iter(own.values())) if all(text in t for t in own.values())]
        rows += [("", level, text) for text in dict.fromkeys([*getattr(site, kind), *common])]
        rows += [(name, level, t) for name, texts in own.items() for t in texts if t not in common]
    if not has_heading:
        text = (
            "This is for wind that always comes from the simulated heading, since `wind_heading` "
            "is no feature. Under the site's wind rose, each line sees other loads."
        )
        rows += [(name, "warning", text) for name in loads if "tension" in name]
    return pd.DataFrame(rows, columns=["channel", "level", "text"])
