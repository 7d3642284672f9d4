"""The steps of one chain, as compiled code.

Fitting to the optimum lets a network pass through the seed noise of a small table and then claim
that there is none. Adam with the right amount of noise in its momentum samples the posterior
instead, which keeps the widths honest and holds no row out.
"""

from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

import numpy as np

from siteloads.surrogates.methods.mdn.outputs import OUTPUTS, components
from siteloads.surrogates.parts.gradients import Dual, Network, backpropagate, chained
from siteloads.surrogates.parts.vectors import LANES, Compiled, Memory, Value, repeat, totals

MOMENTUM, MEMORY = 0.9, 0.99
LONGEST_GRADIENT = 2.0
# The prior on all weights of one input: RELEVANCE ln(FLOOR + Σ w²). Its heavy tail switches off an
# input that does not matter, and hardly shrinks one that does.
RELEVANCE, RELEVANCE_FLOOR = 8.0, 0.1


class Arrays(NamedTuple):
    """All that a chain works on. Those from `weights` to `heat` have a float for each weight.

    A weight w adds `squares` w² + `magnitudes` |w| to the negative log prior, and gets its share
    `heat` of the noise. `x` and `y` have a row for each run. `say` is each target's share of the
    likelihood, and `noise` a table of Gaussian draws.
    """

    weights: Any
    gradient: Any
    momentum: Any
    mean_square: Any
    squares: Any
    magnitudes: Any
    heat: Any
    x: Any
    y: Any
    say: Any
    noise: Any
    room: Any


class Bath(NamedTuple):
    """Of one step. `prior` and `heat` are factors on a mean over rows. `filled` unbiases Adam."""

    rate: Any
    prior: Any
    heat: Any
    filled: Any


@lru_cache(maxsize=16)
def program(network: Network) -> Compiled:
    """It takes the `Arrays`, each step's `Bath`, offset in the noise and rows, and their number."""
    kinds = ["floats"] * (len(Arrays._fields) + 1) + ["wholes", "wholes", "whole"]
    return Compiled(partial(_steps, network), kinds)


def _steps(network: Network, *arguments: Any) -> None:
    own, (baths, offsets, rows, count) = Arrays(*arguments[:-4]), arguments[-4:]
    whole, batch, targets = count.like, network.batch, network.sizes[-1] // OUTPUTS
    # The input needs no slopes, so their room holds the batch's loads.
    inputs, loads = (network.signals(own.room, 0, slopes) for slopes in (False, True))

    def gather(table: Memory, columns: int, made: Memory, chosen: Memory) -> None:
        def copy(row: Value, column: Value) -> None:
            made.put(column * batch + row, table.in_every_lane(chosen[row] * columns + column))

        repeat(whole(batch), lambda row: repeat(whole(columns), partial(copy, row)))

    def misfit(outputs: Memory, slopes: Memory) -> None:
        def of_vector(target: Value, vector: Value) -> None:
            at, apart = target * batch + vector * LANES, targets * batch
            found = _misfit_slopes([outputs[at + n * apart] for n in range(OUTPUTS)], loads[at])
            for n, slope in enumerate(found):
                slopes[at + n * apart] = slope * (own.say.in_every_lane(target) / batch)

        repeat(whole(targets), lambda at: repeat(whole(batch // LANES), partial(of_vector, at)))

    def take(step: Value) -> None:
        fields = len(Bath._fields)
        bath = Bath(*(baths.in_every_lane(step * fields + n) for n in range(fields)))
        gather(own.x, network.sizes[0], inputs, rows.at(step * batch))
        gather(own.y, targets, loads, rows.at(step * batch))
        backpropagate(network, own.weights, own.gradient, own.room, misfit, whole)
        repeat(whole(network.sizes[0]), partial(_add_relevance, own, bath, network.filled[1]))
        vectors = whole(network.starts[-1] // LANES)
        _move(own, bath, own.noise.at(offsets[step]), vectors, _add_prior(own, bath, vectors))

    repeat(count, take)


def _misfit_slopes(outputs: list[Value], load: Value) -> list[Value]:
    """Of -ln Σ α N(y | μ, σ²) (Singh et al. 2025, Eq. 5), by each output (Bishop 2006, 5.6)."""
    parts = components([Dual(output, {n: 1.0}) for n, output in enumerate(outputs)])
    logits, means, log_stddevs = (np.array([x.value for x in part]) for part in parts)
    precisions = np.exp(-log_stddevs)
    scores = (-means + load) * precisions
    shares = _softmax(logits - log_stddevs - scores**2 / 2)
    slopes = _softmax(logits) - shares, -shares * scores * precisions, shares * (1 - scores**2)
    return [chained(np.concatenate(parts), np.concatenate(slopes), n) for n in range(OUTPUTS)]


def _softmax(logs: np.ndarray) -> np.ndarray:
    highest = reduce(lambda a, b: a.limited("<", b), logs)
    # Far smaller numbers would soon be subnormal, which some processors are slow with.
    found = np.array([(x - highest).limited("<", -30.0).exp() for x in logs])
    return found * (1 / found.sum())


def _add_relevance(own: Arrays, bath: Bath, units: int, row: Value) -> None:
    places = [row * units + lane for lane in range(0, units, LANES)]
    squares = totals([sum((own.weights[at] ** 2 for at in places), bath.rate.like(0))] * LANES)
    pull = bath.prior * (2 * RELEVANCE) / (RELEVANCE_FLOOR + squares)
    for at in places:
        own.gradient[at] += pull * own.weights[at]


def _add_prior(own: Arrays, bath: Bath, vectors: Value) -> Value:
    """Gives the length of the whole gradient."""

    def add(vector: Value, total: Value) -> list[Value]:
        at = vector * LANES
        w = own.weights[at]
        pull = 2 * own.squares[at] + own.magnitudes[at] / (w * w + 1e-4).sqrt()
        own.gradient[at] = slope = own.gradient[at] + bath.prior * pull * w
        return [total + slope * slope]

    return totals(repeat(vectors, add, [bath.rate.like(0)]) * LANES).sqrt()


def _move(own: Arrays, bath: Bath, noise: Memory, vectors: Value, length: Value) -> None:
    cut = (LONGEST_GRADIENT / length).limited(">", 1.0)
    heat, unbias = 2 * bath.heat * cut / bath.rate, 1 / bath.filled

    def move(vector: Value) -> None:
        at = vector * LANES
        slope = cut * own.gradient[at]
        own.mean_square[at] = square = MEMORY * own.mean_square[at] + (1 - MEMORY) * slope**2
        mass = (square * unbias).sqrt() + 1e-7
        kick = noise[at] * (heat * own.heat[at] * mass).sqrt()
        own.momentum[at] = momentum = MOMENTUM * own.momentum[at] + (1 - MOMENTUM) * (slope + kick)
        own.weights[at] -= bath.rate * momentum / mass

    repeat(vectors, move)
