"""The quick part of tests/kills.py, which the release check runs on every pipeline."""

import pytest

from siteloads import InputError
from siteloads.datasets.stored import StoredDataset
from siteloads.pipeline_registry import PIPELINES, register_pipelines
from tests.kills import check_kills, check_next_run, remains
from tests.pipelines.campaigns import TABLE
from tests.workspaces import Workspace

WELD = {"sn_curve": {"m": 3.5, "log_a": 13}, "section": {"diameter": 6.5, "thickness": 0.027}}
STUDY = TABLE | {
    "channels": ["tower_base_fa"],
    "surrogate": {"method": "response_surface"},
    "lifetime": {"details": {"tower_base_fa": WELD}, "next_cases": 0},
}


@pytest.fixture
def trained(workspace):
    workspace.study("own", STUDY)
    workspace.run("own", "table_ingest", "surrogate_training", "metocean")
    return workspace


def test_every_pipeline_stores_its_results_as_versions_that_appear_whole(workspace):
    catalog, registered = workspace.catalog("test"), register_pipelines()
    written = {name for one in PIPELINES for name in registered[one].all_outputs()}
    assert written == {name for one in registered.values() for name in one.all_outputs()}
    assert all(isinstance(catalog[name], StoredDataset) for name in written)


def test_no_kill_leaves_a_mixture_of_two_runs(trained, tmp_path):
    trained.run("own", "lifetime_assessment", "reporting")
    shorter = {"lifetime": {"years": 20}}
    for pipeline in ("lifetime_assessment", "reporting"):
        killed, _ = check_kills(trained, "own", pipeline, tmp_path / pipeline, shorter)
    check_next_run(killed, trained, "own", "reporting", shorter)


def test_a_report_is_not_made_without_the_details_that_a_kill_lost(trained, tmp_path):
    found = remains(trained, "own", "lifetime_assessment", tmp_path / "left")
    lost = [left for left in found if not any(left.glob("data/*/own/detail_fatigue*/2*"))]
    with pytest.raises(InputError, match=r"no detail_fatigue.*cut off.*lifetime_assessment` again"):
        Workspace(lost[-1]).run("own", "reporting")
