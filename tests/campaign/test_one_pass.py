"""Each file is decoded once and each case linearised once, though every pipeline runs alone."""

from dataclasses import replace

import pandas as pd
import pytest

from siteloads.campaign import sources
from siteloads.campaign.counting import COUNTS
from siteloads.core.errors import InputError
from siteloads.simulator.floater import Floater
from tests.api.test_public_surface import CONDITION
from tests.campaign.bench import cases
from tests.campaign.files import COSINE, write_out

COUNTING = ("simulation_ingest", "fatigue_postprocessing")
BUILT_IN = {
    "turbine": {"model": "oc3_spar"},
    "simulation": {"duration": 120},
    "campaign": {"cases": "cases.csv"},
    "channels": ["tower_base_fa", "anchor_tension"],
}


@pytest.fixture
def linearised(monkeypatch):
    calls, real = [], Floater.linearise
    monkeypatch.setattr(Floater, "linearise", lambda *x: calls.append(x[1].wind_speed) or real(*x))
    return calls


def list_cases(workspace, *speeds):
    rows = [CONDITION | {"case_id": f"u{speed}", "wind_speed": speed} for speed in speeds]
    pd.DataFrame(rows).to_csv(workspace.path / "cases.csv", index=False)


def test_a_file_is_decoded_once_for_its_duration_its_check_its_loads_and_its_cycles(
    workspace, monkeypatch
):
    def spy(path, *options):
        run = real(path, *options)
        return replace(run, decode=lambda some: decoded.append(path.stem) or run.decode(some))

    decoded, real = [], sources.open_run
    monkeypatch.setattr(sources, "open_run", spy)
    list_cases(workspace, 8, 9)
    (workspace.path / "runs").mkdir()
    for speed in (8, 9):
        written = {"TwrBsMyt": speed * COSINE, "Wind1VelX": (speed, "m/s")}
        write_out(workspace.path / "runs" / f"u{speed}.out", written)
    campaign = {"cases": "cases.csv", "outputs": "runs", "discard_before": 0}
    workspace.study("own", {"channels": ["tower_base_fa"], "campaign": campaign, "cyclic": {}})
    for pipeline in COUNTING * 2:
        workspace.run("own", pipeline)
    assert sorted(decoded) == ["u8", "u9"]
    cycles = workspace.load("own", "run_cycles").cycles["tower_base_fa"]
    assert [one.range.max() for one in cycles] == [16, 18]


def test_a_case_is_linearised_once_and_new_windows_need_only_the_last_pipeline(
    workspace, linearised
):
    list_cases(workspace, 8, 14)
    workspace.study("own", BUILT_IN | {"cyclic": {}})
    for pipeline in ("simulation", *COUNTING):
        workspace.run("own", pipeline)
    assert sorted(linearised) == [8, 14] and len(workspace.load("own", "run_cycles")) == 2
    assert COUNTS not in workspace.load("own", "load_table")

    workspace.study("own", BUILT_IN | {"fatigue": {"window": 60}})
    for _ in range(2):
        workspace.run("own", "fatigue_postprocessing")
    assert (
        len(linearised) == 4 and list(workspace.load("own", "load_table")["window"]) == [1, 2] * 2
    )


def test_the_built_in_simulation_fails_by_the_share_of_its_failed_cases(workspace):
    list_cases(workspace, 8, 50)
    workspace.study("own", BUILT_IN)
    with pytest.raises(InputError, match=r"1 of 2 cases failed(?s:.*)u50: "):
        workspace.run("own", "simulation")
    workspace.run("own", "simulation", *COUNTING, params={"campaign": {"max_failed_share": 0.5}})
    assert list(workspace.load("own", "load_table").attrs["failed"]) == ["u50"]
    list_cases(workspace, 50)
    with pytest.raises(InputError, match="1 of 1 cases failed"):
        workspace.run("own", "simulation", params={"campaign": {"max_failed_share": 1}})


def test_the_runners_simulation_fails_alike_and_keeps_what_has_finished(bench, workspace):
    cases(2).to_csv(bench.path / "cases.csv", index=False)
    study = {"channels": ["tower_base_fa"], "campaign": {"cases": "cases.csv", "discard_before": 0}}
    workspace.study("own", study | {"runner": bench.command() | {"retries": 0}})
    bench.fail("c1", "crash")
    with pytest.raises(InputError, match=r"1 of 2 cases failed(?s:.*)the blade hit the tower"):
        workspace.run("own", "simulation")
    workspace.run("own", "simulation")
    assert bench.started() == ["c0", "c1", "c1"]
