"""A few nodes with positive weights w that minimise the quadratic form wᵀ G w - 2 wᵀ z."""

import numpy as np
from scipy import linalg

from siteloads.core.arrays import Floats, Integers

MOST_SWEEPS = 8


def best_nodes(gram: Floats, target: Floats, count: int) -> tuple[Integers, Floats]:
    """At most `count` nodes and their weights: added one by one, then exchanged while that helps.

    `gram` is G, positive definite with shape (candidates, candidates), and `target` is z.
    """
    nodes, weights, value = _filled(gram, target, np.arange(0), count)
    for _ in range(MOST_SWEEPS):
        before = value
        for node in nodes.copy():
            trial = _filled(gram, target, nodes[nodes != node], count)
            if trial[2] < value and set(trial[0]) != set(nodes):
                nodes, weights, value = trial
        if value == before:
            break
    return nodes, weights


def _filled(
    gram: Floats, target: Floats, nodes: Integers, count: int
) -> tuple[Integers, Floats, float]:
    """Add the node that lowers the form most once all weights are free to follow, and repeat."""
    nodes, weights = _weighted(gram, target, nodes)
    for _ in range(3 * count):  # a new node may take all the weight from an older one
        if len(nodes) >= count:
            break
        among = gram[nodes]
        explained = linalg.solve_triangular(
            linalg.cholesky(among[:, nodes], lower=True), among, lower=True, check_finite=False
        )
        novelty = np.maximum(gram.diagonal() - np.sum(explained**2, axis=0), np.finfo(float).tiny)
        missing = np.maximum(target - weights @ among, 0.0)
        missing[nodes] = 0.0
        if not missing.any():
            break
        best = np.argmax(missing / np.sqrt(novelty))
        nodes, weights = _weighted(gram, target, np.append(nodes, best))
    return nodes, weights, float(-weights @ target[nodes])


def _weighted(gram: Floats, target: Floats, nodes: Integers) -> tuple[Integers, Floats]:
    """The best weights that are not negative, without the nodes that get none."""
    from scipy.optimize import nnls

    if not len(nodes):
        return nodes, np.zeros(0)
    root = linalg.cholesky(gram[np.ix_(nodes, nodes)])
    weights = nnls(root, linalg.solve_triangular(root, target[nodes], trans="T"))[0]
    return nodes[weights > 0], weights[weights > 0]
