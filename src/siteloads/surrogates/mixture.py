"""The one form in which every method states its prediction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.surrogates.partial_moments import partial_moments, whole_partial_moment


@dataclass(frozen=True)
class Mixture:
    """Loads Y as a function of a mixture of Gaussians, Z ~ Σ weights N(means, stddevs²).

    Y = Z where `power` is 1, else Y = max(Z, 0)^power: a method that learns the square root of a
    load gives `power=2`. The arrays have shape (components, rows), and stddevs are positive.
    `error` is the standard deviation of the model's own error in Z, which is no part of them.
    """

    weights: Floats
    means: Floats
    stddevs: Floats
    power: int = 1
    error: Floats | float = 0.0

    @classmethod
    def normal(cls, means: Floats, stddevs: Floats | float, power: int = 1) -> Self:
        """One Gaussian for each row, from arrays of shape (rows,)."""
        means = np.asarray(means, dtype=float)[None]
        return cls(np.ones_like(means), means, np.broadcast_to(stddevs, means.shape), power)

    def centre(self) -> Floats:
        """E[Z], shape (rows,)."""
        return np.sum(self.weights * self.means, axis=0)

    def with_error(self) -> Self:
        """The distribution of a run that the model has not seen, which misses by its error too."""
        return replace(self, stddevs=np.hypot(self.stddevs, self.error), error=0.0)

    def to_load(self, latent: Floats) -> Floats:
        """Y from Z."""
        return latent if self.power == 1 else np.maximum(latent, 0.0) ** self.power

    def moments(self, orders: Sequence[float]) -> Floats:
        """E[max(Y, 0)^m] for each order m, shape (orders, rows)."""
        each = partial_moments(self.means, self.stddevs, [self.power * m for m in orders])
        return np.array([np.einsum("cr,cr->r", self.weights, moment) for moment in each])

    def mean(self) -> Floats:
        """E[Y], shape (rows,)."""
        if self.power == 1:
            return self.centre()
        return self._whole_moment(self.power)

    def stddev(self) -> Floats:
        """The standard deviation of Y, shape (rows,)."""
        if self.power == 1:
            spread = self.stddevs**2 + (self.means - self.mean()) ** 2
            return np.sqrt(np.sum(self.weights * spread, axis=0))
        return np.sqrt(np.maximum(self._whole_moment(2 * self.power) - self.mean() ** 2, 0.0))

    def quantile(self, level: float | Floats) -> Floats:
        """The load that Y stays below with probability `level`, shape (rows,).

        Newton's method on the probit of Z's distribution function, which is linear for a single
        Gaussian. A step that leaves the bracket of the root is replaced by bisection.
        """
        wanted = np.broadcast_to(special.ndtri(level), self.means.shape[1])
        own = self.means + self.stddevs * wanted
        low, high, z = own.min(axis=0), own.max(axis=0), np.sum(self.weights * own, axis=0)
        tolerance = 1e-9 * self.stddevs.min(axis=0) + 1e-15 * np.abs(z)
        rows = np.flatnonzero(high - low > tolerance)
        for attempt in range(100):
            if not len(rows):
                break
            weights, stddevs, at = self.weights[:, rows], self.stddevs[:, rows], z[rows]
            scores = (at - self.means[:, rows]) / stddevs
            probit = special.ndtri(np.minimum(np.sum(weights * special.ndtr(scores), axis=0), 1))
            below = probit < wanted[rows]
            low[rows], high[rows] = np.where(below, at, low[rows]), np.where(below, high[rows], at)
            with np.errstate(all="ignore"):
                slope = np.sum(weights / stddevs * np.exp((probit**2 - scores**2) / 2), axis=0)
                newton = at - (probit - wanted[rows]) / slope
            # Newton's method can circle between two modes, so it has a limited number of tries.
            trusted = (newton >= low[rows]) & (newton <= high[rows]) & (attempt < 20)
            z[rows] = np.where(trusted, newton, (low[rows] + high[rows]) / 2)
            rows = rows[np.abs(z[rows] - at) > tolerance[rows]]
        return self.to_load(z)

    def take(self, rows: slice | np.ndarray) -> Self:
        """The mixture of some rows."""
        error = np.broadcast_to(self.error, self.means.shape[1])[rows]
        arrays = self.weights[:, rows], self.means[:, rows], self.stddevs[:, rows]
        return type(self)(*arrays, self.power, error)

    def _whole_moment(self, order: int) -> Floats:
        return np.sum(self.weights * whole_partial_moment(self.means, self.stddevs, order), axis=0)
