"""Networks drawn from their Bayesian posterior by Langevin dynamics.

Fitting to the optimum lets a network pass through the seed noise of a small table and then claim
that there is none. Adam with the right amount of noise in its momentum samples the posterior
instead, which keeps the widths honest and holds no row out.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from jax.flatten_util import ravel_pytree

from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.methods.mdn.outputs import OUTPUTS
from siteloads.surrogates.methods.mdn.plan import STEPS_PER_CALL, Plan
from siteloads.surrogates.parts.keras_on_jax import (
    Step,
    dense_network,
    descend,
    glorot_weights,
    jax,
    negative_log_likelihood,
)
from siteloads.surrogates.parts.networks import forward, named_weights

MOMENTUM, MEMORY = 0.9, 0.99
LONGEST_GRADIENT = 2.0
# Below 1, because batches and finite steps add heat of their own.
TEMPERATURE = 0.8
# Prior and noise rise during this first share of the steps, lest they prune what is yet to grow.
WARM_UP = 0.3
# Gaussian noise is read from a table at a random offset, which costs far less than drawing it.
NOISE_OFFSETS = 2**17
# The targets are weighed anew this often, on at most this many rows.
CALLS_PER_WEIGHING, WEIGHING_ROWS = 5, 1000

# Factors in the negative log prior.
HIDDEN_SQUARES, HIDDEN_MAGNITUDES, HIDDEN_BIASES = 0.85, 3.0, 0.25
RELEVANCE, RELEVANCE_FLOOR = 8.0, 0.1
OUTPUT_SQUARES = (3.0, 10.0, *[3.0] * (OUTPUTS - 2))
SHAPE_BIASES = 2.0


class _Bath(NamedTuple):
    """`prior` and `heat` are factors on a mean over rows and targets. `filled` unbiases Adam."""

    noise_offset: Any
    prior: Any
    heat: Any
    filled: Any


class Chain:
    """One network on its walk through the posterior. `x` and `y` are standardised."""

    def __init__(
        self, x: np.ndarray, y: np.ndarray, plan: Plan, generator: np.random.Generator
    ) -> None:
        self._x, self._y, self._plan, self._generator = x, y, plan, generator
        self._sizes = (x.shape[1], *plan.widths, OUTPUTS * y.shape[1])
        self._run = _program(self._sizes)
        start = glorot_weights(self._sizes, generator)
        start[-2] *= 0.1
        self.weights, zeros = start, np.zeros(sum(array.size for array in start), dtype=np.float32)
        self._memory = zeros, zeros  # the momentum and the mean square of each weight
        noise = generator.standard_normal(len(zeros) + NOISE_OFFSETS, dtype=np.float32)
        self._noise = jax.device_put(noise - noise.mean())
        self._say = np.ones(y.shape[1], dtype=np.float32)
        self._calls_done, self._queue = 0, np.arange(0)

    def advance(self, calls: int) -> None:
        """Take `calls` x STEPS_PER_CALL steps."""
        for _ in range(calls):
            state = self._run(
                (self.weights, self._memory), self._next_steps(), self._say, self._noise
            )
            self.weights, self._memory = jax.device_get(state)
            self._calls_done += 1
            if self._calls_done % CALLS_PER_WEIGHING == 0 and len(self._say) > 1:
                self._say = say_of_targets(self._residuals())

    def _next_steps(self) -> Step:
        plan = self._plan
        steps = self._calls_done * STEPS_PER_CALL + np.arange(1, STEPS_PER_CALL + 1)
        share = steps / (plan.calls * STEPS_PER_CALL)
        fall = (1 + np.cos(np.pi * share)) / 2
        rates = plan.last_rate + (plan.first_rate - plan.last_rate) * fall
        rates *= np.minimum(steps / 30, 1)
        warmth = np.minimum(share / WARM_UP, 1) / (len(self._y) * self._say.sum())
        factors = rates, plan.prior_weight * warmth, TEMPERATURE * warmth, 1 - MEMORY**steps
        rows = self._next_rows(STEPS_PER_CALL * plan.batch).reshape(STEPS_PER_CALL, -1)
        offsets = self._generator.integers(NOISE_OFFSETS, size=STEPS_PER_CALL, dtype=np.int32)
        rate, *others = np.array(factors, dtype=np.float32)
        return Step(self._x[rows], self._y[rows], rate, _Bath(offsets, *others))

    def _next_rows(self, count: int) -> np.ndarray:
        """Row numbers from one shuffled pass through the table after another."""
        passes = max(0, -((len(self._queue) - count) // len(self._x)))
        fresh = self._generator.permuted(np.tile(np.arange(len(self._x)), (passes, 1)), axis=1)
        rows, self._queue = np.split(np.append(self._queue, fresh), [count])
        return rows

    def _residuals(self) -> np.ndarray:
        """Of some rows, in predicted standard deviations, shape (targets, rows)."""
        rows = self._generator.permutation(len(self._x))[:WEIGHING_ROWS]
        every = np.arange(self._sizes[-1])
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


def _negative_log_prior(weights: list[Any], say: Any) -> Any:
    """An elastic net on the hidden layers, and a heavy-tailed prior on all weights of one input.

    The latter switches off an input that does not matter, and hardly shrinks one that does.
    """
    jnp = jax.numpy
    *hidden, last, last_bias = weights
    last, last_bias = last.reshape(len(last), OUTPUTS, -1), last_bias.reshape(OUTPUTS, -1)
    total = jnp.sum(np.array(OUTPUT_SQUARES)[:, None] * say * last**2)
    total += SHAPE_BIASES * jnp.sum(say * last_bias[2:] ** 2)
    for kernel, bias in zip(hidden[::2], hidden[1::2], strict=True):
        total += HIDDEN_SQUARES * jnp.sum(kernel**2) + HIDDEN_BIASES * jnp.sum(bias**2)
        total += HIDDEN_MAGNITUDES * jnp.sum(jnp.sqrt(kernel**2 + 1e-4))
    return total + RELEVANCE * jnp.sum(jnp.log(RELEVANCE_FLOOR + jnp.sum(hidden[0] ** 2, axis=1)))


@lru_cache(maxsize=8)
def _program(sizes: tuple[int, ...]) -> Callable[..., Any]:
    network, jnp = dense_network(sizes, "silu"), jax.numpy

    def run(state: Any, steps: Step, say: Any, noise: Any) -> Any:
        # A target's own output weights have its likelihood, prior and heat all scaled alike, so
        # its say matters to the shared layers alone.
        own = jnp.tile(say, OUTPUTS * (sizes[-2] + 1))
        heat_share = jnp.append(jnp.ones(len(noise) - NOISE_OFFSETS - len(own)), own)

        def energy(outputs: Any, weights: Any, step: Step) -> Any:
            mixture = mdn_outputs.components(jnp.unstack(outputs.T.reshape(OUTPUTS, -1)), jnp)
            misfit = negative_log_likelihood(*mixture, step.y.T.ravel()).reshape(len(say), -1)
            prior = step.extra.prior * _negative_log_prior(weights, say)
            return misfit.mean(axis=1) @ say / say.sum() + prior

        def langevin(weights: Any, memory: Any, gradients: Any, step: Step) -> Any:
            (gradient, unflatten), bath = ravel_pytree(gradients), step.extra
            cut = jnp.minimum(1, LONGEST_GRADIENT / jnp.linalg.norm(gradient))
            mean_square = MEMORY * memory[1] + (1 - MEMORY) * (cut * gradient) ** 2
            mass = jnp.sqrt(mean_square / bath.filled) + 1e-7
            kick = jax.lax.dynamic_slice(noise, (bath.noise_offset,), gradient.shape)
            kick *= jnp.sqrt(2 * bath.heat * cut / step.rate * heat_share * mass)
            momentum = MOMENTUM * memory[0] + (1 - MOMENTUM) * (cut * gradient + kick)
            moved = jax.tree.map(jnp.subtract, weights, unflatten(step.rate * momentum / mass))
            return moved, (momentum, mean_square)

        return descend(network, energy, langevin, state, steps)

    return jax.jit(run)
