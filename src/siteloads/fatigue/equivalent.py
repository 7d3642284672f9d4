"""Damage equivalent loads. Each is a load range, never an amplitude."""

import math

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.errors import require_positive
from siteloads.fatigue.cycles import Cycles, as_samples, count_cycles
from siteloads.fatigue.kernel import equivalent_range


def damage_equivalent_load(signal: ArrayLike, m: float = 4, n_eq: float = 600) -> float:
    """Give the damage-equivalent load (DEL) of a signal, (Σ n S^m / n_eq)^(1/m).

    S are the ranges of its rainflow cycles, and n their counts.

    Args:
        signal: The finite samples of one channel, in any unit.
        m: The Wöhler exponent.
        n_eq: The number of equivalent cycles. For a 1 Hz DEL it is the signal's duration in s.

    Returns:
        The range that does the signal's damage in `n_eq` cycles, in the signal's unit.

    Examples:
        >>> signal = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
        >>> round(siteloads.damage_equivalent_load(signal, m=4, n_eq=1), 3)
        9.587
    """
    require_positive(m=m, n_eq=n_eq)
    samples = as_samples(signal)
    load = equivalent_range(samples, float(m), float(n_eq))
    if math.isnan(load):
        # Counting names the sample that is not finite.
        return equivalent_load(count_cycles(samples), m, n_eq)
    return load


def equivalent_load(cycles: Cycles, m: float, n_eq: float) -> float:
    """DEL = (Σ n S^m / n_eq)^(1/m), with S the ranges (Singh et al. 2025, Eq. 1)."""
    require_positive(m=m, n_eq=n_eq)
    largest = cycles.range.max(initial=0.0)
    if largest == 0:
        return 0.0
    # Relative to the largest range, no power overflows.
    return float(largest * (np.dot(cycles.count, (cycles.range / largest) ** m) / n_eq) ** (1 / m))


def power_mean(loads: ArrayLike, m: float, weights: ArrayLike | None = None) -> float:
    """(Σ w L^m / Σ w)^(1/m): the one DEL that does the mean damage of several."""
    values = np.asarray(loads, dtype=float)
    shares = np.ones(values.size) if weights is None else np.asarray(weights, dtype=float)
    return equivalent_load(Cycles(values, np.zeros(values.size), shares), m, float(shares.sum()))
