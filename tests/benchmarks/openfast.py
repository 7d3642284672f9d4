"""Three cases in the real OpenFAST, against the DELs that the same deck gave before.

    python -m tests.benchmarks.openfast OPENFAST TURBSIM CONTROLLER [--workspace DIR]

CONTROLLER is the library built from DISCON_OC3Hywind.f90. The deck is in the reference data.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import pandas as pd

from siteloads.core.quantities import CHANNELS
from tests.conftest import SHARED_DATA
from tests.pipelines.campaigns import OC3
from tests.workspaces import Workspace

TARGET = 0.03
CASES = ("case0000", "case0001", "case0003")  # near rated, near cut-out, below rated
MOTIONS = {"RotSpeed": "rpm", "PtfmSurge": "m", "PtfmSway": "m"}


def study(programs, cases):
    deck = SHARED_DATA / "oc3_deck"
    openfast = {
        "deck": str(deck / "case.fst"),
        "turbsim_input": str(deck / "TurbSim.inp"),
        "initial_conditions": str(deck / "initial_conditions.csv"),
        "inputs": {"ElastoDyn": {"PtfmHeave": "-0.022 * PtfmSurge", "TTDspFA": "0.09 * PtfmPitch"}},
        **{name: str(path.absolute()) for name, path in programs.items()},
    }
    motions = {name: {"m": 3, "unit": unit} for name, unit in MOTIONS.items()}
    return {
        **OC3,
        "channels": dict.fromkeys(CHANNELS) | motions,
        "campaign": {"cases": str(cases), "discard_before": 100},
        "runner": {"folder": "data/01_raw/runs", "openfast": openfast, "retries": 0},
        "execution": {"workers": 1},
    }


def compare(workspace, programs):
    runs = SHARED_DATA / "oc3_openfast"
    cases = pd.read_csv(runs / "runs" / "cases.csv", index_col="case_id").loc[list(CASES)]
    cases = cases.assign(state="operating", wind_heading=0.0)
    cases.to_csv(workspace.path / "cases.csv")
    workspace.study("real", study(programs, workspace.path / "cases.csv"))
    workspace.run("real", "simulation", "simulation_ingest", "fatigue_postprocessing")

    found = workspace.load("real", "load_table").set_index("case_id")
    columns = [f"{name}_del" for name in CHANNELS]
    expected = pd.read_csv(runs / "loads.csv", index_col="case_id").loc[list(CASES), columns]
    errors = found.loc[list(CASES), columns] / expected - 1
    print(found[["wind_speed", *(f"{name}_mean" for name in MOTIONS), *columns]].T.round(2))
    print("\nDifference from the reference in %\n", (100 * errors).T.round(3))
    return errors.abs().to_numpy().max()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("executable", "turbsim", "controller"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--workspace", type=Path, help="keep the runs here, and resume from them")
    programs = vars(parser.parse_args())
    kept = programs.pop("workspace")
    with tempfile.TemporaryDirectory() as scratch:
        worst = compare(Workspace((kept or Path(scratch)).absolute()), programs)
    print(f"Largest difference: {100 * worst:.3f} %. Target: {100 * TARGET:g} %.")
    sys.exit(not worst <= TARGET)


if __name__ == "__main__":
    main()
