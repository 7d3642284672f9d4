"""The compiled loop that takes a few channels out of samples that are stored by time step."""

import numpy as np
from numba import njit

from siteloads.core.arrays import Floats, Integers

_BLOCK = 256  # time steps, which stay in the processor's cache while each channel is taken out


@njit(cache=True, nogil=True)
def unpacked(packed: np.ndarray, channels: Integers, offsets: Floats, factors: Floats) -> Floats:
    """(packed - offset) · factor of these columns, as rows of shape (channels, samples)."""
    rows = np.empty((channels.size, len(packed)))
    for start in range(0, len(packed), _BLOCK):
        for at in range(channels.size):
            channel = channels[at]
            offset, factor = offsets[channel], factors[channel]
            column, row = packed[start : start + _BLOCK, channel], rows[at, start : start + _BLOCK]
            for index in range(row.size):
                row[index] = (column[index] - offset) * factor
    return rows
