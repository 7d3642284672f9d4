"""The one training loop: Keras on JAX. Importing this takes seconds, so do it only to train."""

import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from siteloads.core.errors import InputError

if "keras" not in sys.modules:
    os.environ["KERAS_BACKEND"] = "jax"

import jax as jax
import keras as keras

if keras.backend.backend() != "jax":
    raise InputError(
        f"Keras is already running on {keras.backend.backend()}, and training needs it on JAX. "
        "Set the environment variable KERAS_BACKEND=jax before Keras is imported."
    )


class Step(NamedTuple):
    """A batch and its learning rate. `extra` is whatever else a loss or an update needs."""

    x: Any
    y: Any
    rate: Any
    extra: Any = None


def descend(
    network: Any, loss: Callable[..., Any], update: Callable[..., Any], state: Any, steps: Step
) -> Any:
    """The `state`, (weights, the update's memory), after `steps`, which are stacked along axis 0.

    It is for use inside `jax.jit`. `loss(outputs, weights, step)` gives a number, and
    `update(weights, memory, gradients, step)` the next state.
    """

    def take(state: Any, step: Step) -> tuple[Any, None]:
        gradient = jax.grad(lambda w: loss(network.stateless_call(w, [], step.x)[0], w, step))
        return update(*state, gradient(state[0]), step), None

    return jax.lax.scan(take, state, steps)[0]


def adam(network: Any, **options: float) -> tuple[Callable[..., Any], list[np.ndarray]]:
    """Keras's Adam as an `update`, and its first memory. A step's `extra` is its weight decay."""
    optimizer = keras.optimizers.Adam(1.0, **options)
    optimizer.build(network.trainable_variables)

    def update(weights: Any, memory: Any, gradients: Any, step: Step) -> Any:
        if step.extra is not None:
            weights = [w * (1 - step.rate * step.extra) if w.ndim == 2 else w for w in weights]
        return optimizer.stateless_apply([memory[0], step.rate, *memory[2:]], gradients, weights)

    return update, [np.asarray(variable.value) for variable in optimizer.variables]


def dense_network(sizes: Sequence[int], activation: str) -> Any:
    """A network with these numbers of inputs, hidden units and linear outputs.

    Its own weights stay zero, which spares compiling a random generator for each layer.
    """
    activations = [activation] * (len(sizes) - 2) + [None]
    layers = [
        keras.layers.Dense(size, own, kernel_initializer="zeros")
        for size, own in zip(sizes[1:], activations, strict=True)
    ]
    return keras.Sequential([keras.Input((sizes[0],)), *layers])


def negative_log_likelihood(logits: Any, means: Any, log_stddevs: Any, loads: Any) -> Any:
    """-log Σ α N(y | μ, σ²) (Singh et al. 2025, Eq. 5), with components along the first axis."""
    scores = (loads - means) * jax.numpy.exp(-log_stddevs)
    joint = jax.nn.logsumexp(logits - log_stddevs - scores**2 / 2, axis=0)
    return jax.nn.logsumexp(logits, axis=0) - joint + np.log(2 * np.pi) / 2
