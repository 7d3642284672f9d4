"""What a surrogate predicts: the seed-to-seed distribution of one load in each row."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.surrogates.mixture import Mixture


class LoadDistribution:
    """The scatter of a load Y from seed to seed, for each row. `Surrogate.predict` makes one.

    The model's own uncertainty is kept apart, unless `predict` was asked to add it.
    """

    def __init__(self, parts: Sequence[tuple[Integers, Mixture]]) -> None:
        """`parts` pairs row numbers with their mixture, and holds each row once."""
        self._parts = list(parts)

    def __len__(self) -> int:
        return sum(len(rows) for rows, _ in self._parts)

    def __repr__(self) -> str:
        return f"<LoadDistribution of {len(self)} rows>"

    def mean(self) -> Floats:
        """Give E[Y].

        Returns:
            One value for each row, in the load's unit.
        """
        return self._by_row(lambda _, mixture: mixture.mean())

    def stddev(self) -> Floats:
        """Give the standard deviation.

        Returns:
            One value for each row, in the load's unit.
        """
        return self._by_row(lambda _, mixture: mixture.stddev())

    def moment(self, m: float) -> Floats:
        """Give E[max(Y, 0)^m], without sampling.

        Args:
            m: Any order above 0.

        Returns:
            One value for each row, in the load's unit to the power m.
        """
        check_orders([m])
        return self._by_row(lambda _, mixture: mixture.moments([m])[0])

    def quantile(self, q: ArrayLike) -> Floats:
        """Give the load that is not exceeded with a probability.

        Args:
            q: That probability, between 0 and 1, or a list of them.

        Returns:
            One value for each row, in the load's unit. A list adds a first axis.
        """
        levels = np.asarray(q, dtype=float)
        if not np.all((levels > 0) & (levels < 1)):
            raise InputError(f"A quantile's level lies between 0 and 1, as 0.95 does, not {q!r}.")
        found = np.empty((levels.size, len(self)))
        for rows, mixture in self._parts:
            at_once = max(1, 4096 // len(rows))
            for start in range(0, levels.size, at_once):
                some = levels.ravel()[start : start + at_once]
                repeated = mixture.take(np.tile(np.arange(len(rows)), len(some)))
                loads = repeated.quantile(np.repeat(some, len(rows)))
                found[start : start + at_once, rows] = loads.reshape(len(some), -1)
        return found.reshape(*levels.shape, len(self))

    def cdf(self, y: ArrayLike) -> Floats:
        """Give P(Y ≤ y).

        Args:
            y: One load, or one for each row, in the load's unit.

        Returns:
            One probability for each row.
        """
        loads = np.asarray(y, dtype=float)
        if loads.shape not in ((), (1,), (len(self),)):
            raise InputError(f"Give cdf one load or {len(self)}, not the shape {loads.shape}.")
        loads = np.broadcast_to(loads, len(self))

        def probability(rows: Integers, mixture: Mixture) -> Floats:
            if mixture.power == 1:
                return _latent(mixture).cdf(loads[rows])
            roots = np.maximum(loads[rows], 0.0) ** (1 / mixture.power)
            return np.where(loads[rows] < 0, 0.0, _latent(mixture).cdf(roots))

        return np.minimum(self._by_row(probability), 1.0)

    def sample(self, n: int, seed: int = 0) -> Floats:
        """Draw independent loads.

        Args:
            n: The number of draws for each row.
            seed: Of the draws.

        Returns:
            An array of shape (n, rows), in the load's unit.
        """
        if not isinstance(n, int | np.integer) or n < 0:
            raise InputError(f"The number of draws is a whole number of 0 or more, not {n!r}.")
        generator = np.random.default_rng(seed)
        draws = np.empty((n, len(self)))
        for rows, mixture in self._parts:
            # tensorflow-probability would draw from every component and then discard all but one.
            share = generator.random((n, len(rows)))
            component = np.zeros(share.shape, dtype=np.int16)
            for threshold in np.cumsum(mixture.weights, axis=0)[:-1]:
                component += share >= threshold
            chosen = component, np.arange(len(rows))
            latent = generator.normal(mixture.means[chosen], mixture.stddevs[chosen])
            draws[:, rows] = mixture.to_load(latent)
        return draws

    def _by_row(self, statistic: Callable[[Integers, Mixture], Floats]) -> Floats:
        values = np.empty(len(self))
        for rows, mixture in self._parts:
            values[rows] = statistic(rows, mixture)
        return values


def check_orders(orders: Sequence[float]) -> None:
    """Refuse orders for which E[max(Y, 0)^m] is no moment."""
    for m in orders:
        if not isinstance(m, int | float | np.number) or not 0 < m < np.inf:
            raise InputError(f"The order of a moment is a positive number such as 4, not {m!r}.")


def _latent(mixture: Mixture) -> Any:
    """Z as a tensorflow-probability distribution with the batch shape (rows,)."""
    from tensorflow_probability.substrates.numpy import distributions

    logits = np.log(np.maximum(mixture.weights.T, np.finfo(float).tiny))
    return distributions.MixtureSameFamily(
        distributions.Categorical(logits=logits),
        distributions.Normal(mixture.means.T, mixture.stddevs.T),
    )
