"""Where each channel's damage is done: a few conditions that each stand for as much of it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from siteloads.core.damage_rates import DamageRates
from siteloads.core.sampling import evenly_by_weight

POINTS, DRAWN_FOR_EACH = 512, 8


def points_table(rates: DamageRates, targets: Mapping[str, str]) -> pd.DataFrame:
    """`POINTS` rows for each `channel`, with the features and the `state`.

    They go through each state from the mildest to the worst, so that any even part of them is a
    fair sample too.
    """
    exposure, points = rates.exposure, []
    for target in targets.values():
        damage = exposure.weight * rates.channels[target].mean
        drawn = evenly_by_weight(damage, POINTS * DRAWN_FOR_EACH)
        rising = drawn[np.lexsort((damage[drawn], exposure.part[drawn] != 0))]
        points.append(rising[DRAWN_FOR_EACH // 2 :: DRAWN_FOR_EACH])
    rows = exposure.rows.iloc[np.concatenate(points)].reset_index(drop=True)
    return rows.assign(channel=np.repeat(list(targets), POINTS))


def most_loaded(loads: pd.DataFrame) -> pd.DataFrame:
    """The row of each site, layout and channel whose turbine has the largest load."""
    alike = [name for name in ("site", "layout", "channel") if name in loads]
    return loads.loc[loads.groupby(alike, sort=False)["load"].idxmax()]


def places_of(loads: pd.DataFrame) -> pd.DataFrame:
    """The columns that say which load a row is."""
    return loads.filter(["site", "layout", "turbine", "channel"])
