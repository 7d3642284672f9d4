"""The conditions over which damage is summed, and among which runs are chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.quantities import IDLING, OPERATING

POOL = 4096  # records of each site
MOST_POOL = 32_768


@dataclass(frozen=True)
class Population:
    """`conditions` have the features and `state`. `weights` (sites, rows) are shares of the life.

    `inputs` are the features that vary freely; the others follow from them.
    """

    conditions: pd.DataFrame
    weights: Floats
    inputs: tuple[str, ...]


def with_downtime(conditions: pd.DataFrame, availability: float) -> pd.DataFrame:
    """The rows, and an idling twin of each operating one, which takes part of its `weight`."""
    operating = conditions["state"] == OPERATING
    weight = conditions["weight"]
    twins = conditions[operating].assign(state=IDLING)
    twins["weight"] *= 1 - availability
    own = conditions.assign(weight=weight * np.where(operating, availability, 1.0))
    rows = pd.concat([own, twins], ignore_index=True)
    return rows[rows["weight"] > 0].reset_index(drop=True)


def record_population(
    sites: Mapping[str, pd.DataFrame], features: Sequence[str], seed: int
) -> Population:
    """A weighted sample of each site's records, in which high seas and winds are frequent."""
    generator = np.random.default_rng(seed)
    count = min(POOL, MOST_POOL // len(sites))
    parts = []
    for records in sites.values():
        harsh = [name for name in ("hs", "wind_speed") if name in features]
        ordered = records.sort_values(["state", *harsh], kind="stable")
        weight = ordered["weight"].to_numpy()
        leanings = [weight, *(weight * (ordered[name].to_numpy() + 0.1) ** 3 for name in harsh)]
        chance = np.sum([one / one.sum() for one in leanings], axis=0)
        rows, stands_for = systematic_sample(chance, count, generator)
        sampled = weight[rows] * stands_for
        parts.append(ordered.iloc[rows].assign(weight=sampled * weight.sum() / sampled.sum()))
    pooled = pd.concat(parts, ignore_index=True)
    site = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    weights = (site == np.arange(len(parts))[:, None]) * pooled["weight"].to_numpy()
    return Population(pooled[[*features, "state"]], weights, tuple(features))


def systematic_sample(
    chance: Floats, count: int, generator: np.random.Generator
) -> tuple[Integers, Floats]:
    """At most `count` distinct rows, and the number of rows that each stands for.

    Rows are drawn in proportion to `chance`, at even steps along their order. One whose chance
    passes a whole step is taken for certain, so a weighted sum over the sample has no bias.
    """
    possible = np.flatnonzero(chance > 0)
    if len(possible) <= count:
        return possible, np.ones(len(possible))
    falling = np.sort(chance)[::-1]
    steps = np.cumsum(falling[::-1])[::-1][:count] / (count - np.arange(count))
    included = np.minimum(chance / steps[np.argmax(falling[:count] <= steps)], 1.0)
    marks = generator.uniform() + np.arange(count)
    rows = np.unique(np.searchsorted(np.cumsum(included), marks).clip(max=possible[-1]))
    return rows, 1 / included[rows]
