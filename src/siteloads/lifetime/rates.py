"""From a surrogate and a site to damage rates, by the exact moments of its distributions."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import PARTS, DamageRates, Exposure, Rates
from siteloads.core.errors import InputError, listing, require_positive, suggestion
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import IDLING, OPERATING, State
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import rows_by_state, state_column
from siteloads.lifetime.settings import Life
from siteloads.lifetime.surrogate_error import model_error
from siteloads.surrogates.model import Surrogate, moments_and_clamped

SAME_SIZE = 0.01  # heights, depths and wind speeds this near are one
LOOKED_AT = 500  # rows outside the bounds, for features that the runs never vary
NO_STATE = (
    "The conditions have no column 'state', so all count as operating, also those below cut-in and "
    "above cut-out. Mark these as 'idling'."
)


def damage_rates(
    model: Surrogate, exposure: Exposure, exponents: Mapping[str, float]
) -> DamageRates:
    """E[DEL^m] of each target in each row, in one pass through the surrogate."""
    return DamageRates(exposure, rates_of(model, exposure, exponents), model.run_seconds)


def rates_of(
    model: Surrogate, exposure: Exposure, exponents: Mapping[str, float]
) -> dict[str, Rates]:
    """The channels of `damage_rates`, not yet checked."""
    orders = {name: [m, 2 * m] for name, m in exponents.items()}
    channels = {}
    for name, moments in moments_and_clamped(model, exposure.rows, orders).items():
        m, (mean, square, clamped) = exponents[name], moments
        channels[name] = Rates(
            m=m,
            unit=model.units.get(name),
            mean=mean.copy(),  # which lets the other two go
            variance=np.maximum(square - mean**2, 0.0),
            model_error=partial(model_error, model, name, m, exposure),
            at_bounds=clamped[exposure.outside],
        )
    return channels


def expose(model: Surrogate, site: SiteConditions, life: Life) -> Exposure:
    """Split off unavailability, and apply the policy on the bounds.

    The result's findings hold the site's, and where it differs from the campaign.
    """
    site = site.of_one_place().having(model.features)
    conditions, findings = site.rows, site.findings.copy()
    _compare_with_campaign(site, model, findings)
    record, weight, part = _split(model, site, life.availability)
    time_by_part = np.bincount(part, weight, len(PARTS)).astype(float)

    times = {OPERATING: weight * (part == 0), IDLING: weight * (part != 0)}
    uncovered = uncovered_share(times, model.states, findings)
    kept = np.where(part == 0, OPERATING in model.states, IDLING in model.states) & (weight > 0)
    record, weight, part = record[kept], weight[kept], part[kept]
    values = {name: conditions[name].to_numpy(dtype=float)[record] for name in model.features}
    rows = pd.DataFrame({**values, "state": state_column(part == 0)}, copy=False)

    flags = model.outside(rows)
    outside = flags.to_numpy().any(axis=1)
    beyond = [name for name in flags if flags[name].any()]
    if "state" not in conditions and IDLING in model.states and model.wind_speed in beyond:
        findings.warnings.append(NO_STATE)
    if outside.any() and life.outside_bounds == "refuse":
        first = int(outside.argmax())
        name = flags.columns[flags.iloc[first].to_numpy().argmax()]
        raise InputError(
            f"{percent(weight[outside].sum())} of the time lies outside the training bounds, first "
            f"at {conditions.index[record[first]]}, where {name} is {rows[name][first]:.4g}. Widen "
            "the campaign, or set `outside_bounds` to extrapolate or clamp."
        )
    unvaried = _unvaried(model, rows, np.flatnonzero(outside))
    if outside.any() and life.outside_bounds == "clamp":
        at_bounds = clamp(model, rows[outside])
        for name in beyond:
            values[name][outside] = at_bounds[name]
        rows = rows.assign(**values)
    by_feature = shares_outside(flags, weight)
    found = site, rows, record, weight, part, outside, by_feature, time_by_part, uncovered, findings
    return Exposure(*found, unvaried=unvaried)


def _unvaried(model: Surrogate, rows: pd.DataFrame, outside: Integers) -> str:
    """In words, the features that some of these rows have outside bounds which meet."""
    some, names = rows.iloc[outside[:: 1 + len(outside) // LOOKED_AT]], set()
    for state, own in rows_by_state(some, "the conditions").items():
        values = {name: some[name].to_numpy()[own] for name in model.features}
        names |= model.spaces[state].off_their_only_value(values)
    return listing(name for name in model.features if name in names)


def shares_outside(flags: pd.DataFrame, weight: Floats) -> str:
    """In words, the share of the life in which each feature lies outside its bounds."""
    return listing(f"{name} {percent(weight @ flags[name])}" for name in flags if flags[name].any())


def uncovered_share(
    times: Mapping[State, Floats], simulated: Collection[str], findings: Findings
) -> float:
    """The time in a state that has no runs, from each row's share of the life in each state."""
    if not any(time.any() for state, time in times.items() if state in simulated):
        raise InputError(
            f"No record is in a state that the campaign has runs of ({listing(simulated)}). Check "
            "the column 'state', and the turbine's cut-in and cut-out."
        )
    missing = {state: float(time.sum()) for state, time in times.items() if state not in simulated}
    findings.warnings += [
        f"The campaign has no {state} runs, so {percent(share)} of the time is not covered and "
        f"counts as doing no damage. Waves still load an idling floater: simulate {state} cases "
        "too."
        for state, share in missing.items()
        if share
    ]
    return sum(missing.values(), 0.0)


def clamp(model: Surrogate, rows: pd.DataFrame) -> pd.DataFrame:
    """A copy with each row's features within the bounds of its state."""
    values = rows[model.features].to_numpy(dtype=float, copy=True)
    for state, own in rows_by_state(rows, "the conditions").items():
        values[own] = model.spaces[state].clamp(rows.iloc[own])[model.features].to_numpy()
    return rows.assign(**dict(zip(model.features, values.T, strict=True)))


def exponent_of(model: Surrogate, target: str, m: float | None) -> float:
    """The exponent that the target was counted with. No other gives a lifetime load."""
    if target not in model.targets:
        raise InputError(
            f"The surrogate has no target {target!r}. {suggestion(target, model.targets)}"
        )
    if target in model.signed:
        raise InputError(
            f"{target!r} is a signed target, not a load range, so it has no lifetime load. Choose "
            "a DEL in physical units."
        )
    stored = model.exponents.get(target)
    chosen = stored if m is None else m
    if chosen is None:
        raise InputError(
            f"The surrogate has no exponent for {target!r}. Give `m`: the Wöhler exponent that "
            "its DELs were counted with."
        )
    require_positive(m=chosen)
    if stored is not None and chosen != stored:
        raise InputError(
            f"{target!r} was counted with m = {stored:g}, and a DEL cannot be converted to m = "
            f"{chosen:g}. Leave `m` out, or count the runs again with that exponent."
        )
    return float(chosen)


def targets_of(
    model: Surrogate, channels: Mapping[str, tuple[float, str]] | Sequence[str]
) -> dict[str, str]:
    """The DEL of each channel, perhaps given with its exponent and unit. Without any, every DEL."""
    known = model.channels
    if not known:
        raise InputError(
            "The surrogate has no DEL with a Wöhler exponent. Fit it with `exponents`."
        )
    for name in (name for name in channels if name not in known):
        raise InputError(f"The surrogate has no DEL of {name!r}. {suggestion(name, known)}")
    for name, (m, unit) in channels.items() if isinstance(channels, Mapping) else ():
        exponent_of(model, known[name], m)
        if (own := model.units.get(known[name])) != unit:
            raise InputError(
                f"The surrogate has {name} in {own or 'no stated unit'}, and the study in {unit}. "
                "Correct the channel's `unit`, or fit the surrogate with `units`."
            )
    main = [name for name, target in known.items() if target in model.main_targets]
    return {name: known[name] for name in channels or main}


def _compare_with_campaign(site: SiteConditions, model: Surrogate, findings: Findings) -> None:
    campaign = model.metadata.get("turbine", {})
    for name, here in site.turbine.items():
        words, unit = name.replace("_", " "), "m/s" if name.startswith("cut") else "m"
        if (simulated := campaign.get(name)) and abs(here / simulated - 1) > SAME_SIZE:
            findings.warnings.append(
                f"The site's {words} is {here:g} {unit}, and the campaign's {simulated:g} {unit}. "
                "The loads are those of the simulated structure, which is not the one that would "
                "stand here."
            )
        elif not simulated and unit == "m":
            findings.notes.append(f"The campaign's {words} is not known, so it is not compared.")
    for name in (name for name in model.features if model.units.get(name) == "deg"):
        # Angles in radians fill a 57th of their trained range, or two where they run from 0 to 2π.
        here, trained = site.rows[name].abs().max(), np.abs(model.range_of(name)).max()
        if here < 2.02 * np.radians(trained) and site.rows[name].nunique() > 5:
            findings.warnings.append(
                f"{name} is at most {here:.3g} in size, where the runs reach {trained:.3g} "
                "degrees. If it is in radians, convert it to degrees."
            )


def _split(
    model: Surrogate, site: SiteConditions, availability: float
) -> tuple[Integers, Floats, Integers]:
    """Record, weight and part of each row. An unavailable turbine idles in operating weather."""
    conditions, weight = site.rows, site.weight
    part = np.zeros(len(conditions), dtype=np.int64)
    idling = rows_by_state(conditions, site.what).get(IDLING)
    if idling is not None:
        part[idling] = PARTS.index("unavailable")
        if model.wind_speed and OPERATING in model.states:
            own = conditions[model.features].iloc[idling].reset_index(drop=True)
            lower, upper = model.spaces[OPERATING].bounds(own)
            facts, speed = model.metadata.get("turbine", {}) | site.turbine, own[model.wind_speed]
            below = speed < facts.get("cut_in", lower[model.wind_speed])
            above = speed > facts.get("cut_out", upper[model.wind_speed])
            part[idling[below]] = PARTS.index("below_cut_in")
            part[idling[above]] = PARTS.index("above_cut_out")
    record = np.arange(len(conditions))
    if availability == 1:
        return record, weight, part
    split = part == 0
    if "scada" in conditions:  # a state that was observed has its stops already
        split &= conditions["scada"].isna().to_numpy()
    stopped = np.flatnonzero(split)
    return (
        np.concatenate([record, stopped]),
        np.concatenate(
            [np.where(split, availability, 1.0) * weight, (1 - availability) * weight[stopped]]
        ),
        np.concatenate([part, np.full(stopped.size, PARTS.index("unavailable"))]),
    )
