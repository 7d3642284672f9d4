"""Networks drawn from their Bayesian posterior, and the prior that they start from."""

import numpy as np

from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.methods.mdn.langevin import MEMORY, Arrays, Bath, program
from siteloads.surrogates.methods.mdn.outputs import OUTPUTS
from siteloads.surrogates.methods.mdn.plan import STEPS_PER_CALL, Plan
from siteloads.surrogates.parts.gradients import Network
from siteloads.surrogates.parts.networks import forward, glorot_weights, named_weights

# Below 1, because batches and finite steps add heat of their own.
TEMPERATURE = 0.8
# Prior and noise rise during this first share of the steps, lest they prune what is yet to grow.
WARM_UP = 0.3
# Gaussian noise is read from a table at a random offset, which costs far less than drawing it.
NOISE_OFFSETS = 2**16
# The targets are weighed anew this often, on at most this many rows.
CALLS_PER_WEIGHING, WEIGHING_ROWS = 5, 1000

# Factors in the negative log prior, which is an elastic net on the hidden layers.
HIDDEN_SQUARES, HIDDEN_MAGNITUDES, HIDDEN_BIASES = 0.85, 3.0, 0.25
OUTPUT_SQUARES = np.array([3.0, 10.0, *[3.0] * (OUTPUTS - 2)])
# Added with few runs: the widths and the upper component decide a high moment, and are least known.
CAUTION = np.array([0.0, 30.0, 0.0, 22.0, 0.0, 22.0, 0.0, 22.0])
OUTPUT_BIASES = (0.0, 0.0, *[2.0] * (OUTPUTS - 2))


class Chain:
    """One network on its walk through the posterior. `x` and `y` are standardised."""

    def __init__(
        self, x: np.ndarray, y: np.ndarray, plan: Plan, prior: float, generator: np.random.Generator
    ) -> None:
        self._x, self._y, self._plan, self._generator = x, y, plan, generator
        self._prior = prior
        self._network = network = Network(
            (x.shape[1], *plan.widths, OUTPUTS * y.shape[1]), plan.batch
        )
        noise = generator.standard_normal(network.starts[-1] + NOISE_OFFSETS, dtype=np.float32)
        by_weight = [network.zeros() for _ in range(Arrays._fields.index("x"))]
        tables = x, y, np.zeros(y.shape[1]), noise - noise.mean()
        floats = [np.ascontiguousarray(table, dtype=np.float32) for table in tables]
        self._arrays = own = Arrays._make([*by_weight, *floats, network.room()])
        start = glorot_weights(network.sizes, generator)
        start[-2] *= 0.1
        for layer, weights in zip(network.layers(own.weights), start, strict=True):
            layer[:] = weights
        self._program, self._calls_done, self._queue = program(network), 0, np.arange(0)
        self._weigh(np.ones(y.shape[1]))

    @property
    def weights(self) -> list[np.ndarray]:
        """A copy of the kernel and the biases of each layer."""
        return [layer.copy() for layer in self._network.layers(self._arrays.weights)]

    def advance(self, calls: int) -> None:
        """Take `calls` x STEPS_PER_CALL steps."""
        for _ in range(calls):
            offsets = self._generator.integers(NOISE_OFFSETS, size=STEPS_PER_CALL)
            rows = self._next_rows(STEPS_PER_CALL * self._plan.batch)
            self._program.call(*self._arrays, self._next_baths(), offsets, rows, STEPS_PER_CALL)
            self._calls_done += 1
            if self._calls_done % CALLS_PER_WEIGHING == 0 and len(self._say) > 1:
                self._weigh(say_of_targets(self._residuals()))

    def _weigh(self, say: np.ndarray) -> None:
        """Set the prior. A target's own output weights have its likelihood, prior and heat all
        scaled alike, so its say matters to the shared layers alone."""
        self._say, own, hidden = say, self._arrays, len(self._plan.widths)
        own.say[:] = say / say.sum()
        squares = OUTPUT_SQUARES + self._plan.caution * CAUTION
        last = [np.outer(factors, say).ravel() for factors in (squares, OUTPUT_BIASES)]
        for flat, factors in (
            (own.squares, [HIDDEN_SQUARES, HIDDEN_BIASES] * hidden + last),
            (own.magnitudes, [HIDDEN_MAGNITUDES, 0] * hidden + [0, 0]),
            (own.heat, [1, 1] * hidden + [np.tile(say, OUTPUTS)] * 2),
        ):
            for layer, factor in zip(self._network.layers(flat), factors, strict=True):
                layer[:] = factor

    def _next_baths(self) -> np.ndarray:
        plan = self._plan
        steps = self._calls_done * STEPS_PER_CALL + np.arange(1, STEPS_PER_CALL + 1)
        share = steps / (plan.calls * STEPS_PER_CALL)
        fall = (1 + np.cos(np.pi * share)) / 2
        rates = plan.last_rate + (plan.first_rate - plan.last_rate) * fall
        rates *= np.minimum(steps / 30, 1)
        warmth = np.minimum(share / WARM_UP, 1) / (len(self._y) * self._say.sum())
        baths = Bath(rates, self._prior * warmth, TEMPERATURE * warmth, 1 - MEMORY**steps)
        return np.column_stack(baths).astype(np.float32)

    def _next_rows(self, count: int) -> np.ndarray:
        """Row numbers from one shuffled pass through the table after another."""
        passes = max(0, -((len(self._queue) - count) // len(self._x)))
        fresh = self._generator.permuted(np.tile(np.arange(len(self._x)), (passes, 1)), axis=1)
        rows, self._queue = np.split(np.append(self._queue, fresh), [count])
        return rows

    def _residuals(self) -> np.ndarray:
        """Of some rows, in predicted standard deviations, shape (targets, rows)."""
        rows = self._generator.permutation(len(self._x))[:WEIGHING_ROWS]
        every = np.arange(self._network.sizes[-1])
        outputs = forward(named_weights([self.weights]), self._x[rows], "silu", every)
        parts = mdn_outputs.components(outputs.reshape(OUTPUTS, -1, len(rows)))
        location, scale = mdn_outputs.location_and_scale(*mdn_outputs.natural(parts))
        return (self._y[rows].T - location) / scale


def say_of_targets(residuals: np.ndarray) -> np.ndarray:
    """The weight of each target in the likelihood: 1 / Σ ρ² over its correlations with all.

    Channels of one run share the luck of its seed. Counted in full, k copies of a channel would
    pass that luck off as k times the evidence. Chance alone gives each ρ² about 1 / rows.
    """
    shared = np.maximum(np.corrcoef(residuals) ** 2 - 1 / residuals.shape[1], 0)
    np.fill_diagonal(shared, 1)
    return (1 / shared.sum(axis=1)).astype(np.float32)
