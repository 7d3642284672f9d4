"""Products of Legendre polynomials, orthonormal on the unit cube."""

from collections.abc import Collection
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial.legendre import legvander

from siteloads.core.arrays import Floats, Integers
from siteloads.surrogates.inputs import Inputs


def total_degree_terms(dimensions: int, degree: int) -> Integers:
    """The degrees of every term up to a total degree, lowest first, shape (terms, dimensions)."""
    return np.array(
        [
            np.bincount(np.array(factors, dtype=np.int64), minlength=dimensions)
            for total in range(degree + 1)
            for factors in combinations_with_replacement(range(dimensions), total)
        ]
    )


def circles(inputs: Inputs) -> list[int]:
    """The positions of the periodic features whose bounds span the whole period."""
    layout, found = inputs.layout, []
    for name, period in layout.periods.items():
        low, high = layout.space.variables[name].min, layout.space.variables[name].max
        if not isinstance(low, str) and not isinstance(high, str) and high - low > 0.999 * period:
            found.append(layout.features.index(name))
    return sorted(found)


def on_circles(unit: Floats, positions: list[int]) -> Floats:
    """The cosines of these coordinates' angles, and then their sines."""
    angles = 2 * np.pi * unit[:, positions]
    return np.hstack([np.cos(angles), np.sin(angles)])


def basis(unit: Floats, terms: Integers, circular: Collection[int] = ()) -> Floats:
    """Ψ = Π √(2n + 1) Pₙ(2u - 1) (Dimitrov et al. 2018, Eqs. A1 to A3), shape (rows, terms).

    Outside the cube P₁ goes on and higher polynomials are held, because they would explode. The
    two ends of a `circular` coordinate are one direction, so it has Fourier terms instead.
    """
    values = np.ones((len(terms), len(unit)))
    for position, (coordinate, degrees) in enumerate(zip(2 * unit.T - 1, terms.T, strict=True)):
        highest = max(int(degrees.max(initial=0)), 1)
        each = (_fourier if position in circular else _legendre)(coordinate, highest)
        used = np.flatnonzero(degrees)
        values[used] *= each[degrees[used]]
    return values.T


def _legendre(x: Floats, highest: int) -> Floats:
    each = legvander(np.clip(x, -1, 1), highest).T
    each[1] = x
    return np.asarray(each * np.sqrt(2 * np.arange(highest + 1) + 1)[:, None], dtype=float)


def _fourier(x: Floats, highest: int) -> Floats:
    """1, and then √2 times cos πx, sin πx, cos 2πx and so on."""
    each, turn = np.ones((highest + 2, len(x))), np.exp(1j * np.pi * x)
    harmonic = np.sqrt(2) * turn
    for degree in range(1, highest + 1, 2):
        each[degree], each[degree + 1] = harmonic.real, harmonic.imag
        harmonic = harmonic * turn
    return each
