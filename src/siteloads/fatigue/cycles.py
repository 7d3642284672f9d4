"""Rainflow cycles of a load signal."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.fatigue import kernel


@dataclass(frozen=True)
class Cycles:
    """The rainflow cycles of a signal. `count_cycles` makes them.

    Attributes:
        range: Each cycle's range from valley to peak, in the signal's unit.
        mean: Each cycle's mean, in the signal's unit.
        count: 1 for a whole cycle, and ½ for one of the residue.
    """

    range: Floats
    mean: Floats
    count: Floats


def count_cycles(signal: ArrayLike) -> Cycles:
    """Rainflow count a signal by ASTM E1049-85, unbinned and with the residue as half cycles.

    Args:
        signal: The finite samples of one channel, in any unit. The first and the last are
            reversals.

    Returns:
        The range, mean and count of each cycle. A constant signal has none.

    Examples:
        >>> cycles = siteloads.count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])  # the standard's own
        >>> print(cycles.range.max(), cycles.count.sum())
        9.0 4.0
    """
    return Cycles(*kernel.rainflow(reversals_of(signal)))


def reversals_of(signal: ArrayLike) -> Floats:
    """The peaks and valleys of a signal, which must be finite, and both its ends."""
    samples = as_samples(signal)
    finite = np.isfinite(samples)
    if not finite.all():
        first = int(finite.argmin())
        raise InputError(
            f"Sample {first} of the signal (counting from 0) is {samples[first]}, and "
            f"{finite.size - finite.sum()} of {finite.size} are not finite. Cycles cannot be "
            "counted across a gap: repair the signal, or count the parts on their own."
        )
    return kernel.reversals(samples)


def as_samples(signal: ArrayLike) -> Floats:
    """The signal as contiguous float64 samples, so that integer input cannot overflow."""
    try:
        if np.iscomplexobj(signal):
            raise TypeError("it is complex")
        if isinstance(signal, np.ma.MaskedArray):
            signal = np.ma.filled(signal.astype(float), np.nan)
        samples = np.asarray(signal, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The signal must be real numbers, but {error}. Convert it.") from None
    if samples.ndim != 1 or samples.size == 0:
        raise InputError(
            f"The signal has the shape {samples.shape}. Pass the samples of one channel, "
            "as a one-dimensional array that is not empty."
        )
    return np.ascontiguousarray(samples)
