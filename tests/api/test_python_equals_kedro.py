"""From OpenFAST's files and a hindcast to a report, by a script, a command and the pipelines."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from siteloads.workspace.commands import main
from tests.workspaces import Workspace

CHANNELS = {"tower_base_fa": {"also_m": [5]}, "blade_root_flap": {}, "fairlead_tension": {}}
OPTIONS = {"members": 2, "width": 8, "epochs": 100}
DETAILS = {
    "tower_base_fa": {
        "section": {"diameter": 6.5, "thickness": 0.027},
        "sn_curve": {"m": 3.5, "log_a": 13.141},
    },
    "weld": {
        "channel": "tower_base_fa",
        "section": {"diameter": 6.5, "thickness": 0.06},
        "sn_curve": "dnv_air_D",
    },
}
SCRIPT = """
import json, sys
import siteloads

runs, hindcast, channels, options, details = json.loads(sys.argv[1])
table = siteloads.tabulate_runs(f"{runs}/cases.csv", runs, channels, discard_before=100)
model = siteloads.fit_surrogate(table, options=options)
scores = siteloads.validate(model, table, folds=2)
site = siteloads.site_conditions(hindcast, 90, 4, 25, turbulence_class="C")
result = siteloads.assess(model, {"nora10": site}, years=20, validation=scores, details=details)
result.write_report("report.html")

siteloads.save_surrogate(model, "model.zip")
result.table.to_parquet("loads.parquet")
result.drivers.to_parquet("drivers.parquet")
result.details.to_parquet("details.parquet")
result.reliability.to_parquet("by_year.parquet")
scores.table.to_parquet("scores.parquet")
print(json.dumps(sorted({name.partition(".")[0] for name in sys.modules})))
"""


@pytest.fixture(scope="module")
def inputs(shared_data):
    return str(shared_data / "oc3_openfast" / "runs"), str(shared_data / "metocean" / "nora10")


@pytest.fixture(scope="module")
def script(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("script")
    command = [sys.executable, "-c", SCRIPT, json.dumps([*inputs, CHANNELS, OPTIONS, DETAILS])]
    ended = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert ended.returncode == 0, ended.stderr
    return folder, set(json.loads(ended.stdout.splitlines()[-1]))


def test_the_script_needs_no_framework_and_writes_the_whole_report(script):
    folder, imported = script
    assert "numba" in imported
    assert not imported & {"jax", "kedro", "great_expectations", "omegaconf"}
    page = (folder / "report.html").read_text("utf-8")
    assert "In 2 folds" in page and "Damage drivers" in page and "no validation" not in page
    assert "DNVGL-RP-C203 (2016) D in air" in page and "JCSS Probabilistic Model Code" in page


def test_the_pipelines_give_the_scripts_numbers(script, inputs, tmp_path):
    (runs, hindcast), folder, workspace = inputs, script[0], Workspace(tmp_path)
    features = ["wind_speed", "shear_exponent", "turbulence_intensity", "hs", "tp"]  # as listed
    study = {
        "turbine": {"hub_height": 90, "cut_in": 4, "cut_out": 25},
        "campaign": {"cases": f"{runs}/cases.csv", "outputs": runs, "discard_before": 100},
        "features": [*features, "wave_misalignment", "yaw_misalignment"],
        "channels": CHANNELS,
        "surrogate": {"options": OPTIONS},
        "validation": {"folds": 2},
        "sites": {"nora10": {"records": hindcast, "turbulence_class": "C"}},
        "lifetime": {"years": 20, "details": DETAILS},
    }
    workspace.study("same", study)
    workspace.run("same", "from_outputs")
    stored = {"loads": "lifetime_loads", "drivers": "damage_drivers", "scores": "validation_scores"}
    stored |= {"details": "detail_fatigue", "by_year": "detail_reliability"}
    for file, dataset in stored.items():
        ours = pd.read_parquet(folder / f"{file}.parquet").drop(columns="turbine", errors="ignore")
        pd.testing.assert_frame_equal(ours, workspace.load("same", dataset), rtol=1e-9)
    assert np.isfinite(workspace.load("same", "lifetime_loads")["life_years"][0])


def test_the_command_gives_the_scripts_loads(script, inputs):
    folder, flags = (
        script[0],
        ["--turbine", "90", "4", "25", "--turbulence-class", "C", "--years", "20"],
    )
    arguments = [str(folder / "model.zip"), inputs[1], "-o", str(folder / "command.html"), *flags]
    ended = CliRunner().invoke(main, ["assess", *arguments])
    assert ended.exit_code == 0, ended.output
    page = (folder / "command.html").read_text("utf-8")
    for load in pd.read_parquet(folder / "loads.parquet")["load"]:
        assert f">{float(f'{load:.4g}'):,g}" in page
