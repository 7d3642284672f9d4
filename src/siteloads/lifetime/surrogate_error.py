"""How far a surrogate's damage at a site may be off, given the runs that it learnt from.

The spread of an ensemble misses what its members share: the luck of the seeds, and the gaps
between the runs. So the logarithm f of the power-mean load is taken as a Gaussian process, as
rough as the surrogate shows it to be, and seen through the runs with the scatter that the
surrogate predicts. The error of the damage-weighted mean of f over the site then has

    variance = v + (b + c)²

where v is the kriging variance of that mean, and b the kriged mean of the surrogate's own
residuals: what the runs near the site say that it has missed. An error that varies over the
site adds damage even if its mean is zero, because m > 1: c is that rise of f, by the error that the
model states of itself. An `mdn` that is corrected for such a rise has instead

    variance = v + max(b² - v, 0) + c² / 4

since chance explains v of b². Where a few runs carry the mean, their scatter is unsure too, and
Student's t for their effective number widens the result. Outside the bounds f also drifts, in
proportion to the distance. It works for every method.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import Exposure
from siteloads.core.quantities import OPERATING, Z_95
from siteloads.core.sampling import evenly_by_weight
from siteloads.core.tables import rows_by_state, state_column
from siteloads.surrogates.inputs import REACH
from siteloads.surrogates.method import CORRECTED_LEVEL
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.parts.kernels import correlation
from siteloads.surrogates.parts.likelihood import Conditioned

SITE_POINTS = 512
TURBINE_POINTS = 128  # where the process is known from the farm's free turbine
MOST_RUNS = 1000  # beyond this, runs are pooled with their nearest neighbour among the first
STEP = 0.04  # of a feature's trained range, for slopes
FEWEST_RUNS = 5  # degrees of freedom: the scatter is learnt from runs further off too
DRIFT = 0.1  # of the spread of f among the runs, for each width of the bounds that a row lies out
TINY = 1e-300


def model_error(
    model: Surrogate,
    target: str,
    m: float,
    exposure: Exposure,
    shares: Floats,
    over: tuple[Exposure, Floats] | None = None,
) -> float:
    """The standard deviation of ln D, where each row of the exposure does its share of D.

    With `over`, that of ln(D / D'), where its rows do their shares of D'. What the two errors have
    in common then cancels. The states have runs of their own, so their errors are independent.
    """
    sums = [(1, exposure, shares), *([(-1, *over)] if over else [])]
    kept = {} if exposure.shared is None else exposure.shared
    variance = 0.0
    for operating in (True, False):
        key, parts = (target, m, operating, over is None), []
        for sign, exposed, damage in sums:
            own = np.flatnonzero((exposed.part == 0) == operating)
            if (share := damage[own].sum()) > 0:
                points = own[damage_points(damage[own], few=key in kept)]
                parts.append((sign * share, exposed.rows.iloc[points]))
        if parts:
            process = kept.get(key) or ErrorProcess(model, target, m, [rows for _, rows in parts])
            if not exposure.in_wakes:
                kept[key] = process
            variance += process.deviation(parts) ** 2
    return float(np.sqrt(variance))


def deviation(model: Surrogate, target: str, m: float, site: pd.DataFrame) -> float:
    """Over rows of one state that each stand for the same damage."""
    return ErrorProcess(model, target, m, [site]).deviation([(1.0, site)])


def for_few_runs(runs: ArrayLike) -> Floats:
    """Student's 97.5 % quantile over the normal one, for so many effective runs."""
    return np.asarray(special.stdtrit(np.clip(runs, FEWEST_RUNS, 1e6), 0.975) / Z_95)


def damage_points(damage: Floats, few: bool = False) -> Integers:
    """Rows that each stand for the same damage, from the mildest to the worst."""
    if few and len(damage) > 32 * TURBINE_POINTS:
        some = evenly_by_weight(damage, 32 * TURBINE_POINTS)
        return some[np.argsort(damage[some], kind="stable")][16::32]
    # Among many rows the order of equals does not matter, and keeping it is far slower.
    rising = np.argsort(damage, stable=len(damage) <= 64 * SITE_POINTS)
    return rising[evenly_by_weight(damage[rising], TURBINE_POINTS if few else SITE_POINTS)]


class ErrorProcess:
    """One target's process in one state, as rough as it is at these rows, seen through the runs."""

    def __init__(self, model: Surrogate, target: str, m: float, near: list[pd.DataFrame]) -> None:
        self._model, self._target, self._m = model, target, m
        self._state = state = near[0]["state"].iloc[0]
        runs = model.evidence.iloc[rows_by_state(model.evidence, "the training rows")[state]]
        first, second = np.maximum(model.moments(runs, {target: [m, 2 * m]})[target], TINY)
        level = np.log(first) / m
        residual = (runs[target].to_numpy() ** m / first - 1) / m
        noise = _noise(first, second, m)

        self._amplitude = max(float(level.std()), float(np.sqrt(np.median(noise))))
        probes = pd.concat(near).iloc[:: 4 * len(near)]
        self._slopes = _slopes(model, target, m, probes, runs) / self._amplitude
        self._runs, self._residual, noise = _pooled(self._located(runs), residual, noise)
        nugget = np.diag(noise + 1e-8 * self._amplitude**2)
        self._seen = Conditioned(self._covariance(self._runs, self._runs) + nugget, self._residual)

    def noise(self, rows: pd.DataFrame) -> Floats:
        """The variance with which one more run in each row would show f."""
        moments = self._model.moments(rows, {self._target: [self._m, 2 * self._m]})[self._target]
        first, second = np.maximum(moments, TINY)
        return _noise(first, second, self._m)

    def covariance(self, a: pd.DataFrame, b: pd.DataFrame) -> Floats:
        """Of f between two sets of rows, given the runs. Shape (len(a), len(b))."""
        left, right = self._located(a), self._located(b)
        seen = [self._seen.explained(self._covariance(self._runs, x)) for x in (left, right)]
        return self._covariance(left, right) - seen[0].T @ seen[1]

    def deviation(self, parts: list[tuple[float, pd.DataFrame]]) -> float:
        """Of Σ factor · ln D, over parts that are each a factor and the rows of a `deviation`."""
        model, target, m = self._model, self._target, self._m
        factors, counts = np.array([x for x, _ in parts]), [len(rows) for _, rows in parts]
        site, weight = pd.concat([rows for _, rows in parts]), np.repeat(factors / counts, counts)
        at_site = self._located(site)
        between = self._covariance(self._runs, at_site) @ weight
        kriging = self._seen.solve(between)
        variance = max(weight @ self._covariance(at_site, at_site) @ weight - kriging @ between, 0)
        ratios = np.split(model.rise_by_error(site, target, m), np.cumsum(counts)[:-1])
        rise = factors @ np.log([ratio.mean() for ratio in ratios]) / m
        widening = model.summary.widening.get(self._state, {}) if model.summary else {}
        missed = kriging @ self._residual
        if model.fitted[self._state].says(CORRECTED_LEVEL):
            variance += max(missed**2 - variance, 0) + rise**2 / 4
        else:
            variance += (missed + rise) ** 2
        student = for_few_runs(np.abs(factors).sum() ** 2 / max(kriging @ kriging, TINY))
        return float(widening.get(target, 1.0) * student * m * np.sqrt(variance))

    def _located(self, rows: pd.DataFrame) -> Floats:
        """The coordinates of each row, and last how far it lies outside the bounds."""
        space, values = self._model.spaces[self._state], rows[self._model.features]
        unit = np.clip(space.to_unit(values), -REACH, 1 + REACH)
        outside = np.linalg.norm(unit - unit.clip(0, 1), axis=1)
        return np.column_stack([_coordinates(values, self._slopes, space.periods), outside])

    def _covariance(self, a: Floats, b: Floats) -> Floats:
        # This process has slopes of variance 1. Matérn kernels gave wider intervals than the errors
        # need. The constant is the unknown mean.
        shared = correlation("squared_exponential", a[:, :-1], b[:, :-1])[0] + 10.0
        return self._amplitude**2 * (shared + np.outer(DRIFT**2 * a[:, -1], b[:, -1]))


def _noise(first: Floats, second: Floats, m: float) -> Floats:
    """From the moments of the orders m and 2 m."""
    return np.maximum(second / first / first - 1, 1e-10) / m**2


def _slopes(
    model: Surrogate, target: str, m: float, probes: pd.DataFrame, runs: pd.DataFrame
) -> Floats:
    """The root mean square of ∂f/∂x at the probes, for each feature x."""
    steps = STEP * np.ptp(runs[model.features].to_numpy(), axis=0)
    shifts = np.stack([np.diag(steps), -np.diag(steps)], axis=1)[:, :, None] / 2
    values = (probes[model.features].to_numpy(dtype=float) + shifts).reshape(-1, len(steps))
    moved = pd.DataFrame(values, columns=model.features)
    moved["state"] = state_column(np.full(len(moved), probes["state"].iloc[0] == OPERATING))
    moments = model.moments(moved, {target: [m]})[target]
    up, down = np.log(np.maximum(moments, TINY)).reshape(len(steps), 2, -1).swapaxes(0, 1) / m
    return np.sqrt(np.mean((up - down) ** 2, axis=1)) / np.where(steps > 0, steps, np.inf)


def _coordinates(rows: pd.DataFrame, slopes: Floats, periods: dict[str, float]) -> Floats:
    """Each feature times its slope. A periodic one lies on a circle of that arc length."""
    columns = []
    for name, slope in zip(rows, slopes, strict=True):
        x = rows[name].to_numpy()
        if name in periods:
            radius = periods[name] / (2 * np.pi)
            columns += [slope * radius * np.cos(x / radius), slope * radius * np.sin(x / radius)]
        else:
            columns.append(slope * x)
    return np.column_stack(columns)


def _pooled(points: Floats, residual: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
    if len(points) <= MOST_RUNS:
        return points, residual, noise
    from scipy.spatial import KDTree

    # Evenly through the table, since a table may be sorted.
    centres = points[np.random.default_rng(0).permutation(len(points))[:MOST_RUNS]]
    used, nearest = np.unique(KDTree(centres).query(points)[1], return_inverse=True)
    precision = np.bincount(nearest, 1 / noise)
    return centres[used], np.bincount(nearest, residual / noise) / precision, 1 / precision
