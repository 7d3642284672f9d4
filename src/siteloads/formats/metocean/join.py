"""Many files and sources on one time axis. Records meet by their time, never by their position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Flags, Floats, Integers
from siteloads.core.errors import InputError
from siteloads.formats.metocean.options import COUNT, Request
from siteloads.formats.metocean.variables import QUANTITIES, WAVES, WIND, Key, Part, Times

# Repeats differ a little where files are packed or rounded differently.
_SAME_WITHIN = {"deg": 1.0, "Hz": 0.001, "-": 0.01}
_SAME_OTHERWISE = 0.051
_MOST_CONFLICTS = 0.2


class Joined(NamedTuple):
    """Sorted, unique times. `repeats` records were merged away."""

    times: Times
    values: dict[Key, Floats]
    repeats: int


def join(parts: Sequence[Part], request: Request) -> Joined:
    """One record per time. Of several values for one time, the first that is present is kept.

    A record is a repeat if an earlier one has its time and any of its quantities. Wind in one
    file and waves in another are therefore no repeats.
    """
    times, places = np.unique(np.concatenate([part.times for part in parts]), return_inverse=True)
    starts = np.cumsum([0, *(len(part.times) for part in parts)])
    repeated = np.zeros(len(places), dtype=bool)
    conflicting = np.zeros(len(places), dtype=bool)
    values: dict[Key, Floats] = {}
    wind_is_listed = np.zeros(len(times), dtype=bool)
    for key in dict.fromkeys(key for part in parts for key in part.values):
        holders = [index for index, part in enumerate(parts) if key in part.values]
        rows = np.concatenate([np.arange(starts[i], starts[i + 1]) for i in holders])
        given = np.concatenate([parts[index].values[key] for index in holders])
        place, present = places[rows], ~np.isnan(given)
        wind_is_listed[place] |= key.quantity in WIND
        values[key] = np.full(len(times), np.nan)
        if (place[1:] > place[:-1]).all():
            values[key][place] = given
            continue
        repeated[rows[~_first(place, len(times))]] = True
        kept = np.flatnonzero(present)[_first(place[present], len(times))]
        values[key][place[kept]] = given[kept]
        conflicting[rows[_differ(key, given, values[key][place])]] = True
    repeats, conflicts = int(repeated.sum()), int(conflicting.sum())
    request.note(f"Merged {COUNT} into the first of the same time.", repeats, "repeat")
    if conflicts:
        for part, start in zip(parts, starts, strict=False):
            _check_one_series(part, conflicting[start : start + len(part.times)])
        culprit = parts[int(np.searchsorted(starts, np.argmax(conflicting), side="right")) - 1]
        first = times[places[np.argmax(conflicting)]].astype("datetime64[m]")
        request.warn(
            f"Dropped {COUNT} with other values than an earlier record of the same time, the first "
            f"at {first} UTC in {culprit.source}. Check that all are of one site and time zone.",
            conflicts,
            "repeat",
        )
    stay = _pair_waves_with_wind(times, values, wind_is_listed, request)
    return Joined(times[stay], {key: row[stay] for key, row in values.items()}, repeats)


def _check_one_series(part: Part, conflicting: Flags) -> None:
    """A few unequal repeats are a logger's slips. Many are other stations, or unread hours."""
    _, places = np.unique(part.times, return_inverse=True)
    count = int((conflicting & ~_first(places, len(places))).sum())
    if count > max(10, _MOST_CONFLICTS * len(places)):
        raise InputError(
            f"{part.source}: {count:,} of {len(places):,} records have the time of an earlier one "
            "and other values. If the time of day is in a column of its own, name both with "
            "`time`. If the file holds several stations, save one of them alone."
        )


def _first(places: Integers, size: int) -> Flags:
    """Whether each entry is the first with its value."""
    order = np.arange(len(places))
    first = np.full(size, len(places))
    np.minimum.at(first, places, order)
    return first[places] == order


def _differ(key: Key, given: Floats, kept: Floats) -> Flags:
    limits = QUANTITIES[key.quantity]
    difference = np.abs(given - kept)
    if limits.period is not None:
        difference = np.minimum(difference, limits.period - difference)
    return difference > _SAME_WITHIN.get(limits.unit, _SAME_OTHERWISE)


def _pair_waves_with_wind(
    times: Times, values: dict[Key, Floats], wind_is_listed: Flags, request: Request
) -> Flags:
    """Move waves that no wind record shares a time with to the nearest one, in `values`.

    A buoy at 50 minutes past and a hindcast on the hour would otherwise have no record in common.
    Returns which records remain.
    """
    stay = np.ones(len(times), dtype=bool)
    has_wind, has_waves = (_has_any(values, group, len(times)) for group in (WIND, WAVES))
    alone = has_waves & ~has_wind
    if (has_wind & has_waves).any():
        alone &= ~wind_is_listed
    waves, free = np.flatnonzero(alone), np.flatnonzero(has_wind & ~has_waves)
    if not waves.size or not free.size:
        return stay
    after = np.searchsorted(times[free], times[waves])
    sides = free[np.clip([after - 1, after], 0, len(free) - 1)]
    minutes = np.abs(times[sides] - times[waves]) / np.timedelta64(1, "m")
    target, gap = np.where(minutes[0] <= minutes[1], *sides), minutes.min(axis=0)
    order = np.argsort(gap, kind="stable")
    order = order[gap[order] <= request.options.join_tolerance_minutes]
    order = order[_first(target[order], len(times))]
    for key, column in values.items():
        if key.quantity in WAVES:
            column[target[order]] = column[waves[order]]
    stay[waves[order]] = False
    request.note(
        f"Moved {COUNT} to the nearest wind record, by up to {gap[order].max(initial=0):g} min.",
        order.size,
        "wave record",
    )
    return stay


def _has_any(values: dict[Key, Floats], group: dict, size: int) -> Flags:
    present = [~np.isnan(column) for key, column in values.items() if key.quantity in group]
    return np.logical_or.reduce([np.zeros(size, dtype=bool), *present])
