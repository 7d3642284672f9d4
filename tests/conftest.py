"""Fixtures for the whole suite, and the rule that CI skips nothing."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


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


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """A workspace in which the study `test` has run. Copy it before changing its results."""
    from tests.workspaces import Workspace

    made = Workspace(tmp_path_factory.mktemp("demo"))
    made.run("test")
    return made


@pytest.fixture(scope="session")
def practice(tmp_path_factory):
    """What `siteloads init --examples` writes. Copy it before changing it."""
    from siteloads.workspace.commands import main

    folder = tmp_path_factory.mktemp("practice")
    main(["init", str(folder), "--examples"], standalone_mode=False)
    return folder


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
