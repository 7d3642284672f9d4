"""The Gaussian process of one wind bin (Liu et al., Eqs. 14 and 15)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import lapack, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from siteloads.core.arrays import Floats

# Of the length in m and s, and of the noise variance over the process's.
LOG_BOUNDS = np.log([(0.2, 100.0), (1e-10, 10.0)])
_STARTS = np.log([(length, noise) for length in (1, 2.5, 6) for noise in (1e-6, 1e-2)])


@dataclass(frozen=True)
class BinProcess:
    """DEL = C + f(Hs, Tp) + ε, with k = s exp(-|x - x'|² / 2l²) and ε ~ N(0, s · ratio)."""

    x: Floats
    constant: float
    variance: float
    length: float
    ratio: float
    factor: Floats
    alpha: Floats

    @classmethod
    def fit(cls, x: Floats, y: Floats, earlier: Self | None = None) -> Self:
        """By the marginal likelihood. C is the runs' mean, and s has a closed form."""
        squares, centred = cdist(x, x, "sqeuclidean"), y - y.mean()
        starts = [*_STARTS, *([np.log([earlier.length, earlier.ratio])] if earlier else [])]
        start = min(starts, key=lambda one: _loss(one, squares, centred)[0])
        found = minimize(
            _loss, start, (squares, centred), "L-BFGS-B", True, bounds=LOG_BOUNDS, tol=1e-5
        )
        length, ratio = np.exp(found.x)
        _, factor, alpha, variance = _solve(length, ratio, squares, centred)
        return cls(x, float(y.mean()), variance, length, ratio, factor, alpha)

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of C + f."""
        across = np.exp(cdist(self.x, x, "sqeuclidean") / (-2 * self.length**2))
        solved = solve_triangular(self.factor, across, lower=True, check_finite=False)
        left = np.maximum(1 - np.einsum("ij,ij->j", solved, solved), 0)
        return self.constant + self.alpha @ across, np.sqrt(self.variance * left)


def _solve(
    length: float, ratio: float, squares: Floats, y: Floats
) -> tuple[Floats, Floats, Floats, float]:
    correlation = np.exp(squares / (-2 * length**2))
    factor = np.asarray(np.linalg.cholesky(correlation + ratio * np.eye(len(y))), dtype=float)
    alpha = lapack.dpotrs(factor, y, lower=True)[0]
    return correlation, factor, alpha, max(float(y @ alpha) / len(y), 1e-200)


def _loss(logs: Floats, squares: Floats, y: Floats) -> tuple[float, Floats]:
    """½ (ln |K| + yᵀK⁻¹y) at the best s, but for a constant, and its gradient."""
    length, ratio = np.exp(logs)
    correlation, factor, alpha, variance = _solve(length, ratio, squares, y)
    root = lapack.dtrtri(factor, lower=True)[0]
    w = root.T @ root - np.outer(alpha, alpha) / variance
    gradient = np.array([np.vdot(w, correlation * squares) / length**2, ratio * w.trace()]) / 2
    return len(y) / 2 * np.log(variance) + np.log(factor.diagonal()).sum(), gradient
