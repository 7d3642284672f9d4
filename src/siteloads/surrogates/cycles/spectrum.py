"""The whole distribution of ranges, body and tail, with no assumed form.

A run's ranges are its size times a shape. The size is its 1 Hz DEL, which scatters from seed to
seed and which an ordinary surrogate learns. The shape is the number of cycles per second at each of
64 multiples of the size. It changes slowly with the conditions, and one network learns it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numba import njit

from siteloads.core.arrays import Floats
from siteloads.fatigue.cycles import Cycles
from siteloads.surrogates.cycles.regression import Effort, Network, outputs_of

NODES = 64
SHAPE_DECAY = 150.0  # of the weights, times the number of runs; chosen by cross-validation
# Three sizes stand for the seeds. Unlike a lognormal they have no far tail to swell a high power.
SEED_SCORES = np.array([-np.sqrt(3), 0.0, np.sqrt(3)])
SEED_WEIGHTS = np.array([1, 4, 1]) / 6
TABLE_STEP = 0.002  # of the logarithm of the size; interpolation errs by 5e-5 at a power of 10


@dataclass(frozen=True)
class Spectra:
    """For each row: `counts` per second at the `nodes`, which are multiples of the size.

    `size` is the power mean over seeds of the DEL at the exponent `m`, and `scatter` the standard
    deviation of its logarithm.
    """

    m: float
    nodes: Floats
    counts: np.ndarray
    size: Floats
    scatter: Floats
    mean: Floats

    def take(self, rows: np.ndarray) -> Self:
        own = {name: getattr(self, name)[rows] for name in ("counts", "size", "scatter", "mean")}
        return replace(self, **own)

    def seed_sizes(self) -> Floats:
        """Shape (3, rows). With `SEED_WEIGHTS`, their power mean is `size`."""
        factors = np.exp(SEED_SCORES[:, None] * self.scatter)
        return self.size * factors / (SEED_WEIGHTS @ factors**self.m) ** (1 / self.m)

    def rate(self, effect: Callable[[Floats], Floats]) -> Floats:
        """The expected sum of `effect(range)` over one second's cycles."""
        if not len(self.size):
            return np.zeros(0)
        places = np.log(self.seed_sizes()) / TABLE_STEP
        first, last = np.floor(places.min()), np.floor(places.max()) + 1
        table = effect(np.exp(TABLE_STEP * np.arange(first, last + 1))[:, None] * self.nodes)
        return _looked_up(table, places - first, SEED_WEIGHTS, self.counts)

    def exceedance(self, ranges: Floats) -> Floats:
        """Cycles per second above each range, shape (rows, ranges), with the seeds lognormal."""
        from scipy import special

        scatter = np.maximum(self.scatter, 1 / NODES)[:, None, None]  # smooths the nodes' steps
        median = np.log(self.size)[:, None, None] - self.m * scatter**2 / 2
        above = special.ndtr((median + np.log(self.nodes / ranges[:, None])) / scatter)
        return np.einsum("rsn,rn->rs", above, self.counts)

    def draw(
        self, row: int, seconds: float, sizes: Floats, generator: np.random.Generator
    ) -> Floats:
        """The ranges of one run of `seconds` for each of the DELs in `sizes`, in random order.

        A size holds its seed's chance already, so the draw is stratified, and then scaled to it.
        """
        from_top = np.append(0.0, np.cumsum(self.counts[row, ::-1] * seconds, dtype=float))
        runs = []
        for size in sizes:
            count = max(int(from_top[-1] + generator.random()), 1)
            ranks = (np.arange(count) + generator.random(count)) * from_top[-1] / count
            shape = np.interp(ranks, from_top, np.arange(NODES, -1, -1) + 0.5) ** 2
            shape /= (np.sum(shape**self.m) / seconds) ** (1 / self.m)
            runs.append(generator.permutation(size * shape))
        return np.concatenate(runs)


def nodes_for(runs: Sequence[Cycles], sizes: Floats) -> Floats:
    """Even in their square root up to the largest multiple seen, so finest where damage is done."""
    top = max(run.range.max() / size for run, size in zip(runs, sizes, strict=True))
    return top * (np.arange(1, NODES + 1) / NODES) ** 2


def on_nodes(multiples: Floats, counts: Floats, nodes: Floats, m: float) -> Floats:
    """Each cycle shared between its two nearest nodes, so that the count and Σ n S^m are kept."""
    powers = nodes**m
    place = np.interp(multiples**m, powers, np.arange(NODES))
    lower = np.minimum(place.astype(np.int64), NODES - 2)
    upper_share = counts * (place - lower)
    shares = np.append(counts - upper_share, upper_share)
    return np.bincount(np.append(lower, lower + 1), shares, NODES).astype(float)


def fit_shape(x: Floats, rates: Floats, nodes: Floats, m: float, effort: Effort) -> Network:
    """From each run's cycles per second at the nodes, shape (runs, nodes).

    A node weighs by its share of the count and of the damage at several exponents, so that neither
    the many small cycles nor the few large ones decide alone.
    """
    from siteloads.surrogates.cycles.training import poisson_deviance, train

    powers = nodes ** np.array([0, m / 2, m, 2 * m])[:, None]
    weights = np.mean(powers / (powers @ rates.mean(axis=0))[:, None], axis=0)
    start = np.log(np.maximum(rates.mean(axis=0), 1e-6 / weights.clip(min=1e-3)))
    data = np.stack(np.broadcast_arrays(rates, weights), axis=1)
    return train(
        x, data, poisson_deviance, start, effort.steps, SHAPE_DECAY / len(x), effort.generator
    )


def shape_of(network: Network, x: Floats, nodes: Floats, m: float) -> np.ndarray:
    """Cycles per second, shape (rows, nodes), whose 1 Hz DEL is exactly 1."""
    logs = outputs_of(network, x)
    counts = np.exp(np.maximum(logs - logs.max(axis=0), -40))
    return (counts / (nodes**m @ counts).astype(np.float32)).T


@njit(cache=True, nogil=True, fastmath=True)
def _looked_up(table: Floats, places: Floats, weights: Floats, counts: np.ndarray) -> Floats:
    """Σ weight · count · table over seeds and nodes, between the table's rows at `places`."""
    totals = np.zeros(len(counts))
    for row in range(len(counts)):
        for seed in range(len(weights)):
            lower = min(int(places[seed, row]), len(table) - 2)
            below = above = 0.0
            for node in range(counts.shape[1]):
                below += counts[row, node] * table[lower, node]
                above += counts[row, node] * table[lower + 1, node]
            totals[row] += weights[seed] * (below + (places[seed, row] - lower) * (above - below))
    return totals
