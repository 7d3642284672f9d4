"""Finding channels by the names that users and presets give."""

import numpy as np
import pytest
import rainflow

from siteloads.core.errors import InputError
from siteloads.formats.runs import read_run
from siteloads.formats.runs.presets import PRESETS
from tests.formats.runs import writers
from tests.formats.runs.signals import read_signals
from tests.formats.runs.writers import TIME, VALUES, put


@pytest.mark.parametrize("name", ["Moment", "MOMENT", "#3", "Moment [kNm]"])
def test_spellings_of_a_name(tmp_path, name):
    assert list(read_run(writers.outb(tmp_path), [name]).data_vars) == ["Moment"]


def test_a_wrong_name_gets_the_nearest(tmp_path):
    with pytest.raises(InputError, match=r"no channel 'Momnet' for fa\. Did you mean 'Moment'"):
        read_signals(writers.outb(tmp_path), {"fa": ["Momnet"]})


def test_the_hawc2_preset_tells_node_1_from_node_11(tmp_path):
    path = writers.hawc2(
        tmp_path,
        descriptions=[
            "MomentMx Mbdy:tower nodenr:  11 coo: tower  yaw bearing",
            "MomentMx Mbdy:tower nodenr:   1 coo: tower  tower base",
            "MomentMx Mbdy:blade1 nodenr:   1 coo: blade1  blade 1 root",
        ],
    )
    wanted = {name: PRESETS["hawc2"][name] for name in ("tower_base_fa", "blade_root_flap")}
    np.testing.assert_array_equal(list(read_signals(path, wanted).values.values()), VALUES[1:])


def test_a_channel_marked_invalid_is_passed_over_or_refused(tmp_path):
    path = writers.outb(
        tmp_path, names=["RootMyb1", "B1RootMyr", "X"], units=["INVALID", "N-m", "N"]
    )
    signals = read_signals(path, {"flap": PRESETS["openfast"]["blade_root_flap"]})
    np.testing.assert_array_equal(signals.values["flap"], VALUES[1])
    with pytest.raises(InputError, match="'RootMyb1': OpenFAST marks it INVALID"):
        read_signals(path, {"flap": ["RootMyb1"]})


def test_moordyn_beside_the_run_keeps_the_cycles_of_both(tmp_path):
    time = np.arange(0.25, 2.01, 0.125)
    tension = np.random.default_rng(0).integers(100, 200, len(time))
    put(tmp_path / "run.MD.out", "Time FAIRTEN2\n(s) (N)\n" + writers.rows([time, tension]))
    signals = read_signals(writers.outb(tmp_path), {"fa": ["Moment"], "line": ["FairTen2"]})
    assert rainflow.count_cycles(signals.values["line"]) == rainflow.count_cycles(tension)
    assert rainflow.count_cycles(signals.values["fa"]) == rainflow.count_cycles(VALUES[1])
    assert signals.units == {"fa": "kNm", "line": "N"}


def test_a_moordyn_file_that_ends_early_is_refused(tmp_path):
    put(tmp_path / "run.MD.out", "Time FAIRTEN2\n(s) (N)\n" + writers.rows([TIME[:4], TIME[:4]]))
    with pytest.raises(InputError, match=r"run\.MD\.out covers 0\.25 to 1 s"):
        read_signals(writers.outb(tmp_path), {"line": ["FairTen2"]})
