"""25 years of hourly records and four channels with intervals, beside the paper's 500 draws.

python -m tests.benchmarks.lifetime_speed
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import siteloads
from siteloads.formats.synthetic_climates import read_climate
from siteloads.lifetime.load import equivalent_over_life, lifetime_loads
from siteloads.lifetime.rates import expose
from siteloads.lifetime.settings import Life
from siteloads.site.conditions import from_records
from siteloads.site.settings import ClimateSettings
from siteloads.site.synthetic import synthetic_records
from tests.benchmarks.lifetime_interval import TURBINE, campaign_model, study_named
from tests.benchmarks.timing import best_seconds, process

TARGETS = ["tower_base_fa_del", "tower_top_fa_del", "blade_root_flap_del", "blade_root_edge_del"]
DRAWS_AN_HOUR = 6 * 500
SAMPLED_RECORDS = 2000


def site(model, years):
    records = synthetic_records(read_climate("north_sea"), years, seed=0)
    conditions = from_records(
        records, model.features, ClimateSettings(turbulence_class="C"), TURBINE
    )
    # As operating, so that every record is predicted.
    return conditions.assign(state="operating")


def all_at_once(model, conditions):
    exponents = {target: model.exponents[target] for target in TARGETS}
    return lifetime_loads(model, expose(model, conditions, Life()), exponents, Life())[0]


def by_sampling(model, rows, target):
    m = model.exponents[target]
    draws = model.predict(rows, target).sample(DRAWS_AN_HOUR, seed=0)
    return equivalent_over_life(np.mean(np.maximum(draws, 0) ** m), m, Life())


def measure(path):
    model = siteloads.load_surrogate(path)
    conditions = site(model, 25)
    together = best_seconds(lambda: all_at_once(model, conditions), 3)
    apart = best_seconds(
        lambda: [siteloads.lifetime_load(model, conditions, t) for t in TARGETS], 2
    )
    print(f"25 years: {together:.2f} s as the pipeline does it, {apart:.2f} s in four calls")

    rows = conditions.sample(SAMPLED_RECORDS, random_state=0).reset_index(drop=True)
    started = time.perf_counter()
    sampled = [by_sampling(model, rows, target) for target in TARGETS]
    seconds = (time.perf_counter() - started) * len(conditions) / len(rows)
    exact = [load.value for load in all_at_once(model, rows).values()]
    np.testing.assert_allclose(sampled, exact, rtol=2e-3)
    print(f"Sampling, from {len(rows)} records: {seconds:.0f} s, {seconds / together:.0f} times")


def main():
    warnings.simplefilter("ignore", UserWarning)
    if len(sys.argv) > 1:
        model = siteloads.load_surrogate(sys.argv[1])
        all_at_once(model, site(model, int(sys.argv[2])))
        return
    with tempfile.TemporaryDirectory() as folder:
        campaign_model(study_named("base"), 1, 1024, "mdn", Path(folder))
        path = next(Path(folder).glob("*.zip"))
        measure(path)
        for years in (25, 250):
            seconds, memory = process("-m", __spec__.name, str(path), str(years))
            print(f"{years} years as a whole process: {seconds:.1f} s, {memory:.2f} GB")


if __name__ == "__main__":
    main()
