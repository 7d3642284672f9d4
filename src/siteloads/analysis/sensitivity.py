"""Sobol indices of each state, over the design or over the life at a site."""

from collections.abc import Collection, Sequence

import pandas as pd

from siteloads.analysis.samplers import by_weight, like_runs, like_site
from siteloads.analysis.sobol import load_indices, load_spread
from siteloads.core.findings import Findings, percent
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table, rows_by_state
from siteloads.lifetime.rates import expose
from siteloads.lifetime.settings import Life
from siteloads.surrogates.model import Surrogate

# The learnt distribution of a site is doubted if it misses a load's spread by more than this.
SPREAD_TOLERANCE = 0.15
# Time outside the training bounds is mentioned from this share on.
OUTSIDE_SHARE = 0.01


def design_indices(
    model: Surrogate, designed: Collection[str], targets: Sequence[str], samples: int, seed: int
) -> pd.DataFrame:
    """Over the variable space of the `designed` states, and over the training runs of others."""
    found = []
    for state, rows in rows_by_state(model.evidence, "the training rows").items():
        space = model.spaces[state]
        over = "design" if state in designed else "runs"
        runs = model.evidence.iloc[rows]
        sampler = space.from_unit if state in designed else like_runs(space, runs)
        found.append(_labelled(over, load_indices(model, state, sampler, targets, samples, seed)))
    return pd.concat(found, ignore_index=True)


def site_indices(
    model: Surrogate,
    life: Life,
    targets: Sequence[str],
    samples: int,
    seed: int,
    site: SiteConditions,
) -> Table:
    """Over the time that the turbine spends in each state."""
    exposure = expose(model, site, life)
    found, findings = [], Findings()
    for state, own in rows_by_state(exposure.rows, "the conditions").items():
        weights = exposure.weight[own]
        rows = by_weight(exposure.rows.iloc[own], weights, seed)
        sampler = like_site(model.spaces[state], rows)
        indices = load_indices(model, state, sampler, targets, samples, seed)
        found.append(_labelled("site", indices))
        sampled = indices.groupby("target")["stddev"].first()
        findings.warnings += [
            f"{state} {target} has a standard deviation of {spread:.4g} over the site's records, "
            f"but {sampled[target]:.4g} over the distribution learnt from them. Its indices are "
            "rough."
            for target, spread in load_spread(model, rows, targets).items()
            if abs(sampled[target] - spread) > SPREAD_TOLERANCE * spread + 1e-9
        ]
        if (outside := weights @ exposure.outside[own] / weights.sum()) >= OUTSIDE_SHARE:
            findings.warnings.append(
                f"{percent(outside)} of the {state} time lies outside the training bounds."
            )
    return Table(pd.concat(found, ignore_index=True), findings=findings)


def _labelled(over: str, indices: pd.DataFrame) -> pd.DataFrame:
    return indices.assign(over=over, site="")[["over", "site", *indices.columns]]
