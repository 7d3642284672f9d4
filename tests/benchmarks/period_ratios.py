"""How Tp relates to Te and Tz in real records, and what converting them does to lifetime loads.

python -m tests.benchmarks.period_ratios
"""

import warnings

import numpy as np
import pandas as pd

import siteloads
from siteloads.site import angles, iec
from siteloads.site.periods import PERIOD_NAMES, peak_period_ratio
from tests.conftest import SHARED_DATA

FEATURES = ["wind_speed", "turbulence_intensity", "hs", "tp", "wave_misalignment"]
TARGETS = ["tower_base_fa_del", "tower_base_ss_del", "fairlead_tension_del"]
# NORA10 does not say which mean period its TM is. It is taken for Tz here.
SOURCES = {"nora3_csv": {}, "nora10": {"columns": {"tz": "TM"}}, "ndbc_44014": {}}


def loads(model, records, tp):
    """Of the OC3 spar in operation, from about 3,000 of the records."""
    speed = records["wind_speed_100m"]
    site = records.assign(
        wind_speed=speed,
        turbulence_intensity=iec.normal_turbulence(speed.clip(4), "C"),
        tp=tp,
        wave_misalignment=angles.wave_misalignment(records.wind_direction, records.wave_direction),
    )[FEATURES].iloc[:: len(records) // 3000]
    site = site[site["wind_speed"].between(4, 25)].reset_index(drop=True)
    return np.array([siteloads.lifetime_load(model, site, target).value for target in TARGETS])


def main():
    warnings.simplefilter("ignore")
    runs = pd.read_csv(SHARED_DATA / "oc3_openfast" / "loads.csv").iloc[:170]
    model = siteloads.fit_surrogate(runs, features=FEATURES, targets=TARGETS, method="gp")
    print("Errors in % are of", *TARGETS)
    for folder, options in SOURCES.items():
        records = siteloads.read_metocean(SHARED_DATA / "metocean" / folder, **options)
        for kind in (kind for kind in PERIOD_NAMES if kind in records):
            seen = records["tp"] / records[kind]
            print(f"{folder}, Tp / {kind}: scatter of its logarithm {np.log(seen).std():.2f}")
            ratios = {"JONSWAP": peak_period_ratio(kind, 3.3), "median": seen.median()}
            for name, ratio in ratios.items():
                print(f"  {name} ratio {ratio:.3f}")
                if "wind_speed_100m" in records:
                    true = loads(model, records, records["tp"])
                    found = loads(model, records, ratio * records[kind])
                    print("    errors", (100 * (found / true - 1)).round(1))


if __name__ == "__main__":
    main()
