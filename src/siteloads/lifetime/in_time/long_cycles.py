"""The damage of cycles that last longer than one run, which no DEL holds.

Each run's worth of time is a loop from its lowest load to its highest and back. Counted alone, a
loop is one cycle, which the run's DEL has already. Counted in a row, the loops also give the slow
cycles by which the weather moves the mean load, from the lowest load of a calm to the highest of
the next wind. The difference of the two counts is the damage that DELs miss.
"""

import numpy as np
from numba import njit

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import DamageRates
from siteloads.lifetime.in_time.timeline import Timeline

# A range S does the damage (S / knee)^m: the knee, and m above and below it.
Slopes = tuple[float, float, float]


def drawn_extremes(
    rates: DamageRates, target: str, timeline: Timeline
) -> tuple[np.ndarray, Floats, Floats]:
    """The record, and the lowest and the highest load, of each run's worth of time in turn.

    A slow cycle ends at the most extreme of many runs, so the extremes are drawn with their
    scatter. The seed is fixed, and later records leave the earlier draws as they are.
    """
    exposure = rates.exposure
    # A record's first row is the one in which the turbine is available.
    row = np.full(len(exposure.site.rows), -1)
    row[exposure.record[::-1]] = np.arange(len(exposure.record))[::-1]
    record = timeline.pieces(rates.run_seconds)
    scores = np.random.default_rng(1).standard_normal((len(record), 2)).T
    covered = row[record] >= 0
    (low, low_spread), (high, high_spread) = rates.extremes[target][:, :, row[record[covered]]]
    low, high = low + low_spread * scores[0, covered], high + high_spread * scores[1, covered]
    return record[covered], np.minimum(low, high), np.maximum(low, high)


@njit(cache=True, nogil=True)
def joining_damage(low: Floats, high: Floats, slopes: Slopes) -> Floats:
    """What each loop adds to the rainflow damage of those before it, beyond its own one cycle.

    The count is the four-point one with the residue as half cycles, which does the damage of ASTM
    E1049's. `open_damage[i]` is that of the half cycles up to the residue's point i.
    """
    added = np.empty(low.size)
    residue, open_damage = np.empty(3 * low.size + 1), np.zeros(3 * low.size + 1)
    size = 0
    for loop in range(low.size):
        before = open_damage[size - 1] if size else 0.0
        closed = 0.0
        for point in (low[loop], high[loop], low[loop]):
            while size >= 2:
                last, step = residue[size - 1] - residue[size - 2], point - residue[size - 1]
                if last * step >= 0:  # the last point was no reversal
                    size -= 1
                elif size >= 3 and abs(last) <= min(
                    abs(step), abs(residue[size - 2] - residue[size - 3])
                ):
                    closed += 2 * (open_damage[size - 1] - open_damage[size - 2])
                    size -= 2
                else:
                    break
            if size:
                half = 0.5 * _damage(abs(point - residue[size - 1]), slopes)
                open_damage[size] = open_damage[size - 1] + half
            residue[size] = point
            size += 1
        own = _damage(high[loop] - low[loop], slopes)
        added[loop] = max(closed + open_damage[size - 1] - before - own, 0.0)
    return added


@njit(cache=True, nogil=True)
def _damage(load_range: float, slopes: Slopes) -> float:
    knee, above, below = slopes
    return float((load_range / knee) ** (above if load_range >= knee else below))
