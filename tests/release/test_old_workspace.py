"""A workspace of release 0.1.0, with the catalog that it copied and the results that it stored."""

import pandas as pd
import pytest
from kedro.pipeline import Pipeline

from siteloads.datasets.provenance import ProvenanceHooks
from tests.release.answers import assert_as_released, recorded
from tests.release.old_workspace import RUNS, campaign_answers, lifetime_answers, unpack
from tests.workspaces import Workspace


class OldWorkspace(Workspace):
    def __init__(self, path):
        self.path = unpack(path)

    def results(self, study):
        """Each dataset that has a stored version."""
        found = {}
        catalog = self.catalog(study)
        for name in recorded("names")["catalog"]:
            if hasattr(catalog[name], "folder") and catalog[name].exists():
                found[name] = catalog[name]
        return found


@pytest.fixture
def old(tmp_path):
    return OldWorkspace(tmp_path)


def test_every_stored_result_opens(old):
    opened = set()
    for study in RUNS:
        for name, dataset in old.results(study).items():
            result = dataset.load()
            if isinstance(result, pd.DataFrame):
                stored = pd.read_parquet(dataset.path())
                pd.testing.assert_frame_equal(result, stored)
                assert result.attrs == stored.attrs
            elif isinstance(result, dict):
                assert all(
                    (part() if callable(part) else part) is not None for part in result.values()
                )
            opened.add(name)
    assert {made.partition(": ")[2] for made in recorded("names")["datasets"]} <= opened


def test_every_study_that_it_copied_is_still_valid(old):
    for path in old.path.glob("conf/*/parameters.yml"):
        assert old.catalog(path.parent.name).load("params:features")


@pytest.mark.parametrize("study", RUNS)
def test_no_stored_result_is_out_of_date(old, study):
    hooks = ProvenanceHooks()
    hooks.before_pipeline_run({"env": study}, Pipeline([]), old.catalog(study))
    problems = [hooks._problem(name, dataset) for name, dataset in old.results(study).items()]
    assert [problem for problem in problems if problem] == []


@pytest.mark.parametrize("study", ["kept", "tabled"])
def test_sites_are_assessed_from_the_stored_surrogate(old, study, capsys):
    old.run(study, "assess_sites")
    assert len(old.catalog(study)["lifetime_loads"].list_versions()) == 2
    assert "Not used" not in capsys.readouterr().out
    loads = lifetime_answers(old.load(study, "lifetime_loads"))
    assert_as_released(f"workspace/{study}/lifetime_loads", loads)
    assert old.published(study, "report.html").stat().st_size


@pytest.mark.parametrize("study", RUNS)
def test_the_whole_route_runs_again(old, study):
    # A network would take most of this file's time, and is trained in other tests.
    quick = {"surrogate": {"method": "pce", "options": None}} if study == "kept" else None
    old.run(study, RUNS[study].split(",")[0], params=quick)
    table = campaign_answers(old.load(study, "load_table"))
    assert_as_released(f"workspace/{study}/load_table", table)
    result = "weighted_loads" if study == "listed" else "lifetime_loads"
    assert len(old.catalog(study)[result].list_versions()) == 2
    if not quick:
        assert_as_released(f"workspace/{study}/{result}", lifetime_answers(old.load(study, result)))
