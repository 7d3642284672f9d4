"""Kills, full disks, two runs at once, changed inputs and pruning, on the real pipelines."""

import errno
import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from click.testing import CliRunner

from siteloads import InputError
from siteloads.datasets import stored
from siteloads.pipeline_registry import register_pipelines
from siteloads.workspace.commands import main
from tests.pipelines.campaigns import SYNTHETIC, TABLE
from tests.workspaces import Workspace

# A study without `cyclic` stores no cycles.
RESULTS = sorted(register_pipelines()["__default__"].all_outputs() - {"run_cycles"})
# Dies as a killed process does, with no clean-up, halfway through writing the file that is named.
KILLED = """
import os, sys
from siteloads.datasets import stored
from kedro.framework.cli import main

def die(path):
    if path.name == last:
        os.truncate(path, path.stat().st_size // 2)
        os._exit(9)

stored.flush_to_disk = die
sys.argv, last = ["kedro", "run", "--env", "test", "--pipelines", sys.argv[1]], sys.argv[2]
main()
"""


@pytest.fixture
def copy(demo, tmp_path):
    """The finished study `test`, in a folder whose name is hard on patterns."""
    return Workspace(shutil.copytree(demo.path, tmp_path / "copy [1]"))


def versions(workspace, study="test"):
    catalog = workspace.catalog(study)
    for name in RESULTS:
        catalog.load(name)
    return {name: catalog.get(name).resolve_load_version() for name in RESULTS}


@pytest.mark.long
def test_a_kill_while_any_stage_writes_leaves_every_result_and_the_next_run_completes(copy):
    before, loads = versions(copy), copy.load("test", "lifetime_loads")
    for pipeline, file in [
        ("simulation_ingest", "run_manifest.parquet"),
        ("metocean", "site_2.parquet"),
        ("surrogate_training", "surrogate.zip"),
        ("lifetime_assessment", "section_loads.parquet"),
        ("reporting", "report.html"),
    ]:
        ended = subprocess.run([sys.executable, "-c", KILLED, pipeline, file], cwd=copy.path)
        assert ended.returncode == 9
        after = versions(copy)
        assert all(after[name] == before[name] for name in ("surrogate", "section_loads", "report"))
    assert len(list(copy.path.glob("data/**/.unfinished-*"))) == 5
    copy.run("test")
    # The same inputs and seeds give the same results.
    pd.testing.assert_frame_equal(copy.load("test", "lifetime_loads"), loads, check_exact=True)


@pytest.mark.parametrize(
    "pipeline",
    [
        "design_of_experiments",
        "simulation",
        "simulation_ingest",
        "fatigue_postprocessing",
        "surrogate_training",
        "validation",
        "metocean",
        "lifetime_assessment",
        "reporting",
    ],
)
def test_a_full_disk_at_any_stage_changes_nothing(copy, monkeypatch, pipeline):
    before, page = versions(copy), copy.published("test", "report.html").read_bytes()

    def full(path):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(stored, "flush_to_disk", full)
    with pytest.raises(InputError, match="Free some disk space"):
        copy.run("test", pipeline)
    assert versions(copy) == before and not list(copy.path.glob("data/**/.unfinished-*"))
    assert copy.published("test", "report.html").read_bytes() == page


def test_two_runs_at_once_each_keep_to_their_own_results(copy):
    def start(number):
        stated = f"lifetime.years={number},sites.synthetic_north_sea.seed={number}"
        command = copy.command("run", "--env", "test", "--pipelines", "assess_sites")
        return subprocess.Popen([*command, "--params", stated], cwd=copy.path)

    assert [process.wait() for process in [start(20), start(30)]] == [0, 0]
    catalog = copy.catalog("test")
    report, found = catalog.get("report"), set()
    for version in report.list_versions(full_path=False)[:2]:
        loads = pd.read_csv(report.folder / version / "lifetime_loads.csv")
        number = round(loads["years"][0])
        assert f"drawn from seed {number}," in (report.folder / version / "report.html").read_text(
            "utf-8"
        )
        found.add(number)
    assert found == {20, 30}
    number = round(pd.read_csv(copy.published("test", "lifetime_loads.csv"))["years"][0])
    assert f"over {number} years" in copy.published("test", "report.html").read_text("utf-8")


def test_a_run_keeps_to_its_own_version_when_a_newer_one_appears(copy):
    ours, theirs = copy.catalog("test"), copy.catalog("test")
    ours.save("site_samples", pd.DataFrame({"run": ["ours"]}))
    theirs.save("site_samples", pd.DataFrame({"run": ["theirs"]}))
    ours.release("site_samples")
    assert ours.load("site_samples")["run"][0] == "ours"


def test_a_changed_table_is_noticed_with_what_to_run_again(workspace):
    workspace.study("own", TABLE)
    workspace.run("own", "from_table")
    path = workspace.path / TABLE["table"]["path"]
    pd.read_csv(path).iloc[1:].to_csv(path, index=False)
    again = "user_load_table changed.*--env own --pipelines table_ingest,surrogate_training`"
    with pytest.raises(InputError, match=again):
        workspace.run("own", "assess_sites")
    path.unlink()  # a table that has been put away contradicts nothing
    workspace.run("own", "assess_sites")


def test_records_that_are_put_away_do_not_hide_a_change_at_another_site(workspace):
    text = "time,wind_speed_90m,hs,tp\n2020-01-01 00:00,9,2,8\n2020-01-01 01:00,10,2,8\n"
    stated = {"turbulence_class": "C", "assume": {"wave_misalignment": 0, "shear_exponent": 0.1}}
    for name in "ab":
        (workspace.path / f"{name}.csv").write_text(text, encoding="utf-8")
    sites = {name: {"records": f"{name}.csv", **stated} for name in "ab"}
    workspace.study("own", TABLE | {"sites": sites, "surrogate": {"method": "nearest"}})
    workspace.run("own", "table_ingest", "surrogate_training", "metocean")
    (workspace.path / "b.csv").unlink()
    workspace.run("own", "lifetime_assessment")
    (workspace.path / "a.csv").write_text(text.replace(",2,", ",2.5,"), encoding="utf-8")
    with pytest.raises(InputError, match="site_sources changed"):
        workspace.run("own", "lifetime_assessment")


def test_changed_parameters_outdate_what_depends_on_them_and_nothing_else(copy):
    with pytest.raises(InputError, match=r"`design` changed.*design_of_experiments,simulation,"):
        copy.run("test", "surrogate_training", params={"design": {"seed": 1}})
    with pytest.raises(InputError, match=r"`sites` changed.*--pipelines metocean`"):
        copy.run("test", "lifetime_assessment", params={"sites": {"synthetic": SYNTHETIC}})
    before = versions(copy)
    copy.run("test", "lifetime_assessment", params={"execution": {"workers": 1}})
    assert versions(copy)["lifetime_loads"] > before["lifetime_loads"]


def test_the_validation_of_another_surrogate_is_not_shown(copy):
    copy.run("test", "surrogate_training", "assess_sites", params={"surrogate": {"seed": 1}})
    page = copy.published("test", "report.html").read_text("utf-8")
    assert "has no validation here" in page and "Each training run is predicted" not in page


def test_a_damaged_or_newer_result_is_refused(copy):
    dataset = copy.catalog("test").get("load_table")
    path, record = dataset.path(), dataset.record()
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(InputError, match=r"load_table\.parquet is missing or damaged"):
        copy.run("test", "surrogate_training")
    newer = json.dumps(record | {"format_version": 99})
    path.with_name(stored.RECORD).write_text(newer, encoding="utf-8")
    with pytest.raises(InputError, match=r"format version 99.*upgrade"):
        copy.run("test", "surrogate_training")


def test_pruning_keeps_what_a_kept_result_was_made_from(copy, monkeypatch):
    first = versions(copy)
    for _ in range(2):
        copy.run("test", "metocean")
    monkeypatch.chdir(copy.path)
    sites = copy.catalog("test").get("site_conditions")
    newest, middle, oldest = sites.list_versions(full_path=False)

    assert middle in CliRunner().invoke(main, ["prune", "--env", "test", "--dry-run"]).output
    assert len(sites.list_versions()) == 3
    assert "Removed 1 versions" in CliRunner().invoke(main, ["prune", "--env", "test"]).output
    assert sites.list_versions(full_path=False) == [newest, oldest]
    assert versions(copy) == first | {"site_conditions": newest}
