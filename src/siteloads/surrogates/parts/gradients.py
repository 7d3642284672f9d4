"""The gradient of a loss by the weights of a small SiLU network, as compiled code.

A step of so small a network takes microseconds, of which a general framework spends four fifths
between its operations, after seconds of loading. The tests check these gradients against JAX's.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from siteloads.surrogates.parts.vectors import LANES, Memory, Value, aligned, repeat, totals

# Layers are filled up to a multiple of this with units whose weights are 0 and stay so.
WHOLE_VECTORS = 16
# The sums of this many units, for this many vectors of rows, stay in registers.
UNITS, VECTORS = 4, 2


class Network(NamedTuple):
    """`sizes` are the numbers of inputs, hidden units and outputs. `batch` is a multiple of 32.

    All weights are one flat array: for each layer a row for each input, then a row of biases.
    """

    sizes: tuple[int, ...]
    batch: int

    @property
    def filled(self) -> list[int]:
        return [self.sizes[0], *(size + -size % WHOLE_VECTORS for size in self.sizes[1:])]

    @property
    def starts(self) -> list[int]:
        """Where each layer's weights begin, and where the last end."""
        return np.cumsum([0, *((a + 1) * b for a, b in pairwise(self.filled))]).tolist()

    def zeros(self) -> np.ndarray:
        return aligned(self.starts[-1])

    def layers(self, flat: np.ndarray) -> list[np.ndarray]:
        """Views of the kernel and the biases of each layer."""
        found = []
        for n, (start, end) in enumerate(pairwise(self.starts)):
            layer = flat[start:end].reshape(-1, self.filled[n + 1])[:, : self.sizes[n + 1]]
            found += [layer[: self.sizes[n]], layer[-1]]
        return found

    def room(self) -> np.ndarray:
        """For each layer's signals and slopes. A row of ones after the signals meets the biases."""
        room = aligned(len(self.sizes), 2, max(self.filled) + 1, self.batch)
        room[np.arange(len(room)), 0, self.filled] = 1
        return room

    def signals(self, room: Memory, layer: int, slopes: bool = False) -> Memory:
        """A row of the batch's values for each unit. Layer 0 is the input."""
        return room.at((2 * layer + slopes) * (max(self.filled) + 1) * self.batch)


def backpropagate(
    network: Network,
    weights: Memory,
    gradient: Memory,
    room: Memory,
    loss: Callable[[Memory, Memory], None],
    whole: Callable[[int], Value],
) -> None:
    """Write the `gradient` for the inputs in `room`. `whole` makes a constant.

    `loss(outputs, slopes)` writes its slope by each output.
    """
    sizes, batch, last = network.filled, network.batch, len(network.sizes) - 1
    signals = [network.signals(room, n) for n in range(last + 1)]
    slopes = [network.signals(room, n, slopes=True) for n in range(last + 1)]

    def forward(n: int) -> None:
        def finish(at: Value, z: Value) -> None:
            if n + 1 == last:
                signals[last][at] = z
            else:
                gate = 1 / (1 + (-z.limited("<", -30.0)).exp())
                signals[n + 1][at], slopes[n + 1][at] = z * gate, gate + z * gate * (1 - gate)

        own, counts = weights.at(network.starts[n]), (whole(sizes[n + 1]), whole(sizes[n] + 1))
        _product(own, (1, sizes[n + 1]), signals[n], *counts, batch, finish)

    def backward(n: int) -> None:
        def finish(at: Value, total: Value) -> None:
            slopes[n][at] *= total

        own, counts = weights.at(network.starts[n]), (whole(sizes[n]), whole(sizes[n + 1]))
        _product(own, (sizes[n + 1], 1), slopes[n + 1], *counts, batch, finish)

    for n in range(last):
        forward(n)
    loss(signals[last], slopes[last])
    for n in reversed(range(last)):
        counts = whole(sizes[n] + 1), whole(sizes[n + 1])
        _over_batch(signals[n], slopes[n + 1], gradient.at(network.starts[n]), *counts, batch)
        if n:
            backward(n)


def _product(
    matrix: Memory,
    strides: tuple[int, int],
    given: Memory,
    units: Value,
    terms: Value,
    batch: int,
    finish: Callable[[Value, Value], None],
) -> None:
    """Σ matrix[unit, term] · given[term, row]. `finish` gets each vector's offset and value."""
    zero, lanes = given[0].like(0), range(0, VECTORS * LANES, LANES)

    def of_block(unit: Value, row: Value) -> None:
        def add(term: Value, *sums: Value) -> list[Value]:
            own, values = matrix.at(unit * strides[0] + term * strides[1]), given.at(term * batch)
            factors = [own.in_every_lane(n * strides[0]) for n in range(UNITS)]
            rows = [values.at(row)[lane] for lane in lanes]
            products = (factor * value for factor in factors for value in rows)
            return [product + total for product, total in zip(products, sums, strict=True)]

        places = [(unit + n) * batch + row + lane for n in range(UNITS) for lane in lanes]
        for at, total in zip(places, repeat(terms, add, [zero] * len(places)), strict=True):
            finish(at, total)

    tiles = units.like(batch // lanes.stop)
    repeat(units / UNITS, lambda i: repeat(tiles, lambda j: of_block(i * UNITS, j * lanes.stop)))


def _over_batch(
    left: Memory, right: Memory, made: Memory, rows: Value, columns: Value, batch: int
) -> None:
    """made[row, column] = Σ left[row] · right[column] over the batch."""
    zero = left[0].like(0)

    def of_block(column: Value, row: Value) -> None:
        def add(vector: Value, *sums: Value) -> list[Value]:
            own, others = left[row * batch + vector * LANES], right.at(column * batch)
            others = others.at(vector * LANES)
            return [own * others[n * batch] + total for n, total in enumerate(sums)]

        sums = repeat(rows.like(batch // LANES), add, [zero] * LANES)
        made[row * columns + column] = totals(sums)

    repeat(columns / LANES, lambda block: repeat(rows, lambda row: of_block(block * LANES, row)))


class Dual:
    """A value with its `slopes` by some numbered others, which arithmetic and `exp` carry along."""

    def __init__(self, value: Any, slopes: dict[int, Any]) -> None:
        self.value, self.slopes = value, slopes

    def __add__(self, other: "Dual | float") -> "Dual":
        if not isinstance(other, Dual):
            return Dual(self.value + other, self.slopes)
        both = {n: self.slopes[n] + x for n, x in other.slopes.items() if n in self.slopes}
        return Dual(self.value + other.value, self.slopes | other.slopes | both)

    def __mul__(self, other: "Dual | float") -> "Dual":
        if not isinstance(other, Dual):
            return self._chained(self.value * other, other)
        return self._chained(self.value * other.value, other.value) + other._chained(0, self.value)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Dual":
        return self * -1

    def __sub__(self, other: "Dual | float") -> "Dual":
        return self + -other

    def __truediv__(self, other: float) -> "Dual":
        return self * (1 / other)

    def __rtruediv__(self, other: float) -> "Dual":
        inverse = 1 / self.value
        return self._chained(other * inverse, -other * inverse * inverse)

    def exp(self) -> "Dual":
        value = self.value.exp()
        return self._chained(value, value)

    def _chained(self, value: Any, factor: Any) -> "Dual":
        return Dual(value, {n: slope * factor for n, slope in self.slopes.items()})


def chained(parts: np.ndarray, slopes: np.ndarray, by: int) -> Value:
    """The slope by the number `by` of a function that has these `slopes` by its `Dual` parts."""
    terms = (
        x * part.slopes[by] for part, x in zip(parts, slopes, strict=True) if by in part.slopes
    )
    total: Value = sum(terms, slopes[0].like(0))
    return total
