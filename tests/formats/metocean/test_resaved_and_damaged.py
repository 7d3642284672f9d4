"""Re-saved files give the clean file's records. Damaged ones give those, or an InputError."""

import gzip
import re
import tempfile
import zipfile

import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats import limits
from siteloads.formats.metocean import read_metocean
from tests.formats.metocean import samples
from tests.formats.metocean.samples import TEXTS, era5, said, save, write, zipped


def cells(text):
    """The rows from the header on, as a spreadsheet shows them."""
    lines = text.splitlines()
    lines = lines[next(i for i, x in enumerate(lines) if re.match("#YY|YEAR|time|valid", x)) :]
    separator = next((mark for mark in ";," if mark in lines[0]), None)
    return [line.split(separator) for line in lines]


def joined(text, separator, change=str):
    return "".join(separator.join(map(change, row)) + "\n" for row in cells(text))


RESAVED = {
    "clean": str,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "title in cp1252": lambda text: ("Målinger ved Sørlige Nordsjø\n\n" + text).encode("cp1252"),
    "upper case": str.upper,
    "lower case": str.lower,
    "full-width brackets": lambda text: text.translate({40: 0xFF08, 41: 0xFF09}),
    "gzip": lambda text: gzip.compress(text.encode()),
    "commas": lambda text: joined(text, ","),
    "tabs": lambda text: joined(text, "\t"),
    "quoted": lambda text: joined(text, ",", '"{}"'.format),
    "padded": lambda text: joined(text, " , "),
    "decimal commas": lambda text: joined(text, ";", lambda cell: cell.replace(".", ",")),
    "empty column": lambda text: joined(text, ";").replace("\n", ";\n"),
    "newest first": lambda text: "".join(
        (lines := text.splitlines(keepends=True))[: -samples.ROWS] + lines[: -samples.ROWS - 1 : -1]
    ),
}


def check_holds_the_samples(records, source):
    assert list(records.index) == list(samples.TIMES)
    period = {"coastdat": "tz", "era5": "te"}.get(source, "tp")
    np.testing.assert_array_equal(records.filter(like="wind_speed").squeeze(), samples.SPEED)
    np.testing.assert_array_equal(records[["hs", period]].T, [samples.HS, samples.PERIOD])
    if period == "tp":
        directions = records[["wind_direction", "wave_direction"]].T
        np.testing.assert_array_equal(directions, [samples.BEARING] * 2)
    assert records.attrs["warnings"] == []


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("source", TEXTS)
def test_a_resaved_file_holds_the_same_records(tmp_path, source, change):
    check_holds_the_samples(read_metocean(write(tmp_path, RESAVED[change](TEXTS[source]))), source)


@pytest.mark.parametrize("form", ['"{}"', "{},", '"{}";;'])
@pytest.mark.parametrize("source", ["ndbc", "nora10"])
def test_lines_saved_as_single_cells_hold_the_same_records(tmp_path, source, form):
    text = "".join(form.format(line) + "\n" for line in TEXTS[source].splitlines())
    check_holds_the_samples(read_metocean(write(tmp_path, text)), source)


def test_a_column_of_remarks_does_not_change_a_legend(tmp_path):
    text = TEXTS["nora3"].replace(";", ",").replace("\n", ",checked\n")
    check_holds_the_samples(read_metocean(write(tmp_path, text)), "nora3")


@pytest.mark.parametrize("source", TEXTS)
def test_a_workbook_holds_the_same_records(tmp_path, source):
    book = openpyxl.Workbook()
    for row in cells(TEXTS[source]):
        book.active.append([float(c) if re.fullmatch(r"[\d.]+", c) else c for c in row])
    book.save(tmp_path / "a.xlsx")
    check_holds_the_samples(read_metocean(tmp_path / "a.xlsx"), source)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Gives a scratch folder, and a format's bytes with the records in them."""
    folder = tmp_path_factory.mktemp("damage")
    contents = {name: text.encode() for name, text in TEXTS.items()}
    dataset = era5(samples.TIMES.tz_localize(None), swh=samples.HS, u10=samples.SPEED, v10=1)
    packing = {
        "swh": {"dtype": "i2", "scale_factor": 1e-3, "add_offset": 3.0, "_FillValue": -32767}
    }
    for name, options in {
        "classic": {"format": "NETCDF3_CLASSIC"},
        "records": {"format": "NETCDF3_64BIT", "unlimited_dims": ["time"]},
        "cdf5": {"format": "NETCDF3_64BIT_DATA", "engine": "netcdf4"},
        "netcdf4": {},
    }.items():
        contents[name] = save(folder, dataset, encoding=packing, **options).read_bytes()
    members = {"a.nc": contents["classic"], "b.csv": contents["coastdat"]}
    contents["zip"] = zipped(folder / "a.zip", members).read_bytes()
    contents["gzip"] = gzip.compress(contents["ndbc"], mtime=0)
    whole = {name: read_metocean(write(folder, data)) for name, data in contents.items()}
    return lambda name: (folder, contents[name], whole[name])


def outcome(folder, content):
    try:
        return read_metocean(write(folder, content))
    except InputError:
        return None


OWN_FORMATS = [*TEXTS, "classic", "records", "cdf5", "zip", "gzip"]


@pytest.mark.parametrize("name", [*OWN_FORMATS, "netcdf4"])
@given(data=st.data())
def test_a_file_cut_short_gives_true_records_a_warning_or_an_input_error(files, name, data):
    folder, content, whole = files(name)
    lost = data.draw(st.integers(1, 200) | st.integers(1, len(content)))
    records = outcome(folder, content[:-lost])
    if records is not None:
        if "may be cut short" in said(records, "warnings"):
            records = records.iloc[:-1]
        count = len(records) if name in TEXTS else None
        pd.testing.assert_frame_equal(records, whole.iloc[:count], check_freq=False)


@pytest.mark.parametrize("name", OWN_FORMATS)
@given(data=st.data())
def test_a_corrupt_file_gives_possible_records_or_an_input_error(files, name, data):
    """Text and NetCDF 3 have no checksum, so a changed digit cannot be known. Archives have one."""
    folder, content, whole = files(name)
    place = data.draw(st.integers(0, len(content) - 1))
    patch = data.draw(st.binary(max_size=6) | st.text('-.,;"#eE9 \n', max_size=3).map(str.encode))
    removed = data.draw(st.just(len(patch)) | st.integers(0, 8))
    records = outcome(folder, content[:place] + patch + content[place + removed :])
    if records is not None:
        assert records.index.is_monotonic_increasing and records.index.is_unique
        assert not ((records < 0) | (records >= 360)).any(axis=None)
        if name == "gzip" or (name == "zip" and list(records) == list(whole)):
            pd.testing.assert_frame_equal(records, whole)


@pytest.mark.parametrize("name", ["../out.csv", "../../out.csv", "..\\out.csv", "{root}/out.csv"])
def test_an_archive_writes_nothing_outside_its_temporary_folder(tmp_path, monkeypatch, name):
    scratch = tmp_path / "deep" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    path = zipped(tmp_path / "a.zip", {name.format(root=tmp_path): TEXTS["coastdat"]})
    assert len(read_metocean(path)) == samples.ROWS
    assert set(tmp_path.rglob("*")) == {path, scratch, scratch.parent}


def test_an_error_in_an_archive_names_the_member(tmp_path):
    path = zipped(tmp_path / "a.zip", {"inner.csv": b"\x01\x02" * 50})
    with pytest.raises(InputError, match=r"^inner\.csv in .*a\.zip is not text"):
        read_metocean(path)


def test_archives_that_expand_too_far_or_nest_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_ARCHIVE_BYTES", 10_000)
    blank = b" " * 1_000_000
    for path in (
        zipped(tmp_path / "a.zip", {"a.csv": blank}),
        write(tmp_path, gzip.compress(blank)),
    ):
        with pytest.raises(InputError, match="past the limit"):
            read_metocean(path)
    inner = zipped(tmp_path / "inner.zip", {"a.csv": TEXTS["coastdat"]})
    with pytest.raises(InputError, match="within another"):
        read_metocean(zipped(tmp_path / "outer.zip", {"inner.zip": inner.read_bytes()}))


def test_packed_members_share_their_archives_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ARCHIVE_BYTES", 3 * len(TEXTS["ndbc"]))
    packed = gzip.compress(TEXTS["ndbc"].encode())
    members = {f"{number}.txt.gz": packed for number in range(4)}
    assert len(read_metocean(zipped(tmp_path / "a.zip", dict([*members.items()][:2])))) == 30
    with pytest.raises(InputError, match="past the limit"):
        read_metocean(zipped(tmp_path / "a.zip", members))


def test_a_text_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="past the limit of 100"):
        read_metocean(write(tmp_path, TEXTS["ndbc"]))


@pytest.mark.parametrize(
    "sizes",
    [
        {"time": 2 * 10**9},
        {"time": 1, "latitude": 10**6, "longitude": 10**6},
        {"time": 1, "level": 4 * 10**8},
    ],
)
def test_a_small_file_that_declares_a_huge_array_is_refused(tmp_path, sizes):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", (name,), chunksizes=[1])
        file["time"].units = "hours since 2000-01-01"
        file["time"][0] = 0
        file.createVariable("swh", "f4", tuple(sizes), chunksizes=[1] * len(sizes))
    with pytest.raises(InputError, match=r"declares .* limit"):
        read_metocean(tmp_path / "a.nc", 55, 3)


def test_a_locked_archive_is_named_as_such(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", TEXTS["coastdat"])
        archive.infolist()[0].flag_bits |= 1
    with pytest.raises(InputError, match="locked"):
        read_metocean(tmp_path / "a.zip")
