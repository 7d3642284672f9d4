"""Fit the demo's synthetic climates and its Tp bounds to the records in ../shared/data.

python -m tests.tools.fit_climates
"""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy import optimize

import siteloads
from siteloads.core.findings import Findings
from siteloads.site.settings import ClimateSettings
from siteloads.site.wind_profile import hub_wind
from tests.conftest import SHARED_DATA
from tests.tools.synthetic_fit import fit_climate

HUB_HEIGHT = 90.0
SOURCES = {
    "north_sea": ("nora10", "22 years of the NORA10 hindcast (MET Norway)", {}),
    "southern_north_sea": ("nora3_csv", "one year of the NORA3 hindcast (MET Norway)", {}),
    "us_east_coast": (
        "ndbc_44014",
        "the records of buoy 44014 (NOAA National Data Buoy Center)",
        {"wind_height": 5.0, "shear_exponent": 0.1},
    ),
}


def real_records(name):
    folder, _, stated = SOURCES[name]
    records = siteloads.read_metocean(SHARED_DATA / "metocean" / folder)
    wind = hub_wind(records, HUB_HEIGHT, ClimateSettings(**stated), Findings())
    return records[["hs", "tp", "wind_direction", "wave_direction"]].assign(**wind)


def period_bounds(records):
    """Singh et al. 2025, B3 to B8: the mean of ln Tp, and a variance for each bound.

    The variances are those that leave 0.2 % of each Hs bin beyond each bound.
    """
    bins = records.groupby(records["hs"] // 0.5).filter(lambda rows: len(rows) > 200)
    bins = bins.groupby(bins["hs"] // 0.5)
    hs, low, high = bins["hs"].mean(), bins["tp"].quantile(0.002), bins["tp"].quantile(0.998)
    logs = bins["tp"].apply(lambda tp: np.log(tp).mean())
    mean = bins["tp"].mean()
    power = optimize.curve_fit(
        lambda h, p, q, r: p + q * h**r, hs, logs, [1.8, 0.2, 1], maxfev=9999
    )

    def decay(bound):
        variance = np.log1p(((bound / mean - 1) / 3) ** 2)
        return optimize.curve_fit(
            lambda h, p, q, r: p + q * np.exp(-r * h), hs, variance, [0.01, 0.1, 0.3], bounds=(0, 2)
        )[0]

    return {"a": power[0].round(3), "b": decay(low).round(4), "c": decay(high).round(4)}


def main():
    real = {name: real_records(name) for name in SOURCES}
    climates = {}
    for name, records in real.items():
        stated_shear = ["shear_exponent"] if "shear_exponent" in SOURCES[name][2] else []
        climate = fit_climate(records.drop(columns=stated_shear), HUB_HEIGHT, SOURCES[name][1])
        climates[name] = climate.model_dump(mode="json")
    path = Path(siteloads.__file__).parent / "site" / "synthetic_climates.yml"
    text = yaml.safe_dump(climates, sort_keys=False, default_flow_style=None, width=100)
    path.write_text(f"# Written by tests/tools/fit_climates.py.\n{text}", encoding="utf-8")
    print(
        "Coefficients of the Tp bounds:",
        period_bounds(pd.concat(real.values(), ignore_index=True).dropna()),
    )


if __name__ == "__main__":
    main()
