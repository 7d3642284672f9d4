"""A few of a site's records, weighted to do the damage of them all on every channel at once.

Matching the surrogate's totals is easy, and not enough: the simulator's ln DEL differs from the
surrogate's by an unknown e(x). With r a record's damage rate over the site's, a list of weights w
then misses the ln of the lifetime load by

    Σ_i w_i r(x_i) e(x_i) - E_site[r e].

Taking e as a Gaussian process makes the variance of this a quadratic form in w. The list minimises
its sum over the channels (kernel quadrature). So it spreads over the conditions that do the damage,
gives no record more than it must, and avoids those on which the surrogate's members disagree.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeInt

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import HOURS_PER_YEAR, OPERATING
from siteloads.core.sampling import evenly_by_weight
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.importance import effective_size
from siteloads.lifetime.load import equivalent_over_life, lifetime_loads
from siteloads.lifetime.rates import damage_rates, expose
from siteloads.lifetime.settings import Life
from siteloads.planning.lumped.quadrature import best_nodes
from siteloads.planning.lumped.seeds import seed_half_widths, seeds_needed
from siteloads.surrogates.model import Surrogate

CANDIDATES = 2048
LENGTH = 1.5  # of the correlation of e, in typical distances between records
ROUGH_SHARE = 0.03  # of the variance of e, which no neighbour shares
TOTALS = 1000.0  # the variance of a constant e over that of the rest: so large, the totals are met
NOTABLE_MISS = 0.003
FEWEST_DAMAGING = 8
NOTABLE_EXTRAPOLATION = 0.01
MOST_RUNS = 200_000


class ShortListSettings(Schema):
    """At most `states` records for each site, operating and idling together.

    `seed_tolerance` is the 95 % half-width that the seeds may leave on any channel's load.
    """

    states: int = Field(default=50, ge=2, le=200)
    seed_tolerance: float = Field(default=0.005, ge=0.001, le=0.2)
    seed: NonNegativeInt = 0


@dataclass(frozen=True)
class _Candidates:
    """Rows of the exposure. `rates` are r for each channel and then 1, shape (channels + 1, rows).

    `shares` have that shape too: what each row stands for of the site's damage, and of its time.
    """

    index: Integers
    rows: pd.DataFrame
    rates: Floats
    shares: Floats


def short_list(
    model: Surrogate,
    site: SiteConditions,
    targets: Mapping[str, str],
    life: Life,
    settings: ShortListSettings,
) -> tuple[pd.DataFrame, Table]:
    """The states with their `condition_hours` in a year and `seeds`, and each channel's check.

    `targets` has each channel's DEL.
    """
    # One wild extrapolation could take the whole list, so the choice rests on clamped records.
    if life.outside_bounds == "extrapolate":
        life = life.model_copy(update={"outside_bounds": "clamp"})
    exposure = expose(model, site, life)
    exponents = {target: model.exponents[target] for target in targets.values()}
    found = damage_rates(model, exposure, exponents)
    loads, m = lifetime_loads(found, life), np.array(list(exponents.values()))
    damage = np.array([one.mean for one in found.channels.values()])
    totals = damage @ exposure.weight
    pool = _candidates(exposure, damage / totals[:, None], settings.seed)
    variances = np.array([one.variance[pool.index] for one in found.channels.values()])
    # The variance of the ln of each channel's load from one seed, were a row the whole list.
    of_one_seed = variances / (m * totals)[:, None] ** 2
    nodes, weights = best_nodes(
        *_variance_form(model, pool, exponents, of_one_seed), settings.states
    )
    weights *= exposure.weight.sum() / weights.sum()  # the form meets the time only nearly

    parts = weights * pool.rates[:-1, nodes]
    scatter = weights**2 * of_one_seed[:, nodes]
    seeds = seeds_needed(scatter, settings.seed_tolerance)
    if seeds.sum() > MOST_RUNS:
        raise InputError(
            f"The list would need {seeds.sum():,} runs, and at most {MOST_RUNS:,} are written. "
            "Raise `estimators.short_list.seed_tolerance`: twice the tolerance takes a quarter."
        )

    states = _states(exposure, pool.index[nodes], model.features).assign(
        condition_hours=weights * HOURS_PER_YEAR,
        seeds=seeds,
        **{f"{name}_share": part / part.sum() for name, part in zip(targets, parts, strict=True)},
    )
    rates = parts.sum(axis=1) * totals
    checks = pd.DataFrame(
        {
            "channel": list(targets),
            "site_load": [load.value for load in loads.values()],
            "list_load": [equivalent_over_life(*one, life) for one in zip(rates, m, strict=True)],
            "unit": [load.unit or "" for load in loads.values()],
            "m": m,
            "n_eq": life.n_eq,
            "years": life.years,
            "extrapolation_effect": _extrapolation_effect(model, exposure, exponents, damage),
            "effective_states": effective_size(parts.T),
            "seeds_half_width": seed_half_widths(scatter, seeds),
        }
    )
    findings = exposure.findings.copy()
    for name, load in zip(targets, loads.values(), strict=True):
        own = [text for text in load.warnings if text not in exposure.findings.warnings]
        findings.extend(Findings(warnings=own), prefix=f"{name}: ")
    _judge(checks, findings)
    ordered = states.sort_values(["state", model.features[0]], ascending=[False, True])
    names = [f"state{number:03d}" for number in range(1, len(states) + 1)]
    ordered.insert(0, "condition_id", names)
    return ordered.reset_index(drop=True), Table(checks, findings=findings)


def _candidates(exposure: Exposure, rates: Floats, seed: int) -> _Candidates:
    """A systematic sample, denser where there is damage, that keeps each state's totals."""
    rates = np.vstack([rates, np.ones(rates.shape[1])])
    boost = np.sqrt(np.mean(rates**2, axis=0))
    generator, operating = np.random.default_rng(seed), exposure.part == 0
    picked, shares = [], []
    for own in (np.flatnonzero(flags) for flags in (operating, ~operating) if flags.any()):
        own = own[np.argsort(boost[own], kind="stable")]
        mass = exposure.weight[own] * boost[own]
        count = max(round(CANDIDATES * mass.sum() / (exposure.weight @ boost)), CANDIDATES // 16)
        drawn = own[evenly_by_weight(mass, count, generator.random())]
        values = exposure.rows.iloc[drawn].drop(columns="state").to_numpy()
        _, first, repeats = np.unique(values, axis=0, return_index=True, return_counts=True)
        share = rates[:, drawn[first]] * repeats / boost[drawn[first]]
        scale = rates[:, own] @ exposure.weight[own] / np.maximum(share.sum(axis=1), 1e-300)
        picked.append(drawn[first])
        shares.append(share * scale[:, None])
    index = np.concatenate(picked)
    return _Candidates(index, exposure.rows.iloc[index], rates[:, index], np.hstack(shares))


def _variance_form(
    model: Surrogate, pool: _Candidates, exponents: Mapping[str, float], of_one_seed: Floats
) -> tuple[Floats, Floats]:
    """G and z, for which the variance of a list's error is wᵀ G w - 2 wᵀ z and a constant.

    The variance of e is that among the surrogate's members, and what they all share: the luck of
    the seeds. Least squares of p terms on n runs keeps p / n of the variance of one run, and a
    surrogate fits at least a level and a slope in each feature.
    """
    operating = (pool.rows["state"] == OPERATING).to_numpy()
    same_state = operating[:, None] == operating  # the states' models err independently
    m = np.array(list(exponents.values()))
    levels = np.log(np.maximum(pool.rates[:-1], 1e-300)) / m[:, None]
    features = _standardised(_features(model, pool.rows))
    correlation = _correlation(features, _standardised(levels)) * same_state

    gram, target, errors = np.zeros(same_state.shape), np.zeros(len(operating)), []
    fitted = (1 + len(model.features)) / len(model.evidence)
    for position, (name, exponent) in enumerate(exponents.items()):
        rate, share = pool.rates[position], pool.shares[position]
        members = np.log(np.maximum(model.member_moments(pool.rows, name, exponent), 1e-300))
        deviations = (members - members.mean(axis=0)) / exponent / np.sqrt(len(members))
        gram += (deviations * rate).T @ (deviations * rate)
        target += (deviations * rate).T @ (deviations @ share)
        variance = np.sum(deviations**2, axis=0)
        spread = (variance + share @ variance) / 2  # few members make a row's own noisy
        luck = fitted * share @ (of_one_seed[position] / np.maximum(rate, 1e-150) ** 2)
        errors.append(np.sqrt(spread + luck + 1e-12))
    constant = TOTALS * np.mean(np.square(errors))
    gram += constant * (pool.rates.T @ pool.rates + same_state)
    target += constant * (pool.rates.T @ pool.shares.sum(axis=1) + same_state @ pool.shares[-1])
    # The time counts as one more channel, with a trend in each feature, so that the list has the
    # site's weather too and not only its storms.
    usual = np.median(errors)
    gram += usual**2 * features.T @ features
    target += usual**2 * features.T @ (features @ pool.shares[-1])
    error = np.vstack([*errors, np.full(len(operating), usual)])
    rates, shares = error * pool.rates, error * pool.shares
    gram += (1 - ROUGH_SHARE) * correlation * (rates.T @ rates)
    gram[np.diag_indices_from(gram)] += ROUGH_SHARE * np.sum(rates**2, axis=0)
    target += np.sum(rates * (shares @ correlation * (1 - ROUGH_SHARE) + ROUGH_SHARE * shares), 0)
    return gram, target


def _features(model: Surrogate, rows: pd.DataFrame) -> np.ndarray:
    """Shape (features, rows). A periodic one lies on the complex unit circle."""
    periods = {name: p for space in model.spaces.values() for name, p in space.periods.items()}
    columns = {name: rows[name].to_numpy() for name in model.features}
    return np.array(
        [np.exp(2j * np.pi * x / periods[n]) if n in periods else x for n, x in columns.items()]
    )


def _standardised(values: np.ndarray) -> Floats:
    """The lines that vary, with mean 0 and variance 1, as their real and imaginary parts."""
    values = values[values.std(axis=1) > 1e-9 * np.abs(values).max(axis=1)]
    scaled = (values - values.mean(axis=1, keepdims=True)) / values.std(axis=1, keepdims=True)
    return np.vstack([scaled.real, scaled.imag[scaled.imag.any(axis=1)]])


def _correlation(features: Floats, levels: Floats) -> Floats:
    """Matérn 3/2. Records are near if both their features and their predicted loads are."""
    from scipy.spatial.distance import pdist, squareform

    # Each group adds a half to the mean square distance between records.
    points = np.vstack([x / np.sqrt(4 * x.var(axis=1).sum()) for x in (features, levels)])
    distance = np.sqrt(3) * squareform(pdist(points.T)) / LENGTH
    return (1 + distance) * np.exp(-distance)


def _states(exposure: Exposure, index: Integers, features: list[str]) -> pd.DataFrame:
    """The records as the site has them: a simulator needs no clamping."""
    records = exposure.site.rows.iloc[exposure.record[index]]
    states = pd.DataFrame(records[features].to_numpy(), columns=features)
    states.insert(0, "state", exposure.rows["state"].to_numpy()[index])
    return states


def _extrapolation_effect(
    model: Surrogate, exposure: Exposure, exponents: Mapping[str, float], damage: Floats
) -> Floats:
    """The relative change of each load if the clamped records were extrapolated instead."""
    outside = np.flatnonzero(exposure.outside)
    orders = {target: [m] for target, m in exponents.items()}
    found = model.moments(_states(exposure, outside, model.features), orders)
    added = (np.vstack(list(found.values())) - damage[:, outside]) @ exposure.weight[outside]
    return (1 + added / (damage @ exposure.weight)) ** (1 / np.array(list(exponents.values()))) - 1


def _judge(checks: pd.DataFrame, findings: Findings) -> None:
    findings.notes.append(
        "The surrogate sees records outside its bounds as clamped to them. The list has them as "
        "they are."
    )
    for row in checks.to_dict("records"):
        if abs(effect := row["extrapolation_effect"]) > NOTABLE_EXTRAPOLATION:
            findings.warnings.append(
                f"{row['channel']}: Extrapolating the records outside the training bounds would "
                f"change the surrogate's load by {percent(effect)}. If that is right, the list "
                "misses it. Widen the campaign to take them in."
            )
        if abs(miss := row["list_load"] / row["site_load"] - 1) > NOTABLE_MISS:
            findings.warnings.append(
                f"{row['channel']}: Even by the surrogate, the list misses the site's load by "
                f"{percent(abs(miss))}. Raise `estimators.short_list.states`."
            )
        elif row["effective_states"] < FEWEST_DAMAGING:
            findings.warnings.append(
                f"{row['channel']}: In effect {row['effective_states']:.0f} states do the damage, "
                "so the surrogate's errors do not average out. Raise "
                "`estimators.short_list.states`."
            )
