"""Every answer at each site: loads, damage and life, drivers, and loads around the tower."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from siteloads.core.damage_rates import PARTS, DamageRates, Exposure
from siteloads.core.findings import ONE_HEADING, Findings
from siteloads.core.limits import passed, require_history_size
from siteloads.core.sampling import evenly_by_weight
from siteloads.core.site_conditions import LazySites, SiteConditions
from siteloads.core.tables import Table
from siteloads.lifetime.around import section_loads
from siteloads.lifetime.damage_points import most_loaded, places_of, points_table
from siteloads.lifetime.details import (
    detail_tables,
    detail_targets,
    own_intervals,
    with_details,
    with_governing_details,
)
from siteloads.lifetime.drivers import damage_drivers
from siteloads.lifetime.each_site import each_site, stacked
from siteloads.lifetime.each_turbine import by_turbine
from siteloads.lifetime.in_time.added import with_added, with_extremes
from siteloads.lifetime.in_time.history import budgets_of, life_history
from siteloads.lifetime.load import LifetimeLoad, lifetime_loads
from siteloads.lifetime.rates import damage_rates, expose
from siteloads.lifetime.results import findings_table, result_row, with_load_index
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.lifetime.suitability.judge import Judging, judged, judging, with_design_index
from siteloads.surrogates.model import Surrogate

SAMPLE_ROWS = 400

Rows = TypeVar("Rows")


class Parts(NamedTuple, Generic[Rows]):
    """Tables with a first column `site`. `findings` has a `level`, a `text`, and a `channel`.

    What holds at every site, or for every channel, has '' there.
    """

    loads: Rows
    findings: Rows
    drivers: Rows
    sections: Rows
    samples: Rows
    details: Rows
    reliability: Rows
    history: Rows
    storms: Rows
    points: Rows
    checks: Rows


Results = Parts[Table]
Tables = Parts[pd.DataFrame]


def assess_sites(
    model: Surrogate,
    sites: LazySites,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    doubts: Sequence[tuple[str, str]] = (),
    progress: Callable[[float], None] | None = None,
    spread: Callable[..., Iterable[Any]] = map,
    about: Mapping[str, Any] | None = None,
    design_site: SiteConditions | None = None,
) -> Results:
    """`targets` has each channel's DEL, and `doubts` are the surrogate's `gate_findings`.

    `design_site` has the conditions of the design's `site`, where that is none of the `sites`.
    """
    judge = judging(model, targets, settings, sites, doubts, design_site)
    work = partial(at_one_site, model, targets, settings, judge)
    found = each_site(sites, work, progress, spread)
    tables = Tables(*stacked({(site,): own for site, own in found.items()}, ["site"]))
    return results_of(model, settings, tables, doubts, about or {})


def results_of(
    model: Surrogate,
    settings: LifetimeSettings,
    tables: Tables,
    doubts: Sequence[tuple[str, str]],
    about: Mapping[str, Any],
) -> Results:
    """All sites' tables, with load indices, the surrogate's doubts, and how they were made."""
    governing = places_of(most_loaded(tables.loads))
    loads, findings, *others = tables._replace(points=governing.merge(tables.points))
    general = [
        ("", target.removesuffix("_del"), "warning", text)
        for target, text in (*(("", text) for text in model.metadata.get("warnings", [])), *doubts)
    ]
    findings = pd.concat([pd.DataFrame(general, columns=findings.columns), findings])
    loads = with_design_index(with_load_index(loads, settings.reference))
    every = (loads, findings.reset_index(drop=True), *others)
    made = {"seed": model.seed, "surrogate": model.fingerprint, **settings.model_dump(mode="json")}
    return Results(*(Table(table, about=made | dict(about)) for table in every))


def at_one_site(
    model: Surrogate,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    judge: Judging,
    site: SiteConditions,
) -> tuple[pd.DataFrame, ...]:
    """The tables of a turbine in free wind, or of each one that has its own conditions here."""
    if own := site.by_turbine():
        each = partial(at_one_site, model, targets, settings, judge)
        return tuple(by_turbine({name: each(one) for name, one in own.items()}))
    if settings.commissioned_at(site):
        require_history_size(len(site.rows))
    rates = site_rates(model, targets, settings, expose(model, site, settings))
    return judged(judge(site), rates, answers(model, targets, settings, rates))


def site_rates(
    model: Surrogate, targets: Mapping[str, str], settings: LifetimeSettings, exposure: Exposure
) -> DamageRates:
    """All that `answers` needs of the surrogate, from one pass through it."""
    towers = model.metadata.get("tower_sections", {})
    wanted = [*targets.values(), *(name for one in towers.values() for name in one["targets"])]
    wanted += detail_targets(model, settings)
    rates = damage_rates(model, exposure, {name: model.exponents[name] for name in wanted})
    if settings.long_cycles:
        rates = with_extremes(model, list(targets.values()), rates)
    return with_details(rates, settings)


def answers(
    model: Surrogate, targets: Mapping[str, str], settings: LifetimeSettings, rates: DamageRates
) -> tuple[pd.DataFrame, ...]:
    """One turbine's part of each table of `Results`, but `checks`, in their order."""
    exposure, towers = rates.exposure, model.metadata.get("tower_sections", {})
    site, findings, of_runs = exposure.site, exposure.findings.copy(), rates
    sections = section_loads(towers, rates, settings, findings)
    rates, counts = with_added(model, targets, settings, rates, findings)
    names = [*targets.values(), *own_intervals(rates, settings, targets)]
    found = lifetime_loads(rates, settings, names)
    loads = {channel: found[target] for channel, target in targets.items()}
    details, by_year = detail_tables(rates, of_runs, settings, found | loads, findings)
    rows = pd.DataFrame(_row(x, one, exposure, settings) | counts for x, one in loads.items())
    budgets = budgets_of(targets, details, found)
    history = life_history(rates, budgets, settings.commissioned_at(site), findings)
    checks = site.about.get("checks") or passed(exposure.site.limits, site.what)
    said = _by_channel(findings, loads, "wind_heading" in model.features)
    return (
        with_governing_details(rows, details).join(history.life),
        findings_table(said, checks, site.about.get("source", "")),
        damage_drivers(exposure, {name: rates.shares(x) for name, x in targets.items()}),
        sections,
        _sample(exposure),
        details,
        by_year,
        history.by_month,
        history.storms,
        points_table(rates, targets),
    )


def _row(
    channel: str, load: LifetimeLoad, exposure: Exposure, settings: LifetimeSettings
) -> dict[str, Any]:
    spread = load.uncertainty._asdict()
    return {
        **result_row(channel, load.value, load.interval, load.m, load.unit, settings),
        **{f"{name}_half_width": np.nan if x is None else x for name, x in spread.items()},
        "outside_time_share": load.outside_time_share,
        "outside_damage_share": load.outside_damage_share,
        "uncovered_time_share": load.uncovered_time_share,
        **{f"{part}_time_share": x for part, x in zip(PARTS, exposure.time_by_part, strict=True)},
        **{f"{part}_damage_share": share for part, share in load.damage_shares.items()},
    }


def _sample(exposure: Exposure) -> pd.DataFrame:
    """Rows for a plot: evenly by time, and those with the extremes of each feature."""
    features = exposure.rows.columns.drop("state")
    values = {name: exposure.site.rows[name].to_numpy()[exposure.record] for name in features}
    ends = [end for x in values.values() for end in (x.argmax(), x.argmin())]
    rows = np.unique(np.r_[evenly_by_weight(exposure.weight, SAMPLE_ROWS), ends])
    return pd.DataFrame({name: x[rows] for name, x in values.items()}).assign(
        state=exposure.rows["state"].iloc[rows].to_numpy(), outside=exposure.outside[rows]
    )


def _by_channel(
    site: Findings, loads: Mapping[str, LifetimeLoad], has_heading: bool
) -> dict[str, Findings]:
    """What holds for every channel is the site's, under ''."""
    own = {name: Findings(load.notes, load.warnings) for name, load in loads.items()}
    site.extend(Findings.common(own.values()))
    for name in (name for name in own if "tension" in name and not has_heading):
        own[name].warnings.append(ONE_HEADING)
    return {"": site, **own}
