"""25 years of hourly records and four channels with intervals, beside the paper's 500 draws.

python -m tests.benchmarks.lifetime_speed
"""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import siteloads
from siteloads.formats.synthetic_climates import read_climate
from siteloads.site.synthetic import synthetic_records
from tests.benchmarks.timing import best_seconds, process
from tests.pipelines.campaigns import OC3, TABLE

TARGETS = ["tower_base_fa_del", "tower_top_fa_del", "blade_root_flap_del", "blade_root_edge_del"]
TURBINE = {"hub_height": 90, "cut_in": 4, "cut_out": 25}
DRAWS_AN_HOUR = 6 * 500
SAMPLED_RECORDS = 2000
ONE_HERTZ = {"years": 1, "n_eq": 365.25 * 86400}


def by_sampling(model, rows, target):
    m = model.exponents[target]
    draws = model.predict(rows, target).sample(DRAWS_AN_HOUR, seed=0)
    return np.mean(np.maximum(draws, 0) ** m) ** (1 / m)


def in_python(model, site):
    together = best_seconds(lambda: siteloads.assess(model, site), 3)
    apart = best_seconds(lambda: [siteloads.lifetime_load(model, site, t) for t in TARGETS], 2)
    print(f"assess: {together:.2f} s. Four calls of lifetime_load: {apart:.2f} s")

    rows = site.sample(SAMPLED_RECORDS, random_state=0).reset_index(drop=True).assign(weight=1.0)
    started = time.perf_counter()
    sampled = [by_sampling(model, rows, target) for target in TARGETS]
    seconds = (time.perf_counter() - started) * len(site) / len(rows)
    exact = siteloads.assess(model, rows, **ONE_HERTZ).table["load"]
    np.testing.assert_allclose(sampled, exact, rtol=2e-3)
    print(f"Sampling, from {len(rows)} records: {seconds:.0f} s, {seconds / together:.0f} times")


def as_a_command(model, folder):
    siteloads.save_surrogate(model, folder / "model.zip")
    records = synthetic_records(read_climate("north_sea"), 25, seed=0).round(2)
    records.to_csv(folder / "synthetic.csv")
    records.to_parquet(folder / "synthetic.parquet")
    for name in ("synthetic.csv", "synthetic.parquet"):
        command = "-m", "siteloads", "assess", "model.zip", name, "--turbulence-class", "C"
        seconds, memory = np.array([process(*command, cwd=folder) for _ in range(5)]).T
        print(
            f"siteloads assess, {name}: {np.median(seconds):.2f} s ({seconds.min():.2f} to "
            f"{seconds.max():.2f}), {memory.max():.2f} GB"
        )


def main():
    warnings.simplefilter("ignore", UserWarning)
    table = siteloads.read_table(Path(__file__).parents[2] / TABLE["table"]["path"])
    train = table[table["role"] == "train"]
    model = siteloads.fit_surrogate(train, OC3["features"], TARGETS, turbine=TURBINE)
    stated = {"synthetic": {"climate": "north_sea"}, "turbulence_class": "C", **TURBINE}
    # As operating, so that every record is predicted.
    in_python(model, siteloads.site_conditions(**stated).assign(state="operating"))
    with tempfile.TemporaryDirectory() as folder:
        as_a_command(model, Path(folder))


if __name__ == "__main__":
    main()
