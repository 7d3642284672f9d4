"""Networks as stored arrays, and the least-squares fit of one quantity."""

from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.parts.networks import forward

DECAY = 50.0  # of the weights, times the number of runs; chosen by cross-validation

Network = dict[str, np.ndarray]


class Effort(NamedTuple):
    """The training steps of each network, and the source of its chance."""

    steps: int
    generator: np.random.Generator


def outputs_of(network: Network, x: Floats) -> np.ndarray:
    """Shape (outputs, rows), in single precision."""
    last = sum(name.startswith("bias_") for name in network) - 1
    return forward(network, x, "silu", np.arange(network[f"bias_{last}"].shape[1]))[0]


def fit_value(x: Floats, values: Floats, effort: Effort) -> Network:
    from siteloads.surrogates.cycles.training import squared_error, train

    centre, spread = values.mean(), values.std()
    scores = (values - centre) / (spread or 1.0)
    network = train(
        x, scores[:, None], squared_error, [0.0], effort.steps, DECAY / len(x), effort.generator
    )
    return network | {"centre_and_spread": np.array([centre, spread])}


def value_of(network: Network, x: Floats) -> Floats:
    centre, spread = network["centre_and_spread"]
    return centre + spread * outputs_of(network, x)[0].astype(float)
