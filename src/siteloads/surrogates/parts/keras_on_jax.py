"""Keras on its JAX backend. Importing this takes seconds: do so only to train."""

import os
import sys
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from siteloads.core.errors import InputError

if "keras" not in sys.modules:
    os.environ["KERAS_BACKEND"] = "jax"

import jax
import keras

if keras.backend.backend() != "jax":
    raise InputError(
        f"Keras is already running on {keras.backend.backend()}, and training needs it on JAX. "
        "Set the environment variable KERAS_BACKEND=jax before Keras is imported."
    )

__all__ = ["dense_network", "glorot_weights", "jax", "keras", "negative_log_likelihood"]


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


def glorot_weights(sizes: Sequence[int], generator: np.random.Generator) -> list[np.ndarray]:
    """Keras's default start, Glorot uniform kernels and zero biases, from our own seed."""
    weights = []
    for before, after in pairwise(sizes):
        limit = np.sqrt(6 / (before + after))
        weights += [generator.uniform(-limit, limit, (before, after)), np.zeros(after)]
    return [array.astype(np.float32) for array in weights]


def negative_log_likelihood(logits: Any, means: Any, log_stddevs: Any, loads: Any) -> Any:
    """-log Σ α N(y | μ, σ²) (Singh et al. 2025, Eq. 5), with components along the first axis."""
    scores = (loads - means) * jax.numpy.exp(-log_stddevs)
    joint = jax.nn.logsumexp(logits - log_stddevs - scores**2 / 2, axis=0)
    return jax.nn.logsumexp(logits, axis=0) - joint + np.log(2 * np.pi) / 2
