"""The loops that arrays cannot do quickly, compiled.

Responses are kept in single precision, which halves the cost of their products and transforms.
The frequency is their last axis and the innermost loop, so the processor takes several at once.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from siteloads.core.arrays import Floats
from siteloads.simulator.linear.geometry import Complexes

Phasors = NDArray[np.complex64]
compiled = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "arcp", "nsz"})
"""It lets the cases of a campaign run side by side in threads. No sum is reordered."""
_NEAR = 120  # steps: further from a pole, the mean over a step is its middle's value to 1e-5


@compiled
def resolvent(poles: Complexes, frequency: Floats) -> Phasors:
    """1 / (iω - λ) as (poles, frequencies), for evenly spaced frequencies that start at their step.

    A resonance narrower than the step would be hit or missed by chance. For such a pole the
    magnitude is the root mean square over each step, so that the variance is right on any grid.
    """
    gains = np.empty((poles.size, frequency.size), np.complex64)
    parts, step = gains.view(np.float32), 2 * math.pi * frequency[0]
    for row in range(poles.size):
        decay, own = -poles[row].real, poles[row].imag
        single = np.float32(decay)
        for column in range(frequency.size):
            detuning = np.float32(2 * math.pi * frequency[column] - own)
            square = np.float32(1) / (single * single + detuning * detuning)
            parts[row, 2 * column], parts[row, 2 * column + 1] = single * square, -detuning * square
        if own > step / 2 and abs(decay) < 2 * step:
            centre = int(own / step)
            for column in range(max(centre - _NEAR, 0), min(centre + _NEAR, frequency.size)):
                distance = decay**2 + (2 * math.pi * frequency[column] - own) ** 2
                rise, run = decay * step, distance - step**2 / 4
                mean = 1 / run if run > 300 * abs(rise) else math.atan2(rise, run) / rise
                gains[row, column] *= math.sqrt(mean * distance)
    return gains


@compiled
def add_products(sums: Phasors, left: Phasors, right: Phasors) -> None:
    """Add the matrix product of `left` and `right` at each frequency that both have."""
    count = min(left.shape[2], right.shape[2])
    for i in range(left.shape[0]):
        for j in range(right.shape[1]):
            for k in range(left.shape[1]):
                total, first, second = sums[i, j], left[i, k], right[k, j]
                for at in range(count):
                    total[at] += first[at] * second[at]


def products(left: Phasors, right: Phasors) -> Phasors:
    """(i, j, frequencies) from (i, k, frequencies) and (k, j, frequencies), as far as both go."""
    sums = np.zeros((len(left), right.shape[1], min(left.shape[2], right.shape[2])), np.complex64)
    add_products(sums, np.ascontiguousarray(left), np.ascontiguousarray(right))
    return sums


def reaction(impedance: Phasors, receptance: Phasors, forces: Phasors) -> Phasors:
    """The load -(I + Z R)⁻¹ Z x at each frequency.

    Z is the `impedance` and R the `receptance`, both (6, 6, frequencies). The `forces` Z x
    (6, cases, frequencies) are at the offsets x that the platform would have without the load.
    """
    rows = np.concatenate([products(impedance, receptance), -forces], axis=1, dtype=complex)
    rows[range(6), range(6)] += 1
    _eliminate(rows)
    return rows[:, 6:].astype(np.complex64)


@compiled
def _eliminate(rows: Complexes) -> None:
    """Gauss and Jordan's elimination of (rows, columns, frequencies), in place.

    No rows are exchanged. Double precision has nine digits to spare for a small pivot.
    """
    size, width, count = rows.shape
    for k in range(size):
        pivot = rows[k, k]
        for at in range(count):
            pivot[at] = pivot[at].conjugate() * (1 / (pivot[at].real ** 2 + pivot[at].imag ** 2))
        for j in range(k + 1, width):
            own = rows[k, j]
            for at in range(count):
                own[at] *= pivot[at]
            for i in range(size):
                if i != k:
                    other, factor = rows[i, j], rows[i, k]
                    for at in range(count):
                        other[at] -= factor[at] * own[at]
