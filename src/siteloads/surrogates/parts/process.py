"""A Gaussian process on a linear trend, conditioned on every row of a table.

Up to `centres` different points it is exact. Beyond that it is the subset of regressors
(Rasmussen and Williams 2006, Sect. 8.3.1): all rows are fitted, by kernels at some of them.
"""

from typing import Self

import numpy as np
from scipy import linalg

from siteloads.core.arrays import Floats, Integers
from siteloads.surrogates.method import Fitted
from siteloads.surrogates.parts.kernels import Kernel

BLOCK_ROWS, MOST_BLOCKS, ONE_BLOCK = 400, 5, 500
DRAWS, WAVES = 16, 256
USUAL_NOISE = 0.15  # in standard deviations of the load


def likelihood_blocks(x: Floats, along: int | None, seed: int) -> list[Integers]:
    """Blocks of rows to fit a kernel to. A large table gives random rows and slices `along` x."""
    rows = np.random.default_rng(seed).permutation(len(x))[: BLOCK_ROWS * MOST_BLOCKS]
    if len(rows) <= ONE_BLOCK:
        return [rows]
    if along is not None:
        rest = rows[BLOCK_ROWS:]
        rows[BLOCK_ROWS:] = rest[np.argsort(x[rest, along], kind="stable")]
    return np.array_split(rows, -(-len(rows) // BLOCK_ROWS))


class Regression:
    """The process as a linear model whose weights have the prior N(0, 1)."""

    def __init__(self, kernel: Kernel, x: Floats, trend: Floats, centres: int, seed: int) -> None:
        self._kernel, self._x, self._seed = kernel, x, seed
        self._centres = _spread_out(kernel, np.unique(x, axis=0), centres)
        among = kernel(self._centres, self._centres)
        among[np.diag_indices_from(among)] *= 1 + 1e-9
        self._factor = linalg.cholesky(among, lower=True)
        whitened = linalg.solve_triangular(self._factor, kernel(x, self._centres).T, lower=True)
        self._columns = np.vstack([whitened, trend.T])
        # What the centres cannot represent acts as more noise.
        self._unseen = np.maximum(np.sum(kernel.amplitudes**2) - np.sum(whitened**2, axis=0), 0)

    def given(self, noise: Floats) -> Self:
        """Set the noise variance of each row."""
        self._deviation = np.sqrt(noise + self._unseen + 1e-9)
        self._weighted = self._columns / self._deviation
        precision = self._weighted @ self._weighted.T + np.eye(len(self._columns))
        self._posterior = linalg.cholesky(precision, lower=True)
        return self

    def held_out(self, y: Floats) -> Floats:
        """The prediction of each row from all the others."""
        solved = linalg.solve_triangular(self._posterior, self._weighted, lower=True)
        leverage = np.minimum(np.einsum("ij,ij->j", solved, solved), 1 - 1e-10)
        return y - (y - self._weights(y[:, None])[:, 0] @ self._columns) / (1 - leverage)

    def fitted(self, y: Floats) -> Fitted:
        """The posterior mean, and draws: each a prior draw corrected by the data."""
        kernel, generator = self._kernel, np.random.default_rng(self._seed)
        count = len(self._centres)
        waves = {
            "frequencies": kernel.frequencies(WAVES, generator),
            "heights": generator.standard_normal((len(kernel.amplitudes), 2 * WAVES, DRAWS)),
        }
        slopes = generator.standard_normal((len(self._columns) - count, DRAWS))
        noise = self._deviation[:, None] * generator.standard_normal((len(y), DRAWS))
        drawn = _prior(kernel, waves, self._x) + self._columns[count:].T @ slopes + noise
        weights = self._weights(np.column_stack([y, y[:, None] - drawn]))
        weights[count:, 1:] += slopes
        arrays = {
            "amplitudes": kernel.amplitudes,
            "scales": kernel.scales,
            "warps": kernel.warps,
            "centres": self._centres,
            "weights": linalg.solve_triangular(self._factor.T, weights[:count]),
            "trend": weights[count:],
        }
        return Fitted(arrays | waves, {"shape": kernel.shape})

    def _weights(self, y: Floats) -> Floats:
        product = self._weighted @ (y / self._deviation[:, None])
        return linalg.cho_solve((self._posterior, True), product)


def posterior(fitted: Fitted, x: Floats, trend: Floats, draws: bool) -> Floats:
    """The mean, shape (1, rows), or the draws, shape (draws, rows)."""
    own, which = fitted.arrays, slice(1, None) if draws else slice(1)
    kernel = Kernel(fitted.settings["shape"], own["amplitudes"], own["scales"], own["warps"])
    values = kernel(x, own["centres"]) @ own["weights"][:, which] + trend @ own["trend"][:, which]
    return (values + _prior(kernel, own, x) if draws else values).T


def _prior(kernel: Kernel, waves: dict[str, Floats], x: Floats) -> Floats:
    """Draws from the prior as sums of random waves, shape (rows, draws)."""
    phases = kernel.points(x) @ waves["frequencies"]
    terms = np.concatenate([np.cos(phases), np.sin(phases)], axis=2) @ waves["heights"]
    return np.tensordot(kernel.amplitudes, terms, 1) / np.sqrt(phases.shape[2])


def _spread_out(kernel: Kernel, points: Floats, count: int) -> Floats:
    """Each next point is the farthest from those before it, as the kernel measures distance."""
    if len(points) <= count:
        return points
    z = np.hstack(list(kernel.amplitudes[:, None, None] ** 0.5 * kernel.points(points)))
    norms = np.sum(z**2, axis=1)
    chosen, nearest = [0], np.full(len(z), np.inf)
    for _ in range(count - 1):
        nearest = np.minimum(nearest, norms + norms[chosen[-1]] - 2 * (z @ z[chosen[-1]]))
        nearest[chosen[-1]] = -np.inf
        chosen.append(int(nearest.argmax()))
    return points[chosen]
