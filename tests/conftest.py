"""Fixtures for the whole suite, and the rule that CI skips nothing."""

import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from hypothesis.internal.conjecture import providers

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
LONGEST = ("test_airflow_equals_kedro_run.py", "test_faults.py", "test_manual.py")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever of our modules are loaded, and has no setting
# against it. A test's examples would then depend on what its worker ran before.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(scope="session")
def shared_data():
    """The reference data, which lies beside the checkout and is not distributed."""
    if not SHARED_DATA.is_dir():
        pytest.skip("needs the reference data in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """No test reads or fills the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SITELOADS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def workspace(tmp_path):
    from tests.workspaces import Workspace

    return Workspace(tmp_path / "workspace")


def _built_once(tmp_path_factory, name, build):
    """A folder that the first of pytest-xdist's workers to need it builds for them all."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    folder, done = shared / name, shared / f"{name}.done"
    with FileLock(shared / f"{name}.lock"):
        if not done.exists():
            shutil.rmtree(folder, ignore_errors=True)
            build(folder)
            done.touch()
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """A workspace in which the study `test` has run. Copy it before changing anything in it."""
    from tests.workspaces import Workspace

    return Workspace(_built_once(tmp_path_factory, "demo", lambda x: Workspace(x).run("test")))


@pytest.fixture(scope="session")
def practice(tmp_path_factory):
    """What `siteloads init --examples` writes. Copy it before changing it."""
    from siteloads.workspace.commands import main

    def build(folder):
        main(["init", str(folder), "--examples"], standalone_mode=False)

    return _built_once(tmp_path_factory, "practice", build)


def pytest_configure(config):
    """Workers inherit this. They fill the cores, on which BLAS's idle threads would spin."""
    if config.getoption("numprocesses", None):
        for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
            os.environ.setdefault(name, "1")


def pytest_collection_modifyitems(items):
    """A worker takes whole files. The longest go first, so that none works alone at the end."""
    items.sort(key=lambda item: item.path.name not in LONGEST)


def _fail_a_skip_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI has everything that a test needs, yet it skipped: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_a_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_a_skip_in_ci((yield))


@pytest.fixture
def model_error_in_scatter(monkeypatch):
    """Undo one correction, so that the first release's answers can be checked to rounding.

    Its mixture networks added their own error to the seeds' scatter in every prediction.
    """
    from siteloads.surrogates.methods.mdn import outputs

    merged = outputs.merged
    monkeypatch.setattr(outputs, "merged", lambda parts: merged(parts).with_error())
