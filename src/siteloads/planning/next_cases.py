"""The cases that would most narrow an assessment's intervals, and what they would leave of them.

The variance rule chooses among the conditions that do the damage, by the same process that gives
the surrogate's term of the interval. That term is then expected to fall as the process's standard
deviation does. The terms of the seeds and the climate stay as they are.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.findings import Findings, percent
from siteloads.core.fingerprint import fingerprint
from siteloads.core.sampling import distinct_seeds
from siteloads.core.tables import rows_by_state
from siteloads.core.threads import in_threads, one_blas_thread
from siteloads.lifetime.assessment import Results
from siteloads.lifetime.damage_points import POINTS, most_loaded, places_of
from siteloads.lifetime.load import NOTABLE_DAMAGE_SHARE
from siteloads.lifetime.rates import clamp, shares_outside
from siteloads.lifetime.settings import NextCasesSettings
from siteloads.lifetime.surrogate_error import ErrorProcess, for_few_runs
from siteloads.planning.variance_rule import Doubt, best_batch
from siteloads.surrogates.model import Surrogate

CANDIDATES = 400
OWN_SCATTER = 0.2  # of the variance of a run


@dataclass(frozen=True, eq=False)
class Plan:
    """`cases` are in the order of their use, and `table` has a row for each load.

    `path` has each load's expected half-width after none, one, ... and all of the cases.
    """

    cases: pd.DataFrame
    table: pd.DataFrame
    path: Floats
    findings: Findings


def plan_cases(
    model: Surrogate, results: Results, settings: NextCasesSettings | None = None
) -> Plan | None:
    """By default with the assessment's own settings. None where they ask for no cases."""
    settings = settings or NextCasesSettings(**results.loads.about.get("next_cases", {}))
    points = results.points.rows
    if points.empty or not settings.count:
        return None
    loads = most_loaded(results.loads.rows).reset_index(drop=True)
    places, columns = places_of(loads), [*model.features, "state"]
    points = places.merge(points)[columns]
    sites = [points.iloc[start : start + POINTS] for start in range(0, len(points), POINTS)]
    now = loads["surrogate_half_width"].to_numpy()

    candidates = _candidates(model, points, now, settings)
    by_channel = loads.groupby("channel", sort=False).indices

    def doubt_of(channel: str) -> Doubt:
        own = [sites[row] for row in by_channel[channel]]
        return _doubt(model, model.channels[channel], own, candidates)

    with one_blas_thread():
        doubts = in_threads(doubt_of, list(by_channel))
        pairs = list(zip(doubts, by_channel.values(), strict=True))
        aims = [_as_aim(doubt, now[rows]) for doubt, rows in pairs]
        allowed = np.arange(len(aims[0].noise)) < len(candidates)
        chosen = best_batch(aims, settings.count, allowed, True, np.empty(0, dtype=np.int64))
        left, noise = np.empty((len(chosen) + 1, len(loads))), np.empty(len(loads))
        for doubt, rows in pairs:
            left[:, rows] = doubt.variances_after(chosen)
            noise[rows] = doubt.noise[: len(candidates)].mean()

    # The mean of n runs has an nth of their noise, which tells how many carry each load.
    left *= for_few_runs(noise / np.maximum(left, 1e-30)) ** 2
    surrogate = now * np.sqrt(np.divide(left, left[0], out=np.ones_like(left), where=left[0] > 0))
    others = loads[["seeds_half_width", "climate_half_width"]].astype(float).pow(2).sum(axis=1)
    path = np.sqrt(surrogate**2 + others.to_numpy())
    table = places.assign(
        half_width=path[0],
        expected_half_width=path[-1],
        surrogate_half_width=now,
        expected_surrogate_half_width=surrogate[-1],
        outside_damage_share=loads["outside_damage_share"],
    )
    findings = _findings(model, loads, sites, settings)
    return Plan(_named(model, candidates.iloc[chosen]), table, path, findings)


def _candidates(
    model: Surrogate, points: pd.DataFrame, widths: Floats, settings: NextCasesSettings
) -> pd.DataFrame:
    """Distinct conditions among the points, and more of them where an interval is wide."""
    chance = np.repeat(widths + widths.mean() + 1e-12, POINTS)
    # Sorting by these keys draws without replacement (Efraimidis and Spirakis 2006).
    order = np.argsort(np.random.default_rng(0).exponential(size=len(points)) / chance)
    rows = clamp(model, points) if settings.within_bounds else points
    return rows.iloc[order].drop_duplicates().head(max(CANDIDATES, settings.count))


def _doubt(
    model: Surrogate, target: str, sites: list[pd.DataFrame], candidates: pd.DataFrame
) -> Doubt:
    """Its conditions are the candidates, and then each site's mean over its damage.

    The states have runs of their own, so a run in one tells nothing of the other.
    """
    size = len(candidates) + len(sites)
    covariance, noise = np.zeros((size, size)), np.zeros(size)
    for state in model.states:
        parts = {len(candidates) + at: x[x["state"] == state] for at, x in enumerate(sites)}
        parts = {at: rows for at, rows in parts.items() if len(rows)}
        if not parts:
            continue
        process = ErrorProcess(model, target, model.exponents[target], list(parts.values()))
        own = rows_by_state(candidates, "the cases").get(state, np.empty(0, dtype=np.int64))
        here = candidates.iloc[own]
        covariance[np.ix_(own, own)] = process.covariance(here, here)
        noise[own] = process.noise(here)
        for at, rows in parts.items():
            summed = process.covariance(pd.concat([here, rows]), rows).sum(axis=1) / POINTS
            covariance[at, own] = covariance[own, at] = summed[: len(own)]
            covariance[at, at] += summed[len(own) :].sum() / POINTS
    return Doubt(covariance, noise, np.eye(size)[len(candidates) :])


def _as_aim(doubt: Doubt, widths: Floats) -> Doubt:
    """Weighed so that its variances fall as the sum of the half-widths does, to first order.

    All runs are taken to scatter alike. Else the rule would shun the conditions that scatter most,
    where a resonance has its few large runs, and the next fit would be too low and too sure.

    A part of the scatter is taken as the condition's own, which its other seeds cannot average
    out. So a condition is repeated only where no neighbour would do nearly as well.
    """
    scale = np.sqrt(widths / np.maximum(doubt.variance(), 1e-300))
    is_run = doubt.noise > 0
    noise = is_run * (np.median(doubt.noise[is_run]) if is_run.any() else 0.0)
    own = OWN_SCATTER * noise
    return Doubt(doubt.covariance + np.diag(own), noise - own, doubt.slopes * scale[:, None])


def _named(model: Surrogate, conditions: pd.DataFrame) -> pd.DataFrame:
    """Names and seeds follow from the surrogate and the conditions, so no other list has them."""
    conditions = conditions.reset_index(drop=True).astype({"state": "str"})
    digest, numbers = fingerprint(model.fingerprint, conditions), np.arange(len(conditions))
    labels = {
        "case_id": [f"next_{digest[:8]}_{number:03d}" for number in numbers],
        "role": "train",
        "condition_id": [f"next_{fingerprint(x)[:12]}" for x in conditions.to_dict("records")],
    }
    return pd.concat([pd.DataFrame(labels), conditions[["state", *model.features]]], axis=1).assign(
        wind_seed=distinct_seeds(2 * numbers, int(digest, 16)),
        wave_seed=distinct_seeds(2 * numbers + 1, int(digest, 16)),
    )


def _findings(
    model: Surrogate, loads: pd.DataFrame, sites: list[pd.DataFrame], settings: NextCasesSettings
) -> Findings:
    findings, worst = Findings(), int(loads["outside_damage_share"].argmax())
    load = loads.iloc[worst]
    if load["outside_damage_share"] > NOTABLE_DAMAGE_SHARE:
        each = shares_outside(model.outside(sites[worst]), np.full(POINTS, 1 / POINTS))
        text = (
            f"{percent(load['outside_damage_share'])} of the damage of {load['channel']} at "
            f"{load['site']} is done outside the training bounds{f' ({each})' * bool(each)}. "
        )
        if not each:
            text += "The assessment clamps those records, so the cases stay within the bounds."
        elif settings.within_bounds:
            text += (
                "The cases stay within the bounds, so that damage stays extrapolated. If your "
                "simulator holds there, set `within_bounds` of `next_cases` to false."
            )
        else:
            text += "The cases go there too, so widen the design's bounds for the next fit."
        findings.warnings.append(text)
    if (uncovered := loads["uncovered_time_share"].max()) > 0:
        findings.warnings.append(
            f"Up to {percent(uncovered)} of the time is in a state that has no runs yet. These "
            "cases have none of it either: add that state to the design."
        )
    return findings
