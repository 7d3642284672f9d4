"""The usual sizes and ten times as much, of cases, of site-years and of a history's records.

python -m tests.benchmarks.ten_times [cases] [sites] [history] [wakes]

The cases are links to the reference OpenFAST files, so that they are read and counted for real.
`wakes` compares 740 turbines with PyWake's sweep over every pair. `farm_speed` times that farm.
"""

import os
import shutil
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import siteloads
from siteloads.site.farm.large import waked_speeds
from siteloads.site.farm.wakes import WAKE_MODELS, _flow, running_thrust, table_speeds
from tests.benchmarks.farm_speed import farm_of
from tests.benchmarks.history import ten_minute_site
from tests.benchmarks.lifetime_speed import TARGETS, surrogate
from tests.benchmarks.timing import process
from tests.conftest import SHARED_DATA
from tests.pipelines.campaigns import OC3, TABLE, from_files
from tests.workspaces import Workspace

RUNS = SHARED_DATA / "oc3_openfast" / "runs"


def run(workspace, label, study, pipelines):
    arguments = "-m", "kedro", "run", "--env", study, "--pipelines", pipelines
    seconds, memory = process(*arguments, cwd=workspace.path)
    print(f"{label}: {seconds:.1f} s, {memory:.2f} GB", flush=True)


def cases(workspace):
    real, copies = pd.read_csv(RUNS / "cases.csv"), shutil.copytree(RUNS, workspace.path / "real")
    for count in (9_000, 90_000):
        folder = workspace.path / f"runs{count}"
        folder.mkdir()
        table = real.iloc[np.arange(count) % len(real)]
        for number, name in enumerate(table["case_id"]):
            os.link(copies / f"{name}.outb", folder / f"run{number}.outb")
        table.assign(case_id=[f"run{n}" for n in range(count)]).to_csv(
            folder / "cases.csv", index=False
        )
        workspace.study(folder.name, from_files(folder))
        run(workspace, f"{count:,} cases", folder.name, "simulation_ingest,fatigue_postprocessing")


def sites(workspace):
    site = {"synthetic": {"climate": "north_sea"}, "turbulence_class": "C"}
    study = TABLE | {"channels": OC3["channels"][:4], "surrogate": {}}
    workspace.study("sites", study)
    workspace.run("sites", "table_ingest", "surrogate_training")
    for count in (1, 10):
        many = {f"synthetic_{seed}": site | {"seed": seed} for seed in range(count)}
        workspace.study("sites", study | {"sites": many})
        run(workspace, f"{25 * count} site-years", "sites", "assess_sites")


def history(workspace):
    siteloads.save_surrogate(surrogate(), workspace.path / "model.zip")
    for copies in (1, 10):
        call = f"from tests.benchmarks.ten_times import *; timed_history({copies})"
        _, memory = process("-c", call, workspace.path)
        print(f"{(workspace.path / 'time').read_text('utf-8')}, {memory:.2f} GB", flush=True)


def timed_history(copies):
    warnings.simplefilter("ignore", UserWarning)
    folder, site = Path(sys.argv[1]), ten_minute_site()
    model = siteloads.load_surrogate(folder / "model.zip")
    columns = {name: np.tile(site[name].to_numpy(), copies) for name in model.features}
    times = pd.date_range("1900", periods=copies * len(site), freq="10min", tz="UTC")
    site = pd.DataFrame(columns, times, copy=False).assign(state="operating")
    wall, cpu = time.perf_counter(), time.process_time()
    siteloads.damage_history(model, site, TARGETS)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    text = f"{len(site):,} records: {wall:.1f} s, {cpu:.1f} s of CPU"
    (folder / "time").write_text(text, encoding="utf-8")


def wakes(_):
    """Above cut-in: at cut-in itself, the faintest trace of a wake stops a turbine in PyWake."""
    farm, speeds, directions = farm_of(10), table_speeds(4, 25), np.array([37, 270])
    ambient, places = 12 * (0.75 + 5.6 / speeds), farm.x + 1j * farm.y
    thrust = partial(running_thrust, farm, speeds=speeds)
    for name in WAKE_MODELS:
        flow, free = _flow(farm, name, speeds, ambient, 119), speeds[1:]
        every = flow(farm.x, farm.y, wd=directions, ws=free, return_simulationResult=False)[0]
        found = waked_speeds(flow, places, directions, free, ambient[1:] / 100, thrust)
        error = 100 * np.abs(found - every) / free
        print(f"{name}: within {error.max():.4f} % of the wind, {error.mean():.5f} % on average")


def main():
    parts = {"cases": cases, "sites": sites, "history": history, "wakes": wakes}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Workspace(Path(folder)))


if __name__ == "__main__":
    main()
