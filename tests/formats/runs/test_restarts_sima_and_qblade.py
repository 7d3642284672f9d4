"""Restarted OpenFAST runs, SIMA's HDF5, QBlade's exports, and units in a plain series' headings."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.runs import read_run
from siteloads.formats.runs.presets import PRESETS
from tests.formats.runs import writers
from tests.formats.runs.signals import read_signals
from tests.formats.runs.writers import TIME, VALUES, put

HEAD = "\nA restarted run\n\nTime\tTwrBsMyt\n(s)\t(kN-m)\n"


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(2, 8)), min_size=1, max_size=4))
def test_restarts_keep_the_later_samples_and_say_so(tmp_path_factory, restarts):
    written = [(time, 0) for time in range(10)]
    for attempt, (back, length) in enumerate(restarts, 1):
        start = max(1, written[-1][0] - back)
        written += [(time, attempt) for time in range(start, start + back + length)]
    body = "".join(f"{time / 10}\t{attempt}\n" for time, attempt in written)
    path = put(tmp_path_factory.getbasetemp() / "restart.out", HEAD + body)
    signals, last = read_signals(path, {"fa": ["TwrBsMyt"]}), dict(written)
    assert signals.time.tolist() == [time / 10 for time in last]
    assert signals.values["fa"].tolist() == list(last.values())
    assert f"later samples were kept, and {len(written) - len(last)} earlier" in signals.notes[0]


def test_a_row_cut_by_the_kill_goes_with_the_restart_and_lines_keep_their_numbers(tmp_path):
    body = "0\t1\n1\t2\n2\t3\n3#Restarting here\n1\t7\n2\t*****\n3\t9\n"
    run = read_run(put(tmp_path / "a.out", HEAD + body))
    np.testing.assert_array_equal(run["TwrBsMyt"], [1, 7, np.nan, 9])
    assert "line 11" in run["TwrBsMyt"].attrs["fault"]


def test_a_restart_is_kept_when_a_spreadsheet_saves_the_file_again(tmp_path):
    body = "".join(f"{time};{at},5\n" for at, time in enumerate([0, 1, 2, 3, 2, 3, 4]))
    run = read_run(put(tmp_path / "a.out", HEAD.replace("\t", ";") + body))
    assert run["TwrBsMyt"].values.tolist() == [0.5, 1.5, 4.5, 5.5, 6.5]


def test_two_runs_in_one_file_are_no_restart(tmp_path):
    with pytest.raises(InputError, match="line 9: time runs back from 2 s to 0 s"):
        read_run(put(tmp_path / "a.out", HEAD + "0\t1\n1\t2\n2\t3\n" * 2))


@pytest.mark.parametrize("time", [None, "own"])
@pytest.mark.parametrize(
    ("heading", "step"), [("Time_ms", 100), ("TimeMs", 100), ("t / min", 1 / 600), ("time_s", 0.1)]
)
def test_units_at_the_end_of_headings(tmp_path, heading, step, time):
    body = "".join(f"{step * i:.9e},{(-1) ** i}\n" for i in range(11))
    path = put(tmp_path / "rig.csv", f"{heading},Tension_kN\n{body}")
    run = read_run(path, time=time and heading)
    assert float(run.time[-1]) == pytest.approx(1.0)
    assert run["Tension_kN"].attrs["units"] == "kN"
    assert read_signals(path, {"line": ["tension"]}).units == {"line": "kN"}


def test_sima_signals_are_named_by_the_end_of_their_path(tmp_path):
    path = writers.sima(tmp_path)
    run = read_run(path)
    np.testing.assert_array_equal(run.time, TIME)
    np.testing.assert_array_equal(run["Task/Case 7/Dynamic/Tower/Moment"], VALUES[1])
    assert len(run) == 3
    assert "Wave spectrum" in run.attrs["notes"][1]
    assert read_run(path, ["Line 1/Tension"]).time.values.tolist() == [i / 8 for i in range(1, 17)]
    signals = read_signals(path, {"fa": ["Tower\\Moment"], "line": ["Line 1/Tension"]})
    assert signals.units == {"fa": "kN*m", "line": "kN"}
    with pytest.raises(InputError, match="not on one time axis"):
        read_run(path, ["Tower/Moment", "Line 1/Tension"])


QBLADE = [
    "Y_tb Mom. TWR Bot. Constr.",
    "X_b RootBend. Mom. (EDGE) BLD 1",
    "Y_b RootBend. Mom. BLD_1",
]


def qblade_text(folder, space, separator="\t", decimal="."):
    names = ["Time [s]", *(f"{name} [Nm]" for name in QBLADE)]
    head = "Results Output File created with QBlade on 01.02.2024 at 09:10:56\nCase 7: Turbine\n"
    head += "".join(name.replace(" ", space) + separator for name in names)
    body = writers.rows([TIME, *VALUES], separator).replace("\n", separator + "\n")
    return put(folder / "run.txt", f"{head}\n{body.replace('.', decimal)}")


def qblade_as_hawc2(folder):
    text = "\tGenerated with : QBlade\n   Scans    Channels    Time [sec]        Format\n"
    text += "       8           4          1.75         ASCII\n\n\tChannel\tVariable Description\n"
    for number, name in enumerate(["Time", *QBLADE], 1):
        text += f"{number:6}      {name:31}{'Nm' if number > 1 else 's':11}\n"
    put(folder / "run.dat", writers.rows([TIME, *VALUES]))
    return put(folder / "run.sel", text.replace("Mom. (EDGE) BLD", "M...EDGE) BLD  "))


@pytest.mark.parametrize(
    "write",
    [
        *(lambda folder, space=space: qblade_text(folder, space) for space in " ~_"),
        lambda folder: qblade_text(folder, " ", ";", ","),
        lambda folder: qblade_text(folder, " ", " "),
        qblade_as_hawc2,
    ],
)
def test_the_qblade_preset_finds_its_channels_in_each_export(tmp_path, write):
    names = ("tower_base_fa", "blade_root_edge", "blade_root_flap")
    signals = read_signals(write(tmp_path), {name: PRESETS["qblade"][name] for name in names})
    np.testing.assert_array_equal([signals.time, *signals.values.values()], [TIME, *VALUES])
    assert set(signals.units.values()) == {"Nm"}
