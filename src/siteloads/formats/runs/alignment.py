"""Put channels from several files of one run on one time axis, losing no peak."""

from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError

_SAME_STAMP = 0.25
"""Stamps closer than this share of the shorter step are one stamp, rounded in two ways."""


def common_time(time: Floats, other: Floats, source: Path) -> Floats:
    """`time`, and those stamps of `other` that fall between its own.

    A signal interpolated linearly to more stamps keeps its reversals, and so its cycles.
    """
    slack = 1.5 * max(_step(time), _step(other))
    if other[0] > time[0] + slack or other[-1] < time[-1] - slack:
        raise InputError(
            f"{source} covers {other[0]:g} to {other[-1]:g} s, but the run lasts from {time[0]:g} "
            f"to {time[-1]:g} s. It was cut short or is from another run: run the simulation again."
        )
    snapped = _snapped(other, time)
    between = (snapped > time[0]) & (snapped < time[-1]) & ~np.isin(snapped, time)
    return np.sort(np.concatenate([time, snapped[between]]))


def resampled(values: Floats, own_time: Floats, time: Floats) -> Floats:
    """`values` at the stamps of a common time axis."""
    if len(own_time) == len(time) and np.abs(own_time - time).max() <= _SAME_STAMP * _step(time):
        return values
    return np.interp(time, _snapped(own_time, time), values)


def _step(time: Floats) -> float:
    return float(time[-1] - time[0]) / max(1, len(time) - 1)


def _snapped(stamps: Floats, onto: Floats) -> Floats:
    after = np.searchsorted(onto, stamps).clip(max=len(onto) - 1)
    before = (after - 1).clip(min=0)
    nearest = onto[np.where(stamps - onto[before] < onto[after] - stamps, before, after)]
    close = np.abs(nearest - stamps) <= _SAME_STAMP * min(_step(stamps), _step(onto))
    return np.where(close, nearest, stamps)
