"""A few of a site's records, weighted to do the damage of them all on every channel at once.

Matching the surrogate's totals is easy, and not enough, since the surrogate errs. The list
minimises the variance that this leaves in the loads (kernel quadrature). So it spreads over the
conditions that do the damage, gives no record more than it must, and avoids those on which the
surrogate's members disagree.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeInt

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import HOURS_PER_YEAR, Z_95
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.importance_weights import effective_size
from siteloads.lifetime.load import equivalent_over_life, lifetime_loads
from siteloads.lifetime.rates import damage_rates, expose
from siteloads.lifetime.settings import Life
from siteloads.planning.lumped.candidates import candidates, records_of
from siteloads.planning.lumped.list_error import ListError
from siteloads.planning.lumped.quadrature import best_nodes
from siteloads.planning.lumped.seeds import seed_half_widths, seeds_needed
from siteloads.surrogates.model import Surrogate

NOTABLE_MISS = 0.003
FEWEST_DAMAGING = 8
NOTABLE_EXTRAPOLATION = 0.01
WIDE = 0.03
MOST_RUNS = 200_000


class ShortListSettings(Schema):
    """Lumped load cases: a few weighted records that do a site's damage.

    Their hours hold the availability. Records outside the surrogate's bounds are listed as they
    are, also with `outside_bounds: clamp`, so that your simulator has the last word on them. A
    warning says where they change a load by over 1 %, or where `states_half_width` is above 3 %.

    The number of runs goes as 1 / `seed_tolerance`², up to 200,000. Mooring tensions scatter most
    from seed to seed, so they set it, often to thousands of runs.
    """

    states: int = Field(default=50, ge=2, le=200)
    """The most records for each site, operating and idling together."""
    seed_tolerance: float = Field(default=0.005, ge=0.001, le=0.2)
    """The 95 % half-width that the seeds may leave on any load, as a share of it."""
    seed: NonNegativeInt = 0
    """Of the candidates and of the runs' seeds."""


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
    # What extrapolation adds is kept apart, since it is far less certain than the rest.
    if life.outside_bounds == "extrapolate":
        life = life.model_copy(update={"outside_bounds": "clamp"})
    exposure = expose(model, site, life)
    exponents = {target: model.exponents[target] for target in targets.values()}
    found = damage_rates(model, exposure, exponents)
    loads, m = lifetime_loads(found, life), np.array(list(exponents.values()))
    damage = np.array([one.mean for one in found.channels.values()])
    totals = damage @ exposure.weight
    rates = damage / totals[:, None]
    excess = _extrapolated(model, exposure, exponents, damage) / totals[:, None] - rates
    # Lest a wild extrapolation take the whole list, it weighs at most as much as all the rest.
    weighed = excess / np.maximum(np.abs(excess) @ exposure.weight, 1.0)[:, None]
    pool = candidates(exposure, rates, weighed, settings.seed)
    variances = np.array([one.variance[pool.index] for one in found.channels.values()])
    # The variance that one seed leaves in the ln of a row's load.
    of_one_seed = variances / np.maximum(m[:, None] * damage[:, pool.index], 1e-150) ** 2
    error = ListError(model, pool, exponents, of_one_seed)
    nodes, weights = best_nodes(*error.form(), settings.states)
    weights *= exposure.weight.sum() / weights.sum()  # the form meets the time only nearly

    clamped = weights * pool.rates[:-1, nodes]
    parts = clamped + weights * pool.excess[:, nodes]
    parts /= parts.sum(axis=1, keepdims=True)
    scatter = parts**2 * of_one_seed[:, nodes]
    seeds = seeds_needed(scatter, settings.seed_tolerance)
    if seeds.sum() > MOST_RUNS:
        raise InputError(
            f"The list would need {seeds.sum():,} runs, and at most {MOST_RUNS:,} are written. "
            "Raise `estimators.short_list.seed_tolerance`: twice the tolerance takes a quarter."
        )

    states = records_of(exposure, pool.index[nodes]).assign(
        condition_hours=weights * HOURS_PER_YEAR,
        seeds=seeds,
        **{f"{name}_share": part for name, part in zip(targets, parts, strict=True)},
    )
    listed = clamped.sum(axis=1) * totals
    checks = pd.DataFrame(
        {
            "channel": list(targets),
            "site_load": [load.value for load in loads.values()],
            "list_load": [equivalent_over_life(*one, life) for one in zip(listed, m, strict=True)],
            "unit": [load.unit or "" for load in loads.values()],
            "m": m,
            "n_eq": life.n_eq,
            "years": life.years,
            "extrapolation_effect": (1 + excess @ exposure.weight) ** (1 / m) - 1,
            "effective_states": effective_size(parts.T),
            "seeds_half_width": seed_half_widths(scatter, seeds),
            "states_half_width": Z_95 * error.deviations(nodes, weights),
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


def _extrapolated(
    model: Surrogate, exposure: Exposure, exponents: Mapping[str, float], damage: Floats
) -> Floats:
    """The `damage` rates, with the clamped records extrapolated instead."""
    outside, found = np.flatnonzero(exposure.outside), damage.copy()
    orders = {target: [m] for target, m in exponents.items()}
    found[:, outside] = np.vstack([*model.moments(records_of(exposure, outside), orders).values()])
    return found


def _judge(checks: pd.DataFrame, findings: Findings) -> None:
    findings.notes.append(
        "The surrogate's loads are of records clamped to its bounds. The list has records as they "
        "are, and holds the damage that extrapolating them adds."
    )
    for row in checks.to_dict("records"):
        if abs(effect := row["extrapolation_effect"]) > NOTABLE_EXTRAPOLATION:
            findings.warnings.append(
                f"{row['channel']}: Extrapolating the records outside the training bounds would "
                f"change the surrogate's load by {percent(effect)}. Few states of the list stand "
                "for them: check that those records are real, and that your simulator holds "
                "there. Or widen the campaign to take them in."
            )
        if (width := row["states_half_width"]) > WIDE:
            findings.warnings.append(
                f"{row['channel']}: The choice of states leaves the load open by "
                f"±{percent(width)}. Raise `estimators.short_list.states`, or train on more runs."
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
