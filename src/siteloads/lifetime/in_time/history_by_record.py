"""The running sum of damage at each record."""

from collections.abc import Mapping

import pandas as pd

from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.lifetime.in_time.added import with_added, with_extremes
from siteloads.lifetime.in_time.history import calendar_findings
from siteloads.lifetime.in_time.many_rows import estimated_rates
from siteloads.lifetime.in_time.timeline import Calendar, Timeline
from siteloads.lifetime.load import outside_findings
from siteloads.lifetime.rates import damage_rates, expose
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.surrogates.model import Surrogate


def running_damage(
    model: Surrogate,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    site: SiteConditions,
    exact: bool,
) -> Table:
    """A column for each of the channels' DELs, and a row for each record in order of time."""
    given, names = Timeline(site, "A damage history"), list(targets.values())
    exposure = expose(model, site, settings)
    # A record that lacks a feature keeps its row here, and is a gap in the sum.
    whole = len(exposure.site.rows) == len(site.rows)
    timeline = given if whole else Timeline(exposure.site, "A damage history")
    calendar = Calendar(timeline, settings.commissioned_at(site), (given.start[0], given.end[-1]))
    findings = exposure.findings.copy()
    findings.extend(calendar_findings(calendar, exposure.site))

    exponents = {name: model.exponents[name] for name in names}
    if exact or settings.long_cycles:
        rates = damage_rates(model, exposure, exponents)
    else:
        rates = estimated_rates(model, exposure, exponents, timeline, findings)
    if settings.long_cycles:
        rates = with_extremes(model, names, rates)
    rates, _ = with_added(model, targets, settings, rates, findings)
    sums = {name: calendar.running(calendar.damage(rates, name), given.end) for name in names}
    for name in names:
        outside = float(rates.shares(name)[exposure.outside].sum())
        findings.extend(outside_findings(exposure, outside, None, settings), f"{name}: ")
    units = {x: f"({model.units[x]})^{model.exponents[x]:g}" for x in names if x in model.units}
    return Table(pd.DataFrame(sums, site.rows.index[given.order]), units, findings)
