"""The loss of soil strength around an anchor under cyclic load (Mackay et al. 2026, Appendix A)."""

import numpy as np
from numpy.typing import ArrayLike
from pydantic import NonNegativeFloat, PositiveFloat

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, require_positive
from siteloads.core.schema import Schema
from siteloads.fatigue.cycles import Cycles


class Soil(Schema):
    """The constants of d = k1 (1 + r)^k5 (1 - exp(-k2 Σ n (s - k4)^k3)), Mackay et al. 2026, Eq. 8.

    r and s are a cycle's mean and amplitude over the anchor's capacity. The sum is called the dose
    here: doses add, and damage does not. The defaults are for normally consolidated clay.
    """

    k1: PositiveFloat = 1.0
    """The damage after endless cycles about no mean load."""
    k2: PositiveFloat = 22.58
    """The rate at which damage approaches its ceiling."""
    k3: PositiveFloat = 4.0
    """The exponent of the amplitude."""
    k4: NonNegativeFloat = 0.001
    """The amplitude, as a share of the capacity, below which a cycle does no damage."""
    k5: NonNegativeFloat = 1.0
    """The exponent of the mean load's effect."""

    def dose(self, ranges: Floats, capacity: float) -> Floats:
        """(s - k4)^k3 of one cycle of each range, and 0 where s is at most k4."""
        return np.maximum(ranges / (2 * capacity) - self.k4, 0.0) ** self.k3

    def ceiling(self, mean: ArrayLike, capacity: float) -> Floats:
        """k1 (1 + r)^k5: the damage after endless cycles about this mean load."""
        return self.k1 * np.maximum(1 + np.asarray(mean) / capacity, 0.0) ** self.k5

    def damage(self, dose: ArrayLike, mean: ArrayLike, capacity: float) -> Floats:
        """Eq. 8, for cycles about one mean load."""
        return self.ceiling(mean, capacity) * -np.expm1(-self.k2 * np.asarray(dose))

    def counted_damage(self, cycles: Cycles, capacity: float) -> float:
        """Eqs. 6 and 7, in the order of rising mean.

        With x = k2 n (s - k4)^k3 they are d_j = d_(j-1) exp(-x_j) + ceiling_j (1 - exp(-x_j)).
        In that order the ceiling never falls, so no cycle meets damage beyond its own.
        """
        order = np.argsort(cycles.mean, kind="stable")
        doses = (cycles.count * self.dose(cycles.range, capacity))[order]
        later = np.append(np.cumsum(doses[:0:-1])[::-1], 0.0)
        return float(self.damage(doses, cycles.mean[order], capacity) @ np.exp(-self.k2 * later))


def soil_damage(cycles: Cycles, capacity: float, **constants: float) -> float:
    """Give the damage that cycles do to an anchor's soil, by Mackay et al. 2026, Eqs. 6 and 7.

    The soil starts undamaged. Its damage saturates, so that of two records is not the sum of
    theirs: join their cycles.

    Args:
        cycles: From `count_cycles`, of the tension at the anchor.
        capacity: The anchor's ultimate capacity, in the unit of the cycles.
        **constants: Any of `k1` to `k5`, as under a study's `cyclic.anchor.soil`. The defaults are
            for normally consolidated clay.

    Returns:
        The damage, which has no unit. It rises from 0 towards k1 (1 + mean / capacity)^k5.

    Examples:
        >>> cycles = siteloads.count_cycles([800, 1200] * 100 + [800])  # in kN
        >>> round(siteloads.soil_damage(cycles, capacity=2000), 3)
        0.292
    """
    soil, checked = Soil.parse(constants, "the soil's constants"), _checked(cycles)
    require_positive(capacity=capacity)
    if not checked.count.any():
        return 0.0
    mean = float(np.average(checked.mean, weights=checked.count))
    require_capacity_above(mean, capacity, "the cycles")
    if mean < -checked.range.max():
        raise InputError(
            f"The cycles' mean load is {mean:.6g}, and a line cannot push on its anchor. Count the "
            "tension as positive."
        )
    return soil.counted_damage(checked, capacity)


def require_capacity_above(mean: float, capacity: float, where: str) -> None:
    if capacity < mean:
        raise InputError(
            f"The capacity of {capacity:.6g} is below the mean tension of {mean:.6g} in {where}, "
            "so the anchor fails without any cycle. Give a larger capacity, in the tension's unit."
        )


def _checked(cycles: Cycles) -> Cycles:
    try:
        parts = {
            name: np.atleast_1d(np.asarray(getattr(cycles, name), dtype=float))
            for name in ("range", "mean", "count")
        }
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"Give cycles with arrays `range`, `mean` and `count`, not a {type(cycles).__name__}. "
            "`count_cycles` makes them from a signal."
        ) from None
    shapes = {values.shape for values in parts.values()}
    if len(shapes) > 1 or parts["range"].ndim > 1:
        raise InputError(f"The cycles' arrays have the shapes {shapes}. Give one value a cycle.")
    for name, values in parts.items():
        faulty = np.flatnonzero(~np.isfinite(values) | ((values < 0) & (name != "mean")))
        if faulty.size:
            raise InputError(
                f"Cycle {faulty[0]} (counting from 0) has the {name} {values[faulty[0]]}. All must "
                "be finite, and no range or count negative."
            )
    return Cycles(**parts)
