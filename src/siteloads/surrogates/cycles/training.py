"""One small Keras network under any loss, on JAX. Importing this takes seconds."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.parts.keras_on_jax import (
    Step,
    adam,
    dense_network,
    descend,
    jax,
)
from siteloads.surrogates.parts.networks import glorot_weights, named_weights

WIDTHS = (32, 32, 32)
BATCH = 32
STEPS_PER_CALL = 250
PEAK_RATE = 0.01

Loss = Callable[[Any, Any], Any]


def squared_error(outputs: Any, values: Any) -> Any:
    return ((outputs - values) ** 2).mean()


def poisson_deviance(outputs: Any, data: Any) -> Any:
    """Outputs are log rates. Whatever the weights, the best rate is the mean of what is seen."""
    seen, weights = data[:, 0], data[:, 1]
    return (weights * (jax.numpy.exp(outputs) - seen * outputs)).sum(axis=1).mean()


def order_statistics_error(outputs: Any, data: Any) -> Any:
    """Mackay et al. 2026, Eqs. 4 and 5. The outputs are log λ, log(k - 1) and logit w."""
    log_size, z, weights = data[:, 0], data[:, 1], data[:, 2]
    log_scale, log_shape, share = outputs.T[:, :, None]
    # The cap only keeps the first steps finite: no order statistic comes near e^5.
    power = jax.numpy.minimum((1 + jax.numpy.exp(log_shape)) * (log_size - log_scale), 5.0)
    modelled = jax.numpy.exp(power) + jax.nn.softplus(share)
    return (weights * (z - modelled) ** 2).sum(axis=1).mean()


def train(
    x: Floats,
    data: Floats,
    loss: Loss,
    start: Sequence[float] | Floats,
    steps: int,
    decay: float,
    generator: np.random.Generator,
) -> dict[str, np.ndarray]:
    """AdamW with a cosine schedule, from a network that gives nearly `start` for every input."""
    sizes = (x.shape[1], *WIDTHS, len(start))
    run, optimizer_state = _program(sizes, loss)
    weights = glorot_weights(sizes, generator)
    weights[-2:] = 0.1 * weights[-2], np.asarray(start, dtype=np.float32)
    state = (weights, optimizer_state)
    calls = -(-steps // STEPS_PER_CALL)
    rates = PEAK_RATE / 2 * (1 + np.cos(np.linspace(0, np.pi, calls * STEPS_PER_CALL)))
    x, data = x.astype(np.float32), data.astype(np.float32)
    for some in np.split(rates.astype(np.float32), calls):
        rows = generator.integers(len(x), size=(STEPS_PER_CALL, BATCH))
        batches = Step(x[rows], data[rows], some, np.full_like(some, decay))
        state = jax.device_get(run(state, batches))
    return named_weights([state[0]])


@lru_cache(maxsize=8)
def _program(sizes: tuple[int, ...], loss: Loss) -> tuple[Callable[..., Any], list[np.ndarray]]:
    network = dense_network(sizes, "silu")
    update, memory = adam(network, beta_2=0.99, global_clipnorm=1.0)
    run = partial(descend, network, lambda outputs, _, step: loss(outputs, step.y), update)
    return jax.jit(run), memory
