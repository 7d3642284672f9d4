"""Damage against time."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from siteloads.api.events import users_settings
from siteloads.core.errors import InputError
from siteloads.core.frames import frame_of, users_site
from siteloads.core.limits import require_history_size
from siteloads.lifetime.in_time.history_by_record import running_damage
from siteloads.lifetime.rates import exponent_of
from siteloads.lifetime.settings import OutsidePolicy
from siteloads.surrogates.model import Surrogate, require_surrogate


def damage_history(
    model: Surrogate,
    site: pd.DataFrame,
    target: str | Sequence[str],
    m: float | None = None,
    *,
    commissioned: date | str | None = None,
    availability: float = 1.0,
    outside_bounds: OutsidePolicy = "extrapolate",
    events: Mapping[str, Any] | None = None,
    long_cycles: bool = False,
    exact: bool = False,
) -> "pd.Series[float] | pd.DataFrame":
    """Give the running sum of cycles × range^m, up to the end of each record.

    A record adds E[DEL^m] for each second that it covers. A gap adds the mean of its calendar month
    in all the records, and only through that mean do later records change an earlier value. Over
    whole years the sum ends at n_eq × load^m of `lifetime_load` for as many years. Multiply it by
    (stress per load)^m / 10^log_a for Miner's sum on one slope.

    Args:
        model: The surrogate.
        site: What `site_conditions` gave, or any conditions on a time index.
        target: A 1 Hz DEL. A list of them gives a DataFrame, from one pass through the surrogate.
        m: The Wöhler exponent that the target was counted with, needed where the model stores none.
        commissioned: The day on which the sum starts, in UTC; by default at the first record. Time
            before the first record is a gap, and records before this day only add to the climate.
        availability: The share of each operating record's time in which the turbine does not idle,
            where no SCADA gives its state.
        outside_bounds: Whether to "extrapolate", "clamp" or "refuse" records outside the training
            bounds.
        events: Start-ups, shut-downs and faults, as under a study's `lifetime.events`. Their `runs`
            may be a DataFrame.
        long_cycles: Add the cycles that are longer than a run. The surrogate needs `extremes`.
        exact: Predict every record. Otherwise, after two years' worth of 10-minute records, a
            sample is predicted and the rest estimated, with the error in the notes.

    Returns:
        The sum on the records' times, in the target's unit to the power m. Its `attrs` have the
        `notes`, which count the gaps, and the `warnings`, which are also issued as one
        `UserWarning`.

    Examples:
        >>> damage = siteloads.damage_history(model, site, "tower_base_fa_del")
        >>> damage.is_monotonic_increasing
        True
        >>> hardest_year = damage.resample("YE").last().diff().idxmax().year
    """
    require_surrogate(model)
    names = [target] if isinstance(target, str) else list(dict.fromkeys(target))
    if not names:
        raise InputError("Name at least one `target`.")
    if isinstance(commissioned, Mapping):
        raise InputError("Give `commissioned` as one date, since this is one site.")
    exponents = {name: exponent_of(model, name, m) for name in names}
    model = replace(model, exponents=model.exponents | exponents)
    stated = {"commissioned": commissioned, "availability": availability, "events": events}
    stated |= {"outside_bounds": outside_bounds, "long_cycles": long_cycles}
    targets = {name.removesuffix("_del"): name for name in names}
    settings = users_settings(model, targets, stated)
    if isinstance(site, pd.DataFrame):
        require_history_size(len(site))
    conditions = users_site(site, model.features, model.units)
    table = running_damage(model, targets, settings, conditions, exact)
    if doubts := table.findings.copy().warnings:
        warnings.warn(" ".join(doubts), stacklevel=2)
    return frame_of(table)[target if isinstance(target, str) else names]
