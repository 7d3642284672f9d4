"""25 years of hourly records and four channels with intervals, beside the paper's 500 draws.

python -m tests.benchmarks.lifetime_speed

A first call is that of a new process, with its imports and compilation. A later one is the best of
three, and has nothing left over from the one before it.
"""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import siteloads
from tests.benchmarks.timing import best_seconds, process

LOADS = Path(__file__).parents[2] / "data/01_raw/oc3_openfast/loads.csv"
FEATURES = ["wind_speed", "turbulence_intensity", "shear_exponent", "hs", "tp"]
FEATURES += ["wave_misalignment", "yaw_misalignment"]
TARGETS = ["tower_base_fa_del", "tower_top_fa_del", "blade_root_flap_del", "blade_root_edge_del"]
TURBINE = {"hub_height": 90, "cut_in": 4, "cut_out": 25}
WIDEST = 48  # the networks of a campaign of thousands of runs
DRAWS_AN_HOUR = 6 * 500
SAMPLED_RECORDS = 2000
ONE_HERTZ = {"years": 1, "n_eq": 365.25 * 86400}

WAYS = {
    "assess": lambda model, site: siteloads.assess(model, site),
    "Four calls of lifetime_load": lambda model, site: [
        siteloads.lifetime_load(model, site, target) for target in TARGETS
    ],
    "One call of lifetime_load": lambda model, site: siteloads.lifetime_load(
        model, site, TARGETS[0]
    ),
}


def surrogate(**options):
    table = siteloads.read_table(LOADS)
    train = table[table["role"] == "train"]
    return siteloads.fit_surrogate(train, FEATURES, TARGETS, turbine=TURBINE, options=options)


def north_sea():
    stated = {"synthetic": {"climate": "north_sea"}, "turbulence_class": "C"}
    return siteloads.site_conditions(**stated, **TURBINE)


def records():
    """That site as a hindcast would give it."""
    site = north_sea()
    waves = (site["wind_direction"] - site["wave_misalignment"]) % 360
    found = site[["shear_exponent", "hs", "tp", "wind_direction"]].rename_axis("time")
    found.attrs = {}
    return found.assign(wind_speed_90m=site["wind_speed"], wave_direction=waves)


def every_record():
    """As operating, so that every record is predicted."""
    return north_sea().assign(state="operating")


def first_call(path, way):
    model, site = siteloads.load_surrogate(path), every_record()
    print(f"{best_seconds(lambda: WAYS[way](model, site), 1):.2f}", end="")


def by_sampling(model, rows, target):
    m = model.exponents[target]
    draws = model.predict(rows, target).sample(DRAWS_AN_HOUR, seed=0)
    return np.mean(np.maximum(draws, 0) ** m) ** (1 / m)


def in_python(model, path):
    site = every_record()
    rows = site.sample(SAMPLED_RECORDS, random_state=0).reset_index(drop=True).assign(weight=1.0)
    exact = siteloads.assess(model, rows, **ONE_HERTZ).table["load"]
    started = time.perf_counter()
    sampled = [by_sampling(model, rows, target) for target in TARGETS]
    sampling = (time.perf_counter() - started) * len(site) / len(rows) / len(TARGETS)
    np.testing.assert_allclose(sampled, exact, rtol=2e-3)
    print(f"Sampling, scaled from {len(rows)} records: {sampling:.0f} s a channel")

    for way, work in WAYS.items():
        later = best_seconds(lambda work=work: work(model, site), 3)
        cpu = best_seconds(lambda work=work: work(model, site), 2, time.process_time)
        first = subprocess.check_output([sys.executable, "-m", __spec__.name, path, way], text=True)
        ratio = sampling * (1 if way.startswith("One") else len(TARGETS)) / later
        print(f"{way}: {later:.2f} s ({cpu:.2f} s of CPU), at first {first} s; {ratio:.0f} times")
    wide = surrogate(width=WIDEST)
    seconds = best_seconds(lambda: siteloads.assess(wide, site), 3)
    print(f"assess, with networks {WIDEST} wide: {seconds:.2f} s")


def as_a_command(path):
    records().round(2).to_csv(path.with_name("synthetic.csv"))
    command = "-m", "siteloads", "assess", path.name, "synthetic.csv", "--turbulence-class", "C"
    seconds, memory = np.median([process(*command, cwd=path.parent) for _ in range(3)], axis=0)
    print(f"siteloads assess, from CSV to the report: {seconds:.1f} s, {memory:.1f} GB")


def main():
    with tempfile.TemporaryDirectory() as folder:
        model, path = surrogate(), Path(folder) / "model.zip"
        siteloads.save_surrogate(model, path)
        in_python(model, path)
        as_a_command(path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    first_call(*sys.argv[1:]) if sys.argv[1:] else main()
