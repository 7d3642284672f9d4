"""E[max(Z, 0)^k] of a Gaussian Z ~ N(μ, σ²), without sampling."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from siteloads.core.arrays import Floats

# Table cells on each side of μ = 0. Interpolation errs by k² / (8 CELLS²): 2e-7 at k = 20.
CELLS = 2**14


def whole_partial_moment(means: Floats, stddevs: Floats, order: int) -> Floats:
    """For a small whole order k ≥ 1, to rounding error.

    M_0 = Φ(μ/σ), M_1 = μ M_0 + σ φ(μ/σ), and by parts M_k = μ M_(k-1) + (k - 1) σ² M_(k-2).
    """
    ratio = means / stddevs
    before = special.ndtr(ratio)
    moment = means * before + stddevs * np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
    for k in range(2, order + 1):
        before, moment = moment, means * moment + (k - 1) * stddevs**2 * before
    return np.maximum(moment, 0.0)


def partial_moments(means: Floats, stddevs: Floats, orders: Sequence[float]) -> list[Floats]:
    """For any real orders k > 0: one array for each, in the shape of `means`.

    With r = |μ| + σ the moment is r^k G_k(μ / r), and log G_k is a smooth function on [-1, 1]
    that is tabulated once for each order.
    """
    size = np.abs(means) + stddevs
    position = (means / size + 1) * CELLS
    cell = position.astype(np.intp)
    position -= cell
    log_size = np.log(size, out=size)
    moments = []
    for order in orders:
        levels, slopes = _table(float(order))
        exponent = slopes.take(cell) * position
        exponent += levels.take(cell)
        exponent += order * log_size
        moments.append(np.exp(exponent, out=exponent))
    return moments


@lru_cache(maxsize=64)
def _table(order: float) -> tuple[Floats, Floats]:
    """log G_k at the start of each cell, and its rise across the cell.

    With t = μ/σ, G_k = σ^k ∫ z^k φ(z - t) dz over z > 0. In s = log z the integrand has one peak.
    The trapezoidal rule converges exponentially on nodes that spread from it as a sinh.
    """
    means = np.linspace(-1, 1, 2 * CELLS + 1)[1:-1]
    stddevs = 1 - np.abs(means)
    ratio = means / stddevs
    peak = (ratio + np.sqrt(ratio**2 + 4 * (order + 1))) / 2
    width = 2 / np.sqrt(peak**2 + order + 1)
    nodes, step = np.linspace(-3.0, 2.0, 51, retstep=True)
    # In these units the area hardly changes from cell to cell, so every eighth is enough.
    some = np.r_[0 : len(means) : 8, -1]
    shift = width[some] * np.sinh(nodes)[:, None]
    rise = peak[some] * np.expm1(shift)
    heights = np.exp((order + 1) * shift - rise * ((peak - ratio)[some] + rise / 2))
    area = np.interp(means, means[some], np.cosh(nodes) @ heights)
    levels = order * np.log(stddevs * peak) - (peak - ratio) ** 2 / 2
    levels += np.log(area * step * width * peak / np.sqrt(2 * np.pi))
    levels = np.concatenate([levels[:1], levels, [0.0]])
    return levels, np.append(np.diff(levels), 0.0)
