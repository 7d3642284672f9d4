"""The compiled loops of rainflow counting. Signals are finite, contiguous float64 arrays."""

import numpy as np
from numba import njit

from siteloads.core.arrays import Floats


@njit(cache=True, nogil=True)
def reversals(signal: Floats) -> Floats:
    """Peaks and valleys, with both end samples. A plateau counts once."""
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
