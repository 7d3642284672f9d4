"""The usual sizes and ten times as much, of cases and of site-years.

python -m tests.benchmarks.ten_times [cases] [sites]

The cases are links to the reference OpenFAST files, so that they are read and counted for real.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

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


def main():
    parts = {"cases": cases, "sites": sites}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Workspace(Path(folder)))


if __name__ == "__main__":
    main()
