"""The algebra of every Gaussian process here, and the fit of a kernel by the marginal likelihood.

Equations are those of Rasmussen and Williams 2006.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from siteloads.core.arrays import Floats, Integers
from siteloads.core.threads import one_blas_thread
from siteloads.surrogates.parts.kernels import Kernel, correlation, pull


class Conditioned:
    """A process seen as `y`, with the covariance K of that. A point's mean is kᵀ `weights`."""

    def __init__(self, covariance: Floats, y: Floats) -> None:
        self._factor = np.linalg.cholesky(covariance).T
        self.weights = self.solve(y)
        self.log_determinant = 2 * np.log(self._factor.diagonal()).sum()

    def solve(self, values: Floats) -> Floats:
        """K⁻¹ values."""
        return linalg.lapack.dpotrs(self._factor, values)[0]

    def explained(self, across: Floats) -> Floats:
        """V, for which VᵀV comes off the prior covariance. `across` is (seen, new points)."""
        return linalg.solve_triangular(self._factor, across, "T", check_finite=False)

    def slopes(self, variance: float = 1.0) -> Floats:
        """W = K⁻¹ - ααᵀ / variance. The negative log likelihood changes by ½ Σ W dK (Eq. 5.9)."""
        root = linalg.lapack.dtrtri(self._factor)[0]
        return root @ root.T - np.outer(self.weights / variance, self.weights)


class Prior(NamedTuple):
    """Standard deviations about the usual values, which keep a fit to a few dozen runs in bounds.

    All but that of the `warp` are of logarithms.
    """

    amplitude: float = 1.0
    scale: float = 1.3
    warp: float = 0.0
    noise: float = 1.5
    noise_slope: float = 0.2


@dataclass(frozen=True)
class Parameters:
    """A kernel and its noise, as `scores`: so many of their prior's `widths` from the usual."""

    usual: Kernel
    usual_noise: float
    widths: Floats
    scores: Floats

    @classmethod
    def about(cls, usual: Kernel, noise: float, noise_columns: int, prior: Prior) -> "Parameters":
        size = usual.scales.size
        widths = np.repeat(prior, [len(usual.amplitudes), size, size, 1, noise_columns])
        return cls(usual, noise, widths, np.zeros(len(widths)))

    @cached_property
    def kernel(self) -> Kernel:
        usual, values, terms = self.usual, self.scores * self.widths, len(self.usual.amplitudes)
        scales, warps = values[terms : terms + 2 * usual.scales.size].reshape(2, terms, -1)
        amplitudes = usual.amplitudes * np.exp(values[:terms])
        return Kernel(usual.shape, amplitudes, usual.scales * np.exp(scales), warps)

    def noise(self, columns: Floats) -> Floats:
        """The standard deviation in each row. Its logarithm is linear in the columns."""
        values = (self.scores * self.widths)[-1 - columns.shape[1] :]
        return self.usual_noise * np.exp(values[0] + columns @ values[1:])


@dataclass(frozen=True)
class Likelihood:
    """y = trend β + Σ shares · terms of the process + noise, with β ~ N(0, 1).

    `shares` has shape (terms, rows), and is 1 unless given. `blocks` of rows count as independent,
    which makes a large table affordable. `jitter` is a variance that keeps the covariance definite.
    """

    x: Floats
    y: Floats
    trend: Floats
    noise_columns: Floats
    blocks: Sequence[Integers | slice] = (slice(None),)
    shares: Floats | None = None
    jitter: float | None = None

    def maximise(self, start: Parameters, steps: int = 50, tolerance: float = 1e-5) -> Parameters:
        """The most probable parameters."""
        from scipy.optimize import minimize

        with one_blas_thread():
            found = minimize(
                lambda scores: self.loss(replace(start, scores=scores)),
                start.scores,
                jac=True,
                method="L-BFGS-B",
                bounds=[(-5, 4)] * len(start.scores),
                options={"maxiter": steps, "ftol": tolerance},
            )
        return replace(start, scores=found.x)

    def loss(self, at: Parameters) -> tuple[float, Floats]:
        """The negative log posterior (Eq. 5.8 and the prior), and its gradient by the scores."""
        losses, slopes = zip(*(self._block_loss(at, rows) for rows in self.blocks), strict=True)
        loss = float(sum(losses) + at.scores @ at.scores / 2)
        return loss, sum(slopes) * at.widths + at.scores

    def _block_loss(self, at: Parameters, rows: Integers | slice) -> tuple[float, Floats]:
        x, y, trend, kernel = self.x[rows], self.y[rows], self.trend[rows], at.kernel
        points, variances = kernel.points(x), kernel.amplitudes**2
        noise, sizes = at.noise(self.noise_columns[rows]) ** 2, list(variances)
        if self.shares is not None:
            sizes = [
                np.outer(one, one) for one in kernel.amplitudes[:, None] * self.shares[:, rows]
            ]
        terms = [correlation(kernel.shape, z, z, with_slope=True) for z in points]
        covariance = trend @ trend.T + np.diag(
            noise + (self.jitter or 1e-9 * (1 + variances.sum()))
        )
        for size, (rho, _) in zip(sizes, terms, strict=True):
            covariance += size * rho
        seen = Conditioned(covariance, y)
        w, by_amplitude, by_point = seen.slopes(), [], np.empty_like(points)
        for term, (rho, slope) in enumerate(terms):
            own = w * sizes[term]
            by_amplitude.append(np.vdot(own, rho))
            by_point[term] = pull(kernel.shape, own, slope, points[term])
        by_noise = w.diagonal() * noise
        gradient = [
            by_amplitude,
            (by_point * points).sum(axis=1).ravel(),
            (by_point * kernel.warp_slopes(x)).sum(axis=1).ravel(),
            [by_noise.sum()],
            by_noise @ self.noise_columns[rows],
        ]
        return (y @ seen.weights + seen.log_determinant) / 2, np.concatenate(gradient)
