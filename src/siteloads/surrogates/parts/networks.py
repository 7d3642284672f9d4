"""Trained dense networks in NumPy, so that predicting needs neither Keras nor JAX."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

Activation = Literal["silu", "relu"]


def named_weights(networks: Sequence[Sequence[np.ndarray]]) -> dict[str, np.ndarray]:
    """Each network's list of kernels and biases, by name and stacked along a first axis."""
    kinds, layers = ("kernel", "bias"), zip(*networks, strict=True)
    return {f"{kinds[n % 2]}_{n // 2}": np.stack(arrays) for n, arrays in enumerate(layers)}


def forward(
    arrays: Mapping[str, np.ndarray], x: np.ndarray, activation: Activation, outputs: np.ndarray
) -> np.ndarray:
    """Some outputs of every network, shape (networks, outputs, rows), from x (rows, inputs).

    A site's time goes here, so each layer passes over its values as few times as it can. A last row
    of ones carries the bias, and signals are kept negated: silu(z) = z / (1 + exp(-z)).
    """
    last = sum(name.startswith("kernel_") for name in arrays) - 1
    layers = [
        np.concatenate([arrays[f"kernel_{n}"], -arrays[f"bias_{n}"][:, None]], axis=1).mT
        for n in range(last + 1)
    ]
    signals = [np.ones((layer.shape[2], len(x)), dtype=np.float32) for layer in layers]
    signals[0][:-1] = -x.T
    gates = [np.empty_like(signal[:-1]) for signal in signals[1:]]
    result = np.empty((len(layers[0]), len(outputs), len(x)), dtype=np.float32)
    with np.errstate(over="ignore"):  # a gate of infinity gives the right answer, 0
        for network, own in enumerate(result):
            for layer, given, made, gate in zip(layers, signals, signals[1:], gates, strict=False):
                z = np.matmul(layer[network], given, out=made[:-1])
                if activation == "relu":
                    np.minimum(z, 0, out=z)
                else:
                    z /= np.add(np.exp(z, out=gate), 1, out=gate)
            np.matmul(-layers[last][network, outputs], signals[last], out=own)
    return result
