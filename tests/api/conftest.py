import numpy as np
import pandas as pd
import pytest

import siteloads

FEATURES, TOWER = ["wind_speed", "hs", "wave_misalignment"], "tower_base_fa_del"
TURBINE = {"hub_height": 90, "cut_in": 4, "cut_out": 25}


def runs(count=120, seed=0):
    """Synthetic: the DEL is 10,000 kN m in following seas, and twice that in beam seas."""
    generator = np.random.default_rng(seed)
    ends = {"wind_speed": (4, 25), "hs": (0.5, 8), "wave_misalignment": (-180, 180)}
    table = pd.DataFrame({name: generator.uniform(*x, count) for name, x in ends.items()})
    load = 1e4 * (1 + np.sin(np.radians(table["wave_misalignment"])) ** 2)
    table[TOWER] = load * generator.lognormal(0, 0.02, count)
    return table.assign(case_id=[f"secret{seed}_{row}" for row in range(count)])


def records(years=3, **columns):
    time = pd.date_range("2001", str(2001 + years), freq="6h", inclusive="left", tz="UTC")
    generator = np.random.default_rng(0)
    values = {"wind_speed_90m": generator.uniform(5, 24, len(time)), "hs": 3.0}
    values |= {"wind_direction": 270.0, "wave_direction": 180.0}
    return pd.DataFrame(values | columns, index=time.rename("time"))


@pytest.fixture(scope="session")
def model():
    return siteloads.fit_surrogate(runs(), FEATURES, [TOWER], "pce", turbine=TURBINE)
