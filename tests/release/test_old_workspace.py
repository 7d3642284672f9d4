"""A workspace of release 0.1.0, with the catalog that it copied and the results that it stored."""

from pathlib import Path

import pandas as pd
import pytest
from kedro.pipeline import Pipeline

from siteloads.datasets.provenance import ProvenanceHooks
from siteloads.datasets.stored import StoredDataset
from siteloads.settings import CONFIG_LOADER_ARGS
from siteloads.study.config_loader import StudyConfigLoader
from siteloads.workspace.create import workspace_files, write_new
from tests.release.answers import assert_as_released, recorded
from tests.release.old_workspace import RUNS, campaign_answers, lifetime_answers, unpack
from tests.workspaces import Workspace


class OldWorkspace(Workspace):
    def __init__(self, path):
        self.path = unpack(path)


def results(catalog):
    """Each dataset that has a stored version."""
    datasets = {name: catalog[name] for name in recorded("names")["catalog"]}
    return {name: x for name, x in datasets.items() if isinstance(x, StoredDataset) and x.exists()}


@pytest.fixture
def old(tmp_path):
    return OldWorkspace(tmp_path)


def test_every_stored_result_opens(old):
    opened = set()
    for study in RUNS:
        for name, dataset in results(old.catalog(study)).items():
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
    conf = old.path / "conf"
    for path in conf.glob("*/parameters.yml"):
        loader = StudyConfigLoader(conf, path.parent.name, **CONFIG_LOADER_ARGS)
        assert loader["parameters"]["features"]


def test_its_demo_is_still_shipped_as_the_spars_study(old, workspace):
    assert workspace.load("oc3_spar", "parameters") == old.load("base", "parameters")


def test_the_studies_that_built_on_its_demo_are_what_they_were(old, workspace):
    for study in ("test", "published", "anchor", "semi_moorings"):
        assert workspace.load(study, "parameters") == old.load(study, "parameters")


def test_studies_that_init_adds_take_nothing_from_its_demo(old, workspace):
    added = [Path(name) for name in write_new(old.path, workspace_files())]
    studies = [path.parent.name for path in added if path.name == "parameters.yml"]
    assert {"farm", "oc3_spar"} <= set(studies)
    for study in studies:
        assert old.load(study, "parameters") == workspace.load(study, "parameters")


def test_its_catalog_says_what_the_packages_does_and_can_be_deleted(old):
    copied = old.catalog("kept").config_resolver.config
    for path in old.path.glob("conf/base/catalog*.yml"):
        path.unlink()
    assert old.catalog("kept").config_resolver.config == copied


@pytest.mark.parametrize("study", RUNS)
def test_no_stored_result_is_out_of_date(old, study):
    hooks, catalog = ProvenanceHooks(), old.catalog(study)
    hooks.before_pipeline_run({"env": study}, Pipeline([]), catalog)
    problems = [hooks._problem(name, dataset) for name, dataset in results(catalog).items()]
    assert [problem for problem in problems if problem] == []


@pytest.mark.parametrize("study", ["kept", "tabled"])
@pytest.mark.usefixtures("model_error_in_scatter")
def test_sites_are_assessed_from_the_stored_surrogate(old, study, capsys):
    old.run(study, "assess_sites")
    dataset = old.catalog(study)["lifetime_loads"]
    assert len(dataset.list_versions()) == 2
    assert "Not used" not in capsys.readouterr().out
    assert_as_released(f"workspace/{study}/lifetime_loads", lifetime_answers(dataset.load()))
    assert old.published(study, "report.html").stat().st_size


@pytest.mark.parametrize("study", RUNS)
def test_the_whole_route_runs_again(old, study):
    # A network would take most of this file's time, and is trained in other tests.
    quick = {"surrogate": {"method": "pce", "options": None}} if study == "kept" else None
    # As the upgrade notes say: the release took line 2, and here line 3 is loaded more.
    params = quick and quick | {"simulation": {"mooring_line": 2}}
    old.run(study, RUNS[study].split(",")[0], params=params)
    catalog = old.catalog(study)
    table = campaign_answers(catalog.load("load_table"))
    assert_as_released(f"workspace/{study}/load_table", table)
    result = "weighted_loads" if study == "listed" else "lifetime_loads"
    assert len(catalog[result].list_versions()) == 2
    if not quick:
        assert_as_released(f"workspace/{study}/{result}", lifetime_answers(catalog.load(result)))
