"""Choosing the runs that most reduce the variance of a lifetime load.

To first order, the logarithm of the load is g·f + const, where f is that of the load in each
condition and g the condition's share of the damage. With the covariance C of f, given the runs so
far, its variance is gᵀCg. A run at x takes (Cg)ₓ² / (Cₓₓ + seed variance) off that, whatever its
result. So a batch is chosen run by run, and what it will leave is known before it is simulated.
"""

from dataclasses import dataclass

import numpy as np

from siteloads.core.arrays import Flags, Floats, Integers

JITTER = 1e-8


@dataclass
class Doubt:
    """One channel at some conditions: C, the seed variance of a run, and g for each site."""

    covariance: Floats
    noise: Floats
    slopes: Floats

    def variance(self) -> Floats:
        return np.maximum(((self.slopes @ self.covariance) * self.slopes).sum(axis=1), 0)

    def variances_after(self, runs: list[int]) -> Floats:
        """After none, one, ... and all of the runs at these conditions. Shape (runs + 1, sites)."""
        from scipy.linalg import solve_triangular

        among = self.covariance[np.ix_(runs, runs)] + np.diag(self.noise[runs] + JITTER)
        pulls = self.covariance[runs] @ self.slopes.T
        gains = solve_triangular(np.linalg.cholesky(among), pulls, lower=True) ** 2
        return np.maximum(self.variance() - np.pad(gains.cumsum(axis=0), [(1, 0), (0, 0)]), 0)


def best_batch(
    doubts: list[Doubt], count: int, allowed: Flags, repeat: bool, taken: Integers
) -> list[int]:
    """The `allowed` conditions that in turn take most off the sum of all variances.

    Those `taken` count as known, though they are not: their runs failed, and so would others near.
    """
    pulls = [doubt.slopes @ doubt.covariance for doubt in doubts]
    spreads = [doubt.covariance.diagonal() + doubt.noise for doubt in doubts]
    updates = np.zeros((len(doubts), len(taken) + count, len(spreads[0])))
    allowed, chosen = allowed.copy(), []
    for step in range(len(taken) + count):
        gains = [
            (p**2).sum(axis=0) / np.maximum(s, JITTER) for p, s in zip(pulls, spreads, strict=True)
        ]
        if step < len(taken):
            best = int(taken[step])
        elif allowed.any():
            best = int(np.where(allowed, np.sum(gains, axis=0), -1).argmax())
            chosen.append(best)
        else:
            break
        allowed[best] = repeat and step >= len(taken)
        for doubt, pull, spread, done in zip(doubts, pulls, spreads, updates, strict=True):
            root = np.sqrt(max(spread[best], JITTER))
            done[step] = (doubt.covariance[best] - done[:, best] @ done) / root
            pull -= np.outer(pull[:, best] / root, done[step])
            spread -= done[step] ** 2
    return chosen
