"""Optional steps around counting, through fatpack: a small-cycle filter and a mean correction."""

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.fatigue.cycles import Cycles, reversals_of


def racetrack(signal: ArrayLike, width: float) -> Floats:
    """The signal's reversals without the cycles of a range below `width` (Fuchs et al. 1973)."""
    import fatpack

    # fatpack's own reversals are binned, so it gets our exact ones.
    kept, _ = fatpack.racetrack_filter(reversals_of(signal), width)
    return kept


def goodman(cycles: Cycles, ultimate_load: float) -> Cycles:
    """Cycles of zero mean that do the same damage."""
    ranges = at_zero_mean(cycles.range, cycles.mean, ultimate_load)
    return Cycles(ranges, np.zeros_like(ranges), cycles.count)


def at_zero_mean(ranges: Floats, means: Floats, ultimate_load: float) -> Floats:
    """Goodman's correction, S' = S / (1 - |mean| / ultimate_load).

    The mean counts by its size, since the sign of a bending moment is a matter of axes.
    """
    import fatpack

    if (largest := np.abs(means).max(initial=0.0)) >= ultimate_load:
        raise InputError(
            f"A mean load of {largest:.6g} is at or past the ultimate load of "
            f"{ultimate_load:.6g}, where Goodman's correction has no value. Check "
            "`ultimate_load`, which is in the channel's unit."
        )
    return fatpack.find_goodman_equivalent_stress(ranges, np.abs(means), ultimate_load)
