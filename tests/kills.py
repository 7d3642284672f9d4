"""What a kill would leave at every instant at which a pipeline changes a file.

    python -m tests.kills

A killed process cleans nothing up, so it leaves the files as they are at that instant. They are
copied just before each one is opened to be written, renamed or removed, and each copy is judged.
Every pipeline of the registry is run, first in an empty study and then over the
results of other inputs. tests/pipelines/test_kills.py is the quick part.
"""

import os
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path

import pandas as pd
from kedro.pipeline import Node, Pipeline

from siteloads import InputError
from siteloads.datasets.provenance import ProvenanceHooks
from siteloads.datasets.published import PublishedDataset
from siteloads.datasets.results import TableDataset
from siteloads.pipeline_registry import PIPELINES, register_pipelines
from tests.pipelines.campaigns import TABLE
from tests.workspaces import Workspace

_watchers = []


def _audit(event, arguments):
    if not _watchers or event not in ("open", "os.rename", "os.remove"):
        return
    writes = event != "open" or arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes and not isinstance(arguments[0], int):
        watcher = _watchers.pop()  # its own work is not watched
        try:
            watcher(Path(os.fsdecode(arguments[0])).absolute(), event == "open")
        finally:
            _watchers.append(watcher)


sys.addaudithook(_audit)


def remains(workspace, study, pipeline, folder, params=None):
    """Run the pipeline. The workspaces that kills would have left, and last the finished one."""
    found = []

    def copy(path=None, is_opened=False):
        if path and (workspace.path / "data" not in path.parents or path.name == ".lock"):
            return
        if is_opened and path.is_dir():  # for a file without a name
            return
        left = folder / str(len(found))
        shutil.copytree(workspace.path, left, copy_function=os.link)
        if is_opened:
            half = left / path.relative_to(workspace.path)
            half.unlink(missing_ok=True)
            half.parent.mkdir(parents=True, exist_ok=True)
            half.write_bytes(b"half")
        found.append(left)

    copy()
    _watchers.append(copy)
    try:
        workspace.run(study, pipeline, params=params)
    finally:
        _watchers.clear()
    copy()
    return found


def visible(left):
    """Each file under data/ that is not hidden. Copies of one file are links to one inode."""
    paths = (path.relative_to(left) for path in (left / "data").rglob("*") if path.is_file())
    shown = (path for path in paths if not any(part[0] == "." for part in path.parts))
    return frozenset((path, (left / path).stat().st_ino) for path in shown)


def accepted(catalog, name):
    """The version of a result that a later run is given, or None if it is refused."""

    def needs(result: object) -> None: ...

    hooks = ProvenanceHooks()
    hooks.before_pipeline_run({"env": ""}, Pipeline([]), catalog)
    try:
        hooks.before_dataset_loaded(name, Node(needs, name, None))
    except InputError as error:
        assert "kedro run" in str(error), error
        return None
    catalog.load(name)
    return catalog[name].resolve_load_version()


def check_kills(workspace, study, pipeline, folder, params=None):
    """Judge every kill. It gives the workspace that one halfway left, and how many there were."""
    found = remains(workspace, study, pipeline, folder, params)
    states = {visible(left): left for left in found}
    before, after = visible(found[0]), visible(found[-1])
    assert len(found) > 2 and after - before, f"{pipeline} wrote nothing"
    nodes, catalog = register_pipelines()[pipeline].nodes, workspace.catalog(study)
    for_people = Path("data", "08_reporting", study)

    for state in states:
        assert state <= before | after, f"half written: {state - before - after}"
        for version in {path.parent for path, _ in state - before} - {for_people}:
            assert {x for x in after if x[0].parent == version} <= state, f"in part: {version}"
    for name in (x for node in nodes for x in node.outputs):
        if isinstance(catalog[name], PublishedDataset):
            own = {for_people / file for file in catalog.load(name)}
            old, new = ({x for x in run if x[0] in own} for run in (before, after))
            for shown in ({x for x in state if x[0] in own} for state in states):
                assert shown <= old or shown <= new, f"{name} has files of two runs"
                has_page = any(path.suffix == ".html" for path, _ in shown)
                assert shown in (old, new) or not has_page, f"{name} has a page without its tables"
    if several := [node.outputs for node in nodes if len(node.outputs) > 1]:
        for left in states.values():
            catalog = Workspace(left).catalog(study, params)
            for names in several:
                versions = {name: accepted(catalog, name) for name in names}
                assert len(set(versions.values())) == 1, f"a later run takes {versions}"
        assert all(versions.values()), f"the finished {pipeline} is refused"
    return Workspace(found[len(found) // 2]), len(found) - 2


def check_next_run(killed, whole, study, pipeline, params=None):
    """It completes, with the results of the run that was not killed."""
    killed.run(study, pipeline, params=params)
    catalogs = killed.catalog(study), whole.catalog(study)
    for name in register_pipelines()[pipeline].all_outputs():
        ours, theirs = (catalog[name] for catalog in catalogs)
        # A comparison of methods holds the `seconds` that each fit took.
        if pipeline != "method_comparison":
            assert ours.record()["fingerprint"] == theirs.record()["fingerprint"], name
        if isinstance(ours, TableDataset):
            tables = (x.load().drop(columns="seconds", errors="ignore") for x in (ours, theirs))
            pd.testing.assert_frame_equal(*tables, check_exact=True)


def write_studies(workspace, seed):
    """Small studies with a farm, a history, cycles and next cases. No two seeds share a result."""
    row = pd.DataFrame({"turbine": ["A", "B"], "x": [0, 800 + 100 * seed], "y": 0})
    row.to_csv(workspace.path / f"row{seed}.csv", index=False)
    cases = pd.DataFrame({"case_id": list("abcd"), "wind_speed": [6, 10, 14, 18 + seed]})
    cases = cases.assign(turbulence_intensity=12, shear_exponent=0.1, hs=2, tp=8, hours=2000)
    cases = cases.assign(wave_misalignment=0, yaw_misalignment=0)
    cases.to_csv(workspace.path / f"cases{seed}.csv", index=False)
    weld = {"channel": "tower_base_fa", "sn_curve": "dnv_air_D"}
    weld["section"] = {"diameter": 6.5, "thickness": 0.06}
    design = {"operating": {"points": 96}, "idling": {"points": 64}, "seed": seed}
    site = {"synthetic": {"years": 2}, "seed": seed}
    workspace.study(
        "all",
        {
            "extends": "test",
            "channels": ["tower_base_fa", "fairlead_tension"],
            "design": design,
            "fatigue": None,
            "surrogate": {"method": "response_surface", "options": None},
            "sites": {"synthetic_north_sea": site, "synthetic_us_east_coast": None},
            "lifetime": {"commissioned": "2000-01-01"},
            "farm": {"path": f"row{seed}.csv", "rotor_diameter": 126, "thrust_coefficient": 0.8},
            "cyclic": {"details": {"weld": weld}},
            "active_learning": {"loads": "dirlik", "tolerance": 0.2},
            "estimators": {"short_list": {"states": 12}},
            "analysis": {
                "method_comparison": {"methods": ["response_surface", "nearest"]},
                "learning_curves": {"sizes": 4, "repeats": 2},
                "sensitivity": {"samples": 256},
            },
        },
    )
    workspace.study("listed", {"extends": "all", "campaign": {"cases": f"cases{seed}.csv"}})
    workspace.study("table", TABLE | {"channels": TABLE["channels"][: 1 + seed]})


# The pipelines that cannot run in the study `all`: their own, and what must run there first.
APART = {
    "table_ingest": ("table", ()),
    "weighted_sum": ("listed", ("simulation", "simulation_ingest", "fatigue_postprocessing")),
}


def main():
    with tempfile.TemporaryDirectory() as name, chdir(name):
        workspace = Workspace(Path(name).resolve() / "workspace")
        for seed in (0, 1):
            write_studies(workspace, seed)
            for pipeline in PIPELINES:
                study, first = APART.get(pipeline, ("all", ()))
                with redirect_stdout(sys.stderr), tempfile.TemporaryDirectory(dir=name) as kept:
                    if first:
                        workspace.run(study, *first)
                    killed, count = check_kills(workspace, study, pipeline, Path(kept))
                    if seed:
                        check_next_run(killed, workspace, study, pipeline)
                print(f"{pipeline}, run {1 + seed}: {count} kills", flush=True)


if __name__ == "__main__":
    main()
