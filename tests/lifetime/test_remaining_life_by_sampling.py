"""Do the intervals hold the life that a turbine turns out to have, in climates that are drawn?"""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from siteloads.lifetime.climate_error import YearResampler
from siteloads.lifetime.in_time.history import Budget, _used_and_left
from siteloads.lifetime.load import Uncertainty


def test_95_per_cent_hold_with_six_years_unrecorded_and_ten_recorded():
    time = pd.date_range("2001", periods=120, freq="MS")
    years, generator = YearResampler(time, np.full(120, 1 / 120)), np.random.default_rng(0)
    load = SimpleNamespace(m=4, uncertainty=Uncertainty(0.0, 0.0, None))
    held = []
    for _ in range(300):
        months = generator.lognormal(0, 0.3, (100, 1)) * generator.lognormal(0, 0.3, (100, 12))
        running, recorded = np.cumsum(months), months[6:16].ravel()
        yearly, allowed = recorded.sum() / 10, 35 * 12 * np.exp(0.09)
        budget = Budget("x", allowed / yearly, load)
        used, left = _used_and_left(
            *np.array([[16.0], [6.0], [6.0]]), budget, years, recorded / recorded.sum()
        )
        truths = running[191] / allowed, np.interp(allowed, running, np.arange(1, 1201) / 12) - 16
        held.append(
            [
                used["used_share_low"][0] < truths[0] < used["used_share_high"][0],
                left["remaining_life_years_low"] < truths[1] < left["remaining_life_years_high"],
            ]
        )
    # 300 draws show a share near 95 % to within 2.5 %.
    assert ((np.mean(held, axis=0) > 0.92) & (np.mean(held, axis=0) < 0.995)).all()
