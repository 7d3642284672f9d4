"""From damage rates to a lifetime equivalent load and its interval."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.damage_rates import PARTS, DamageRates, Exposure
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import SECONDS_PER_YEAR, Z_95
from siteloads.core.threads import in_threads, one_blas_thread
from siteloads.lifetime.climate_error import YearResampler
from siteloads.lifetime.settings import Life

NOTABLE_DAMAGE_SHARE = 0.05  # done outside the bounds; more is a reason for distrust
WIDE = 0.1  # a surrogate term of this half-width is one too


class Uncertainty(NamedTuple):
    """95 % half-widths of the logarithm of a load, so 0.01 is ±1 %. They add in quadrature.

    Attributes:
        seeds: From the scatter between the runs that make up a life.
        surrogate: From the surrogate's own error.
        climate: From the differences between years. It is None without two years of records.
    """

    seeds: float
    surrogate: float
    climate: float | None


@dataclass(frozen=True, repr=False)
class LifetimeLoad:
    """The range that does a life's damage in `n_eq` cycles. `lifetime_load` makes one.

    Attributes:
        value: The load range, in `unit`.
        interval: The two ends of its 95 % interval, in `unit`.
        unit: The target's unit, or None if it has none.
        m: The Wöhler exponent.
        n_eq: The number of equivalent cycles.
        years: The life, in years.
        uncertainty: The terms of the interval.
        outside_time_share: The share of the life that is spent outside the training bounds.
        outside_damage_share: The share of the damage that is done there.
        uncovered_time_share: The share of the life in a state that the surrogate has not learnt.
        damage_shares: Those of `operating`, `below_cut_in`, `above_cut_out` and `unavailable`.
        warnings: Reasons to distrust the load.
        notes: What was assumed.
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
    notes: list[str]

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"<LifetimeLoad {self.value:.5g} {self.unit or '(no unit)'}, 95 % interval "
            f"{low:.5g} to {high:.5g}; m = {self.m:g}, {self.n_eq:g} cycles in "
            f"{self.years:g} years; {len(self.warnings)} warnings>"
        )

    def _repr_html_(self) -> str:
        low, high = self.interval
        row = {"value": self.value, "low": low, "high": high, "unit": self.unit, "m": self.m}
        row |= {"n_eq": self.n_eq, "years": self.years, "warnings": len(self.warnings)}
        return pd.DataFrame([row]).to_html(index=False)


def equivalent_over_life(damage_rate: float, m: float, life: Life) -> float:
    """L = (T / n_eq · E[DEL^m])^(1/m), with T the life in s (Singh et al. 2025, Eq. 11)."""
    return float((life.years * SECONDS_PER_YEAR / life.n_eq * damage_rate) ** (1 / m))


def lifetime_loads(
    rates: DamageRates, life: Life, names: list[str] | None = None
) -> dict[str, LifetimeLoad]:
    """The load of each channel, or of those named. Its damage over the life is n_eq · load^m."""
    years = resampler_of(rates.exposure)
    names = names or list(rates.channels)
    with one_blas_thread():
        loads = in_threads(lambda name: _load(rates, name, life, years), names)
    return dict(zip(names, loads, strict=True))


def resampler_of(exposure: Exposure) -> YearResampler | None:
    """None for conditions that are no records in time."""
    site = exposure.site
    if site.time is None:
        return None
    return exposure.once("years", partial(YearResampler, site.time, site.weight))


def _load(rates: DamageRates, name: str, life: Life, years: YearResampler | None) -> LifetimeLoad:
    exposure, own = rates.exposure, rates.channels[name]
    m, rate, shares = own.m, rates.total(name), rates.shares(name)
    findings = exposure.findings.copy()

    runs = life.years * SECONDS_PER_YEAR / rates.run_seconds
    scatter = exposure.weight @ own.variance / rate / rate
    climate = None
    if years:
        climate = years.half_width(exposure.by_record(shares), life.years, m, findings)
    uncertainty = Uncertainty(
        seeds=float(Z_95 * np.sqrt(scatter / runs) / m),
        surrogate=Z_95 * own.model_error(shares) / m,
        climate=None if climate is None else climate / m,
    )
    value = equivalent_over_life(rate, m, life)
    factor = float(np.exp(np.linalg.norm([term or 0.0 for term in uncertainty])))

    outside, clamped = float(shares[exposure.outside].sum()), None
    extrapolated = outside > NOTABLE_DAMAGE_SHARE and life.outside_bounds == "extrapolate"
    if extrapolated and own.at_bounds is not None:
        at_bounds = float(exposure.weight[exposure.outside] @ own.at_bounds)
        clamped = (max(1 - outside, 0.0) + at_bounds / rate) ** (1 / m) - 1
    findings.extend(outside_findings(exposure, outside, clamped, life))
    findings.extend(_interval_findings(exposure, uncertainty))
    return LifetimeLoad(
        value=value,
        interval=(value / factor, value * factor),
        unit=own.unit,
        m=m,
        n_eq=life.n_eq,
        years=life.years,
        uncertainty=uncertainty,
        outside_time_share=float(exposure.weight[exposure.outside].sum()),
        outside_damage_share=outside,
        uncovered_time_share=exposure.uncovered,
        damage_shares=_damage_shares(rates, name),
        **findings.as_attrs(),
    )


def _damage_shares(rates: DamageRates, name: str) -> dict[str, float]:
    """Of the runs' own cycles in each of `PARTS`, and of what was added to them."""
    exposure, own, total = rates.exposure, rates.channels[name], rates.total(name)
    shares = exposure.weight * np.maximum(own.mean - sum(own.added.values()), 0.0) / total
    by_part = zip(PARTS, np.bincount(exposure.part, shares, len(PARTS)).tolist(), strict=True)
    return dict(by_part) | {x: float(exposure.weight @ own.added[x] / total) for x in own.added}


def outside_findings(
    exposure: Exposure, outside: float, clamped: float | None, life: Life
) -> Findings:
    """`outside` is a share of the damage, and `clamped` the change in the load by clamping."""
    findings = Findings()
    if exposure.outside.any():
        each, treated = exposure.outside_by_feature, life.treatment
        time = percent(exposure.weight[exposure.outside].sum())
        findings.notes.append(
            f"{time} of the time lies outside the training bounds ({each}), and is {treated}."
        )
        if outside > NOTABLE_DAMAGE_SHARE:
            findings.warnings.append(
                f"{percent(outside)} of the damage is done outside the training bounds, in {time} "
                f"of the time ({each}). Those records are {treated}."
            )
        if clamped is not None:
            findings.warnings[-1] += f" Clamping would change the load by {100 * clamped:+z.1f} %."
        if outside > NOTABLE_DAMAGE_SHARE and exposure.unvaried:
            findings.warnings[-1] += (
                f" Where the runs have just one value of {exposure.unvaried}, what other values "
                "would change is not known, and is in neither the load nor its interval."
            )
    return findings


def _interval_findings(exposure: Exposure, uncertainty: Uncertainty) -> Findings:
    findings = Findings()
    if uncertainty.surrogate > WIDE:
        findings.warnings.append(
            f"The surrogate alone leaves the load open by ±{percent(uncertainty.surrogate)}. "
            "Simulate more cases like the site's."
        )
    if uncertainty.climate is None and exposure.site.time is not None:
        findings.warnings.append(
            "The records span less than two years, so the interval leaves out how years differ."
        )
    elif uncertainty.climate is None:
        findings.notes.append("Without records in time, the interval has no climate term.")
    return findings
