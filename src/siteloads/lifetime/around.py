"""Lifetime loads around a tower section, which turns with neither the wind nor the waves."""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.fatigue.directions import interpolate_around

BEARINGS = np.arange(0, 360, 30)


def damage_rates_around(rates: Floats, x_bearing: Floats, weight: Floats, m: float) -> Floats:
    """Σ w E[DEL^m] at the points of the wall that lie at `BEARINGS` from its centre.

    `rates` has each row's E[DEL^m] at `ANGLES` from its own x axis, shape (6, rows), and that axis
    points to the compass bearing `x_bearing`. Bearings run clockwise, and angles anticlockwise.
    """
    half = [weight @ interpolate_around(rates, x_bearing - bearing, m) for bearing in BEARINGS[:6]]
    return np.tile(half, 2)
