"""Each format, against files written from its description."""

import gzip

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.runs import RUN_SUFFIXES, read_run
from siteloads.formats.runs.number_rows import NumberRows
from tests.formats.runs import writers
from tests.formats.runs.signals import read_signals
from tests.formats.runs.writers import TIME, VALUES, assert_is_the_run, put

HEAD = "Time\tA\tB\n(s)\t(kN)\t(kN)\n"


@pytest.mark.parametrize("kind", writers.WRITERS)
def test_every_format_gives_the_run_that_was_written(tmp_path, kind):
    path = writers.WRITERS[kind](tmp_path)
    assert path.suffix in RUN_SUFFIXES
    assert_is_the_run(read_run(path))
    signals = read_signals(path, {"b": ["Absent", "tension"], "a": ["Thrust"], "c": ["Thrust"]})
    np.testing.assert_array_equal(list(signals.values.values()), VALUES[[2, 0, 0]])
    np.testing.assert_array_equal(signals.time, TIME)


@pytest.mark.parametrize("kind", [2, 3])
def test_the_dataset_is_what_xarray_itself_builds(tmp_path, kind):
    run = read_run(writers.outb(tmp_path, kind))
    expected = writers.dataset().assign_attrs(run.attrs)
    xr.testing.assert_identical(run, expected)
    xr.testing.assert_identical(run.sel(time=slice(1, 2)) * 2, expected.sel(time=slice(1, 2)) * 2)
    run["Thrust"][0] = VALUES[0, 0]  # it may be written to
    run.to_netcdf(tmp_path / "again.nc")
    assert_is_the_run(read_run(tmp_path / "again.nc"))


RESAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 3),
    "no last line end": lambda text: text.removesuffix("\n"),
    "blank lines at the end": lambda text: text + "\n  \n\n",
    "spaces at line ends": lambda text: text.replace("\n", " \n"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
}


@pytest.mark.parametrize("resaving", RESAVINGS)
@pytest.mark.parametrize("kind", writers.TEXT_WRITERS)
def test_resaved_text_gives_the_same_run(tmp_path, kind, resaving):
    path = writers.TEXT_WRITERS[kind](tmp_path)
    for file in tmp_path.iterdir():
        put(file, RESAVINGS[resaving](file.read_text(encoding="utf-8")))
    assert_is_the_run(read_run(path))


@pytest.mark.parametrize("resaving", RESAVINGS)
def test_a_resaved_sensor_file_gives_the_same_run(tmp_path, resaving):
    path, sensors = writers.flex(tmp_path), tmp_path / "sensor"
    put(sensors, RESAVINGS[resaving](sensors.read_text(encoding="utf-8")))
    assert_is_the_run(read_run(path))


@pytest.mark.parametrize("separator", [";", "\t"])
def test_openfast_text_saved_by_a_spreadsheet_with_decimal_commas(tmp_path, separator):
    text = writers.out(tmp_path).read_text(encoding="utf-8")
    assert_is_the_run(
        read_run(put(tmp_path / "a.out", text.replace(".", ",").replace("\t", separator)))
    )


@pytest.mark.parametrize("write", [writers.out, writers.outb])
def test_gzip_and_a_wrong_ending_do_not_matter(tmp_path, write):
    path = write(tmp_path)
    assert_is_the_run(read_run(put(tmp_path / f"{path.name}.gz", gzip.compress(path.read_bytes()))))
    assert_is_the_run(read_run(put(tmp_path / "RUN.OUT", path.read_bytes())))


@pytest.mark.parametrize(
    ("write", "name"),
    [(writers.hawc2, "run.dat"), (writers.bladed, "run.$41"), (writers.bladed, "run.%41")],
)
def test_any_file_of_a_run_opens_it(tmp_path, write, name):
    write(tmp_path)
    assert_is_the_run(read_run(tmp_path / name))


@pytest.mark.parametrize(
    ("write", "lost"),
    [(writers.hawc2, "run.dat"), (writers.bladed, "run.$41"), (writers.bladed, "run.%41")],
)
def test_a_lost_file_of_a_run_is_named(tmp_path, write, lost):
    path = write(tmp_path)
    (tmp_path / lost).unlink()
    with pytest.raises(InputError) as error:
        read_run(path)
    assert lost[3:] in str(error.value)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=8),
    st.sampled_from(["{!r}", "{:10.3E}", "{:+.14e}", "{:.4f}", "{:g}"]),
)
def test_numbers_are_parsed_as_python_does(values, form):
    texts = [form.format(value) for value in values]
    rows = NumberRows(None, " ".join(texts).encode() + b"\n", 0, len(texts))
    # Past 15 digits or 1e22, the mantissa, the power and their product are each rounded.
    np.testing.assert_allclose(
        rows.columns(range(len(texts)))[:, 0], [float(text) for text in texts], rtol=4e-16
    )


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("1.0D+03 -2.5d-1", [1000, -0.25]),
        ("0.1234-100 1.5+100", [0.1234e-100, 1.5e100]),
        ("-1.250E+02-3.500E+01", [-125, -35]),
        (".5 5.", [0.5, 5]),
        ("−1.5 2", [-1.5, 2]),
    ],
)
def test_fortran_spellings_of_numbers(tmp_path, fields, expected):
    run = read_run(put(tmp_path / "a.out", f"{HEAD}0.0 {fields}\n"))
    assert [run["A"].item(), run["B"].item()] == expected


@pytest.mark.parametrize("mark", ["**********", "NaN", "-Infinity", "", "-1.#IND"])
def test_a_missing_value_is_reported_with_its_line_and_is_never_zero(tmp_path, mark):
    path = put(tmp_path / "a.out", f"{HEAD}0.0\t1.0\t2.0\n\n0.1\t{mark}\t3.0\n0.2\t4.0\t5.0\n")
    run = read_run(path)
    assert np.isfinite(run["A"]).to_numpy().tolist() == [True, False, True]
    assert "line 5" in run["A"].attrs["fault"] and "line 5" in run.attrs["notes"][0]
    assert read_signals(path, {"b": ["B"]}).values["b"].tolist() == [2, 3, 5]
    with pytest.raises(InputError, match=r"a\.out, channel 'A'.*line 5"):
        read_signals(path, {"a": ["A"]})


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("0 1 2\n1 x 2\n", "line 4, column 2: 'x' is no number"),
        ("0 1 2\n1 2\n2 3 4\n", "line 4: expected 3 values, found 2"),
        ("0 1 2\n1 2 3 4\n", "line 4: expected 3 values, found 4"),
        ("0 1 2.50E+02\n1 2 2.50", "ends within a number on line 4"),
        ("0 1 2\n1 2 3\n0.5 3 4\n", "line 5: time runs back from 1 s to 0.5 s"),
        ("0 1 2\n**** 2 3\n", "line 4: the time is missing"),
        ("0\t1\t", "ends within a number on line 3"),
        ("", "holds no samples"),
    ],
)
def test_broken_text_is_refused_with_its_line(tmp_path, body, message):
    with pytest.raises(InputError, match=message):
        read_run(put(tmp_path / "a.out", HEAD + body))


def test_repeated_and_uneven_time_stamps_lose_no_sample(tmp_path):
    run = read_run(put(tmp_path / "a.out", HEAD + "1 1 0\n1 5 0\n1.5 2 0\n4 7 0\n"))
    assert run.time.to_numpy().tolist() == [1, 1, 1.5, 4]
    assert run["A"].to_numpy().tolist() == [1, 5, 2, 7]
    assert "repeat" in run.attrs["notes"][0]


@pytest.mark.parametrize(
    "text",
    [
        "Time A B\n(sec) (kN) (kN)\n0 1 2\n1 3 4\n\nThis output file was closed on 19-Oct-2018.\n",
        "Time\t A\t B\t \n(s)\t (kN)     \t (kN)     \t \n0\t 1\t 2\t \n1\t 3\t 4\t \n",
        "Time\tA\tB\n(s)\t\t(kN)\n0\t1\t2\n1\t3\t4\n",
        "      Time         A         B\n    0.0000  1.00e+00  2.00e+00\n    1.0000  3.0  4.0\n",
    ],
    ids=["closing line", "separator at the end", "blank unit", "no units"],
)
def test_text_as_modules_write_it(tmp_path, text):
    run = read_run(put(tmp_path / "a.out", text))
    assert run[["A", "B"]].to_dataarray().to_numpy().tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize("scale", [np.nan, 0.0, np.inf])
def test_an_unusable_scale_factor_flags_its_channel_alone(tmp_path, scale):
    path = writers.outb(tmp_path, scales=(2, scale, 8))
    run = read_run(path)
    assert np.isnan(run["Moment"]).all() and "scale factor" in run["Moment"].attrs["fault"]
    np.testing.assert_array_equal([run["Thrust"], run["Tension"]], VALUES[[0, 2]])
    with pytest.raises(InputError, match="'Moment': its scale factor"):
        read_signals(path, {"m": ["Moment"]})


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_an_outb_cut_short_names_both_sizes(tmp_path, kind):
    data = writers.outb(tmp_path, kind).read_bytes()
    with pytest.raises(InputError, match=f"expected {len(data)} bytes, found {len(data) - 9}"):
        read_run(put(tmp_path / "a.outb", data[:-9]))


def test_bytes_left_from_a_longer_run_are_noted_and_not_read(tmp_path):
    run = read_run(put(tmp_path / "a.outb", writers.outb(tmp_path, 3).read_bytes() + bytes(13)))
    assert_is_the_run(run)
    assert "13 bytes" in run.attrs["notes"][0]


def test_a_bladed_project_joins_its_groups_and_names_those_with_other_times(tmp_path):
    writers.bladed(tmp_path, number=42, names=["D", "E", "F"])
    writers.bladed(tmp_path, number=101, names=["G", "H", "I"], step=0.26)
    path = writers.bladed(tmp_path, binary=False)
    run = read_run(path)
    assert list(run.data_vars) == [*writers.NAMES, "D", "E", "F"]
    assert ".%101" in run.attrs["notes"][0]
    assert read_signals(path, {"g": ["G"]}).values["g"].max() == 70


def test_bladed_values_that_need_rescaling_are_refused(tmp_path):
    assert_is_the_run(read_run(writers.bladed(tmp_path, extra="VARSCALE\t1 1 1\nHEADREC\t0\n")))
    with pytest.raises(InputError, match="VARSCALE"):
        read_run(writers.bladed(tmp_path, extra="VARSCALE\t1 1000 1\n"))


def test_flex_without_its_sensor_file_numbers_the_channels_and_says_so(tmp_path):
    path = writers.flex(tmp_path)
    put(tmp_path / "sensor", "Sensor list\n No\n 2 1 0 1 0 kN Thrust\n")
    with pytest.raises(InputError, match="does not list sensor 5, 3"):
        read_run(path)
    (tmp_path / "sensor").unlink()
    run = read_run(path)
    assert list(run.data_vars) == ["sensor_2", "sensor_5", "sensor_3"]
    assert "no file 'sensor'" in run.attrs["notes"][0]


def test_an_unknown_flex_layout_is_refused(tmp_path):
    with pytest.raises(InputError, match="layout 12"):
        read_run(writers.flex(tmp_path, layout=12))


def test_the_largest_integer_of_hawc2_hdf5_is_a_missing_value(tmp_path):
    with h5py.File(path := writers.hdf5(tmp_path), "r+") as file:
        file["block0000/data"][2, 1] = 65535
    assert "sample 3" in read_run(path)["Moment"].attrs["fault"]


def test_hawc2_hdf5_with_a_block_missing_or_kept_elsewhere_is_refused(tmp_path):
    with h5py.File(path := writers.hdf5(tmp_path), "r+") as file:
        del file["block0001"]
    with pytest.raises(InputError, match="expected 2 blocks of samples, found 1"):
        read_run(path)
    with h5py.File(path, "r+") as file:
        file["block0001"] = h5py.ExternalLink("other.hdf5", "/block0001")
    with pytest.raises(InputError, match="does not itself hold 'block0001'"):
        read_run(path)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_with_dates_packing_gaps_and_a_second_dimension(tmp_path, kind):
    dates = pd.date_range("2024-01-01 12:00", periods=3, freq="500ms")
    tension = (("line", "time"), [[1.5, 2.5, np.nan], [4, 5, 6]], {"units": "kN"})
    xr.Dataset({"T": tension, "depth": 320.0}, {"time": dates, "line": ["a", "bb"]}).to_netcdf(
        tmp_path / "a.nc",
        format=kind,
        encoding={"T": {"dtype": "i2", "scale_factor": 0.5, "add_offset": 3, "_FillValue": -99}},
    )
    run = read_run(tmp_path / "a.nc")
    assert run.time.to_numpy().tolist() == [0, 0.5, 1]
    np.testing.assert_array_equal([run["T[a]"], run["T[bb]"]], tension[1])
    assert "'depth'" in " ".join(run.attrs["notes"])


@pytest.mark.parametrize(
    "text",
    [
        "t [ms],F (kN),remark\n0,1,a\n500,2,b\n",
        "stamp;F\n-;kN\n2024-01-01 12:00:00;1\n2024-01-01 12:00:00.5;2\n",
        "F \uff08kN\uff09,TIME (s)\n1,0\n2,0.5\n",
        "Time (s),F (kN)\n-,-\n0,1\n0.5,2\n",
    ],
)
def test_time_and_units_of_a_plain_series(tmp_path, text):
    run = read_run(put(tmp_path / "a.csv", text))
    assert (run.time.to_numpy().tolist(), run["F"].to_numpy().tolist()) == ([0, 0.5], [1, 2])
    assert run["F"].units == "kN"


def test_a_series_without_time_asks_for_it(tmp_path):
    path = put(tmp_path / "a.csv", "F,T,clock\n1,5,0\n2,6,2\n")
    with pytest.raises(InputError, match="option `time`"):
        read_run(path)
    assert read_run(path, time="clock").time.to_numpy().tolist() == [0, 2]


def test_an_option_that_cannot_apply_is_refused(tmp_path):
    with pytest.raises(InputError, match="'decimal' does not apply"):
        read_run(writers.outb(tmp_path), decimal=",")
