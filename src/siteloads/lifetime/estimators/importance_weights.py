"""Importance weights f/h, where the site's density f and the table's h are known by rows alone.

A site's turbulence is often a function of its wind speed, so f may not even exist. But the true
ratio is the weighting under which the runs have the site's mean of every function, and that can be
asked of rows (kernel mean matching, in a finite basis φ):

    minimise  Σ_k a_k² (Σ_i w_i φ_k(u_i) - E_site[φ_k])² + λ Σ_i w_i²,  with w ≥ 0 and Σ w = 1.

The first term is the bias and the second the variance, as 1 / Σ w² is the effective sample size.
No load enters. Smoothing the site with a kernel instead would widen it, and so raise the damage.
"""

import heapq
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
from scipy import linalg

from siteloads.core.arrays import Floats, Integers
from siteloads.core.space import VariableSpace

TERMS = 300
FAINTEST = 1e-3  # the least amplitude a_k
VARIANCE_PRICE = 0.3  # λ
CHUNK_ROWS = 4096
MOST_STEPS = 200

Kind = Literal["wind", "periodic", "other"]
# The amplitude of a variable's first degree, and the factor to each next one. Loads follow the wind
# speed and the angles in finer detail than they follow the rest.
_DECAY: dict[Kind, tuple[float, float]] = {
    "wind": (1.0, 0.7),
    "periodic": (0.7, 0.8),
    "other": (0.6, 0.5),
}
_INTERACTION = 0.5


def importance_weights(
    space: VariableSpace, runs: pd.DataFrame, site: pd.DataFrame, time: Floats
) -> Floats:
    """A weight for each of the `runs`, which are distinct conditions. They add up to 1.

    `time` has the weight of each row of the `site`. Rows outside the space count as on its edge.
    """
    at_runs, kinds = space.to_unit(runs), _kinds(space, runs)
    low = np.minimum(at_runs.min(axis=0), 0.0)
    width = np.maximum(at_runs.max(axis=0), 1.0) - low
    at_site = np.clip((space.to_unit(site) - low) / width, 0.0, 1.0)
    degrees, amplitudes = _terms(kinds)
    wanted = np.zeros(len(degrees))
    for start in range(0, len(site), CHUNK_ROWS):
        some = slice(start, start + CHUNK_ROWS)
        wanted += _basis(at_site[some], degrees, kinds) @ time[some] / time.sum()
    penalty = VARIANCE_PRICE / amplitudes**2
    penalty[0] = 1e-9  # the constant, which makes the weights add up to 1
    return _match(_basis((at_runs - low) / width, degrees, kinds).T, wanted, penalty)


def _kinds(space: VariableSpace, runs: pd.DataFrame) -> list[Kind]:
    lower, upper = space.bounds(runs)
    whole = {n for n, period in space.periods.items() if np.allclose(upper[n] - lower[n], period)}
    return [
        "periodic" if name in whole else "wind" if name == "wind_speed" else "other"
        for name in space.names
    ]


def _terms(kinds: Sequence[Kind]) -> tuple[Integers, Floats]:
    """The strongest terms: their degrees, shape (terms, variables), and their amplitudes."""

    def amplitude(term: tuple[int, ...]) -> float:
        found = 1 / _INTERACTION
        for kind, degree in zip(kinds, term, strict=True):
            if degree:
                first, decay = _DECAY[kind]
                order = (degree + 1) // 2 if kind == "periodic" else degree
                found *= _INTERACTION * first * decay ** (order - 1)
        return found

    constant = (0,) * len(kinds)
    waiting, seen = [(-amplitude(constant), constant)], {constant}
    taken: dict[tuple[int, ...], float] = {}
    while len(taken) < TERMS and -waiting[0][0] >= FAINTEST:
        negative, term = heapq.heappop(waiting)
        taken[term] = -negative
        for position in range(len(term)):
            higher = (*term[:position], term[position] + 1, *term[position + 1 :])
            if higher not in seen:
                seen.add(higher)
                heapq.heappush(waiting, (-amplitude(higher), higher))
    return np.array(list(taken)), np.array(list(taken.values()))


def _basis(unit: Floats, degrees: Integers, kinds: Sequence[Kind]) -> Floats:
    """Products of orthonormal Legendre polynomials or harmonics, shape (terms, rows)."""
    basis = np.ones((len(degrees), len(unit)))
    for u, own, kind in zip(unit.T, degrees.T, kinds, strict=True):
        n = np.arange(own.max() + 1)[:, None]
        if kind == "periodic":
            factors = np.sqrt(2) * np.cos(2 * np.pi * ((n + 1) // 2) * u - n % 2 * np.pi / 2)
        else:
            factors = np.sqrt(2 * n + 1) * np.polynomial.legendre.legvander(2 * u - 1, own.max()).T
        for term in np.flatnonzero(own):
            basis[term] *= factors[own[term]]
    return basis


def _match(basis: Floats, wanted: Floats, penalty: Floats) -> Floats:
    """Newton's method on the dual problem, whose solution α gives w = max(basis α, 0)."""

    def dual(alpha: Floats) -> float:
        weights = np.maximum(basis @ alpha, 0.0)
        return float(weights @ weights / 2 - wanted @ alpha + penalty @ alpha**2 / 2)

    alpha = np.eye(len(wanted))[0] / len(basis)
    for _ in range(MOST_STEPS):
        active = basis[basis @ alpha > 0]
        factor = linalg.cho_factor(active.T @ active + np.diag(penalty))
        step, before = linalg.cho_solve(factor, wanted) - alpha, dual(alpha)
        while dual(alpha + step) > before:
            step /= 2
        alpha = alpha + step
        if np.abs(basis @ step).max() < 1e-10:
            break
    weights = np.maximum(basis @ alpha, 0.0)
    return weights / weights.sum()
