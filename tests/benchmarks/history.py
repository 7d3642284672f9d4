"""A history of 25 years of 10-minute records and four channels, and the error of its estimate.

python -m tests.benchmarks.history
"""

import time
import warnings

import numpy as np

import siteloads
from tests.benchmarks.lifetime_speed import FEATURES, TARGETS, TURBINE, records, surrogate


def ten_minute_site():
    """Each record has its own wind and turbulence. As operating, so that every one is predicted."""
    often = records().resample("10min").ffill()
    often["wind_speed_90m"] *= np.random.default_rng(0).lognormal(0, 0.06, len(often))
    stated = {"turbulence_class": "C", "turbulence": "lognormal", "features": FEATURES}
    return siteloads.site_conditions(often, **TURBINE, **stated).assign(state="operating")


def timed(name, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(f"{name}: {time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s of CPU")
    return result


def compare(model, site):
    print(f"{len(site):,} records")
    quick = timed("damage_history", lambda: siteloads.damage_history(model, site, TARGETS))
    exact = timed("Exact", lambda: siteloads.damage_history(model, site, TARGETS, exact=True))
    print(*(text for text in quick.attrs["notes"] if "estimated from them" in text), sep="\n")
    errors = quick / exact - 1
    print("Error in % of the whole sum:", (100 * errors.iloc[-1]).round(3), sep="\n")
    print("The largest at any time:", (100 * errors.abs().max()).round(3), sep="\n")
    return exact


def main():
    warnings.simplefilter("ignore", UserWarning)
    compare(surrogate(), ten_minute_site())


if __name__ == "__main__":
    main()
