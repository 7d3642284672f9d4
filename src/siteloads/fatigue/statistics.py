"""From the signals of one run to its row of the load table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, require_positive
from siteloads.core.load_table import del_at
from siteloads.core.quantities import STATISTICS
from siteloads.fatigue.corrections import goodman, racetrack
from siteloads.fatigue.cycles import count_cycles
from siteloads.fatigue.equivalent import equivalent_load
from siteloads.fatigue.kernel import extent, summaries
from siteloads.fatigue.signals import Signals


@dataclass(frozen=True)
class Counting:
    """How one channel is counted. The two loads are in its unit, and `also_m` give more DELs."""

    m: float
    ultimate_load: float | None = None
    racetrack: float | None = None
    also_m: tuple[float, ...] = ()


def duration_of(signals: Signals) -> float:
    """Seconds from the first time stamp to the last."""
    return float(signals.time[-1] - signals.time[0])


def has_start_up(signals: Signals) -> bool:
    """Whether some signal's first 2 % widen its range by over a fifth.

    A stationary run has its extremes anywhere, and those of its parts differ by less.
    """
    first = max(signals.time.size // 50, 1)
    for signal in signals.values.values():
        samples = np.ascontiguousarray(signal, dtype=float)
        (first_low, first_high), (low, high) = extent(samples[:first]), extent(samples[first:])
        if max(first_high, high) - min(first_low, low) > 1.2 * (high - low):
            return True
    return False


def require_no_hole(signals: Signals) -> None:
    """A stretch of time without samples would count as time without cycles."""
    steps, duration = signals.time[1:] - signals.time[:-1], duration_of(signals)
    at = int(steps.argmax())
    if steps[at] > duration * max(0.005, 20 / steps.size):
        raise InputError(
            f"It has no samples from {signals.time[at]:g} to {signals.time[at + 1]:g} s. Run it "
            "again, or join its parts without a hole."
        )


def between(signals: Signals, start: float, end: float = np.inf) -> Signals:
    """The samples from time `start` to time `end` in s, both included."""
    slack = _time_slack(signals.time)
    first = signals.time.searchsorted(start - slack, side="left")
    last = signals.time.searchsorted(end + slack, side="right")
    if last - first < 2:
        raise InputError(
            f"The run lasts from {signals.time[0]:g} to {signals.time[-1]:g} s, so nothing is left "
            f"from {start:g} s on. Run it for longer, or discard less."
        )
    values = {name: signal[first:last] for name, signal in signals.values.items()}
    return Signals(signals.time[first:last], values, signals.units)


def windows_of(signals: Signals, length: float) -> list[Signals]:
    """Whole windows of `length` s from the first sample on. Neighbours share one sample."""
    count = int((duration_of(signals) + _time_slack(signals.time)) // length)
    if count == 0:
        raise InputError(
            f"The run lasts {duration_of(signals):g} s, less than one window of {length:g} s. "
            "Run it for longer, or shorten the window."
        )
    starts = signals.time[0] + length * np.arange(count)
    return [between(signals, start, start + length) for start in starts]


def load_statistics(signals: Signals, counting: Mapping[str, Counting]) -> dict[str, float]:
    """`<channel>_del` at 1 Hz, `_mean`, `_std`, `_min` and `_max` of each channel in `counting`.

    The DELs at further exponents come after all of these.
    """
    duration, samples = duration_of(signals), [signals.values[channel] for channel in counting]
    require_positive(n_eq=duration)
    exponents = np.array([settings.m for settings in counting.values()], dtype=float)
    stacked = np.array(samples, dtype=float).reshape(len(samples), signals.time.size)
    found = summaries(stacked, exponents, duration).tolist()
    row, further = dict[str, float](), dict[str, float]()
    for (channel, settings), signal, own in zip(counting.items(), stacked, found, strict=True):
        if math.isnan(own[0]) or settings.racetrack or settings.ultimate_load or settings.also_m:
            try:
                own[0], *others = _corrected_loads(signal, settings, duration)
            except InputError as error:  # which names a sample that is not finite
                raise InputError(f"Channel {channel}: {error}") from None
            further.update(zip((del_at(channel, m) for m in settings.also_m), others, strict=True))
        row.update(zip((f"{channel}_{name}" for name in STATISTICS), own, strict=True))
    return row | further


def _corrected_loads(signal: Floats, settings: Counting, n_eq: float) -> list[float]:
    cycles = count_cycles(racetrack(signal, settings.racetrack) if settings.racetrack else signal)
    if settings.ultimate_load:
        cycles = goodman(cycles, settings.ultimate_load)
    return [equivalent_load(cycles, m, n_eq) for m in (settings.m, *settings.also_m)]


def _time_slack(time: Floats) -> float:
    """Files round their time stamps, so a stamp counts as on time within a tenth of a step."""
    return 0.1 * float(time[-1] - time[0]) / max(time.size - 1, 1)
