"""Drive operating and idling cases through a real OpenFAST, and check what it simulated.

    python -m tests.tools.openfast_check PROGRAMS DECK TURBSIM_INPUT [--controller LIBRARY]
        [--initial-conditions CSV] [--set Module.Key=VALUE ...] [--workspace DIR]

PROGRAMS is the folder of `openfast` and `turbsim`. DECK is an offshore turbine's, for that
version, and looks the same from every 120 degrees. Run it for each version before a release.

The four cases take about 2.5 CPU minutes. They were run on the IEA 15 MW with ROSCO 2.10.6 and
`--set HydroDyn.DiffQTF=0`: operating at 16 m/s and idling at 30 m/s, each also turned by 120 deg,
for 40 s after 10 s of start-up. Turning changes the DELs by up to 0.9 % fore-aft, 3.6 % side-side
and 0.3 % flapwise.
"""

import argparse
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from siteloads import read_run
from siteloads.formats.openfast_deck import read_deck
from tests.workspaces import Workspace

START, COUNTED = 10, 40  # s
CHANNELS = ["tower_base_fa", "tower_base_ss", "blade_root_flap"]
CASES = pd.DataFrame(
    [
        ("operating", "operating", 16.0, 2.0, 7.5, 0.0),
        ("operating_turned", "operating", 16.0, 2.0, 7.5, 120.0),
        ("idling", "idling", 30.0, 4.0, 10.0, 0.0),
        ("idling_turned", "idling", 30.0, 4.0, 10.0, -120.0),
    ],
    columns=["case_id", "state", "wind_speed", "hs", "tp", "wind_heading"],
).assign(turbulence_intensity=10.0, wave_misalignment=20.0, wind_seed=1, wave_seed=2)


def study(given):
    # Wind and sea have the period of the counted time and fixed amplitudes, so that their
    # statistics have no sampling scatter, and the limits can be tight.
    inputs = defaultdict(dict, OpenFAST={"TMax": START + COUNTED})
    inputs["TurbSim"] = {"AnalysisTime": COUNTED, "UsableTime": '"ALL"'}
    sea = read_deck(given.deck, given.turbsim_input).waves
    inputs[sea] = {"WaveTMax": COUNTED, "WaveNDAmp": False}
    for setting in given.set:
        key, value = setting.split("=")
        module, key = key.split(".")
        inputs[module][key] = yaml.safe_load(value)
    paths = {
        "executable": given.programs / "openfast",
        "turbsim": given.programs / "turbsim",
        **{
            n: vars(given)[n] for n in ("deck", "turbsim_input", "controller", "initial_conditions")
        },
    }
    openfast = {name: str(path.absolute()) for name, path in paths.items() if path}
    return {
        "features": ["wind_speed", "hs", "wind_heading"],
        "channels": CHANNELS,
        "campaign": {"cases": "cases.csv", "discard_before": START, "max_failed_share": 0},
        "runner": {"folder": "runs", "retries": 0, "openfast": openfast | {"inputs": dict(inputs)}},
        "execution": {"workers": 1},
    }


def measures(case, loads):
    """Name, value and limits, from the output file and not by the product's own comparison."""
    run = read_run(case.file).sel(time=slice(START, None))
    wind = complex(run["WindHubVelX"].mean(), run["WindHubVelY"].mean())
    yield "seconds", float(np.ptp(run["time"].values)), COUNTED - 0.1, COUNTED + 0.1
    # The hub moves, and may lie between the points of the grid.
    yield "mean wind / case", abs(wind) / case.wind_speed, 0.98, 1.02
    yield "heading - case, deg", np.angle(wind, deg=True) - case.wind_heading, -1, 1
    # Cut-offs take a little, and a short period samples the spectrum coarsely.
    yield "Hs / case", 4 * float(run["Wave1Elev"].std()) / case.hs, 0.95, 1.05
    pitch, rpm = ((89, 91), (-1, 1)) if case.state == "idling" else ((5, 25), (4, 15))
    yield "pitch, deg", float(run["BldPitch1"].mean()), *pitch
    yield "rotor speed, rpm", float(run["RotSpeed"].mean()), *rpm
    # By symmetry, but for the hull's panels and the initial transient.
    for column in (f"{name}_del" for name in CHANNELS if case.wind_heading):
        yield (
            f"{column} / unturned",
            loads[column][case.case_id] / loads[column][case.state],
            0.95,
            1.05,
        )


def check(workspace, given):
    CASES.to_csv(workspace.path / "cases.csv", index=False)
    workspace.study("real", study(given))
    workspace.run("real", "simulation", "simulation_ingest", "fatigue_postprocessing")
    loads = workspace.load("real", "load_table")
    faults = [note for note in loads.attrs["notes"] if "could not be checked" in note]
    loads = loads.set_index("case_id")
    print(loads[[f"{name}_del" for name in CHANNELS]].round())
    for case in workspace.load("real", "simulated_cases").itertuples():
        for name, value, low, high in measures(case, loads):
            print(line := f"{case.case_id:17}{name:31}{value:8.3f}  ({low:g} to {high:g})")
            faults += [] if low <= value <= high else [line]
    return faults


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("programs", "deck", "turbsim_input", "--controller", "--initial-conditions"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--set", action="append", default=[], metavar="Module.Key=VALUE")
    parser.add_argument("--workspace", type=Path, help="keep the runs here, and resume from them")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        faults = check(Workspace((given.workspace or Path(scratch)).absolute()), given)
    print("FAILED" if faults else "Passed.", *faults, sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
