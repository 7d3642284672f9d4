"""The loops that arrays cannot do quickly, compiled.

Responses are kept in single precision, which halves the cost of their products and transforms.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from siteloads.core.arrays import Floats
from siteloads.simulator.linear.geometry import Complexes

Phasors = NDArray[np.complex64]


@njit(cache=True, nogil=True, error_model="numpy")
def resolvent(poles: Complexes, frequency: Floats) -> Phasors:
    """1 / (iω - λ) as (poles, frequencies), for evenly spaced frequencies that start at their step.

    A resonance narrower than the step would be hit or missed by chance. For such a pole the
    magnitude is the root mean square over each step, so that the variance is right on any grid.
    """
    gains = np.empty((poles.size, frequency.size), np.complex64)
    step = 2 * math.pi * frequency[0]
    for row in range(poles.size):
        decay, own = -poles[row].real, poles[row].imag
        for column in range(frequency.size):
            detuning = 2 * math.pi * frequency[column] - own
            square = 1 / (decay**2 + detuning**2)
            gains[row, column] = complex(decay * square, -detuning * square)
        if own > step / 2 and abs(decay) < 2 * step:
            for column in range(frequency.size):
                distance = decay**2 + (2 * math.pi * frequency[column] - own) ** 2
                rise, run = decay * step, distance - step**2 / 4
                mean = 1 / run if run > 300 * abs(rise) else math.atan2(rise, run) / rise
                gains[row, column] *= math.sqrt(mean * distance)
    return gains


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True)
def reaction(impedance: Phasors, receptance: Phasors, offsets: Phasors) -> Phasors:
    """The load -(I + Z R)⁻¹ Z x at each frequency, by Gauss and Jordan's elimination.

    Z is the `impedance` and R the `receptance`, both (frequencies, 6, 6). The `offsets` x
    (frequencies, 6, cases) are those that the platform would have without the load.
    """
    loads = np.empty_like(offsets)
    width = 6 + offsets.shape[2]
    rows = np.empty((6, width), np.complex128)
    for at in range(len(offsets)):
        for i in range(6):
            for j in range(width):
                total = 1 + 0j if i == j else 0j
                for k in range(6):
                    motion = receptance[at, k, j] if j < 6 else -offsets[at, k, j - 6]
                    total += impedance[at, i, k] * motion
                rows[i, j] = total
        for k in range(6):
            pivot, largest = k, 0.0
            for i in range(k, 6):
                size = rows[i, k].real ** 2 + rows[i, k].imag ** 2
                if size > largest:
                    pivot, largest = i, size
            inverse = rows[pivot, k].conjugate() * (1 / largest)
            for j in range(k, width):
                rows[pivot, j], rows[k, j] = rows[k, j], rows[pivot, j] * inverse
            for i in range(6):
                if i != k:
                    for j in range(k + 1, width):
                        rows[i, j] -= rows[i, k] * rows[k, j]
        for i in range(6):
            for j in range(6, width):
                loads[at, i, j - 6] = rows[i, j]
    return loads


@njit(cache=True, nogil=True, fastmath=True)
def add_passage(winds: NDArray[np.float32], harmonics: Phasors, carrier: Phasors) -> None:
    """Add the harmonics 3k - 1, 3k and 3k + 1 around the rotor to the wind that the blades meet.

    The middle one adds to the mean over the blades, and the others to the cosine and sine part.
    Both arrays are (3, fields, times), and the `carrier` is e^(3ikψ) at the rotor's azimuth ψ.
    """
    for field in range(winds.shape[1]):
        for time in range(carrier.size):
            below, at, above = (
                harmonics[0, field, time] * carrier[time],
                harmonics[1, field, time] * carrier[time],
                harmonics[2, field, time] * carrier[time],
            )
            winds[0, field, time] += at.real
            winds[1, field, time] += above.real + below.real
            winds[2, field, time] += below.imag - above.imag
