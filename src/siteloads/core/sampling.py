"""Space-filling points, systematic samples, and seeds."""

import warnings
from typing import Literal

import numpy as np

from siteloads.core.arrays import Floats, Integers

Sequence = Literal["sobol", "halton"]

# The largest prime that leaves room below 2^31, the limit on seeds in TurbSim and HydroDyn.
_SEED_PRIME = 2_147_483_629


def unit_points(sequence: Sequence, count: int, dimensions: int, seed: int | list[int]) -> Floats:
    """The first `count` points of a scrambled sequence, shape (count, dimensions)."""
    from scipy.stats import qmc

    engine = {"sobol": qmc.Sobol, "halton": qmc.Halton}[sequence]
    with warnings.catch_warnings():
        # A power of two balances best, but any leading part fills the space, and runs are costly.
        warnings.filterwarnings("ignore", "The balance properties of Sobol")
        return engine(dimensions, rng=np.random.default_rng(seed)).random(count)


def evenly_by_weight(weights: Floats, count: int, offset: float = 0.5) -> Integers:
    """A systematic sample: `count` rows, in their order, that each stand for the same weight."""
    mass = np.cumsum(weights)
    return np.searchsorted(mass, (np.arange(count) + offset) / count * mass[-1])


def distinct_seeds(numbers: Integers, seed: int) -> Integers:
    """Scattered simulator seeds in 1..2^31 - 1, of which no two are equal for unequal numbers."""
    factor, offset = np.random.default_rng(seed).integers(1, _SEED_PRIME, size=2)
    return 1 + (factor * (numbers % _SEED_PRIME) + offset) % _SEED_PRIME
