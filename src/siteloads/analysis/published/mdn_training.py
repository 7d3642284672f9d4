"""The training of Singh et al. 2025, Table 6, as one compiled loop for each network."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from siteloads.surrogates.parts.keras_on_jax import (
    Step,
    adam,
    dense_network,
    descend,
    jax,
    negative_log_likelihood,
)

LEARNING_RATE = 5e-3
BATCH = 100
L1 = L2 = 1e-3
PATIENCE = 100


class Rows(NamedTuple):
    """Standardised features, shape (rows, inputs), and loads, shape (rows,)."""

    x: np.ndarray
    y: np.ndarray


class Start(NamedTuple):
    """A network at its lowest validation loss, and the epochs that it was trained for."""

    weights: Any
    loss: Any
    epochs: Any


@lru_cache(maxsize=4)
def trainer(sizes: tuple[int, ...]) -> Callable[[list[np.ndarray], Rows, Rows, int, int], Start]:
    """A function of first weights, training rows, validation rows, most epochs and a seed."""
    network = dense_network(sizes, "relu")
    (update, memory), jnp = adam(network), jax.numpy

    def loss(outputs: Any, weights: Any, rows: Rows | Step) -> Any:
        logits, means, log_stddevs = outputs.T.reshape(3, sizes[-1] // 3, -1)
        penalty = sum(jnp.sum(L1 * jnp.abs(kernel) + L2 * kernel**2) for kernel in weights[::2])
        return negative_log_likelihood(logits, means, log_stddevs, rows.y).mean() + penalty

    def train(weights: Any, training: Rows, validation: Rows, epochs: int, seed: int) -> Start:
        count = len(training.y)
        steps, size = max(count // BATCH, 1), min(count, BATCH)

        def score(weights: Any) -> Any:
            return loss(network.stateless_call(weights, [], validation.x)[0], weights, validation)

        def epoch(carried: Any) -> Any:
            state, best, waited = carried
            key = jax.random.fold_in(jax.random.key(seed), best.epochs)
            order = jax.random.permutation(key, count)[: steps * size].reshape(steps, size)
            batches = Step(training.x[order], training.y[order], jnp.full(steps, LEARNING_RATE))
            state = descend(network, loss, update, state, batches)
            now = score(state[0])
            better = now < best.loss
            kept = jax.tree.map(
                lambda new, old: jnp.where(better, new, old), (state[0], now), best[:2]
            )
            return state, Start(kept[0], kept[1], best.epochs + 1), jnp.where(better, 0, waited + 1)

        def unfinished(carried: Any) -> Any:
            _, best, waited = carried
            return (best.epochs < epochs) & (waited < PATIENCE)

        first = (weights, memory), Start(weights, score(weights), 0), 0
        return jax.lax.while_loop(unfinished, epoch, first)[1]

    compiled = jax.jit(train)
    return lambda *arguments: jax.device_get(compiled(*arguments))
