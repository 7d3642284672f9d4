"""Damage rates of channels that are asked for one after another, at the same conditions.

The `mdn` networks share their hidden layers among the channels, so three more cost a pass less than
half as much again. With a long record they are worked out along with the one that is asked for,
and each is kept for the call that follows. That call gets the same bits as it would have alone.
"""

from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siteloads.core.damage_rates import DamageRates, Exposure, Rates
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.rates import damage_rates, expose, rates_of
from siteloads.lifetime.settings import Life
from siteloads.surrogates.model import Surrogate

FEWEST_ROWS = 20_000
AT_ONCE = 4  # channels


@dataclass(frozen=True, eq=False)
class _Pass:
    """`site` is a copy that no user can change. `waiting` has the rates that none has asked for."""

    model: Surrogate
    site: SiteConditions
    stated: tuple[Any, ...]
    exposure: Exposure
    waiting: dict[str, Rates]


_latest: list[_Pass] = []  # one at most, and none once all its channels are taken


def rates_in_turn(
    model: Surrogate, site: SiteConditions, life: Life, target: str, m: float
) -> DamageRates:
    """`damage_rates` of one target."""
    names = [name for name in model.channels.values() if name in model.main_targets]
    if len(site.rows) < FEWEST_ROWS or model.method != "mdn" or target not in names:
        return damage_rates(model, expose(model, site, life), {target: m})

    stated = (life, site.turbine, site.findings, model.exponents, model.units, model.metadata)
    try:
        made = _latest.pop()  # so that no other thread has it meanwhile
    except IndexError:
        made = None
    if not (made and target in made.waiting and _is_of(made, model, site, stated)):
        site = replace(site, rows=site.rows.copy(), weight=site.weight.copy())
        exposure, at = replace(expose(model, site, life), shared={}), names.index(target)
        wanted = {name: model.exponents[name] for name in (names[at:] + names[:at])[:AT_ONCE]}
        made = _Pass(model, site, deepcopy(stated), exposure, rates_of(model, exposure, wanted))
    rates = made.waiting.pop(target)
    if made.waiting:
        _latest[:] = [made]
    return DamageRates(made.exposure, {target: rates}, model.run_seconds)


def _is_of(made: _Pass, model: Surrogate, site: SiteConditions, stated: tuple[Any, ...]) -> bool:
    return (
        made.model is model
        and made.stated == stated
        and np.array_equal(made.site.weight, site.weight)
        and made.site.rows.equals(site.rows)
        and made.site.rows.index.dtype == site.rows.index.dtype  # the time zone decides the months
    )
