"""A Gaussian process of ln DEL that knows how wind and waves add.

Their responses are independent, and the waves' is near linear in Hs. So

    ln DEL = ½ ln(e^(2a) + Hs² e^(2b)) + r + seed noise,

where a, b and the small rest r are Gaussian processes of the conditions. The model is linearised
about the most probable a and b, which Gauss-Newton steps find.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import digamma, gammaln

from siteloads.core.arrays import Floats, Integers
from siteloads.surrogates.parts.likelihood import Conditioned, Likelihood, Parameters

LEVELS = np.array([1.5, 1.5, 0.0])  # standard deviations of the constants in a, b and r
JITTER = 1e-8
MOST_STEPS, SIZES, SETTLED = 25, (1.0, 0.5, 0.2, 0.05), 0.02
SLACK = 0.01  # of ln DEL while a and b are sought: an exact fit leaves too narrow a valley
AT_ONCE = 16_384  # covariances, which then stay in the CPU's cache


class Points(NamedTuple):
    """Coordinates, and ln of Hs over its usual value, which is -inf without waves."""

    x: Floats
    log_hs: Floats

    def at(self, rows: Integers | slice) -> "Points":
        return Points(self.x[rows], self.log_hs[rows])


class LoadProcess:
    """The posterior given ln DEL `y` at `points`. With `refit`, the kernel is fitted to them."""

    def __init__(self, parameters: Parameters, points: Points, y: Floats, refit: bool) -> None:
        self._points, self._y = points, y
        self._level = float(np.median(y)) - np.log(2) / 2
        target = self._condition(parameters)
        if refit:
            x, shares = points.x, self._shares
            likelihood = Likelihood(x, target, LEVELS * shares.T, x, shares=shares, jitter=JITTER)
            self._condition(likelihood.maximise(parameters, MOST_STEPS, tolerance=1e-4))

    def mean(self, points: Points) -> Floats:
        step = max(AT_ONCE // len(self._y), 64)
        return np.concatenate(
            [
                self._predict(points.at(slice(start, start + step)))[0]
                for start in range(0, len(points.x), step)
            ]
        )

    def covariance(self, points: Points) -> Floats:
        """Of the mean over seeds, shape (points, points)."""
        _, shares, parts = self._predict(points)
        solved = self._seen.explained(_combined(shares, parts, self._shares).T)
        z, step = self.parameters.kernel.points(points.x), max(AT_ONCE // len(points.x), 16)
        blocks = [slice(start, start + step) for start in range(0, len(points.x), step)]
        prior = [_combined(shares[:, own], self._parts(z[:, own], z), shares) for own in blocks]
        return np.vstack(prior) - solved.T @ solved

    def scatter(self, points: Points) -> Floats:
        """The seeds' standard deviation of ln DEL, never taken beyond what the runs have shown."""
        seen = self.parameters.noise(self._points.x)
        return self.parameters.noise(points.x).clip(seen.min(), seen.max())

    def log_moment(self, points: Points, m: float) -> Floats:
        """ln E[DEL^m] over the seeds."""
        return m * self.mean(points) + seed_gain(self.scatter(points), m)

    def _parts(self, left: Floats, right: Floats) -> list[Floats]:
        """The prior covariances of a, b and r."""
        terms = zip(self.parameters.kernel.terms(left, right), LEVELS, strict=True)
        return [np.add(term, level**2, out=term) for term, level in terms]

    def _condition(self, parameters: Parameters) -> Floats:
        """Set the posterior, and give the linear model's observations."""
        self.parameters, self._z = parameters, parameters.kernel.points(self._points.x)
        parts = np.array(self._parts(self._z, self._z))
        noise = parameters.noise(self._points.x) ** 2 + JITTER
        self._about = self._most_probable(parts, noise + SLACK**2)
        self._shares, target, self._seen = self._solve(parts, noise, self._about)
        return target

    def _most_probable(self, parts: Floats, noise: Floats) -> Floats:
        """The weights of each part's covariances. Whole steps can swing to and fro for ever."""
        rest = Conditioned(parts[2] + np.diag(noise), self._y)

        def cost(weights: Floats) -> float:
            values = np.einsum("pij,pj->pi", parts, weights) * [[1], [1], [0]]
            misfit = self._y - self._linearised(values, self._points)[0]
            return np.vdot(weights, values) + misfit @ rest.solve(misfit)

        about = np.zeros((len(parts), len(self._y)))
        lowest = cost(about)
        for _ in range(MOST_STEPS):
            shares, _, seen = self._solve(parts, noise, about)
            step = shares * seen.weights - about
            found, size = min((cost(about + size * step), size) for size in SIZES)
            if found < lowest:
                about = about + size * step
            if found > lowest - SETTLED:
                break
            lowest = found
        return about

    def _solve(
        self, parts: Floats, noise: Floats, about: Floats
    ) -> tuple[Floats, Floats, Conditioned]:
        values = np.einsum("pij,pj->pi", parts, about)
        value, shares = self._linearised(values, self._points)
        target = self._y - value + (shares * values).sum(axis=0)
        covariance = _combined(shares, parts, shares) + np.diag(noise)
        return shares, target, Conditioned(covariance, target)

    def _predict(self, points: Points) -> tuple[Floats, Floats, list[Floats]]:
        parts = self._parts(self.parameters.kernel.points(points.x), self._z)
        about, best = (
            np.array([part @ own for part, own in zip(parts, weights, strict=True)])
            for weights in (self._about, self._shares * self._seen.weights)
        )
        value, shares = self._linearised(about, points)
        return value + (shares * (best - about)).sum(axis=0), shares, parts

    def _linearised(self, values: Floats, points: Points) -> tuple[Floats, Floats]:
        """ln DEL for these a, b and r, and its derivative by each."""
        wind, waves, rest = values
        total = np.logaddexp(2 * wind, 2 * (waves + points.log_hs))
        share = np.exp(2 * wind - total)
        return self._level + total / 2 + rest, np.array([share, 1 - share, np.ones(len(share))])


def seed_gain(scatter: Floats, m: float) -> Floats:
    """ln E[DEL^m] - m E[ln DEL] for a gamma distribution, which is m² scatter² / 2 at first.

    A lognormal's tail would make much more of a wide scatter at a high exponent.
    """
    if not scatter.any():
        return scatter
    shape = 1 / scatter**2 + 0.5
    return gammaln(shape + m) - gammaln(shape) - m * digamma(shape)


def _combined(left: Floats, parts: list[Floats] | Floats, right: Floats) -> Floats:
    total = np.zeros(parts[0].shape)
    for own, part, other in zip(left, parts, right, strict=True):
        total += own[:, None] * part * other
    return total
