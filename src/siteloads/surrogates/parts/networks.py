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
    """Some outputs of every network, shape (networks, outputs, rows), from x (rows, inputs)."""
    last = sum(name.startswith("kernel_") for name in arrays) - 1
    networks = len(arrays["kernel_0"])
    first = np.ascontiguousarray(x.T, dtype=np.float32)
    result = np.empty((networks, len(outputs), len(x)), dtype=np.float32)
    for network in range(networks):
        signal = first
        for layer in range(last):
            signal = arrays[f"kernel_{layer}"][network].T @ signal
            signal += arrays[f"bias_{layer}"][network][:, None]
            if activation == "relu":
                np.maximum(signal, 0, out=signal)
            else:
                # x sigmoid(x) = x/2 (1 + tanh(x/2)), which cannot overflow.
                signal *= 0.5
                gate = np.tanh(signal)
                gate += 1
                signal *= gate
        np.matmul(arrays[f"kernel_{last}"][network].T[outputs], signal, out=result[network])
    result += arrays[f"bias_{last}"][:, outputs, None]
    return result
