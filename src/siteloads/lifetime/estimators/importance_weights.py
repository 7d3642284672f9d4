"""Importance weights f/h, where the site's density f and the table's h are known by rows alone.

A site's turbulence is often a function of its wind speed, so f may not even exist. But the true
ratio is the weighting under which the runs have the site's mean of every function, and that can be
asked of rows (kernel mean matching, in a finite basis φ):

    minimise  Σ_k a_k² (Σ_i w_i φ_k(u_i) - E_site[φ_k])² + λ Σ_i w_i²,  with w ≥ 0 and Σ w = 1.

The first term is the bias and the second the variance, as 1 / Σ w² is the effective sample size.
No load enters. Smoothing the site with a kernel instead would widen it, and so raise the damage.

With many features, few runs are like the site in all of them. λ is then raised until the weights
rest on enough runs, and a control variate takes out the bias: see `Weights.correction`.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import linalg

from siteloads.core.arrays import Floats, Integers
from siteloads.core.space import VariableSpace
from siteloads.surrogates.parts.legendre import basis

TERMS = 300
FAINTEST = 1e-3  # the least amplitude a_k
VARIANCE_PRICES = (0.3, 1.0, 3.0, 10.0, 30.0)  # λ: the first that gives the effective size wanted
WANTED_SIZE = 100
RIDGES = np.logspace(-4, 3, 29)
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


@dataclass(frozen=True)
class _Basis:
    """The terms φ_k, and their amplitudes a_k."""

    degrees: Integers
    amplitudes: Floats
    circular: list[int]

    def at(self, unit: Floats) -> Floats:
        """Shape (rows, terms)."""
        return basis(unit, self.degrees, self.circular)

    def in_chunks(self, unit: Floats, time: Floats) -> Iterator[tuple[Floats, Floats]]:
        """The share of the time and the terms of some rows, and then of the next."""
        for start in range(0, len(unit), CHUNK_ROWS):
            some = slice(start, start + CHUNK_ROWS)
            yield time[some] / time.sum(), self.at(unit[some])


@dataclass(frozen=True)
class Weights:
    """A weight for each run, adding up to 1: the `closest` to the site, and those to be `used`."""

    closest: Floats
    used: Floats
    terms: _Basis
    at_runs: Floats
    site: tuple[Floats, Floats]

    def correction(self, loads: Floats, exponents: Floats) -> Floats:
        """c = E_site[g^m] / Σ w g^m of each channel, from `loads` of shape (runs, channels).

        g is a smooth fit to the loads, so c is how far the weights miss the site's damage on a
        function that is known everywhere. It is 1 if they match the site, however poor g is.
        """
        scale = loads.max(axis=0)
        roots = np.sqrt(loads / np.where(scale > 0, scale, 1))
        coefficients = _smooth_fit(self.at_runs, self.terms.amplitudes, roots)

        def damage(terms: Floats) -> Floats:
            return np.maximum(terms @ coefficients, 0) ** (2 * exponents)

        at_site = sum(time @ damage(terms) for time, terms in self.terms.in_chunks(*self.site))
        weighted = self.used @ damage(self.at_runs)
        return np.divide(at_site, weighted, out=np.ones_like(weighted), where=weighted > 0)


def importance_weights(
    space: VariableSpace, runs: pd.DataFrame, site: pd.DataFrame, time: Floats
) -> Weights:
    """The weights of the `runs`, which are distinct conditions.

    `time` has the weight of each row of the `site`. Rows outside the space count as on its edge.
    """
    unit, kinds = space.to_unit(runs), _kinds(space, runs)
    low = np.minimum(unit.min(axis=0), 0.0)
    width = np.maximum(unit.max(axis=0), 1.0) - low
    at_site = np.clip((space.to_unit(site) - low) / width, 0.0, 1.0)
    terms = _Basis(*_terms(kinds), [at for at, kind in enumerate(kinds) if kind == "periodic"])
    at_runs = terms.at((unit - low) / width)
    wanted = np.sum([share @ own for share, own in terms.in_chunks(at_site, time)], axis=0)
    tried = []
    for price in VARIANCE_PRICES:
        penalty = price / terms.amplitudes**2
        penalty[0] = 1e-9  # the constant, which makes the weights add up to 1
        tried.append(_match(at_runs, wanted, penalty))
        if effective_size(tried[-1]) >= WANTED_SIZE:
            break
    return Weights(tried[0], tried[-1], terms, at_runs, (at_site, time))


def effective_size(weights: Floats) -> Floats:
    """Kish's (Σ w)² / Σ w² along the first axis."""
    with np.errstate(invalid="ignore"):
        return 1 / np.sum((weights / weights.sum(axis=0)) ** 2, axis=0)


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


def _smooth_fit(terms: Floats, amplitudes: Floats, values: Floats) -> Floats:
    """Coefficients, shape (terms, columns), with a prior that follows the amplitudes.

    It is ridge regression, and each column gets the ridge of the highest marginal likelihood.
    """
    centre, level = terms.mean(axis=0), values.mean(axis=0)
    x, y = (terms - centre) * amplitudes, values - level
    spectrum, axes = np.linalg.eigh(x.T @ x)
    along, damped = axes.T @ (x.T @ y), spectrum + RIDGES[:, None]
    misfit = np.maximum(np.sum(y**2, axis=0) - (1 / damped) @ along**2, np.finfo(float).tiny)
    complexity = np.log(damped / RIDGES[:, None]).sum(axis=1, keepdims=True)
    best = np.argmin((len(y) - 1) * np.log(misfit) + complexity, axis=0)
    coefficients = amplitudes[:, None] * (axes @ (along / damped[best].T))
    coefficients[0] += level - centre @ coefficients
    return coefficients


def _match(terms: Floats, wanted: Floats, penalty: Floats) -> Floats:
    """Newton's method on the dual problem, whose solution α gives w = max(terms α, 0)."""

    def dual(alpha: Floats) -> float:
        weights = np.maximum(terms @ alpha, 0.0)
        return float(weights @ weights / 2 - wanted @ alpha + penalty @ alpha**2 / 2)

    alpha = np.eye(len(wanted))[0] / len(terms)
    for _ in range(MOST_STEPS):
        active = terms[terms @ alpha > 0]
        factor = linalg.cho_factor(active.T @ active + np.diag(penalty))
        step, before = linalg.cho_solve(factor, wanted) - alpha, dual(alpha)
        while dual(alpha + step) > before:
            step /= 2
        alpha = alpha + step
        if np.abs(terms @ step).max() < 1e-10:
            break
    weights = np.maximum(terms @ alpha, 0.0)
    return weights / weights.sum()
