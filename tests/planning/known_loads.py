"""A synthetic site and synthetic loads, whose damage is a plain sum."""

import numpy as np
import pandas as pd

FEATURES = ["wind_speed", "hs", "tp"]


def site(count=6000, seed=0, roughness=1.0):
    generator = np.random.default_rng(seed)
    wind = 10 * generator.weibull(2.2, count)
    hs = roughness * (0.6 + 0.012 * wind**2) * generator.lognormal(0, 0.3, count)
    tp = (3 + 3.5 * np.sqrt(hs)) * generator.lognormal(0, 0.15, count)
    state = np.where((wind >= 3) & (wind <= 25), "operating", "idling")
    return pd.DataFrame(
        {"wind_speed": wind, "hs": hs, "tp": tp, "state": state, "weight": 1 / count}
    )


def load(rows):
    """Wind and waves add linearly here, which is not what the variance rule's prior expects."""
    wind = np.where(rows["state"] == "operating", 4 + 3 * np.tanh(rows["wind_speed"] / 4 - 2), 0.5)
    return wind + rows["hs"] * (1 + 2 * np.exp(-(((rows["tp"] - 8) / 3) ** 2)))


def simulate(cases):
    return cases.assign(tower_del=load(cases), cause="")
