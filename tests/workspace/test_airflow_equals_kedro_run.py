"""The generated DAGs under `airflow dags test`, started far from the workspace."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import chdir
from importlib.util import find_spec

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from siteloads.datasets.results import TableDataset
from siteloads.datasets.stored import StoredDataset
from siteloads.formats.synthetic_climates import read_climate
from siteloads.pipeline_registry import ROUTES, register_pipelines
from siteloads.site.synthetic import synthetic_records
from siteloads.workspace.commands import main
from tests.workspaces import Workspace

pytestmark = pytest.mark.skipif(
    not (find_spec("airflow") and find_spec("kedro_airflow")), reason="needs the extra `airflow`"
)

DESCRIBE = """
import json, runpy, sys
dags = [runpy.run_path(path)["dag"] for path in sys.argv[1:]]
rows = [[d.dag_id, d.schedule, d.max_active_runs, d.catchup, sorted(d.task_ids)] for d in dags]
print(json.dumps(rows))
"""


def write_dags(workspace, folder, *options):
    with chdir(workspace.path):
        return CliRunner().invoke(main, ["dags", str(folder), *options], catch_exceptions=False)


class Airflow:
    def __init__(self, home):
        self.home, self.dags = home, home / "dags"
        self._environment = os.environ | {
            "AIRFLOW_HOME": str(home),
            "AIRFLOW__CORE__DAGS_FOLDER": str(self.dags),
            "AIRFLOW__CORE__HOSTNAME_CALLABLE": "socket.gethostname",
            "AIRFLOW__CORE__LOAD_EXAMPLES": "False",
            "AIRFLOW__API__HOST": "127.0.0.1",
        }

    def python(self, *arguments):
        ended = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.home,
            env=self._environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert ended.returncode == 0, ended.stdout[-6000:] + ended.stderr[-3000:]
        return ended.stdout

    def __call__(self, *arguments):
        return self.python("-m", "airflow", *arguments)


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    made = Airflow(tmp_path_factory.mktemp("airflow"))
    made("db", "migrate")
    return made


@pytest.fixture(scope="module")
def scheduled(airflow, tmp_path_factory):
    """A workspace in which Airflow has run the study `test`."""
    workspace = Workspace(tmp_path_factory.mktemp("scheduled") / "Ann's R&D")
    assert write_dags(workspace, airflow.dags, "--env=test", "--retries=0").exit_code == 0
    airflow("dags", "test", "siteloads_test")
    return workspace


def assert_same_results(first, second, route):
    catalogs = first.catalog("test"), second.catalog("test")
    compared = set()
    for name in register_pipelines()[route].all_outputs():
        ours, theirs = (catalog[name] for catalog in catalogs)
        assert isinstance(ours, StoredDataset) and ours.exists() == theirs.exists()
        if ours.exists():
            assert ours.record()["fingerprint"] == theirs.record()["fingerprint"], name
        if isinstance(ours, TableDataset):
            pd.testing.assert_frame_equal(ours.load(), theirs.load(), check_exact=True)
            compared.add(name)
    assert "lifetime_loads" in compared and first.published("test", "report.html").is_file()


def test_the_whole_study_equals_kedro_run(scheduled, demo):
    assert_same_results(scheduled, demo, "__default__")


@pytest.mark.long
def test_new_records_are_assessed_without_retraining(airflow, scheduled, tmp_path):
    records = synthetic_records(read_climate("north_sea"), 3, seed=5)
    file = tmp_path / "records.csv"
    records[: len(records) // 2].to_csv(file)
    stated = scheduled.path / "conf" / "test" / "parameters.yml"
    study = yaml.safe_load(stated.read_text(encoding="utf-8"))
    study["sites"]["buoy"] = {"records": str(file), "turbulence_class": "C"}
    scheduled.study("test", study)
    scheduled.run("test", "assess_sites")
    before, model = (
        scheduled.load("test", "lifetime_loads"),
        scheduled.catalog("test")["surrogate"].path(),
    )

    records.to_csv(file)
    by_hand = Workspace(shutil.copytree(scheduled.path, tmp_path / "by_hand"))
    by_hand.run("test", "assess_sites")
    airflow("dags", "test", "siteloads_test_sites")
    assert_same_results(scheduled, by_hand, "assess_sites")
    assert not before.equals(scheduled.load("test", "lifetime_loads"))
    assert scheduled.catalog("test")["surrogate"].path() == model


def test_each_dag_has_its_id_its_route_and_one_run_at_a_time(workspace, tmp_path):
    write_dags(workspace, tmp_path / "dags", "--env=oc3_openfast", "--schedule=0 3 * * 1")
    files = [tmp_path / "dags" / f"siteloads_oc3_openfast{end}.py" for end in ("", "_sites")]
    described = Airflow(tmp_path).python("-c", DESCRIBE, *map(str, files)).splitlines()[-1]
    assert json.loads(described) == [
        ["siteloads_oc3_openfast", None, 1, False, sorted(ROUTES["from_table"])],
        ["siteloads_oc3_openfast_sites", "0 3 * * 1", 1, False, sorted(ROUTES["assess_sites"])],
    ]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--schedule=daily", "is no schedule"),
        ("--route=from_tabel", "Did you mean 'from_table'"),
        ("--name=../up", "no name for a DAG"),
        ("--env=tset", "There is no study"),
        ("--name=mine", "no DAG of ours"),
    ],
)
def test_bad_options_write_nothing(workspace, tmp_path, option, message):
    (tmp_path / "dags").mkdir()
    (tmp_path / "dags" / "mine_sites.py").write_text("# mine", encoding="utf-8")
    result = write_dags(workspace, tmp_path / "dags", option)
    assert result.exit_code == 1 and message in result.output
    assert [path.read_bytes() for path in (tmp_path / "dags").iterdir()] == [b"# mine"]
