"""Trained dense networks, so that predicting needs neither Keras nor JAX.

A site's time goes here. So a few rows at a time pass through a whole network without leaving the
processor's first cache, in compiled code. A row's result does not depend on the rows beside it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import pairwise
from threading import Lock
from typing import Any, Literal, NamedTuple

import numpy as np

from siteloads.surrogates.parts.vectors import LANES, Compiled, Memory, Value, aligned, repeat

Activation = Literal["silu", "relu"]

# The sums of this many units, for this many vectors of rows, fill 12 of the 16 registers.
UNITS, VECTORS = 4, 3
TILE = VECTORS * LANES  # rows

_COMPILING = Lock()


class Head(NamedTuple):
    """What is made of each group of `outputs` of a network, row by row.

    `function` is written for NumPy, with arithmetic, `exp`, `log` and `sqrt` alone. It gives `kept`
    values that are wanted of every network, and then `summed` ones of which the sum is enough.
    """

    function: Callable[[Any], Sequence[Any]]
    outputs: int
    kept: int
    summed: int


_AS_THEY_ARE = Head(list, 1, 1, 0)


def glorot_weights(sizes: Sequence[int], generator: np.random.Generator) -> list[np.ndarray]:
    """Keras's default start, Glorot uniform kernels and zero biases, from our own seed."""
    weights = []
    for before, after in pairwise(sizes):
        limit = np.sqrt(6 / (before + after))
        weights += [generator.uniform(-limit, limit, (before, after)), np.zeros(after)]
    return [array.astype(np.float32) for array in weights]


def named_weights(networks: Sequence[Sequence[np.ndarray]]) -> dict[str, np.ndarray]:
    """Each network's list of kernels and biases, by name and stacked along a first axis."""
    kinds, layers = ("kernel", "bias"), zip(*networks, strict=True)
    return {f"{kinds[n % 2]}_{n // 2}": np.stack(arrays) for n, arrays in enumerate(layers)}


def forward(
    arrays: Mapping[str, np.ndarray], x: np.ndarray, activation: Activation, outputs: np.ndarray
) -> np.ndarray:
    """Some outputs of every network, shape (networks, outputs, rows), from x (rows, inputs)."""
    return through_head(arrays, x, activation, outputs, _AS_THEY_ARE)[0][:, :, 0]


def through_head(
    arrays: Mapping[str, np.ndarray],
    x: np.ndarray,
    activation: Activation,
    outputs: np.ndarray,
    head: Head,
) -> tuple[np.ndarray, np.ndarray]:
    """What `head` makes of these outputs, which are one group after another.

    The shapes are (networks, groups, kept, rows) and (groups, summed, rows).
    """
    weights, sizes = _packed(arrays, x.shape[1], outputs)
    networks, groups, tiles = len(weights), len(outputs) // head.outputs, -(-len(x) // TILE)
    given = np.zeros((x.shape[1], tiles * TILE), dtype=np.float32)
    given[:, : len(x)] = x.T
    kept = np.empty((networks, groups, head.kept, tiles * TILE), dtype=np.float32)
    summed = np.zeros((groups, head.summed, tiles * TILE), dtype=np.float32)
    signals = aligned(2, (sizes.max() + UNITS) * TILE)
    with _COMPILING:
        program = _program(activation, head)
    counts = networks, weights.shape[1], len(sizes) - 2, groups, tiles
    program.call(given, weights, kept, summed, *signals, sizes, *counts)
    return kept[..., : len(x)], summed[..., : len(x)]


def _packed(
    arrays: Mapping[str, np.ndarray], inputs: int, outputs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each network's weights in the order in which they are read, and the size of each layer."""
    count, sizes, layers = sum(name.startswith("kernel_") for name in arrays), [inputs], []
    for n in range(count):
        wanted = outputs if n == count - 1 else slice(None)
        kernel, bias = arrays[f"kernel_{n}"][..., wanted], arrays[f"bias_{n}"][..., wanted]
        networks, units = bias.shape
        if kernel.shape != (networks, sizes[-1], units):  # the compiled code trusts these sizes
            raise ValueError(f"Layer {n} of the networks does not take {sizes[-1]} inputs.")
        layer = np.zeros((networks, 1 + sizes[-1], units + -units % UNITS), dtype=np.float32)
        layer[:, 0, :units], layer[:, 1:, :units] = bias, kernel
        blocks = layer.reshape(networks, 1 + sizes[-1], layer.shape[2] // UNITS, UNITS)
        layers.append(blocks.swapaxes(1, 2).reshape(networks, layer[0].size))
        sizes.append(units)
    return np.concatenate(layers, axis=1), np.array(sizes, dtype=np.int64)


@cache
def _program(activation: Activation, head: Head) -> Compiled:
    kinds = ["floats"] * 6 + ["wholes"] + ["whole"] * 5
    return Compiled(partial(_networks, activation, head), kinds)


def _networks(activation: Activation, head: Head, *arguments: Any) -> None:
    """The code of `through_head`. `first` and `second` take turns to hold a tile's signals."""
    x, weights, kept, summed, first, second, sizes, *counts = arguments
    networks, weights_each, hidden, groups, tiles = counts
    rows = tiles * TILE

    def of_tile(network: Value, tile: Value) -> None:
        def read(at: Value) -> None:
            for lane in range(0, TILE, LANES):
                first[at * TILE + lane] = x[at * rows + tile * TILE + lane]

        def hidden_layer(n: Value, own: Memory, given: Memory, made: Memory) -> list[Memory]:
            own = _dense(own, given, made, sizes[n], sizes[n + 1])
            repeat(sizes[n + 1], lambda unit: _activate(made.at(unit * TILE), activation))
            return [own, made, given]

        def finish(group: Value, vector: Value) -> None:
            outputs = made.at(group * head.outputs * TILE + vector * LANES)
            found = head.function([outputs[n * TILE] for n in range(head.outputs)])
            row = tile * TILE + vector * LANES
            for n in range(head.kept):
                kept[((network * groups + group) * head.kept + n) * rows + row] = found[n]
            for n in range(head.summed):
                summed[(group * head.summed + n) * rows + row] += found[head.kept + n]

        repeat(sizes[0], read)
        start = [weights.at(network * weights_each), first, second]
        own, given, made = repeat(hidden, hidden_layer, start)
        _dense(own, given, made, sizes[hidden], sizes[hidden + 1])
        repeat(groups, lambda group: repeat(group.like(VECTORS), partial(finish, group)))

    repeat(networks, lambda network: repeat(tiles, partial(of_tile, network)))


def _dense(weights: Memory, given: Memory, made: Memory, inputs: Value, units: Value) -> Memory:
    """One layer's sums for a tile of rows. Gives the next layer's weights."""

    def of_block(block: Value, own: Memory) -> list[Memory]:
        def add_input(at: Value, *sums: Value) -> list[Value]:
            signals = [given[at * TILE + lane] for lane in range(0, TILE, LANES)]
            factors = (own.in_every_lane((at + 1) * UNITS + unit) for unit in range(UNITS))
            products = (factor * signal for factor in factors for signal in signals)
            return [product + total for product, total in zip(products, sums, strict=True)]

        biases = [own.in_every_lane(unit) for unit in range(UNITS) for _ in range(VECTORS)]
        for n, total in enumerate(repeat(inputs, add_input, biases)):
            made[block * (UNITS * TILE) + n * LANES] = total
        return [own.at((inputs + 1) * UNITS)]

    return repeat((units + (UNITS - 1)) / UNITS, of_block, [weights])[0]


def _activate(unit: Memory, activation: Activation) -> None:
    for lane in range(0, TILE, LANES):
        z = unit[lane]
        unit[lane] = z.limited("<", 0.0) if activation == "relu" else z / (1 + (-z).exp())
