"""Maps from the unit cube to conditions that are distributed like given rows.

A `Sampler` takes points of shape (rows, variables), in the order of a variable space. The space's
own `from_unit` is the sampler of its design.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.sampling import evenly_by_weight
from siteloads.core.space import VariableSpace

Sampler = Callable[[Floats], pd.DataFrame]

SITE_ROWS = 16_384


def like_runs(space: VariableSpace, runs: pd.DataFrame) -> Sampler:
    """Within the bounds, each variable has the distribution that it has among the runs.

    Bounds that were estimated from a table do not know that its wind speeds were, say, Beta.
    """
    shares = np.sort(space.to_unit(runs).clip(0, 1), axis=0).T
    return lambda unit: space.from_unit(
        np.column_stack([_quantile(own, u) for own, u in zip(shares, unit.T, strict=True)])
    )


def by_weight(rows: pd.DataFrame, weights: Floats, seed: int = 0) -> pd.DataFrame:
    """Equally likely rows: a systematic sample, in an order that has no daily rhythm to meet."""
    order = np.random.default_rng(seed).permutation(len(rows))
    return rows.iloc[order[evenly_by_weight(weights[order], SITE_ROWS)]]


def like_site(space: VariableSpace, rows: pd.DataFrame) -> Sampler:
    """A Rosenblatt transform learnt from equally likely rows.

    Each variable is location + scale × residual. Location and scale are regressions on the
    variables before it, and the residual has its observed distribution.
    """
    names, periods = space.names, space.periods
    values = rows[names].to_numpy(dtype=float)
    steps = [
        _Conditional.of(values[:, :position], values[:, position], periods.get(name))
        for position, name in enumerate(names)
    ]

    def sample(unit: Floats) -> pd.DataFrame:
        drawn = np.empty_like(unit)
        for position, step in enumerate(steps):
            drawn[:, position] = step.quantile(drawn[:, :position], unit[:, position])
        return pd.DataFrame(drawn, columns=names)

    return sample


@dataclass(frozen=True)
class _Conditional:
    """One variable given those before it. A positive one is regressed as its logarithm."""

    regressions: tuple[Any, Any] | None
    residuals: Floats
    logarithmic: bool
    limits: tuple[float, float]

    @classmethod
    def of(cls, before: Floats, x: Floats, period: float | None) -> Self:
        if period and np.ptp(x):
            # The circle is cut opposite the mean direction, where the rows are fewest.
            mean = np.angle(np.exp(2j * np.pi * x / period).mean()) * period / (2 * np.pi)
            x = mean + (x - mean + period / 2) % period - period / 2
        limits = x.min(), x.max()
        if not before.size or not np.ptp(x):
            return cls(None, np.sort(x), False, limits)
        logarithmic = not period and limits[0] > 0
        x = np.log(x) if logarithmic else x
        location = _regression(before, x, "squared_error")
        residuals = x - location.predict(before)
        scale = _regression(before, np.abs(residuals) + 1e-4 * x.std(), "gamma")
        residuals /= scale.predict(before)
        return cls((location, scale), np.sort(residuals), logarithmic, limits)

    def quantile(self, before: Floats, levels: Floats) -> Floats:
        x = _quantile(self.residuals, levels)
        if self.regressions:
            location, scale = (one.predict(before) for one in self.regressions)
            x = location + scale * x
        return np.clip(np.exp(x) if self.logarithmic else x, *self.limits)


def _regression(before: Floats, x: Floats, loss: str) -> Any:
    from sklearn.ensemble import HistGradientBoostingRegressor

    trees = HistGradientBoostingRegressor(
        loss=loss, max_iter=30, learning_rate=0.25, max_leaf_nodes=12, early_stopping=False
    )
    return trees.fit(before, x)


def _quantile(ordered: Floats, levels: Floats) -> Floats:
    return np.interp(levels, (np.arange(len(ordered)) + 0.5) / len(ordered), ordered)
