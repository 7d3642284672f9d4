"""Lifetime loads by importance sampling from the load table (Dimitrov et al. 2018, Sect. 4.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeInt

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import FEATURES, IDLING, OPERATING, STATES
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.space import VariableSpace
from siteloads.core.tables import Table, condition_groups, numbers, rows_by_state
from siteloads.lifetime.estimators.importance_weights import (
    Weights,
    effective_size,
    importance_weights,
)
from siteloads.lifetime.rates import shares_outside, uncovered_share
from siteloads.lifetime.results import beyond_one_del, row_of_rates
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.surrogates.bounds import estimate_variables

FEWEST_EFFECTIVE = 50  # conditions of a state, without a warning
FEWEST_FOR_A_LOAD = 30
FEWEST_DAMAGING = 10  # conditions that in effect do a channel's damage
NOTABLE_OUTSIDE = 0.005  # of the time
NOTABLE_SHIFT = 0.25  # of a feature's mean or standard deviation, in the table's deviations


class ImportanceSettings(Schema):
    """Lifetime loads straight from the load table, as a cross-check.

    Test runs count, cases in `surrogate.exclude` do not, and the seeds of a condition share its
    weight. Without a `design`, the bounds are estimated from the runs.

    A warning follows where fewer than 10 effective conditions do a channel's damage (below 2 there
    is no interval), where over 0.5 % of the time lies outside the table, or where no weighting has
    the site's mean and standard deviation of a feature to a quarter of the table's deviation.
    """

    resamples: int = Field(default=2000, ge=200, le=100_000)
    """The number of bootstrap samples."""
    seed: NonNegativeInt = 0
    """Of the bootstrap."""


@dataclass(frozen=True)
class StateRuns:
    """The runs of one state. `loads` has shape (runs, channels), sorted by condition."""

    space: VariableSpace
    conditions: pd.DataFrame
    seeds: Integers
    loads: Floats

    @classmethod
    def of(
        cls,
        rows: pd.DataFrame,
        features: Sequence[str],
        targets: Sequence[str],
        space: VariableSpace | None,
    ) -> Self:
        """Without a `space`, the bounds are estimated from the rows."""
        values = pd.DataFrame(numbers(rows, features, "the load table"), columns=features)
        groups = condition_groups(rows, features)
        _, first, seeds = np.unique(groups, return_index=True, return_counts=True)
        if space is None:
            periods = {n: p for n in features if n in FEATURES and (p := FEATURES[n].period)}
            wind_speed = "wind_speed" if "wind_speed" in features else None
            space = VariableSpace(variables=estimate_variables(values, wind_speed, periods))
        loads = numbers(rows, targets, "the load table")[np.argsort(groups, kind="stable")]
        return cls(space, values.iloc[first], seeds, loads)

    @property
    def starts(self) -> Integers:
        """The first run of each condition."""
        return np.cumsum(self.seeds) - self.seeds


def runs_by_state(
    table: pd.DataFrame,
    features: Sequence[str],
    channels: Sequence[str],
    spaces: Mapping[Any, VariableSpace],
) -> dict[str, StateRuns]:
    """The table's runs, with the design's space for each state that has one."""
    if not features:
        raise InputError("The study has no `features`. List them in its parameters.")
    targets = [f"{name}_del" for name in channels]
    return {
        state: StateRuns.of(table.iloc[rows], features, targets, spaces.get(state))
        for state, rows in rows_by_state(table, "the load table").items()
    }


def sample_site(
    runs: Mapping[str, StateRuns],
    conditions: SiteConditions,
    channels: Mapping[str, tuple[float, str]],
    life: LifetimeSettings,
    settings: ImportanceSettings,
) -> tuple[Table, pd.DataFrame]:
    """Each channel's load, and how well the weighted runs of each state match each feature.

    L = (T / n_eq · Σ_states p c Σ_i w_i DEL_i^m)^(1/m), with p a state's share of the time, c its
    `Weights.correction`, and the seeds of a condition sharing its weight w. `channels` are given as
    exponent and unit. If a state has under `FEWEST_FOR_A_LOAD` effective conditions, L is NaN.
    """
    site, findings = conditions.rows, conditions.findings.copy()
    exponents = np.array([m for m, _ in channels.values()])
    operating = life.availability * conditions.weight * (site["state"] == OPERATING).to_numpy()
    times = {OPERATING: operating, IDLING: conditions.weight - operating}  # idling if unavailable
    uncovered = uncovered_share(times, runs, findings)
    generator = np.random.default_rng(settings.seed)
    count = settings.resamples
    resampled = np.zeros((count, len(channels)))
    sizes: dict[str, float] = dict.fromkeys(STATES, np.nan)
    parts, balance, outside, uncorrected = [], [], 0.0, np.zeros(len(channels))
    for state, time in times.items():
        if state not in runs or not time.any():
            continue
        own, rows, time = runs[state], site[time > 0], time[time > 0]
        outside += _time_outside(own.space, rows, time, state, life, findings)
        weights = importance_weights(own.space, own.conditions, rows, time)
        damage = own.loads**exponents
        over_seeds = np.add.reduceat(damage, own.starts) / own.seeds[:, None]
        corrected = time.sum() * weights.correction(over_seeds ** (1 / exponents), exponents)
        parts.append(corrected * weights.used[:, None] * over_seeds)
        uncorrected += time.sum() * weights.used @ over_seeds
        resampled += corrected * _bootstrap(own, weights.used, damage, count, generator)
        balance.append(_balance(own, weights, rows, time, state, findings))
        sizes[state] = float(effective_size(weights.used))
        findings.warnings += _if_too_few(sizes[state], len(own.seeds), state)

    by_condition = np.concatenate(parts)
    damaging, found = effective_size(by_condition), []
    # Eq. 7, at a significance level of 5 %.
    bounds = np.quantile(resampled, [0.025, 0.975], axis=0, method="inverted_cdf")
    # Resampling one condition shows nothing of how conditions differ.
    bounds[:, ~(damaging >= 2)] = np.nan
    withheld = any(size < FEWEST_FOR_A_LOAD for size in sizes.values())
    for position, (name, (m, unit)) in enumerate(channels.items()):
        rates = (by_condition[:, position].sum(), *bounds[:, position])
        if not 0 < rates[0] < np.inf:
            raise InputError(
                f"The damage of {name} at m = {m:g} is 0 or past the range of floating point. "
                "Check the exponent, and give the loads in a unit that brings them nearer to 1."
            )
        rates = (np.nan,) * 3 if withheld else rates
        found.append(
            row_of_rates(name, rates, m, unit, life)
            | {f"{state}_effective_size": size for state, size in sizes.items()}
            | {"damage_effective_size": damaging[position], "outside_time_share": outside}
            | {"uncovered_time_share": uncovered}
            | {"correction": (rates[0] / uncorrected[position]) ** (1 / m)}
        )
    findings.notes += beyond_one_del(life, {name: m for name, (m, _) in channels.items()})
    few = [name for name, size in zip(channels, damaging, strict=True) if size < FEWEST_DAMAGING]
    if few and not withheld:
        findings.warnings.append(
            f"In effect fewer than {FEWEST_DAMAGING} conditions do the damage of {listing(few)}. "
            "Trust neither those loads nor their intervals."
        )
    return Table(pd.DataFrame(found), findings=findings), pd.concat(balance, ignore_index=True)


def _if_too_few(size: float, count: int, state: str) -> list[str]:
    needed, result = FEWEST_EFFECTIVE, "The loads may be off by more than their intervals"
    if size < FEWEST_FOR_A_LOAD:
        needed, result = FEWEST_FOR_A_LOAD, "So no load is given"
    return [
        f"The effective sample size is too small: {int(size)} of {count:,} {state} conditions, "
        f"where {needed} are needed. {result}. Use the surrogate, or simulate more {state} cases "
        "like the site's."
    ] * (size < needed)


def _time_outside(
    space: VariableSpace,
    rows: pd.DataFrame,
    time: Floats,
    state: str,
    life: LifetimeSettings,
    findings: Findings,
) -> float:
    flags = space.outside(rows)
    share = float(time @ flags.any(axis=1))
    if not share:
        return 0.0
    each = shares_outside(flags, time)
    text = f"The site lies outside the {state} runs for {percent(share)} of the time ({each})."
    if life.outside_bounds == "refuse":
        raise InputError(f"{text} Widen the campaign, or set `outside_bounds` to clamp.")
    (findings.warnings if share > NOTABLE_OUTSIDE else findings.notes).append(
        f"{text} Weights cannot extrapolate, so that time counts as spent on their bounds, and the "
        "interval leaves out what that changes."
    )
    return share


def _bootstrap(
    runs: StateRuns, weights: Floats, damage: Floats, count: int, generator: np.random.Generator
) -> Floats:
    """Σ w DEL^m / Σ w over resampled conditions and then seeds, shape (count, channels)."""
    weighted, starts, of_seed = np.flatnonzero(weights), runs.starts, weights / runs.seeds
    rates = np.empty((count, damage.shape[1]))
    for sample in range(count):
        drawn = generator.choice(weighted, len(weighted))
        drawn = np.repeat(drawn, runs.seeds[drawn])
        rows = starts[drawn] + generator.integers(runs.seeds[drawn])
        rates[sample] = of_seed[drawn] @ damage[rows] / of_seed[drawn].sum()
    return rates


def _balance(
    runs: StateRuns,
    weights: Weights,
    site: pd.DataFrame,
    time: Floats,
    state: str,
    findings: Findings,
) -> pd.DataFrame:
    """Each feature's mean and standard deviation, at the site and in the weighted runs."""
    rows, unlike = [], []
    for name in runs.conditions:
        period = runs.space.periods.get(name)
        at_runs, at_site = runs.conditions[name].to_numpy(), site[name].to_numpy()
        if period:  # about the site's mean direction, so that no seam runs through it
            centre = np.angle(time @ np.exp(2j * np.pi * at_site / period)) * period / (2 * np.pi)
            start = centre - period / 2
            at_runs, at_site = ((x - start) % period + start for x in (at_runs, at_site))
        wanted = _mean_and_deviation(at_site, time)
        rows.append((state, name, *wanted, *_mean_and_deviation(at_runs, weights.used)))
        closest = _mean_and_deviation(at_runs, weights.closest)
        slack = NOTABLE_SHIFT * at_runs.std() + 1e-9 * np.abs(at_runs).max()
        if np.abs(np.subtract(closest, wanted)).max() > slack:
            unlike.append(name)
    if unlike:
        findings.warnings.append(
            f"No weighting of the {state} runs has the site's {listing(unlike)}: the table has too "
            "few runs like the site. The loads rest on an extrapolation, which their intervals do "
            "not show. Simulate more cases like the site's."
        )
    columns = ["state", "feature", "site_mean", "site_stddev", "runs_mean", "runs_stddev"]
    return pd.DataFrame(rows, columns=columns)


def _mean_and_deviation(values: Floats, weights: Floats) -> tuple[float, float]:
    mean = np.average(values, weights=weights)
    return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))
