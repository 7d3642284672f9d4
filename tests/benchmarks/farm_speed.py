"""The IEA's 74 turbines on 25 years of hourly records, beside the sum over every record.

python -m tests.benchmarks.farm_speed [ten_times]

It needs the reference data and the extra `farm`. Each timing is a process of its own.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import siteloads
from tests.benchmarks.lifetime_speed import north_sea, surrogate
from tests.benchmarks.timing import process
from tests.conftest import SHARED_DATA

PLANT = SHARED_DATA / "farms" / "iea740" / "ROWP_Regular_System.yaml"
CHECKED = 8


def farm_of(copies):
    """The plant with its own thrust curve, several times in two rows."""
    farm = siteloads.read_farm(PLANT)
    column, row = np.divmod(np.repeat(np.arange(copies), len(farm)), 2)
    x, y = np.tile(farm.x, copies) + 19e3 * column, np.tile(farm.y, copies) + 21e3 * row
    return siteloads.Farm(x, y, 198, farm.thrust_coefficient, power=farm.power)


def timed(folder, copies):
    model, farm = siteloads.load_surrogate(folder / "model.zip"), farm_of(copies)
    conditions, started = north_sea(), time.perf_counter()
    result = siteloads.assess(model, conditions, farm=farm)
    text = f"{time.perf_counter() - started:.1f} s"
    (folder / "seconds").write_text(text, encoding="utf-8")
    result.table.to_parquet(folder / "loads.parquet")


def record_by_record(model, loads):
    """The worst turbines and others, each as a site of its own."""
    conditions, farm = north_sea(), farm_of(1)
    result = siteloads.assess(model, conditions, farm=farm, channels=["tower_top_fa"])
    ranked = loads.groupby("turbine")["wake_index"].max().sort_values().index
    errors = []
    for name in ranked[np.linspace(0, len(ranked) - 1, CHECKED).astype(int)]:
        exact, own = (
            siteloads.assess(model, result.conditions(name)).table,
            loads.query("turbine == @name"),
        )
        load = own["load"].to_numpy() / exact["load"]
        width = np.log(own["load_high"] / own["load"]).to_numpy() / np.log(
            exact["load_high"] / exact["load"]
        )
        errors.append([load - 1, load ** exact["m"] - 1, width - 1])
    for name, error in zip(
        ("Load", "Damage", "Interval's width"), np.abs(errors).max(axis=(0, 2)), strict=True
    ):
        print(f"{name}: within {100 * error:.2f} % at {CHECKED} turbines")


def main():
    model = surrogate()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        siteloads.save_surrogate(model, folder / "model.zip")
        for copies in (10, 1) if "ten_times" in sys.argv else (1,):
            _, memory = process("-m", "tests.benchmarks.farm_speed", name, str(copies))
            seconds = (folder / "seconds").read_text(encoding="utf-8")
            print(f"{74 * copies} turbines: {seconds}, {memory:.2f} GB", flush=True)
        record_by_record(model, pd.read_parquet(folder / "loads.parquet"))


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    timed(Path(sys.argv[1]), int(sys.argv[2])) if len(sys.argv) == 3 else main()
