"""The prior of `LoadProcess`: coordinates, covariances, and their fit to the runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.linalg import lapack
from scipy.optimize import minimize

from siteloads.core.arrays import Floats
from siteloads.core.quantities import FEATURES, IDLING

PEAKEDNESS = "peakedness"
# For the wind's part, the waves' part and the rest: what is expected before any run.
AMPLITUDES = (0.4, 0.4, 0.02)
LEVELS = (1.5, 1.5, 0.0)
LENGTHS = {
    "wind_speed": (1.5, 6.0, 2.0),
    "hs": (8.0, 12.0, 3.0),
    "tp": (10.0, 2.0, 1.5),
    PEAKEDNESS: (60.0, 15.0, 10.0),
    "wave_misalignment": (30.0, 2.0, 3.0),
    "wind_heading": (2.0, 2.0, 3.0),
    "state": (0.5, 2.0, 1.0),
}
OTHER_LENGTHS = (6.0, 30.0, 6.0)
SEED_SCATTER = 0.08
# Standard deviations of the logarithms about those.
AMPLITUDE_PRIOR, LENGTH_PRIOR, SCATTER_PRIOR, SCATTER_SLOPE_PRIOR = 0.8, 0.6, 0.7, 0.15
JITTER = 1e-8
MOST_STEPS = 25


class Coordinates:
    """Conditions as points of unit spread at the site. Angles lie on a circle."""

    def __init__(self, conditions: pd.DataFrame, weight: Floats, inputs: Sequence[str]) -> None:
        self._inputs = [name for name in (*inputs, "state") if conditions[name].nunique() > 1]
        columns = self._columns(conditions)
        self.names = [name for name, _ in columns]
        raw = self._stacked(conditions)
        self._centre = np.average(raw, 0, weight) if columns else np.empty(0)
        spread = np.sqrt(weight @ (raw - self._centre) ** 2 / weight.sum())
        bounded = [name in ("state", PEAKEDNESS) or bool(_period(name)) for name in self.names]
        self._spread = np.where(bounded, 1.0, spread)

    def __call__(self, conditions: pd.DataFrame) -> Floats:
        return (self._stacked(conditions) - self._centre) / self._spread

    def _stacked(self, conditions: pd.DataFrame) -> Floats:
        columns = [values for _, values in self._columns(conditions)]
        return np.column_stack([np.empty((len(conditions), 0)), *columns])

    def _columns(self, conditions: pd.DataFrame) -> list[tuple[str, Floats]]:
        columns = []
        for name in self._inputs:
            if name == "state":
                columns.append((name, (conditions[name] == IDLING).to_numpy(dtype=float)))
                continue
            values = conditions[name].to_numpy(dtype=float)
            if period := _period(name):
                columns += [(name, part(2 * np.pi * values / period)) for part in (np.cos, np.sin)]
            else:
                offset = {"hs": 0.5, "tp": 0.0}.get(name)
                columns.append((name, values if offset is None else np.log(values + offset)))
        if {"hs", "tp"} <= set(self._inputs):
            # IEC 61400-3 makes the sea's spectrum more peaked as Tp / √Hs falls from 5 to 3.6.
            hs, tp = (conditions[name].to_numpy(dtype=float) for name in ("hs", "tp"))
            columns.append((PEAKEDNESS, (tp / np.sqrt(hs + 1e-9)).clip(3.6, 5.0) / -0.5))
        return columns


@dataclass(frozen=True)
class Kernel:
    """For each part, level² + amplitude² (z·z' + Matérn 5/2 of |z - z'|), with z = x / lengths.

    `scores` are the parameters' logarithms, in their priors' widths from what is expected. The
    logarithm of the seeds' scatter is linear in x.
    """

    expected: Floats
    noisy: bool
    scores: Floats

    @classmethod
    def prior(cls, names: Sequence[str], noisy: bool) -> Self:
        lengths = [LENGTHS.get(name, OTHER_LENGTHS) for name in names]
        expected = np.array([AMPLITUDES, *lengths]).T
        return cls(expected, noisy, np.zeros(expected.size + noisy * (1 + len(names))))

    def parts(self, a: Floats, b: Floats) -> list[Floats]:
        """The covariance of each part between two sets of points."""
        return [
            level**2 + amplitude**2 * _shapes(a / lengths, b / lengths)[0]
            for level, amplitude, lengths in self._terms()
        ]

    def scatter(self, x: Floats) -> Floats:
        """The standard deviation of ln DEL from seed to seed."""
        if not self.noisy:
            return np.zeros(len(x))
        level, *slopes = self.scores[self.expected.size :]
        return SEED_SCATTER * np.exp(SCATTER_PRIOR * level + SCATTER_SLOPE_PRIOR * x @ slopes)

    def fitted(self, x: Floats, y: Floats, shares: Floats) -> Self:
        """The most probable kernel for y = Σ shares · parts + noise; `shares` is (parts, runs)."""
        found = minimize(
            lambda scores: replace(self, scores=scores).loss(x, y, shares),
            self.scores,
            jac=True,
            method="L-BFGS-B",
            bounds=[(-4, 4)] * len(self.scores),
            options={"maxiter": MOST_STEPS, "ftol": 1e-4},
        )
        return replace(self, scores=found.x)

    def loss(self, x: Floats, y: Floats, shares: Floats) -> tuple[float, Floats]:
        """The negative log posterior, and its gradient (Rasmussen and Williams 2006, Eq. 5.9)."""
        noise, terms = self.scatter(x) ** 2, []
        covariance = np.diag(noise + JITTER)
        for (level, amplitude, lengths), share in zip(self._terms(), shares, strict=True):
            z, both = x / lengths, np.outer(share, share)
            shape, slope = _shapes(z, z, with_slope=True)
            covariance += both * (level**2 + amplitude**2 * shape)
            terms.append((z, amplitude**2 * both, shape, slope))
        factor = np.linalg.cholesky(covariance)
        root = lapack.dtrtri(factor, lower=True)[0]
        inverse = root.T @ root
        alpha = inverse @ y
        w = inverse - np.outer(alpha, alpha)

        gradient = []
        for z, scale, shape, slope in terms:
            own = w * scale
            bent = own * slope
            by_length = bent.sum(axis=1) @ z**2 - (z * ((bent + own) @ z)).sum(axis=0)
            gradient += [AMPLITUDE_PRIOR * np.vdot(own, shape), *(LENGTH_PRIOR * by_length)]
        if self.noisy:
            by_noise = w.diagonal() * noise
            gradient += [SCATTER_PRIOR * by_noise.sum(), *(SCATTER_SLOPE_PRIOR * by_noise @ x)]
        loss = (y @ alpha + self.scores @ self.scores) / 2 + np.log(factor.diagonal()).sum()
        return loss, self.scores + gradient

    def _terms(self) -> list[tuple[float, float, Floats]]:
        scores = self.scores[: self.expected.size].reshape(self.expected.shape)
        amplitudes = self.expected[:, 0] * np.exp(AMPLITUDE_PRIOR * scores[:, 0])
        lengths = self.expected[:, 1:] * np.exp(LENGTH_PRIOR * scores[:, 1:])
        return list(zip(LEVELS, amplitudes, lengths, strict=True))


def _period(name: str) -> float | None:
    return FEATURES[name].period if name in FEATURES else None


def _shapes(a: Floats, b: Floats, with_slope: bool = False) -> tuple[Floats, Floats]:
    """a·b + ρ, and if asked for, the factor g in ∂ρ/∂a = -g (a - b)."""
    product = a @ b.T
    squares = -10 * product
    squares += 5 * (a**2).sum(axis=1)[:, None]
    squares += 5 * (b**2).sum(axis=1)
    distance = np.sqrt(np.abs(squares))
    decay = np.exp(-distance)
    distance += 1
    squares /= 3
    squares += distance
    squares *= decay
    squares += product
    return squares, 5 / 3 * distance * decay if with_slope else decay
