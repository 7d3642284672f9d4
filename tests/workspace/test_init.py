"""`siteloads init`."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import weio
import yaml
from click.testing import CliRunner

import siteloads
from siteloads.workspace.commands import main
from tests.workspaces import Workspace

PROJECT = Path(__file__).resolve().parents[2]


def init(*arguments):
    return CliRunner().invoke(main, ["init", *map(str, arguments)])


def test_a_workspace_has_the_projects_own_configuration_and_no_telemetry(tmp_path):
    assert init(tmp_path / "new").exit_code == 0
    for name in ("conf/logging.yml", "conf/base/parameters.yml", ".telemetry"):
        assert (tmp_path / "new" / name).read_bytes() == (PROJECT / name).read_bytes()
    assert [path.name for path in (tmp_path / "new" / "conf" / "local").iterdir()] == [".gitkeep"]
    assert not list(tmp_path.rglob("catalog*"))


def test_no_file_is_ever_overwritten(tmp_path):
    (tmp_path / "pyproject.toml").write_text("theirs", encoding="utf-8")
    refused = init(tmp_path)
    assert refused.exit_code == 1 and "Nothing was written" in refused.output
    assert [path.name for path in tmp_path.iterdir()] == ["pyproject.toml"]

    init(tmp_path / "new")
    edited = tmp_path / "new" / "conf" / "base" / "parameters.yml"
    edited.write_text("mine", encoding="utf-8")
    assert init(tmp_path / "new").exit_code == 0 and edited.read_text("utf-8") == "mine"


def test_a_study_from_a_table_says_what_is_left_to_fill_in(tmp_path):
    table = PROJECT / "data" / "01_raw" / "oc3_openfast" / "loads.csv"
    assert "Fill in turbine, sites" in init(tmp_path, "--table", table).output
    workspace = Workspace(tmp_path)
    workspace.run("my_study", "table_ingest")
    assert len(workspace.load("my_study", "load_table").attrs["exponents"]) == 7
    assert init(tmp_path, "--table", table).exit_code == 1


def test_a_study_from_output_files_runs_as_it_is(tmp_path, shared_data):
    made = init(
        *(tmp_path, "--outputs", shared_data / "oc3_openfast" / "runs", "--discard-before", 100),
        *("--turbine", 90, 4, 25, "--study", "spar"),
        *("--site", shared_data / "metocean" / "nora3_csv", "--turbulence-class", "C"),
    )
    assert "Fill in" not in made.output and "--env spar --pipelines from_outputs" in made.output
    stated = yaml.safe_load((tmp_path / "conf" / "spar" / "parameters.yml").read_text("utf-8"))
    assert len(stated["features"]) == len(stated["channels"]) == 7
    workspace = Workspace(tmp_path)
    workspace.run("spar", "simulation_ingest", "metocean")
    assert set(workspace.load("spar", "run_manifest")["status"]) == {"ok"}


def test_a_condition_that_never_varies_is_no_feature_of_a_first_study(tmp_path):
    rows = {"wind_speed": [5, 9], "yaw_misalignment": 0, "tower_base_fa_del": [1e4, 2e4]}
    pd.DataFrame(rows).to_csv(tmp_path / "loads.csv", index=False)
    init(tmp_path, "--table", tmp_path / "loads.csv")
    stated = yaml.safe_load((tmp_path / "conf/my_study/parameters.yml").read_text("utf-8"))
    assert stated["features"] == ["wind_speed"]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_independent_reader_finds_the_simulated_loads_in_a_practice_run(practice):
    case = pd.read_csv(practice / "runs" / "cases.csv").head(1)
    run = weio.read(str(practice / "runs" / f"{case['case_id'][0]}.outb")).toDataFrame()
    case = case.assign(shear_exponent=0.14, yaw_misalignment=0)
    simulated = siteloads.simulate(case, channels=["tower_base_fa"], duration=700, time_step=0.1)
    assert run["Time_[s]"].diff().max() == pytest.approx(0.1)
    # The file rounds to 16 bits.
    assert run["TwrBsMyt_[kN-m]"].max() == pytest.approx(simulated["tower_base_fa_max"][0], 1e-4)


def test_made_up_files_are_never_put_among_a_users_runs(tmp_path):
    (tmp_path / "runs").mkdir()
    refused = init(tmp_path, "--examples")
    assert refused.exit_code == 1 and "Nothing was written" in refused.output
    assert [path.name for path in tmp_path.rglob("*")] == ["runs"]


def test_a_workspace_shows_the_warnings_of_dask_but_not_its_chatter(workspace):
    pytest.importorskip("distributed")
    script = (
        "import logging, kedro.framework.project, distributed;"
        "log = logging.getLogger('distributed.worker'); log.info('started'); log.warning('died')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=workspace.path, capture_output=True, encoding="utf-8"
    )
    assert "died" in done.stderr and "started" not in done.stdout + done.stderr
