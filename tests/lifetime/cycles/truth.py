"""Synthetic runs whose cycles have a known distribution: a Rayleigh tail over a body of ripples."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from siteloads.fatigue.cycles import Cycles
from siteloads.surrogates.cycles.fitting import fit_cycles
from siteloads.surrogates.cycles.runs import CountedRuns, condense
from siteloads.surrogates.cycles.settings import Anchor, Training
from siteloads.surrogates.fitting import Recipe

CHANNEL, FEATURES = "anchor_tension", ["wind_speed", "hs"]
LARGE, SMALL, RIPPLE = 400, 600, 0.08  # cycles in an hour, and the ripples' top over the scale
SMALLEST_CAPACITY = 1600.0


def scale(table):
    return np.asarray((50 + 40 * table["hs"]) * np.where(table["state"] == "idling", 1.5, 1.0))


def mean(table):
    return np.asarray(1000 + 10.0 * table["wind_speed"])


def per_hour(table, effect):
    """The expected sum of `effect(range)`, by the trapezoid rule on the densities."""
    x = np.linspace(0, 6, 6001)
    density = LARGE * stats.weibull_min(2).pdf(x) + SMALL * stats.uniform(0, RIPPLE).pdf(x)
    return np.array([np.trapezoid(density * effect(own * x), x) for own in scale(table)])


def counted_runs(states, count=240):
    generator = np.random.default_rng(0)
    table = pd.concat(
        pd.DataFrame(
            {
                "state": state,
                "wind_speed": generator.uniform(
                    *((3, 25) if state == "operating" else (0, 35)), count
                ),
                "hs": generator.uniform(0.5, 8, count),
                "duration": 3600.0,
            }
        )
        for state in states
    ).reset_index(drop=True)
    cycles = []
    for own, level in zip(scale(table), mean(table), strict=True):
        ranges = own * np.append(generator.weibull(2, LARGE), generator.uniform(0, RIPPLE, SMALL))
        cycles.append(condense(Cycles(ranges, np.full(len(ranges), level), np.ones(len(ranges)))))
    return CountedRuns(table, {CHANNEL: cycles}, {CHANNEL: "kN"}, FEATURES)


def fit(runs, steps=2000):
    anchor = Anchor(smallest_capacity=SMALLEST_CAPACITY)
    settings = Training(exponents={CHANNEL: 4}, anchor=anchor, steps=steps)
    # So smooth a size is a Gaussian process's own ground, which leaves the errors to the cycles.
    return fit_cycles(settings, Recipe("gp"), runs)


@cache
def model(states=("operating", "idling")):
    return fit(counted_runs(states))
