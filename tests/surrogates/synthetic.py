"""Synthetic loads: a lognormal DEL and a normal, signed mean."""

import numpy as np
import pandas as pd

from siteloads import fit_surrogate

FEATURES = ["wind_speed", "turbulence_intensity", "wave_misalignment"]
DEL, MEAN = TARGETS = ["tower_base_fa_del", "tower_base_fa_mean"]
QUICK = {"members": 2, "epochs": 10}


def highest_turbulence(wind_speed):
    return 10 + 120 / wind_speed


def conditions(rows, seed):
    generator = np.random.default_rng(seed)
    wind = generator.uniform(4, 25, rows)
    return pd.DataFrame(
        {
            "wind_speed": wind,
            "turbulence_intensity": generator.uniform(3, highest_turbulence(wind)),
            "wave_misalignment": generator.uniform(-180, 180, rows),
        }
    )


def log_del(table):
    """The mean and standard deviation of the DEL's logarithm."""
    wind = 60 * table["wind_speed"] * table["turbulence_intensity"]
    waves = 6000 * (1.2 + np.cos(np.radians(2 * table["wave_misalignment"])))
    return np.log(np.hypot(wind, waves)).to_numpy(), (0.14 - table["wind_speed"] / 250).to_numpy()


def del_moment(table, m):
    centre, width = log_del(table)
    return np.exp(m * centre + (m * width) ** 2 / 2)


def with_loads(table, seed):
    generator = np.random.default_rng([seed, 1])
    loads = {
        DEL: generator.lognormal(*log_del(table)),
        MEAN: generator.normal(100 * (table["wind_speed"] - 15), 50),
    }
    return table.assign(**loads)


def load_table(rows, seed):
    return with_loads(conditions(rows, seed), seed)


def repeated_seeds(points, seeds, seed):
    repeated = conditions(points, seed).iloc[np.repeat(np.arange(points), seeds)]
    return with_loads(repeated.reset_index(drop=True), seed)


def quick_fit(table, **arguments):
    """A barely trained surrogate, for tests of everything but accuracy."""
    given = {"features": FEATURES, "targets": TARGETS, "options": QUICK} | arguments
    return fit_surrogate(table, **given)
