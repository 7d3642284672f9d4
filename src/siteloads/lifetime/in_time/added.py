"""Damage rates with what the runs' DELs leave out: events, and long cycles."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.columns import extremes_of
from siteloads.core.damage_rates import DamageRates
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent
from siteloads.core.load_table import dels_of
from siteloads.core.quantities import SECONDS_PER_YEAR
from siteloads.core.units import are_different_units
from siteloads.lifetime.details import detail_key
from siteloads.lifetime.in_time.events import yearly_counts
from siteloads.lifetime.in_time.timeline import Timeline
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.surrogates.model import Surrogate

RANGE_ERROR = 0.02  # the standard error of long cycles' ranges: see tests/benchmarks/long_cycles.py


def with_added(
    model: Surrogate,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    rates: DamageRates,
    findings: Findings,
) -> tuple[DamageRates, dict[str, float]]:
    """The rates with what the settings ask for, and the columns that have each event's count."""
    site, events, numbers = rates.exposure.site, settings.events, {}
    if settings.long_cycles:
        rates = _with_long_cycles(rates, targets, settings, findings)
    if events:
        turbine = model.metadata.get("turbine", {}) | site.turbine
        runs = pd.DataFrame(events.runs)
        for event, counts in yearly_counts(rates.exposure, events, turbine, findings).items():
            numbers[f"event_{event}_per_year"] = float(counts.sum())
            own = runs[runs["event"] == event]
            rates = _with_event(model, targets, settings, rates, own, counts)
    if events or settings.long_cycles:
        without = ["The loads around the tower"] * bool(model.metadata.get("tower_sections"))
        without += ["Both sides of a load index over the design"] * bool(settings.design)
        findings.notes += [f"{one} leave out events and long cycles." for one in without]
    if events and settings.long_cycles:
        findings.notes.append(
            "The one swing between operating and idling is in an event's run and among the long "
            "cycles too, which is on the safe side."
        )
    return rates, numbers


def with_extremes(model: Surrogate, targets: list[str], rates: DamageRates) -> DamageRates:
    """With the `extremes` that the long cycles of these DELs need."""
    wanted = extremes_of(targets)
    if absent := [name for name in wanted if name not in model.targets]:
        raise InputError(
            f"Long cycles join each run's lowest and highest load, and the surrogate has no "
            f"{listing(absent)}. Fit it with `extremes=True`, or set `surrogate.extremes: true`."
        )
    for name, target in zip(wanted, np.repeat(targets, 2), strict=True):
        if are_different_units(model.units.get(name, ""), model.units.get(target, "")):
            raise InputError(f"{name} and {target} are not in one unit. Fit them with `units`.")
    found = model.means_and_stddevs(rates.exposure.rows, wanted).reshape(len(targets), 2, 2, -1)
    return replace(rates, extremes=dict(zip(targets, found, strict=True)))


def _with_event(
    model: Surrogate,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    rates: DamageRates,
    runs: pd.DataFrame,
    counts: Floats,
) -> DamageRates:
    """With the mean damage of one event's runs, at its `yearly_counts`."""
    part = f"event_{runs['event'].iloc[0]}"
    exponents = {name: m for name, m in model.exponents.items() if name in runs}
    sums = {x: (runs["duration"] * runs[x] ** m).to_numpy() for x, m in exponents.items()}
    damages = {target: sums[target] for target in targets.values()}
    for name, detail in settings.details.items():
        channel = settings.channel_of(name)
        counted = {m: sums[x] for m, x in dels_of(channel, exponents).items()}
        try:
            detail.exponents_among(counted, channel)
        except InputError as error:
            raise InputError(f"The events' runs lack DELs for the detail {name}: {error}") from None
        unit = model.units.get(targets[channel], "")
        damages[detail_key(name)] = detail.damage_of_sums(counted, unit)
        rates = _with_sums(rates, channel, part, counted)
    for name, each in damages.items():
        mean = float(each.mean())
        spread = each.std(ddof=1) / mean / np.sqrt(len(each)) if len(each) > 1 and mean else 0.0
        rates = rates.plus(name, part, mean * counts / SECONDS_PER_YEAR, float(spread))
    return rates


def _with_sums(
    rates: DamageRates, channel: str, part: str, counted: Mapping[float, Floats]
) -> DamageRates:
    sums = {m: float(each.sum()) for m, each in counted.items()}
    return replace(rates, added_sums=rates.added_sums | {(channel, part): sums})


def _with_long_cycles(
    rates: DamageRates, targets: Mapping[str, str], settings: LifetimeSettings, findings: Findings
) -> DamageRates:
    # Only here, since numba is slow to load.
    from siteloads.lifetime.in_time.long_cycles import drawn_extremes, joining_damage

    exposure, site = rates.exposure, rates.exposure.site
    timeline = Timeline.of(exposure, "Counting long cycles", "Or switch `long_cycles` off.")
    for channel, target in targets.items():
        own = rates.channels[target]
        curves = {target: ((1.0, own.m, own.m), 1.0)}
        for name in (name for name in settings.details if settings.channel_of(name) == channel):
            detail, curve = settings.details[name], settings.details[name].sn_curve
            knee = curve.knee / detail.stress_per_load(own.unit or "")
            curves[detail_key(name)] = (knee, curve.m, curve.m2 or curve.m), curve.knee_cycles
        record, low, high = drawn_extremes(rates, target, timeline)
        for name, ((knee, above, below), cycles) in curves.items():
            each = joining_damage(low, high, (float(knee), float(above), float(below))) / cycles
            damage = np.bincount(record, each, len(site.rows))
            error = RANGE_ERROR * rates.channels[name].m
            rates = rates.plus(name, "long_cycles", site.weight * damage / timeline.seconds, error)
        if any(one.sn_curve.m2 for one in settings.details_on(channel)):
            exponents = dels_of(channel, {name: one.m for name, one in rates.channels.items()})
            counted = {m: joining_damage(low, high, (1.0, m, m)) for m in map(float, exponents)}
            rates = _with_sums(rates, channel, "long_cycles", counted)
    findings.notes.append(
        "Long cycles are counted from each run's extremes in the records' order. They leave out "
        "changes of weather within a record, stops that no record shows, and the yawing rotor."
    )
    if exposure.uncovered:
        findings.warnings.append(
            f"Long cycles pass over the {percent(exposure.uncovered)} of the time that the "
            "surrogate does not cover, and so miss the swings to and from that state."
        )
    return rates
