"""Covariance functions, and their fit by the marginal likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import linalg

from siteloads.core.arrays import Floats, Integers
from siteloads.core.threads import one_blas_thread

Shape = Literal["matern", "squared_exponential", "exponential"]

# Standard deviations of the priors, which keep a fit to a few dozen runs in bounds.
LOG_SCALE_PRIOR, LOG_AMPLITUDE_PRIOR, LOG_NOISE_PRIOR, NOISE_SLOPE_PRIOR = 1.3, 1.0, 1.5, 0.2
USUAL_NOISE = 0.15
MOST_STEPS = 50


@dataclass(frozen=True)
class Kernel:
    """k(a, b) = Σ amplitude² ρ(z(a), z(b)) over its terms, with z = scale (e^(warp x) - 1) / warp.

    `scales` and `warps` have shape (terms, coordinates). ρ is Matérn 5/2, the squared exponential
    (Singh et al. 2024, Eq. 3) or the separable exponential (Dimitrov et al. 2018, Eqs. A18, A19).
    """

    shape: Shape
    amplitudes: Floats
    scales: Floats
    warps: Floats

    def __call__(self, a: Floats, b: Floats) -> Floats:
        """The covariance of two sets of points, shape (len(a), len(b))."""
        covariance = np.zeros((len(a), len(b)))
        at_once = max(1, 32_768 // len(b))  # what stays in the CPU's cache
        for amplitude, left, right in zip(
            self.amplitudes, self.points(a), self.points(b), strict=True
        ):
            for start in range(0, len(a), at_once):
                rows = slice(start, start + at_once)
                covariance[rows] += amplitude**2 * _correlation(self.shape, left[rows], right)[0]
        return covariance

    def points(self, x: Floats) -> Floats:
        """z of each term, shape (terms, rows, coordinates)."""
        return self.scales[:, None] * np.expm1(self._warps * x) / self._warps

    def warp_slopes(self, x: Floats) -> Floats:
        """∂z/∂warp, in the shape of `points`."""
        stretched = self.scales[:, None] * x * np.exp(self._warps * x)
        return (stretched - self.points(x)) / self._warps

    def frequencies(self, count: int, generator: np.random.Generator) -> Floats:
        """Draws from the spectrum of ρ, shape (terms, coordinates, count)."""
        size = (*self.scales.shape, count)
        if self.shape == "exponential":
            return generator.standard_cauchy(size)
        normal = generator.standard_normal(size)
        if self.shape == "squared_exponential":
            return normal
        return normal / np.sqrt(generator.chisquare(5, (size[0], 1, count)) / 5)

    @property
    def _warps(self) -> Floats:
        return np.where(np.abs(self.warps) < 1e-5, 1e-5, self.warps)[:, None]


@dataclass(frozen=True)
class Likelihood:
    """The posterior of a kernel's parameters about `start`, and of the noise.

    y = trend β + process + noise, with β ~ N(0, 1) and the noise's log standard deviation linear in
    `noise_columns`. `blocks` of rows count as independent, which makes a large table affordable.
    """

    start: Kernel
    warp_prior: float
    x: Floats
    y: Floats
    trend: Floats
    noise_columns: Floats
    blocks: Sequence[Integers]

    @property
    def parameters(self) -> int:
        """How many numbers are fitted."""
        return int(np.count_nonzero(self._prior_widths))

    def maximise(self) -> tuple[Kernel, Floats]:
        """The most probable kernel, and the noise variance of each row."""
        from scipy.optimize import minimize

        count = len(self._prior_widths)
        with one_blas_thread():
            found = minimize(
                self.loss,
                np.zeros(count),
                jac=True,
                method="L-BFGS-B",
                bounds=[(-5, 4)] * count,
                options={"maxiter": MOST_STEPS, "ftol": 1e-5},
            )
        return self._unpack(found.x)

    def loss(self, scores: Floats) -> tuple[float, Floats]:
        """The negative log posterior and its gradient, for parameters in their priors' widths."""
        kernel, noise = self._unpack(scores)
        each = [self._block_loss(kernel, noise[rows], rows) for rows in self.blocks]
        gradient = np.sum([slopes for _, slopes in each], axis=0) * self._prior_widths
        return float(sum(loss for loss, _ in each) + scores @ scores / 2), gradient + scores

    @property
    def _prior_widths(self) -> Floats:
        terms, size = len(self.start.amplitudes), self.start.scales.size
        return np.repeat(
            [
                LOG_AMPLITUDE_PRIOR,
                LOG_SCALE_PRIOR,
                self.warp_prior,
                LOG_NOISE_PRIOR,
                NOISE_SLOPE_PRIOR,
            ],
            [terms, size, size, 1, self.noise_columns.shape[1]],
        )

    def _unpack(self, scores: Floats) -> tuple[Kernel, Floats]:
        start = self.start
        ends = np.cumsum([len(start.amplitudes), start.scales.size, start.scales.size, 1])
        amplitudes, scales, warps, level, slopes = np.split(scores * self._prior_widths, ends)
        kernel = Kernel(
            start.shape,
            start.amplitudes * np.exp(amplitudes),
            start.scales * np.exp(scales.reshape(start.scales.shape)),
            warps.reshape(start.scales.shape),
        )
        return kernel, (USUAL_NOISE * np.exp(level + self.noise_columns @ slopes)) ** 2

    def _block_loss(self, kernel: Kernel, noise: Floats, rows: Integers) -> tuple[float, Floats]:
        """Rasmussen and Williams 2006, Eqs. 5.8 and 5.9, with W = K⁻¹ - ααᵀ."""
        x, y, trend = self.x[rows], self.y[rows], self.trend[rows]
        points, variances = kernel.points(x), kernel.amplitudes**2
        terms = [_correlation(kernel.shape, z, z, with_slope=True) for z in points]
        covariance = trend @ trend.T + np.diag(noise + 1e-9 * (1 + variances.sum()))
        for variance, (correlation, _) in zip(variances, terms, strict=True):
            covariance += variance * correlation
        factor = linalg.cholesky(covariance, lower=True, check_finite=False)
        alpha = linalg.cho_solve((factor, True), y, check_finite=False)
        inverse = linalg.lapack.dpotri(factor, lower=True)[0]
        w = inverse + np.tril(inverse, -1).T - np.outer(alpha, alpha)

        by_point = variances[:, None, None] * np.array(
            [_pull(kernel.shape, w * slope, z) for (_, slope), z in zip(terms, points, strict=True)]
        )
        by_noise = np.diag(w) * noise
        gradient = [
            variances * [np.vdot(w, correlation) for correlation, _ in terms],
            (by_point * points).sum(axis=1).ravel(),
            (by_point * kernel.warp_slopes(x)).sum(axis=1).ravel(),
            [by_noise.sum()],
            by_noise @ self.noise_columns[rows],
        ]
        return y @ alpha / 2 + np.log(np.diag(factor)).sum(), np.concatenate(gradient)


def _correlation(
    shape: Shape, a: Floats, b: Floats, with_slope: bool = False
) -> tuple[Floats, Floats]:
    """ρ, and if asked for, the factor g in ∂ρ/∂a = -g (a - b), or -g sign(a - b) if separable."""
    from scipy.spatial.distance import cdist

    if shape != "matern":
        exponent = cdist(a, b, "cityblock") if shape == "exponential" else _squares(a, b) / 2
        correlation = np.exp(-exponent)
        return correlation, correlation
    squares = _squares(5**0.5 * a, 5**0.5 * b)
    distance = np.sqrt(squares)
    decay = np.exp(-distance)
    distance += 1
    squares /= 3
    squares += distance
    squares *= decay
    return squares, 5 / 3 * distance * decay if with_slope else decay


def _squares(a: Floats, b: Floats) -> Floats:
    """|a - b|² of every pair, as one matrix product."""
    left = np.column_stack([-2 * a, np.einsum("ij,ij->i", a, a), np.ones(len(a))])
    right = np.column_stack([b, np.ones(len(b)), np.einsum("ij,ij->i", b, b)])
    squares = left @ right.T
    return np.maximum(squares, 0.0, out=squares)


def _pull(shape: Shape, weights: Floats, z: Floats) -> Floats:
    """∂/∂z of ½ Σ W ρ, from the weights W g."""
    if shape == "exponential":
        return np.column_stack([(weights * np.sign(own - own[:, None])).sum(axis=1) for own in z.T])
    return weights @ z - weights.sum(axis=1)[:, None] * z
