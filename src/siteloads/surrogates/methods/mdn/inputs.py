"""The inputs of the `mdn` networks: each feature in the forms in which loads tend to be simple."""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.inputs import REACH, Inputs

# Added before a logarithm is taken, as a share of the feature's highest value.
LOG_OFFSET = 0.01


def expand(inputs: Inputs) -> Floats:
    """Shape (rows, 2 x features + 2 x periodic features), whatever the values.

    A feature enters as itself and, unless it is signed, as its logarithm, which turns products
    into sums. An angle enters as two harmonics: the second tells along from across.
    """
    layout, columns = inputs.layout, []
    for position, name in enumerate(layout.features):
        values, highest = inputs.raw[:, position], layout.highest[position]
        if name in layout.periods:
            angle = 2 * np.pi * values / layout.periods[name]
            columns += [np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)]
        elif layout.lowest[position] >= 0 and highest > 0:
            columns += [values, np.log(np.maximum(values / highest, 0) + LOG_OFFSET)]
        else:
            columns += [values, np.zeros_like(values)]
    return np.column_stack(columns)


def ranges(inputs: Inputs) -> Floats:
    """The lowest and the highest value of each input, shape (2, inputs)."""
    columns = expand(inputs)
    return np.array([columns.min(axis=0), columns.max(axis=0)])


def encode(inputs: Inputs, trained: Floats) -> np.ndarray:
    """Inputs with their `trained` ranges as -1 to 1. One that did not vary is 0."""
    centre, half = trained.mean(axis=0), (trained[1] - trained[0]) / 2
    varies = half > 1e-12 * (1 + np.abs(centre))
    scaled = (expand(inputs) - centre) / np.where(varies, half, np.inf)
    return np.clip(scaled, -1 - 2 * REACH, 1 + 2 * REACH).astype(np.float32)
