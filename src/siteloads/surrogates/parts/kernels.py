"""The covariance functions of every Gaussian process here."""

from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np

from siteloads.core.arrays import Floats

Shape = Literal["matern", "linear_matern", "squared_exponential", "exponential"]


@dataclass(frozen=True)
class Kernel:
    """k(a, b) = Σ amplitude² ρ(z(a), z(b)) over its terms, with z = scale (e^(warp x) - 1) / warp.

    `scales` and `warps` have shape (terms, coordinates). ρ is Matérn 5/2, that plus z(a)·z(b), the
    squared exponential (Singh et al. 2024, Eq. 3) or the separable exponential (Dimitrov et al.
    2018, Eqs. A18, A19).
    """

    shape: Shape
    amplitudes: Floats
    scales: Floats
    warps: Floats

    def __call__(self, a: Floats, b: Floats) -> Floats:
        """The covariance of two sets of points, shape (len(a), len(b))."""
        covariance, left, right = np.empty((len(a), len(b))), self.points(a), self.points(b)
        at_once = max(1, 32_768 // len(b))  # what stays in the CPU's cache
        for rows in (slice(start, start + at_once) for start in range(0, len(a), at_once)):
            covariance[rows] = reduce(np.add, self.terms(left[:, rows], right))
        return covariance

    def terms(self, left: Floats, right: Floats) -> list[Floats]:
        """The covariance of each term between two sets of `points`."""
        each = zip(self.amplitudes, left, right, strict=True)
        return [amplitude**2 * correlation(self.shape, a, b)[0] for amplitude, a, b in each]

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


def correlation(
    shape: Shape, a: Floats, b: Floats, with_slope: bool = False
) -> tuple[Floats, Floats]:
    """ρ, and if asked for, the factor g in ∂ρ/∂a = -g (a - b), or -g sign(a - b) if separable."""
    if shape == "exponential":
        from scipy.spatial.distance import cdist

        return (np.exp(-cdist(a, b, "cityblock")),) * 2
    if shape == "squared_exponential":
        return (np.exp(_squares(a, b) / -2),) * 2
    squares = _squares(5**0.5 * a, 5**0.5 * b)
    distance = np.sqrt(squares)
    decay = np.exp(-distance)
    distance += 1
    squares /= 3
    squares += distance
    squares *= decay
    if shape == "linear_matern":
        squares += a @ b.T
    return squares, 5 / 3 * distance * decay if with_slope else decay


def pull(shape: Shape, w: Floats, slope: Floats, z: Floats) -> Floats:
    """∂/∂z of ½ Σ W ρ(z, z), with the `slope` g of `correlation`."""
    bent = w * slope
    if shape == "exponential":
        return np.column_stack([(bent * np.sign(own - own[:, None])).sum(axis=1) for own in z.T])
    return (bent + w if shape == "linear_matern" else bent) @ z - bent.sum(axis=1)[:, None] * z


def _squares(a: Floats, b: Floats) -> Floats:
    """|a - b|² of every pair, as one matrix product."""
    left = np.column_stack([-2 * a, np.einsum("ij,ij->i", a, a), np.ones(len(a))])
    right = np.column_stack([b, np.ones(len(b)), np.einsum("ij,ij->i", b, b)])
    squares = left @ right.T
    return np.maximum(squares, 0.0, out=squares)
