"""Real files, against what independent readers found in them."""

import json

import numpy as np
import pandas as pd
import pytest
import rainflow
import xarray as xr

from siteloads.core.errors import InputError
from siteloads.core.units import conversion_factor
from siteloads.formats.runs import read_run
from siteloads.formats.runs.presets import LINE_ENDS, PRESETS, names_of
from siteloads.formats.tables.names import without_number
from tests.conftest import SHARED_DATA
from tests.formats.runs.signals import read_signals

_LIST = SHARED_DATA / "runs/expected.json"
EXPECTED = json.loads(_LIST.read_text(encoding="utf-8"))["files"] if _LIST.is_file() else {}
OPENFAST_FORMATS = [
    *("binary_compressed.outb", "binary_uncompressed.outb", "text_fixed_width.out", "text_tab.out")
]


def equivalent_load(values, m, duration):
    damage = sum(count * size**m for size, _, count, *_ in rainflow.extract_cycles(values))
    return (damage / duration) ** (1 / m)


@pytest.mark.parametrize("name", EXPECTED)
def test_file_has_the_values_of_its_reference_reader(shared_data, name):
    expected, run = EXPECTED[name], read_run(shared_data / "runs" / name)
    time, labels = run.time.to_numpy(), list(run.data_vars)
    assert (len(time), len(labels)) == (
        expected["n_samples"],
        expected["n_channels_excluding_time"],
    )
    # FLEX's reference holds time in float32.
    assert time[0] == pytest.approx(expected["t0"], rel=1e-7)
    assert time[-1] - time[0] == pytest.approx(expected["duration_s"], rel=1e-7)
    assert len(labels) - len(set(map(without_number, labels))) == expected["repeated_channel_names"]
    for channel in expected["channels"]:
        label = channel["name"] if name.endswith("$PJ") else labels[channel["column"] - 1]
        values = run[label].to_numpy()
        assert without_number(label) == channel["name"]
        assert conversion_factor(run[label].units, channel["unit"]) == 1
        found = [values.mean(), values.std(), values.min(), values.max()]
        # Some references work in float32.
        assert found == pytest.approx(
            [channel[key] for key in ("mean", "std", "min", "max")], abs=1e-6 * np.abs(values).max()
        )
        if expected["duration_s"]:
            assert sum(cycle[2] for cycle in rainflow.extract_cycles(values)) == channel["cycles"]
            for m in (4, 10):
                load = equivalent_load(values, m, time[-1] - time[0])
                assert load == pytest.approx(channel[f"del_m{m}"], rel=1e-5)


@pytest.mark.parametrize("name", OPENFAST_FORMATS)
def test_one_run_gives_one_load_in_all_four_openfast_formats(shared_data, name):
    run = read_run(shared_data / "oc3_openfast/formats" / name)
    exact = read_run(shared_data / "oc3_openfast/formats/binary_uncompressed.outb")
    assert run.sizes["time"] == 2601
    assert equivalent_load(run["TwrBsMyt"].to_numpy(), 4, 130) == pytest.approx(24_793, rel=1e-3)
    assert {n: v.units for n, v in run.items()} == {n: v.units for n, v in exact.items()}
    for label, values in exact.items():  # text has four digits
        np.testing.assert_allclose(run[label], values, atol=6e-4 * float(np.abs(values).max()))


def of_line_2(simulator):
    return {x: names_of(x + "_2" * (x in LINE_ENDS), simulator) for x in PRESETS[simulator]}


@pytest.mark.parametrize(("name", "end"), [("aborted_at_550s", 550), ("unstable_until_250s", 700)])
def test_a_run_that_went_wrong_shows_how_long_it_lasted(shared_data, name, end):
    path = shared_data / f"oc3_openfast/formats/{name}.outb"
    assert read_signals(path, of_line_2("openfast")).time[-1] == pytest.approx(end)


def test_the_openfast_preset_gives_the_means_of_the_load_table(shared_data):
    signals = read_signals(shared_data / "oc3_openfast/runs/case0003.outb", of_line_2("openfast"))
    row = pd.read_csv(shared_data / "oc3_openfast/loads.csv", index_col="case_id").loc["case0003"]
    assert len(signals.values) == 7
    for name, values in signals.values.items():
        factor = conversion_factor(signals.units[name], "kN" if "tension" in name else "kN m")
        mean = factor * values[signals.time > 99.99].mean()
        assert mean == pytest.approx(row[f"{name}_mean"], rel=1e-5)


def test_the_moordyn_and_bladed_presets_find_their_channels(shared_data):
    lines = read_signals(shared_data / "runs/moordyn/Test25.MD.out", of_line_2("moordyn"))
    assert [values.max() for values in lines.values.values()] == [1_530_000, 1_330_000]
    blade = {name: names for name, names in PRESETS["bladed"].items() if "blade" in name}
    root = read_signals(shared_data / "runs/bladed/Bladed_out_ascii.$41", blade)
    assert [values.max() for values in root.values.values()] == [5_918_388, 4_270_036.5]


def test_a_bladed_project_equals_weio_in_every_channel(shared_data):
    from weio.bladed_out_file import BladedFile

    path = shared_data / "runs/bladed/Bladed_out_binary_case2.$PJ"
    run, theirs = read_run(path), BladedFile(str(path)).dataSets["Misc"]
    assert list(run.data_vars) == theirs["sensors"][1:]
    np.testing.assert_array_equal(run.to_dataarray().T, theirs["data"][:, 1:])
    assert ".%37, .%55" in run.attrs["notes"][0]


def test_a_netcdf_of_many_cases_gives_a_channel_for_each(shared_data):
    path = shared_data / "oc3_openfast/series.nc"
    signals = read_signals(path, {"load": ["tower_base_fa[case0002]"]})
    with xr.open_dataset(path) as file:
        (cases,) = set(file["tower_base_fa"].dims) - {"time"}
        expected = file["tower_base_fa"].sel({cases: "case0002"})
        np.testing.assert_array_equal(signals.values["load"], expected)


def test_kind_3_has_no_scale_factors(shared_data):
    run = read_run(shared_data / "runs/openfast_outb/id3_AOC_WSt.outb")
    assert (run.sizes["time"], len(run)) == (601, 27)


def test_a_run_need_not_start_at_zero(shared_data):
    time = read_run(shared_data / "runs/openfast_outb/id2_Test1.outb").time.to_numpy()
    assert [time[0], time[-1]] == pytest.approx([60, 660])


@pytest.mark.parametrize(
    ("file", "name", "labels"),
    [
        ("openfast_out/DTU10MW.out", "TTDspSS", ["TTDspSS#10", "TTDspSS#15"]),
        (
            "hawc2_binary/wetb_fatigue_test.sel",
            "WSP gl. coo.,Vy",
            [f"WSP gl. coo.,Vy#{number}" for number in (2, 3, 4)],
        ),
    ],
)
def test_channels_of_one_name_are_kept_and_the_bare_name_lists_them(
    shared_data, file, name, labels
):
    path = shared_data / "runs" / file
    assert set(labels) <= set(read_run(path).data_vars)
    assert list(read_run(path, labels).data_vars) == labels
    with pytest.raises(InputError, match=".*".join(labels)):
        read_run(path, [name])


def test_a_bladed_variable_without_its_station_lists_the_stations(shared_data):
    with pytest.raises(InputError, match=r"'-15\.0m-MYT'.*'15\.0m-MYT'"):
        read_run(shared_data / "runs/bladed/Bladed_out_binary_case2.$PJ", ["MYT"])


@pytest.mark.parametrize("file", ["openfast_out/v8_Test03.out", "openfast_outb/id2_Test1.outb"])
def test_latin_1_units_and_padded_names_are_read(shared_data, file):
    assert read_signals(shared_data / "runs" / file, {"fa": ["TwrBsMyt"]}).units == {"fa": "kN·m"}
