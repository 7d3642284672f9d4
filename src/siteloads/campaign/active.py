"""A study's sites through active learning, to tables of runs, estimates and lifetime loads."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from siteloads.analysis.published.liu import LiuLearner
from siteloads.campaign.active_runs import BatchRuns
from siteloads.campaign.channels import Channels
from siteloads.core.arrays import Floats
from siteloads.core.findings import ONE_HEADING, Findings, percent
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import SECONDS_PER_YEAR
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.core.threads import one_blas_thread
from siteloads.formats.console import say
from siteloads.lifetime.each_site import each_site
from siteloads.lifetime.results import beyond_one_del, row_of_rates
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.active.learner import Estimate
from siteloads.planning.active.learning import Outcome, learn
from siteloads.planning.active.population import Population, record_population, with_downtime
from siteloads.planning.active.settings import ActiveLearningSettings
from siteloads.planning.active.variance_learner import VarianceLearner
from siteloads.planning.active.wind_bins import SEA, binned_population

ENDS = ("", "_low", "_high")


def learn_sites(
    sites: LazySites,
    simulate: BatchRuns,
    previous: Table | None,
    channels: Channels,
    life: LifetimeSettings,
    settings: ActiveLearningSettings,
) -> tuple[Table, pd.DataFrame, Table]:
    """The cases with their `status`, the answers after every batch, and the last of those.

    Where runs are files, the campaign goes on from the `previous` cases.
    """
    features, bins = simulate.features, settings.bins
    findings = _caveats(features, channels, 1 - life.availability, settings)
    records = {}
    for name, site in each_site(sites, lambda site: site.of_one_place().having(features)).items():
        findings.extend(site.findings, f"{name}: " if len(sites) > 1 else "")
        own = site.rows[[*features, "state"]].assign(weight=site.weight)
        records[name] = own if bins else with_downtime(own, life.availability)
    if bins:
        population = binned_population(records, features, bins, life.availability, findings)
    else:
        population = record_population(records, features, settings.seed)
    exponents = {name: channel.m for name, channel in channels.root.items()}
    findings.notes += beyond_one_del(life, exponents)
    learner = _learner(population, exponents, settings)
    plan = _plan(population, settings) if simulate.origin else None
    earlier = _earlier(previous, plan, list(population.conditions), findings)
    with one_blas_thread():  # small matrices, and the same sums on any number of cores
        outcome = learn(
            *(learner, population.conditions, simulate, settings.max_runs, settings.seed),
            *(earlier, partial(_show, list(exponents.values()))),
        )
        scale = np.ones(len(sites))
        if outcome.estimates and isinstance(learner, VarianceLearner) and not bins:
            whole = [learner.rates_over(*site) for site in enumerate(records.values())]
            scale = np.transpose(whole) / outcome.estimates[len(outcome.runs)].rate

    findings.extend(simulate.findings)
    if outcome.status != "converged" and outcome.estimates:
        findings.warnings.insert(0, f"These results are provisional. {outcome.reason}")
    cases = Table(_cases(outcome, simulate.missing), about={"plan": plan, "seed": settings.seed})
    history = _history(outcome, scale, list(sites), channels, life)
    loads = history[history["runs"] == len(outcome.runs)].assign(status=outcome.status)
    about = settings.model_dump(include={"method", "seed"})
    about |= {"status": outcome.status, "reason": outcome.reason}
    return cases, history, Table(loads.reset_index(drop=True), findings=findings, about=about)


def _learner(
    population: Population, exponents: Mapping[str, float], settings: ActiveLearningSettings
) -> LiuLearner | VarianceLearner:
    noisy = settings.loads == "counted"
    if settings.method == "liu":
        return LiuLearner(population, exponents, noisy)
    rule = settings.model_dump(include={"batch", "tolerance", "seed"})
    return VarianceLearner(population, exponents, noisy, **rule)


def _plan(population: Population, settings: ActiveLearningSettings) -> str:
    """Of what must stay as it is for earlier cases to be of use. Without bins, sites may change."""
    conditions = population.conditions
    bins = conditions.drop(columns=SEA).drop_duplicates() if settings.bins else None
    return fingerprint(settings.method, settings.seed, sorted(conditions), bins)


def _earlier(
    previous: Table | None, plan: str | None, columns: list[str], findings: Findings
) -> pd.DataFrame | None:
    if previous is None or plan is None or previous.about.get("plan") is None:
        return None
    if previous.about["plan"] != plan:
        findings.warnings.append(
            f"The campaign starts anew: its {len(previous.rows):,} earlier cases were chosen for "
            "another method, seed, set of features or wind bins."
        )
        return None
    return previous.rows[["case_id", "batch", *columns, "wind_seed", "wave_seed"]]


def _show(exponents: list[float], runs: int, estimate: Estimate) -> None:
    ratios = (estimate.high / estimate.rate).max(axis=1) ** (1 / np.array(exponents))
    say(f"  {runs:4d} runs: the least certain load is known to ±{percent(ratios.max() - 1)}")


def _cases(outcome: Outcome, missing: list[str]) -> pd.DataFrame:
    runs, waiting, parts = outcome.runs, outcome.waiting, []
    if len(runs):
        parts.append(runs.assign(status=np.where(runs["cause"] == "", "ok", "failed")))
    if len(waiting):
        status = np.where(waiting["case_id"].isin(missing), "waiting", "delivered")
        parts.append(waiting.assign(cause="", status=status))
    return pd.concat(parts, ignore_index=True)


def _history(
    outcome: Outcome,
    scale: Floats,
    sites: Sequence[str],
    channels: Channels,
    life: LifetimeSettings,
) -> pd.DataFrame:
    """`damage_sum` is Σ n · range^m over the life, which a curve's intercept turns into damage."""
    rows = []
    for runs, estimate in outcome.estimates.items():
        for site, own in zip(sites, (np.array(estimate) * scale).T, strict=True):
            for (name, channel), rates in zip(channels.root.items(), own, strict=True):
                sums = rates * life.years * SECONDS_PER_YEAR
                rows.append(
                    {"site": site, "channel": name, "runs": runs}
                    | row_of_rates(name, rates, channel.m, channel.unit, life)
                    | {f"damage_sum{end}": one for end, one in zip(ENDS, sums, strict=True)}
                )
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["site", "channel", "runs"])


def _caveats(
    features: Sequence[str], channels: Channels, downtime: float, settings: ActiveLearningSettings
) -> Findings:
    findings = Findings(
        [
            "The interval is that of having few runs. It leaves out the simulator's own error, and "
            "how the coming years may differ from the records.",
            "Runs are taken whole, and loads around a tower section are not formed.",
        ]
    )
    if downtime:
        findings.notes.append(f"The turbine idles in {percent(downtime)} of operating winds.")
    if settings.method == "liu" and settings.loads == "counted":
        findings.warnings.append(
            "Liu's method is made for loads without seeds. It raises the mean DEL to the power m, "
            "so it misses the damage that their scatter adds. `method: variance` includes it."
        )
    if any("tension" in name for name in channels.root):
        if "wind_heading" not in features:
            findings.warnings.append(ONE_HEADING)
        elif settings.bins:
            findings.warnings.append(
                "Tensions are for wind that always comes from each bin's mean heading."
            )
    return findings
