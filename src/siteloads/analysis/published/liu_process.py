"""The Gaussian process of one wind bin (Liu et al., Eqs. 14 and 15)."""

from typing import Final

import numpy as np
from scipy.optimize import minimize

from siteloads.core.arrays import Floats
from siteloads.surrogates.parts.kernels import correlation, pull
from siteloads.surrogates.parts.likelihood import Conditioned

SHAPE: Final = "squared_exponential"
# Of the length in m and s, and of the noise variance over the process's.
LOG_BOUNDS = np.log([(0.2, 100.0), (1e-10, 10.0)])
_STARTS = np.log([(length, noise) for length in (1, 2.5, 6) for noise in (1e-6, 1e-2)])


class BinProcess:
    """DEL = C + f(Hs, Tp) + ε, with k = s exp(-|x - x'|² / 2l²) and ε ~ N(0, s · ratio).

    C is the runs' mean. The rest maximises the marginal likelihood, with no prior.
    """

    def __init__(self, x: Floats, y: Floats, earlier: "BinProcess | None" = None) -> None:
        self._x, self._constant, self._y = x, y.mean(), y - y.mean()
        starts = [*_STARTS, earlier.logs] if earlier else _STARTS
        start = min(starts, key=lambda logs: self._loss(logs)[0])
        self.logs: Floats = minimize(self._loss, start, jac=True, bounds=LOG_BOUNDS, tol=1e-5).x

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of C + f."""
        z, _, seen, variance = self._given(self.logs)
        across = correlation(SHAPE, z, x / np.exp(self.logs[0]))[0]
        left = np.maximum(1 - np.sum(seen.explained(across) ** 2, axis=0), 0)
        return self._constant + seen.weights @ across, np.sqrt(variance * left)

    def _given(self, logs: Floats) -> tuple[Floats, Floats, Conditioned, float]:
        """The points over l, their correlation, the process, and the best s in closed form."""
        z, y = self._x / np.exp(logs[0]), self._y
        rho = correlation(SHAPE, z, z)[0]
        seen = Conditioned(rho + np.exp(logs[1]) * np.eye(len(y)), y)
        return z, rho, seen, max(float(y @ seen.weights) / len(y), 1e-200)

    def _loss(self, logs: Floats) -> tuple[float, Floats]:
        """½ (ln |K| + yᵀK⁻¹y) at the best s, but for a constant, and its gradient."""
        z, rho, seen, variance = self._given(logs)
        w = seen.slopes(variance)
        gradient = [-np.vdot(pull(SHAPE, w, rho, z), z), np.exp(logs[1]) * w.trace() / 2]
        return (len(z) * np.log(variance) + seen.log_determinant) / 2, np.array(gradient)
