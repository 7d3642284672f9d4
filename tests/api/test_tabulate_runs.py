"""The load table from Python: the pipelines' numbers, and what it says of its defaults."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import siteloads
from tests.api.test_public_surface import CONDITION
from tests.campaign.files import COSINE, TIME, write_out
from tests.pipelines.campaigns import from_files

pytestmark = pytest.mark.filterwarnings(f"error::UserWarning:{__name__}")


@pytest.fixture
def runs(shared_data):
    return shared_data / "oc3_openfast" / "runs"


def test_it_is_the_table_of_from_outputs(runs, workspace):
    table = siteloads.tabulate_runs(runs / "cases.csv", runs, discard_before=100)
    workspace.study("real", from_files(runs) | {"features": table.attrs["features"]})
    workspace.run("real", "simulation_ingest", "fatigue_postprocessing")
    stored = workspace.load("real", "load_table")
    pd.testing.assert_frame_equal(table, stored, check_exact=True)
    for key in ("units", "exponents", "duration", "failed", "mooring_lines", "warnings"):
        assert table.attrs[key] == stored.attrs[key]
    assert set(stored.attrs["notes"]) < set(table.attrs["notes"])
    assert len(table.attrs["features"]) == len(table.attrs["exponents"]) == 7


def test_test_runs_are_kept_back_unless_the_columns_are_named(runs):
    table = siteloads.tabulate_runs(runs / "cases.csv", runs, ["tower_base_fa"], 100)
    own = siteloads.fit_surrogate(table, method="pce")
    assert len(own.training) == 48 and "16 rows with the role 'test' are kept" in str(own.notes)
    named = siteloads.fit_surrogate(table, own.features, own.targets, "pce")
    assert len(named.training) == 64 and "trained on too" in str(named.notes)


def test_a_start_up_that_is_left_in_real_runs_is_a_warning(runs):
    with pytest.warns(UserWarning, match="looks like a start-up") as caught:
        siteloads.tabulate_runs(runs / "cases.csv", runs)
    assert len(caught) == 1 and caught[0].filename == __file__


def test_the_defaults_are_what_varies_and_what_most_files_hold(tmp_path):
    cases = pd.DataFrame({"case_id": list("abcd"), "U": [5, 5, 7, 9], "hs": 2.0})
    before = cases.copy()
    write_out(tmp_path / "a.out", {"TwrBsMyt": COSINE, "RootMyb1": COSINE})
    for name in "bc":
        write_out(tmp_path / f"{name}.out", {"TwrBsMyt": 3 * COSINE})
    write_out(tmp_path / "d.out", {"TwrBsMxt": COSINE})
    with pytest.warns(UserWarning, match="d: Its file lacks tower_base_fa"):
        options = {"columns": {"wind_speed": "U"}, "max_failed_share": 0.25, "window": 10}
        table = siteloads.tabulate_runs(cases, str(tmp_path), **options)
    pd.testing.assert_frame_equal(cases, before)
    assert list(table["tower_base_fa_del"]) == pytest.approx([2, 2, 6, 6, 6, 6])
    assert list(table["condition_id"]) == list("aaaacc")
    assert table.attrs["features"] == ["wind_speed"]
    notes = " ".join(table.attrs["notes"])
    assert "Every case has hs 2" in notes and "files have: tower_base_fa. All or most" in notes


def test_a_run_of_another_wind_is_kept_with_a_warning_and_a_broken_witness_is_none(tmp_path):
    for name, wind in (("a", 20.0), ("b", np.where(TIME < 5, np.nan, 20.0))):
        write_out(tmp_path / f"{name}.out", {"TwrBsMyt": COSINE, "Wind1VelX": (wind, "m/s")})
    cases = pd.DataFrame({"case_id": ["a", "b"], "wind_speed": 8.0, "turbulence_intensity": 5.0})
    with pytest.warns(UserWarning, match="1 of 2 runs do not look like.* a: .*mean wind is 20"):
        assert len(siteloads.tabulate_runs(cases, tmp_path)) == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "no standard channel"),
        ({"outputs": "nowhere"}, "'nowhere', which is not a folder"),
        ({"cases": 3}, "Give the case list as a pandas DataFrame"),
        ({"channels": []}, "no `channels`"),
        ({"channels": "torque"}, r"channels\.torque\.m"),
        ({"discard_before": -1}, "discard_before"),
        ({"features": ["hs"]}, "no column 'hs'"),
        ({"simulater": "hawc2"}, "Did you mean 'simulator'"),
        ({"tower_sections": {"x": {"fore_aft": "a", "side_side": "b"}}}, "'a' is not a channel"),
    ],
)
def test_bad_arguments_are_named(tmp_path, changes, message):
    write_out(tmp_path / "a.out", {"RotTorq": COSINE})
    with pytest.raises(siteloads.InputError, match=message):
        siteloads.tabulate_runs(**{"cases": {"case_id": "a"}, "outputs": tmp_path} | changes)


def test_what_the_reader_assumed_of_a_file_is_among_the_notes(tmp_path):
    time = np.concatenate([TIME[:50], TIME[40:]])
    write_out(tmp_path / "a.out", {"TwrBsMyt": np.cos(2 * np.pi * time)}, time=time)
    table = siteloads.tabulate_runs({"case_id": "a"}, tmp_path)
    assert table["tower_base_fa_del"][0] == pytest.approx(2)
    assert any(note.startswith("In a: ") and "restart" in note for note in table.attrs["notes"])


def test_simulate_converts_a_stated_unit():
    knots = pd.DataFrame([CONDITION | {"wind_speed": 12 * 3600 / 1852}])
    knots.attrs["units"] = {"wind_speed": "knots"}
    found, plain = (siteloads.simulate(x, duration=60) for x in (knots, CONDITION))
    pd.testing.assert_frame_equal(found, plain, rtol=1e-4)


def test_it_loads_neither_kedro_nor_jax():
    code = "import siteloads, sys; siteloads.tabulate_runs; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"kedro", b"great_expectations", b"jax"} & set(loaded.split())
