"""How many seeds each state of a short list needs, and the runs that follow."""

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.quantities import Z_95
from siteloads.core.sampling import distinct_seeds

FEWEST_SEEDS = 2  # a weighted sum needs them for its interval
STEPS = 500


def seed_half_widths(scatter: Floats, seeds: Floats | Integers) -> Floats:
    """z sqrt(Σ_i v_ci / n_i), with `scatter` v the variance that one seed of state i leaves."""
    return Z_95 * np.sqrt(scatter @ (1 / seeds))


def seeds_needed(scatter: Floats, tolerance: float) -> Integers:
    """The fewest runs that keep every half-width within `tolerance`, rounded up.

    `scatter` has shape (channels, states). The optimum is n_i = sqrt(Σ_c λ_c v_ci), which for one
    channel is Neyman's allocation. Each multiplier λ_c grows while its channel is too wide.
    """
    relative = scatter * (Z_95 / tolerance) ** 2
    multipliers = np.sqrt(relative).sum(axis=1) ** 2
    for _ in range(STEPS):
        seeds = np.maximum(np.sqrt(multipliers @ relative), FEWEST_SEEDS)
        excess = relative @ (1 / seeds)
        multipliers = multipliers * excess
    return np.ceil(seeds * max(excess.max(), 1.0) - 1e-9).astype(np.int64)


def runs_of(states: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A case list with one row for each of the `seeds` of each state."""
    runs = states.iloc[np.repeat(np.arange(len(states)), states["seeds"])].reset_index(drop=True)
    number = runs.groupby("condition_id").cumcount() + 1
    runs.insert(0, "case_id", runs["condition_id"] + "_" + number.map("{:04d}".format))
    wind = 2 * np.arange(len(runs))
    return runs.assign(
        wind_seed=distinct_seeds(wind, seed), wave_seed=distinct_seeds(wind + 1, seed)
    )
