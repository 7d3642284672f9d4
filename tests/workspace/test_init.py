"""`siteloads init`."""

from pathlib import Path

import yaml
from click.testing import CliRunner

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
