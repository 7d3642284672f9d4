"""The manual's code runs, its parameters are valid, and its links and commands lead somewhere."""

import re
import shlex
import shutil
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
import reference_api
import reference_parameters
import yaml

import siteloads
from siteloads.formats.metocean.options import MetoceanOptions
from siteloads.pipeline_registry import register_pipelines
from siteloads.study.model import Study
from siteloads.workspace.commands import main
from tests import manual
from tests.workspaces import Workspace

PROJECT = Path(__file__).resolve().parents[1]
DOCS = PROJECT / "docs"
PAGES = [PROJECT / "README.md", PROJECT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
GENERATED = {
    "api.md": reference_api.anchors(),
    "parameters.md": set(re.findall(r"{#(.*?)}", reference_parameters.parameters())),
}


def name_of(page):
    return page.relative_to(DOCS if DOCS in page.parents else PROJECT).as_posix()


def blocks(page, language):
    return [text for _, text in manual.blocks(page, language)]


def pages_with(language):
    return [pytest.param(page, id=name_of(page)) for page in PAGES if blocks(page, language)]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    own = {re.sub(r"[^\w -]", "", title).strip().lower().replace(" ", "-") for title in titles}
    return own | GENERATED.get(page.name, set())


def lay_out_the_files_that_the_pages_name(folder, shared_data):
    shutil.copyfile(shared_data / "oc3_openfast" / "loads.csv", folder / "loads.csv")
    shutil.copyfile(shared_data / "oc3_openfast/runs/case0001.outb", folder / "case0001.outb")
    shutil.copyfile(shared_data / "metocean" / "nora10" / "NORA_test.txt", folder / "nora10.txt")
    (folder / "rig.csv").write_text("clock;Tension\n0;1,5\n1;2,5\n2;0,5\n", encoding="utf-8")
    time = pd.date_range("2020", periods=4, freq="h", name="time")
    wind = pd.DataFrame({"u100": 3.0, "v100": 4.0}, time).to_xarray()
    for name in ("era5", "buoy"):
        (folder / name).mkdir()
    wind.assign_coords(latitude=56.0, longitude=3.25).to_netcdf(folder / "era5" / "wind.nc")
    pd.DataFrame({"hs": 2.0, "tp": 8.0}, time).to_csv(folder / "buoy" / "waves.csv")


def our_command(line):
    """Kedro's runs are left to the release check `guides`, since they take minutes."""
    program, *arguments = shlex.split(line)
    if program == "siteloads":
        main(arguments, standalone_mode=False)


def quickly(fit):
    def quick(table, features=None, targets=None, method="response_surface", *more, **keys):
        return fit(table, features, targets, method, *more, **keys)

    return quick


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_runs(page, practice, shared_data, tmp_path, monkeypatch):
    """With fewer runs, records and folds, and a quicker method. The release check has them all."""
    monkeypatch.setattr(siteloads, "fit_surrogate", quickly(siteloads.fit_surrogate))
    monkeypatch.setattr(siteloads, "validate", partial(siteloads.validate, folds=2))
    shutil.copytree(practice, tmp_path, dirs_exist_ok=True)
    cases = tmp_path / "runs" / "cases.csv"
    pd.read_csv(cases).head(48).to_csv(cases, index=False)
    records = tmp_path / "synthetic_hindcast.csv"
    pd.read_csv(records).tail(2 * 365 * 8).to_csv(records, index=False)
    if page.parent.name not in ("start", "guides"):
        lay_out_the_files_that_the_pages_name(tmp_path, shared_data)
    monkeypatch.chdir(tmp_path)
    manual.follow(page, our_command, {"siteloads": siteloads})


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_the_parameters_are_valid(page, practice, tmp_path):
    shutil.copytree(practice, tmp_path, dirs_exist_ok=True)
    workspace = Workspace(tmp_path)
    for block in blocks(page, "yaml"):
        stated = yaml.safe_load(block)
        if "read" in stated:
            MetoceanOptions.parse(stated["read"], page.name)
        elif stated.keys() <= {"extends", *Study.model_fields}:
            # A fragment leaves the rest to the spar's study.
            whole = stated.keys() & {"features", "channels", "sites"}
            workspace.study("shown", stated if whole else {"extends": "oc3_spar", **stated})
            workspace.catalog("shown")
        else:
            assert stated.keys() & {"cds", "based_on", "max"}, f"{page.name}: {block}"


def test_commands_name_real_pipelines_and_studies():
    text = " ".join(block for page in PAGES for block in blocks(page, "console|bash|sh"))
    named = {
        name for names in re.findall(r"--pipelines ([\w,]+)", text) for name in names.split(",")
    }
    assert {"from_table"} <= named <= register_pipelines().keys()
    saved = [manual.file_of(block) for page in PAGES for block in blocks(page, "yaml")]
    own = {"S", "my_study", "practice", *(path.parent.name for path in saved if path)}
    studies = {path.parent.name for path in PROJECT.glob("conf/*/parameters.yml")}
    assert set(re.findall(r"--env (\w+)", text)) <= studies | own


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8")):
        if "://" not in link:
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_every_page_is_in_the_navigation_and_the_readme():
    for listing in ("mkdocs.yml", "README.md"):
        text = (PROJECT / listing).read_text("utf-8")
        assert {name for name in map(name_of, PAGES[2:]) if name not in text} <= {"index.md"}


def test_the_files_that_are_pointed_to_exist():
    for page in (DOCS / "project" / "architecture.md", PROJECT / "CONTRIBUTING.md"):
        for name in re.findall(r"`(\w+/[\w/]+\.py)`", page.read_text("utf-8")):
            assert (PROJECT / name).exists() or (PROJECT / "src/siteloads" / name).exists(), name
    for pattern in ("src/**/*.py", "conf/*/*.yml", "data/01_raw/*/README.md", "notebooks/*.ipynb"):
        for path in PROJECT.glob(pattern):
            for name in re.findall(r"\bdocs/[\w/]+\.md", path.read_text("utf-8")):
                assert (PROJECT / name).exists(), f"{path}: {name}"
