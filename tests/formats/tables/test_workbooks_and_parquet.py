"""Excel and Parquet tables."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats import limits
from siteloads.formats.tables import read_table
from tests.formats import damage

CASES = [["case", "u"], ["a", 4.5], ["b", 6]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_sheet_is_read_as_its_user_sees_it(tmp_path):
    day = datetime.datetime(2024, 2, 1, 13, 30)
    rows = [
        ["Load cases"],
        [],
        [None, "case", "start", "ti", "load"],
        [None, None, None, None, "[kN]"],
        [None, 1, day, 0.125, 1.234],
        [],
        [None, 2, day, 0.07, "#N/A"],
    ]
    book = openpyxl.load_workbook(
        path := workbook(tmp_path / "a.xlsx", Notes=[["Hello"]], Loads=rows)
    )
    for row in (5, 7):
        book["Loads"].cell(row, 2).number_format = "000"
        book["Loads"].cell(row, 4).number_format = "0.0%"
    book.save(path)
    table = read_table(path)
    assert table.fillna({"load": -1}).to_dict("list") == {
        "case": ["001", "002"],
        "start": [day, day],
        "ti": [12.5, 7],
        "load": [1.234, -1],
    }
    assert table.attrs["units"] == {"ti": "%", "load": "kN"}
    assert "Sheets not read: 'Notes'." in table.attrs["notes"]


def test_sheets_are_joined_by_their_first_column_and_not_by_position(tmp_path):
    path = workbook(tmp_path / "a.xlsx", In=CASES, Out=[["case", "load"], ["b", 20], ["a", 10]])
    assert read_table(path).to_dict("list") == {"case": ["a", "b"], "u": [4.5, 6], "load": [10, 20]}


def test_unrelated_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Old=[["case", "u"], ["a", 1], ["b", 2]], New=CASES)
    with pytest.raises(InputError, match=r"'Old', 'New'\. Choose one with `sheet`"):
        read_table(path)
    with pytest.raises(InputError, match="Did you mean 'New'"):
        read_table(path, sheet="Neww")
    for sheet in ("new", 1):
        assert read_table(path, sheet=sheet)["u"].tolist() == [4.5, 6]


def test_the_dtu_workbook_joins_inputs_and_loads(shared_data):
    table = read_table(shared_data / "dtu10mw/ML_ExampleDataSet.xlsx")
    assert table.shape == (9980, 16)
    assert table["U"].between(4, 25).all()


def test_a_sheet_that_spans_too_many_cells_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        read_table(workbook(tmp_path / "a.xlsx", Cases=CASES))


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Cases=CASES)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(limits.SMALL_ARCHIVE_BYTES))
    with pytest.raises(InputError, match="unpacks from"):
        read_table(path)


def test_parquet_keeps_its_index_and_units_under_any_name(tmp_path):
    frame = pd.DataFrame({"u": [4.5, 6]}, index=pd.Index(["01", "02"], name="case"))
    frame.attrs["units"] = {"u": "m/s"}
    frame.to_parquet(tmp_path / "table.csv")
    table = read_table(tmp_path / "table.csv")
    assert table.to_dict("list") == {"case": ["01", "02"], "u": [4.5, 6]}
    assert table.attrs["units"] == {"u": "m/s"}


@pytest.mark.parametrize("kind", ["excel", "parquet"])
@given(data=st.data())
def test_a_damaged_file_is_refused_or_is_a_table(tmp_path_factory, kind, data):
    original = tmp_path_factory.getbasetemp() / f"original.{kind}"
    if not original.exists() and kind == "excel":
        workbook(original, Cases=CASES)
    elif not original.exists():
        pd.DataFrame(CASES[1:], columns=CASES[0]).to_parquet(original)
    content, path = original.read_bytes(), original.with_stem("damaged")
    path.write_bytes(data.draw(damage.cut(content) | damage.corrupted(content)))
    try:
        assert len(read_table(path))
    except InputError as error:
        assert path.name in str(error)
