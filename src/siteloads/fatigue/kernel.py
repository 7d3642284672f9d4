"""The compiled loops of rainflow counting and statistics. Signals are contiguous float64 arrays.

Counting is slow where a branch cannot be predicted. So for a DEL, which needs neither the cycles'
order nor their means, turning points are marked by vector comparisons, and closed cycles are taken
out in whole sweeps. The few points that are left go to the stack of `rainflow`, and the damage is
the same as if all had. Loops are written out, since array expressions would triple the time of the
first compilation.
"""

import math
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from siteloads.core.arrays import Floats

_GATHER_BITS = np.uint64(0x0102040810204080)  # times eight bytes of 0 or 1 has them as its top byte
# For functions that only compiled code calls.
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_inner = njit(**_NO_WRAPPERS)
# In any order, and with no NaN to look out for, a loop takes several samples at a time.
_ANY_ORDER = {"reassoc", "nnan", "nsz"}


@njit(cache=True, nogil=True)
def reversals(signal: Floats) -> Floats:
    """Peaks and valleys of a finite signal, with both end samples. A plateau counts once."""
    size = signal.size
    found = np.empty(size)
    if size == 0:
        return found
    found[0] = signal[0]
    start = 1
    while start < size and signal[start] == signal[0]:
        start += 1
    if start == size:
        return found[:1]
    count = 1
    previous = signal[start]
    rising = previous > signal[0]
    # Every sample is written and the count moves only at a turn: a branch would mispredict.
    for index in range(start + 1, size):
        value = signal[index]
        still_rising = (value > previous) | ((value == previous) & rising)
        found[count] = previous
        count += still_rising != rising
        rising = still_rising
        previous = value
    found[count] = previous
    return found[: count + 1]


@njit(cache=True, nogil=True)
def rainflow(points: Floats) -> tuple[Floats, Floats, Floats]:
    """Range, mean and count (1 or ½) of the cycles in reversals, by ASTM E1049-85, 5.4.4."""
    ranges = np.empty(points.size)
    means = np.empty(points.size)
    counts = np.empty(points.size)
    stack = np.empty(points.size)
    bottom = top = found = 0
    for point in points:
        while top - bottom >= 2:
            older, newer = stack[top - 2], stack[top - 1]
            span = abs(newer - older)
            if abs(point - newer) < span:
                break
            ranges[found] = span
            means[found] = 0.5 * (older + newer)
            if top - bottom == 2:  # the range holds the starting point, which moves on
                counts[found] = 0.5
                bottom += 1
            else:
                counts[found] = 1.0
                top -= 2
            found += 1
        stack[top] = point
        top += 1
    for index in range(bottom, top - 1):
        ranges[found] = abs(stack[index + 1] - stack[index])
        means[found] = 0.5 * (stack[index + 1] + stack[index])
        counts[found] = 0.5
        found += 1
    return ranges[:found], means[:found], counts[:found]


@intrinsic
def _trailing_zeros(_context: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.uint64), generate


@_inner
def _turns(signal: Floats) -> Floats:
    """The ends, and the samples where a rise starts or stops. None at all if one is not finite.

    These are the reversals, and the two equal ends of each plateau within a rise.
    """
    inner = signal.size - 2 if signal.size > 2 else 0
    marks = np.empty((inner + 63) // 64 * 64, np.uint8)
    for index in range(inner, marks.size):
        marks[index] = 0
    before, here, after = signal[:inner], signal[1 : inner + 1], signal[2:]
    finite = (abs(signal[0]) < np.inf) & (abs(signal[-1]) < np.inf)
    for index in range(inner):
        marks[index] = (here[index] > before[index]) != (after[index] > here[index])
        finite &= abs(here[index]) < np.inf
    found = np.empty(signal.size + 1)
    if not finite:
        return found[:0]
    found[0], count, eights = signal[0], 1, marks.view(np.uint64)
    for block in range(marks.size // 64):
        word = np.uint64(0)
        for byte in range(8):
            word |= (eights[8 * block + byte] * _GATHER_BITS >> np.uint64(56)) << np.uint64(
                8 * byte
            )
        while word:
            bit: int = _trailing_zeros(word)  # type: ignore[call-arg]  # numba adds the context
            found[np.uint64(count)] = here[np.uint64(64 * block + bit)]
            count += 1
            word &= word - np.uint64(1)
    found[count] = signal[-1]
    return found[: count + 1]


@_inner
def _sweep(points: Floats, ranges: Floats) -> tuple[int, int]:
    """Move each range that its neighbours enclose to `ranges`, and close up the points in place.

    Gives the numbers of points left and of ranges found. No two such ranges touch.
    """
    size = points.size
    closed, spans = np.empty(size, np.uint8), np.empty(size - 1)
    closed[0] = closed[1] = closed[-1] = 0
    starts, ends = points[:-1], points[1:]
    for index in range(size - 1):
        spans[index] = abs(ends[index] - starts[index])
    before, here, after, marks = spans[:-2], spans[1:-1], spans[2:], closed[2:]
    for index in range(size - 3):
        marks[index] = (here[index] < before[index]) & (here[index] <= after[index])
    left = found = np.uint64(0)
    opens = closed[1:]
    for index in range(size - 1):
        ranges[found] = spans[index]
        found += np.uint64(opens[index])
        points[left] = points[index]
        left += np.uint64(1) - np.uint64(closed[index] | opens[index])
    points[left] = points[size - 1]
    return int(left) + 1, int(found)


@_inner
def _power_sum(ranges: Floats, scale: float, m: float) -> float:
    """Σ (scale · range)^m. A whole or half exponent needs only products and a root."""
    whole = int(m) if m <= 32 else 0
    rest, powers = m - whole, np.empty(ranges.size)
    if rest == 0.5:
        for index in range(ranges.size):
            powers[index] = math.sqrt(scale * ranges[index])
    else:
        for index in range(ranges.size):
            powers[index] = math.pow(scale * ranges[index], rest) if rest else 1.0
    for _ in range(whole):
        for index in range(ranges.size):
            powers[index] *= scale * ranges[index]
    total = 0.0
    for index in range(ranges.size):
        total += powers[index]
    return total


@njit(cache=True, nogil=True)
def equivalent_range(signal: Floats, m: float, n_eq: float) -> float:
    """(Σ n S^m / n_eq)^(1/m) of a signal that is not empty. NaN if a sample is not finite."""
    points = _turns(signal)
    if points.size == 0:
        return np.nan
    full, count = np.empty(points.size), 0
    while points.size > 16:
        size = points.size
        left, found = _sweep(points, full[count:])
        points, count = points[:left], count + found
        if left > 0.9 * size:
            break
    rest, _, counts = rainflow(reversals(points))
    # Relative to the largest range, which no sweep takes out, no power overflows.
    largest = damage = 0.0
    for index in range(rest.size):
        largest = rest[index] if rest[index] > largest else largest
    if largest == 0:
        return 0.0
    for index in range(rest.size):
        damage += counts[index] * math.pow(rest[index] / largest, m)
    damage += _power_sum(full[:count], 1 / largest, m)
    return largest * math.pow(damage / n_eq, 1 / m)


@njit(cache=True, fastmath=_ANY_ORDER)
def extent(signal: Floats) -> tuple[float, float]:
    """The minimum and the maximum of a finite signal that is not empty."""
    low = high = signal[0]
    for index in range(signal.size):
        low, high = min(low, signal[index]), max(high, signal[index])
    return low, high


@_inner
def _sums_about(signal: Floats, centre: float) -> tuple[float, float]:
    """Σ (x − centre) and Σ (x − centre)², four samples at a time.

    The order is fixed: left to the compiler, it differs between fresh code and cached code.
    """
    total = squares = 0.0
    whole = signal.size - signal.size % 4
    for index in range(0, whole, 4):
        a, b = signal[index] - centre, signal[index + 1] - centre
        c, d = signal[index + 2] - centre, signal[index + 3] - centre
        total += (a + b) + (c + d)
        squares += (a * a + b * b) + (c * c + d * d)
    for index in range(whole, signal.size):
        total += signal[index] - centre
        squares += (signal[index] - centre) ** 2
    return total, squares


@_inner
def _mean_and_deviation(signal: Floats) -> tuple[float, float]:
    """Of a finite signal that is not empty."""
    mean = _sums_about(signal, 0.0)[0] / signal.size
    return mean, math.sqrt(_sums_about(signal, mean)[1] / signal.size)


@njit(cache=True, nogil=True)
def summaries(signals: Floats, exponents: Floats, n_eq: float) -> Floats:
    """For each row of `signals`: its `equivalent_range`, mean, deviation, minimum and maximum.

    A whole run is one call, so that it lasts long enough for another thread to get on meanwhile.
    """
    found = np.empty((len(signals), 5))
    for at in range(len(signals)):
        found[at, 0] = equivalent_range(signals[at], exponents[at], n_eq)
        found[at, 1], found[at, 2] = _mean_and_deviation(signals[at])
        found[at, 3], found[at, 4] = extent(signals[at])
    return found
