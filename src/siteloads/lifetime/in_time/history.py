"""The life that a turbine has used since it was commissioned, and the life that is left.

Damage is counted in equivalent years: years of the site's long-term climate that do as much.
"""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import DamageRates
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import HOURS_PER_YEAR, SECONDS_PER_YEAR
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.climate_error import YearResampler
from siteloads.lifetime.details import detail_key
from siteloads.lifetime.in_time.timeline import Calendar, Timeline, as_times
from siteloads.lifetime.load import LifetimeLoad

STORM_HOURS = 48
STORMS = 5
NOTABLE_FILLED = 0.25  # of the time
HISTORY_COLUMNS = ["channel", "time", "age_years", "filled_years", "equivalent_years"]
HISTORY_COLUMNS += ["equivalent_years_low", "equivalent_years_high"]
HISTORY_COLUMNS += ["used_share", "used_share_low", "used_share_high"]
STORM_COLUMNS = ["channel", "start", "end", "damage_share", "equivalent_days", "wind_speed", "hs"]
LIFE_COLUMNS = ["age_years", "filled_time_share", "filled_damage_share", "equivalent_years"]
LIFE_COLUMNS += ["used_share", "used_share_low", "used_share_high", "remaining_life_years"]
LIFE_COLUMNS += ["remaining_life_years_low", "remaining_life_years_high"]


class Budget(NamedTuple):
    """What a channel may use: `life_years` of the long-term mean of the rate called `rate`.

    That life has the design fatigue factor in it, and is NaN without a detail. `load` is the
    lifetime load of that rate, and gives its uncertainty.
    """

    rate: str
    life_years: float
    load: LifetimeLoad


class History(NamedTuple):
    """`life` has a row for each channel, `by_month` for each month's end, `storms` the worst."""

    life: pd.DataFrame
    by_month: pd.DataFrame
    storms: pd.DataFrame


def budgets_of(
    targets: Mapping[str, str], details: pd.DataFrame, loads: Mapping[str, LifetimeLoad]
) -> dict[str, Budget]:
    """By channel: that of its shortest-lived detail, or none. `loads` are by the rates' names."""
    budgets = {channel: Budget(x, np.nan, loads[x]) for channel, x in targets.items()}
    for row in sorted(details.to_dict("records"), key=lambda row: -row["life_years"]):
        key, target = detail_key(row["detail"]), targets[row["channel"]]
        budgets[row["channel"]] = Budget(key, row["life_years"], loads.get(key, loads[target]))
    return budgets


def life_history(
    rates: DamageRates, budgets: Mapping[str, Budget], commissioned: date | None, findings: Findings
) -> History:
    """The history of each channel in `budgets`, up to the end of the records."""
    if commissioned is None:
        return History(*(pd.DataFrame(columns=x) for x in (None, HISTORY_COLUMNS, STORM_COLUMNS)))
    exposure, site = rates.exposure, rates.exposure.site
    remedy = "Or give `commissioned` by site, for those that have records."
    timeline = Timeline.of(exposure, "A date of commissioning", remedy)
    calendar = exposure.once("calendar", partial(Calendar, timeline, commissioned))
    findings.extend(calendar_findings(calendar, site))
    assert site.time is not None
    years = exposure.once("years", partial(YearResampler, site.time, site.weight))
    filled, ends = calendar.filled(site), calendar.month_ends
    times = {"time": as_times(ends), "age_years": (ends - calendar.edges[0]) / 1000}
    times["filled_years"] = calendar.running(calendar.seconds * filled, ends)
    common = pd.DataFrame(times)
    common[["age_years", "filled_years"]] /= SECONDS_PER_YEAR

    life, by_month, storms = [], [], []
    for channel, budget in budgets.items():
        spent = calendar.damage(rates, budget.rate) / (rates.total(budget.rate) * SECONDS_PER_YEAR)
        used, guessed = (calendar.running(x, ends) for x in (spent, spent * filled))
        shares = exposure.by_record(rates.shares(budget.rate))
        table, left = _used_and_left(
            used, guessed, common["filled_years"].to_numpy(), budget, years, shares
        )
        by_month.append(pd.concat([common, table], axis=1).assign(channel=channel))
        now = dict(by_month[-1].iloc[-1]) | left
        now["filled_time_share"] = now["filled_years"] / now["age_years"]
        life.append(now | {"filled_damage_share": guessed[-1] / used[-1] if used[-1] else 0.0})
        storms += [{"channel": channel, **x} for x in _storms(calendar, site, spent, filled)]
        if now["used_share"] >= 1:
            findings.warnings.append(
                f"{channel} has used all the damage that its design fatigue factor allows."
            )
    if all(np.isnan(budget.life_years) for budget in budgets.values()):
        findings.warnings.append(
            "No channel has an S-N curve under `details`, so there is no share used and no "
            "remaining life. The history is in equivalent years alone."
        )
    return History(
        pd.DataFrame(life)[LIFE_COLUMNS],
        pd.concat(by_month, ignore_index=True)[HISTORY_COLUMNS],
        pd.DataFrame(storms, columns=STORM_COLUMNS),
    )


def calendar_findings(calendar: Calendar, site: SiteConditions) -> Findings:
    """What the history spans, and how much of it no record covers."""
    (begin, end), total = as_times(calendar.edges[[0, -1]]), calendar.seconds.sum()
    findings = Findings([f"The history runs from {begin:%Y-%m-%d} to {end:%Y-%m-%d %H:%M} UTC."])
    filled = calendar.filled(site)
    early = calendar.edges[:-1] < calendar.timeline.start[0]
    gaps = filled & ~early
    count = np.count_nonzero(np.diff(gaps.astype(np.int8), prepend=0) > 0)
    parts = [f"{calendar.seconds[early].sum() / 86400:,.1f} days before the first record"]
    parts = parts * bool(early.any())
    parts += [f"{calendar.seconds[gaps].sum() / 86400:,.1f} days in {count:,} gaps"] * bool(count)
    if parts:
        share = calendar.seconds[filled].sum() / total
        (findings.warnings if share > NOTABLE_FILLED else findings.notes).append(
            f"{percent(share)} of the history has no record ({', and '.join(parts)}). It is "
            "filled with the mean damage of each calendar month, so its storms are not seen."
        )
    return findings


def _used_and_left(
    used: Floats,
    guessed: Floats,
    filled_years: Floats,
    budget: Budget,
    years: YearResampler,
    shares: Floats,
) -> tuple[pd.DataFrame, dict[str, float]]:
    """From the equivalent years E by month, of which F are `guessed` from the climate.

    Of a life T the share E / T is used, and R = T - E is left. The surrogate errs alike in the past
    and the future. The climate errs only where it stands in for records: in F and in R. Both rest
    on one mean of the recorded years, so those two errors add in full.
    """
    m, terms = budget.load.m, budget.load.uncertainty
    model = m * np.hypot(terms.surrogate, terms.seeds)

    def climate(span: float) -> float:
        return (span > 0 and years.half_width(shares, span, m, Findings())) or 0.0

    # The error of a sum of independent years grows as the root of their number.
    last = filled_years[-1]
    error = climate(last) * np.sqrt(guessed * guessed[-1])
    factor = np.exp(np.hypot(model, error / np.where(used > 0, used, 1.0)))
    table = {"equivalent_years": used}
    table |= {"equivalent_years_low": used / factor, "equivalent_years_high": used * factor}
    life = budget.life_years
    table |= {x.replace("equivalent_years", "used_share"): table[x] / life for x in list(table)}

    left = life - used[-1]
    weather = (error[-1] + (climate(left) * left if left > 0 else 0.0)) / life
    spread = np.exp(np.hypot(model, weather))
    lefts = np.maximum(life * np.array([1, 1 / spread, spread]) - used[-1], 0.0)
    return pd.DataFrame(table), dict(zip(LIFE_COLUMNS[-3:], lefts, strict=True))


def _storms(
    calendar: Calendar, site: SiteConditions, spent: Floats, filled: np.ndarray
) -> list[dict[str, Any]]:
    """The stretches of `STORM_HOURS` with the most recorded damage. No two overlap."""
    begin, end = calendar.edges[[0, -1]]
    hours = np.r_[np.arange(begin, end, 3_600_000), end]
    running, width = calendar.running(spent * ~filled, hours), min(STORM_HOURS, len(hours) - 1)
    within, storms = running[width:] - running[:-width], list[dict[str, Any]]()
    while len(storms) < STORMS and within.max() > 0:
        at = int(within.argmax())
        first, last = np.searchsorted(calendar.edges[1:], hours[[at, at + width]] + [1, 0])
        spans = slice(first, last + 1)
        weather = site.rows.iloc[calendar.record[spans][~filled[spans]]]
        storm = dict(zip(("start", "end"), as_times(hours[[at, at + width]]), strict=True))
        storm |= {"damage_share": within[at] / spent.sum()}
        storm |= {"equivalent_days": within[at] * HOURS_PER_YEAR / 24}
        storms.append(storm | dict(weather.filter(["wind_speed", "hs"]).max()))
        within[max(at - width + 1, 0) : at + width] = 0
    return storms
