"""The graph itself, and how kedro-viz shows it."""

import json
import shutil

import pytest

from siteloads.pipeline_registry import PIPELINES, register_pipelines
from siteloads.study.model import Study
from tests.workspaces import Workspace

LAYERS = ["raw", "intermediate", "primary", "model_input", "models", "model_output", "reporting"]


@pytest.fixture(scope="module")
def nodes():
    registry = register_pipelines()
    return [node for name in PIPELINES for node in registry[name].nodes]


def test_every_dataset_and_parameter_is_used_and_nothing_lives_in_memory(nodes, workspace):
    used = {name for node in nodes for name in (*node.inputs, *node.outputs)}
    declared = set(workspace.catalog("base").config_resolver.config)
    sections = Study.model_fields.keys() - {"turbine", "seed"}  # a dataset, and part of others
    assert used == declared | {f"params:{section}" for section in sections}


def test_data_flows_down_the_layers(nodes, workspace):
    entries = workspace.catalog("base").config_resolver.config
    layer = {
        n: LAYERS.index(entry["metadata"]["kedro-viz"]["layer"]) for n, entry in entries.items()
    }
    for node in nodes:
        sources = [layer[name] for name in node.inputs if name in layer]
        assert max(sources, default=0) <= min(layer[name] for name in node.outputs), node.name


def test_a_workspaces_own_entries_replace_the_packages_one_by_one(workspace):
    def place(folder, *names):
        entry = "{}: {{type: pandas.CSVDataset, filepath: '{}_${{study:name}}.csv'}}\n"
        text = "".join(entry.format(name, folder) for name in names)
        (workspace.path / "conf" / folder / "catalog.yml").write_text(text, encoding="utf-8")

    packaged = workspace.catalog("test").config_resolver.config
    place("base", "load_table", "suspect_runs")
    place("test", "suspect_runs", "mine")
    entries = workspace.catalog("test").config_resolver.config
    own = {"load_table": "base", "suspect_runs": "test", "mine": "test"}
    for name, folder in own.items():
        path = (workspace.path / f"{folder}_test.csv").as_posix()
        assert entries[name] == {"type": "pandas.CSVDataset", "filepath": path}
    assert all(entries[name] == entry for name, entry in packaged.items() if name not in own)


def test_every_shipped_study_has_valid_parameters(workspace):
    studies = [path.parent.name for path in workspace.path.glob("conf/*/parameters.yml")]
    assert {"base", "test", "published", "oc3_openfast"} <= set(studies)
    for study in studies:
        assert workspace.catalog(study).load("params:features")


def test_kedro_viz_shows_the_layers_and_previews(demo, tmp_path):
    copy = Workspace(shutil.copytree(demo.path, tmp_path / "copy"))
    for results in copy.path.glob("data/*/test"):
        results.rename(results.with_name("base"))
    built = copy.kedro("viz", "build", "--include-previews")
    assert built.returncode == 0, built.stdout + built.stderr
    api = copy.path / "build" / "api"
    graph = json.loads((api / "main").read_text(encoding="utf-8"))
    assert set(graph["layers"]) == set(LAYERS)
    assert (graph["layers"][0], graph["layers"][-1]) == ("raw", "reporting")
    by_name = {node["name"]: node for node in graph["nodes"]}
    assert by_name["surrogate"]["layer"] == "models"
    edge = {"source": by_name["load_table"]["id"], "target": by_name["train_surrogate"]["id"]}
    assert edge in graph["edges"]
    for name, column in (("load_table", "tower_base_fa_del"), ("site_conditions", "hs")):
        details = json.loads((api / "nodes" / by_name[name]["id"]).read_text(encoding="utf-8"))
        assert column in details["preview"]["columns"] and details["preview"]["data"]
