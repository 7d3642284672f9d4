"""Active learning by the variance rule, from no runs at all to a tolerance on every load.

It has a process of its own, which knows how wind and waves add. Without seed noise that needs far
fewer runs than a surrogate does. Its priors and the widening were chosen on the spar and the
semi-submersible at two synthetic sites.

Its interval leaves out the simulator's error, and the climate's change from year to year.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.findings import percent
from siteloads.core.quantities import Z_95
from siteloads.planning.active.learner import Estimate
from siteloads.planning.active.load_kernel import Coordinates, usual_parameters
from siteloads.planning.active.load_process import LoadProcess, Points, seed_gain
from siteloads.planning.active.population import Population, systematic_sample
from siteloads.planning.variance_rule import Doubt, best_batch

NODES, NODES_PER_RUN, MOST_NODES = 384, 2, 1536
REFIT_GROWTH = 1.25
CONFIRMATIONS = 2
WIDENING = 1.4  # a kernel fitted to few runs is too sure of itself, by about this much
LEAST_LOAD = 1e-3  # of the largest: a logarithm needs a floor, and such runs do no damage


class VarianceLearner:
    """It stops when the 95 % interval of every equivalent load, D^(1/m), is within `tolerance`.

    Of several channels and sites, each counts in proportion to the variance of its load.
    """

    def __init__(
        self,
        population: Population,
        exponents: Mapping[str, float],
        noisy: bool,
        *,
        batch: int,
        tolerance: float,
        seed: int,
    ) -> None:
        self.batch = batch
        self._weights, self._exponents, self._noisy = population.weights, exponents, noisy
        self._tolerance, self._seed = tolerance, seed
        conditions, weight = population.conditions, population.weights.sum(axis=0)
        self._coordinates = Coordinates(conditions, weight, population.inputs)
        has_waves = "hs" in population.inputs and conditions["hs"].any()
        self._usual_hs = np.average(conditions["hs"], weights=weight) if has_waves else None
        self._pool = self._points(conditions)
        self._failed = self._pool.at(slice(0))
        self._spent: set[bytes] = set()
        self._fitted_to = self._within = self._count = 0

        # Before any run, wind and waves are taken to load alike in a usual sea.
        centre = Points(np.zeros((1, self._pool.x.shape[1])), np.zeros(1))
        prior = usual_parameters(self._coordinates.names, noisy)
        guess = LoadProcess(prior, centre, np.zeros(1), refit=False)
        self._adopt(dict.fromkeys(exponents, guess))

    def propose(self) -> Integers:
        nodes, doubts = self._survey
        count = self.batch if self._count else max(self.batch, 2 * self._pool.x.shape[1])
        taken = len(nodes) + np.arange(len(self._failed.x))
        urgent = [
            replace(doubt, slopes=doubt.slopes * np.sqrt(doubt.variance())[:, None] / m**2)
            for doubt, m in zip(doubts, self._exponents.values(), strict=True)
        ]
        allowed = np.zeros(len(nodes) + len(taken), dtype=bool)
        allowed[: len(nodes)] = [x.tobytes() not in self._spent for x in self._pool.x[nodes]]
        return nodes[best_batch(urgent, count, allowed, self._noisy, taken)]

    def update(self, runs: pd.DataFrame) -> Estimate:
        rate = self.learn(runs) * self._lift()
        variance = np.array([doubt.variance() for doubt in self._survey[1]])
        deviation = np.sqrt(WIDENING**2 * variance + self._scatter_variance())
        factor = np.exp(np.minimum(Z_95 * deviation, 50))
        widest = (factor.max(axis=1) ** (1 / np.array(list(self._exponents.values())))).max() - 1
        self._within = self._within + 1 if widest <= self._tolerance else 0
        return Estimate(rate, rate / factor, rate * factor)

    def reason_to_stop(self) -> str | None:
        if self._within < CONFIRMATIONS:
            return None
        return (
            f"Every equivalent load was known to ±{percent(self._tolerance)} after each of the "
            f"last {CONFIRMATIONS} batches."
        )

    def learn(self, runs: pd.DataFrame) -> Floats:
        """Condition on the runs, and give the damage rates at the posterior mean of ln DEL."""
        loads = runs[[f"{name}_del" for name in self._exponents]].to_numpy()
        usable, points = np.isfinite(loads[:, 0]), self._points(runs)
        known, self._failed = (points.at(np.flatnonzero(one)) for one in (usable, ~usable))
        self._count = len(runs)
        self._spent = {x.tobytes() for x in (self._failed if self._noisy else points).x}
        if refit := len(known.x) >= REFIT_GROWTH * self._fitted_to:
            self._fitted_to = len(known.x)
        processes = {}
        for name, values in zip(self._exponents, loads[usable].T, strict=True):
            if not values.any():
                raise InputError(f"{name} has no load in any run. Remove it from the channels.")
            y = np.log(np.maximum(values, LEAST_LOAD * values.max()))
            processes[name] = LoadProcess(self._processes[name].parameters, known, y, refit)
        self._adopt(processes)
        return self._rate

    def rates_over(self, site: int, records: pd.DataFrame) -> Floats:
        """Each channel's damage rate, summed over all of a site's records by their `weight`."""
        rates = self._moments_at(self._points(records)) @ records["weight"].to_numpy()
        return rates * self._lift()[:, site]

    def _adopt(self, processes: dict[str, LoadProcess]) -> None:
        self._processes = processes
        self._moments = self._moments_at(self._pool)
        self._rate = self._moments @ self._weights.T
        vars(self).pop("_survey", None)

    def _moments_at(self, points: Points) -> Floats:
        return np.exp(
            [self._processes[n].log_moment(points, m) for n, m in self._exponents.items()]
        )

    def _points(self, conditions: pd.DataFrame) -> Points:
        if self._usual_hs is None:
            return Points(self._coordinates(conditions), np.full(len(conditions), -np.inf))
        hs = np.maximum(conditions["hs"].to_numpy(dtype=float) / self._usual_hs, 1e-6)
        return Points(self._coordinates(conditions), np.log(hs))

    @cached_property
    def _survey(self) -> tuple[Integers, list[Doubt]]:
        """Rows that follow the damage, and each channel's doubt there and at the failed runs."""
        share = (self._moments * ((1 / self._rate) @ self._weights)).sum(axis=0)
        chance = share / share.sum() + 0.25 * np.sqrt(share) / np.sqrt(share).sum()
        size = min(NODES * len(self._weights) + NODES_PER_RUN * self._count, MOST_NODES)
        generator = np.random.default_rng([self._seed, self._count])
        nodes, stands_for = systematic_sample(chance, size, generator)
        points = Points(*map(np.concatenate, zip(self._pool.at(nodes), self._failed, strict=True)))
        doubts = []
        for (name, m), moments in zip(self._exponents.items(), self._moments, strict=True):
            process = self._processes[name]
            covariance = process.covariance(points)
            damage = self._weights[:, nodes] * stands_for * moments[nodes]
            shares = damage / np.maximum(damage.sum(axis=1, keepdims=True), 1e-300)
            # Where little is known, the expected damage lies above that at the mean of ln DEL.
            shares *= np.exp(np.minimum(m**2 * covariance.diagonal()[: len(nodes)] / 2, 1.0))
            slopes = m * np.pad(shares, [(0, 0), (0, len(self._failed.x))])
            doubts.append(Doubt(covariance, process.scatter(points) ** 2, slopes))
        return nodes, doubts

    def _lift(self) -> Floats:
        """Smoothing the seeds' noise flattens the peaks of damage. Their expectation has them."""
        if not self._noisy:
            return np.ones_like(self._rate)
        pairs = zip(self._survey[1], self._exponents.values(), strict=True)
        return np.array([doubt.slopes.sum(axis=1) / m for doubt, m in pairs])

    def _scatter_variance(self) -> Floats:
        """The seeds' scatter adds to the damage, and about half the runs go to learn its square."""
        gains = [
            seed_gain(self._processes[name].scatter(self._pool), m)
            for name, m in self._exponents.items()
        ]
        mean = (gains * self._moments) @ self._weights.T / self._rate
        return mean**2 * 4 / (self._count - len(self._failed.x))
