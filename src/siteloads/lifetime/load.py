"""Lifetime equivalent loads from every record, by the exact moments of the surrogate."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import SECONDS_PER_YEAR, Z_95
from siteloads.fatigue.equivalent import require_positive
from siteloads.lifetime.climate_error import YearResampler
from siteloads.lifetime.exposure import PARTS, Exposure, clamp
from siteloads.lifetime.settings import Life
from siteloads.lifetime.surrogate_error import surrogate_deviation
from siteloads.surrogates.model import Surrogate

RUN_SECONDS = 600.0  # unless the surrogate knows the length of its runs
NOTABLE_DAMAGE_SHARE = 0.05  # done outside the bounds; more is a reason for distrust
WIDE = 0.1  # a surrogate term of this half-width is one too


class Uncertainty(NamedTuple):
    """95 % half-widths of the logarithm of a load, so 0.01 is ±1 %. They add in quadrature.

    `climate` is None without two years of records.
    """

    seeds: float
    surrogate: float
    climate: float | None


@dataclass(frozen=True)
class LifetimeLoad:
    """The range that does a life's damage in `n_eq` cycles, in `unit`, and its 95 % interval.

    `damage_shares` are by part of the life. The other shares are of the whole life's time or
    damage: outside the training bounds, and in a state that the surrogate has not learnt.
    """

    value: float
    interval: tuple[float, float]
    unit: str | None
    m: float
    n_eq: float
    years: float
    uncertainty: Uncertainty
    outside_time_share: float
    outside_damage_share: float
    uncovered_time_share: float
    damage_shares: dict[str, float]
    warnings: list[str]
    notes: list[str] = field(repr=False)


def equivalent_over_life(damage_rate: float, m: float, life: Life) -> float:
    """L = (T / n_eq · E[DEL^m])^(1/m), with T the life in s (Singh et al. 2025, Eq. 11)."""
    return float((life.years * SECONDS_PER_YEAR / life.n_eq * damage_rate) ** (1 / m))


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


def lifetime_loads(
    model: Surrogate,
    exposure: Exposure,
    exponents: Mapping[str, float],
    life: Life,
    rates_too: Iterable[str] = (),
) -> tuple[dict[str, LifetimeLoad], dict[str, Floats]]:
    """Each target's load, and its E[DEL^m] in each row of the exposure.

    The targets `rates_too` get only the latter, in the same pass through the surrogate.
    """
    orders = {name: [model.exponents[name]] for name in rates_too}
    moments = model.moments(
        exposure.rows, orders | {name: [m, 2 * m] for name, m in exponents.items()}
    )
    time = exposure.time
    years = None if time is None else YearResampler(time, exposure.record_weight)
    loads = {
        name: _load(model, exposure, name, m, life, moments[name], years)
        for name, m in exponents.items()
    }
    return loads, {name: found[0].copy() for name, found in moments.items()}


def _load(
    model: Surrogate,
    exposure: Exposure,
    target: str,
    m: float,
    life: Life,
    moments: Floats,
    years: YearResampler | None,
) -> LifetimeLoad:
    rate = float(exposure.weight @ moments[0])
    if not (np.isfinite(moments).all() and rate > 0):
        raise InputError(
            f"The damage of {target!r} at m = {m:g} is 0 or past the range of floating point. "
            "Check the exponent, and give the loads in a unit that brings them nearer to 1."
        )
    shares = exposure.weight * moments[0] / rate
    runs = life.years * SECONDS_PER_YEAR / model.metadata.get("duration", RUN_SECONDS)
    scatter = exposure.weight @ np.maximum(moments[1] - moments[0] ** 2, 0.0) / rate / rate
    climate = years.half_width(exposure.by_record(shares), life.years) if years else None
    uncertainty = Uncertainty(
        seeds=float(Z_95 * np.sqrt(scatter / runs) / m),
        surrogate=Z_95 * _surrogate_deviation(model, exposure, target, m, shares) / m,
        climate=None if climate is None else climate / m,
    )
    value = equivalent_over_life(rate, m, life)
    factor = float(np.exp(np.linalg.norm([term or 0.0 for term in uncertainty])))
    outside = float(shares[exposure.outside].sum())
    clamped = None
    if outside > NOTABLE_DAMAGE_SHARE and life.outside_bounds == "extrapolate":
        beyond = clamp(model, exposure.rows[exposure.outside])
        at_bounds = (
            exposure.weight[exposure.outside] @ model.moments(beyond, {target: [m]})[target][0]
        )
        clamped = (max(1 - outside, 0.0) + at_bounds / rate) ** (1 / m) - 1
    findings = _findings(exposure, outside, clamped, uncertainty, life)
    return LifetimeLoad(
        value=value,
        interval=(value / factor, value * factor),
        unit=model.units.get(target),
        m=m,
        n_eq=life.n_eq,
        years=life.years,
        uncertainty=uncertainty,
        outside_time_share=float(exposure.weight[exposure.outside].sum()),
        outside_damage_share=outside,
        uncovered_time_share=exposure.uncovered,
        damage_shares=dict(
            zip(PARTS, np.bincount(exposure.part, shares, len(PARTS)).tolist(), strict=True)
        ),
        **findings.as_attrs(),
    )


def _surrogate_deviation(
    model: Surrogate, exposure: Exposure, target: str, m: float, shares: Floats
) -> float:
    """The states have runs of their own, so their errors are independent."""
    variance = 0.0
    for own in (exposure.part == 0, exposure.part != 0):
        if (share := shares[own].sum()) > 0:
            rows = exposure.rows[own]
            variance += (share * surrogate_deviation(model, target, m, rows, shares[own])) ** 2
    return float(np.sqrt(variance))


def _findings(
    exposure: Exposure, outside: float, clamped: float | None, uncertainty: Uncertainty, life: Life
) -> Findings:
    """`outside` is a share of the damage, and `clamped` the change in the load by clamping."""
    findings = Findings()
    findings.extend(exposure.findings)
    if exposure.outside.any():
        each = listing(f"{name} {percent(x)}" for name, x in exposure.outside_by_feature.items())
        treated = "clamped to them" if life.outside_bounds == "clamp" else "extrapolated"
        time = percent(exposure.weight[exposure.outside].sum())
        findings.notes.append(
            f"{time} of the time lies outside the training bounds ({each}), and is {treated}."
        )
        if outside > NOTABLE_DAMAGE_SHARE:
            other = (
                ""
                if clamped is None
                else f" Clamping would change the load by {100 * clamped:+.1f} %."
            )
            findings.warnings.append(
                f"{percent(outside)} of the damage is done outside the training bounds, in {time} "
                f"of the time ({each}). Those records are {treated}.{other}"
            )
    if uncertainty.surrogate > WIDE:
        findings.warnings.append(
            f"The surrogate alone leaves the load open by ±{percent(uncertainty.surrogate)}. "
            "Simulate more cases like the site's."
        )
    if uncertainty.climate is None and exposure.time is not None:
        findings.warnings.append(
            "The records span less than two years, so the interval leaves out how years differ."
        )
    elif uncertainty.climate is None:
        findings.notes.append("Without records in time, the interval has no climate term.")
    return findings
