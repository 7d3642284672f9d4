"""Text tables as people save them give the clean file's result, or a message."""

import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.tables import parse_table, read_table
from siteloads.formats.tables.table import UserTable
from tests.formats import damage

CLEAN = """case_id,site,wind_speed,load,seed
001,Sør Utsira,7.25,12345.5,11
002,Côte,-8.5,2345.75,12
010,Hywind,10.125,1200.0,13
"""
EXPECTED = {
    "case_id": ["001", "002", "010"],
    "site": ["Sør Utsira", "Côte", "Hywind"],
    "wind_speed": [7.25, -8.5, 10.125],
    "load": [12345.5, 2345.75, 1200],
    "seed": [11, 12, 13],
}
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
RESAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ô".encode(), b"\xf4"),
    "separate accents": CLEAN.replace("ô", "o\u0302"),
    "no-break space": CLEAN.replace(" ", "\xa0"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "    "),
    "padded": CLEAN.replace(",", " , "),
    "quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "separator hint": "sep=;\n" + EUROPEAN,
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("12345", "12.345").replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("12345", "12\u202f345"),
    "thousands commas": CLEAN.replace("12345.5", '"12,345.5"'),
    "typeset minus": CLEAN.replace("-", "−"),
    "accountant's minus": CLEAN.replace("-8.5", "(8.5)"),
    "Fortran exponent": CLEAN.replace("1200.0", "1.2D+03"),
    "title": "Load cases, revision 2\n\n" + CLEAN,
    "export details": "Project,X,,,\nRevision,2,,,\n,,,,\n" + CLEAN,
    "comments": f"# made by a script\n! on Monday\n{CLEAN}# the end\n",
    "commented header": "# " + CLEAN,
    "group names": "Case,,Results,,\n" + CLEAN,
    "units row": f"{HEADER}\n-,-,m/s,kN m,-\n{BODY}",
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "separator at line ends": CLEAN.replace("\n", ",\n"),
    "total": CLEAN + "Total,,8.875,15891.25,36\n",
    "repeated header": CLEAN.replace("010,", f"{HEADER}\n010,"),
    "Markdown fence": f"```csv\n{CLEAN}```\n",
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


@pytest.mark.parametrize("variant", RESAVED)
def test_a_resaved_table_gives_the_clean_result(read, variant):
    pd.testing.assert_frame_equal(read(RESAVED[variant]), pd.DataFrame(EXPECTED))


@pytest.mark.parametrize(
    ("variant", "note"),
    [
        ("title", "Skipped above the data: line 1."),
        ("total", "Skipped as a summary of the rows above: line 5."),
        ("decimal commas", "Numbers were read with a decimal comma."),
    ],
)
def test_what_was_skipped_or_converted_is_noted(read, variant, note):
    assert read(RESAVED[variant]).attrs["notes"] == [note]
    assert read(CLEAN).attrs["notes"] == []


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%dT%H:%M:%S", "%Y/%m/%d %H:%M", "%Y-%m-%d-%H", "%d/%m/%Y %H:%M", "%d.%m.%y %H:%M"),
        *("%m/%d/%Y %I:%M %p", "%d-%b-%Y %H:%M:%S", "%B %d, %Y %H:%M"),
    ],
)
def test_spellings_of_dates(read, spelling):
    times = pd.to_datetime(["2024-01-31 00:00", "2024-02-01 13:00"])
    table = read("time;hs\n" + "".join(f"{time:{spelling}};1\n" for time in times))
    assert table["time"].tolist() == times.tolist()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2024-01-31T12:00+01:00", "2024-01-31 11:00Z"),
        ("2024-01-31 12:00:00-0530", "2024-01-31 17:30Z"),
        ("2024-01-31 24:00", "2024-02-01"),
        ("45322.5", "2024-01-31 12:00"),
    ],
)
def test_offsets_the_end_of_a_day_and_spreadsheet_days(read, cell, expected):
    assert read(f"date,hs\n{cell},1\n")["date"].tolist() == [pd.Timestamp(expected)]


@pytest.mark.parametrize(
    ("text", "message", "option", "first"),
    [
        (
            "a,b\n01/02/2024,1\n",
            "line 2.*`day_first`",
            {"day_first": True},
            pd.Timestamp("2024-02"),
        ),
        ("a;b\n1,234;2\n", "line 2: '1,234'.*`decimal`", {"decimal": ","}, 1.234),
        ("a;b\n1.234;2\n", "line 2: '1.234'.*`decimal`", {"decimal": ","}, 1234),
        ("1,2\n3,4\n", "`column_names`", {"column_names": ["a", "b"]}, 1),
    ],
)
def test_what_is_open_gets_a_message_that_names_the_option(read, text, message, option, first):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **option)["a"][0] == first


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 2: 4 fields under 2 column names"),
        ("a,b,c\n1,2,3\n4,5", "cut short"),
        ('a,b\n1,2\n3,"x\n4,5\n', "line 3: a quoted field does not end"),
        ("a,b\n2024-02-30,1\n", "line 2: '2024-02-30' in column 'a' is no date"),
        ("a,b\n2024-02-01-13-30,1\n", "minutes or in an offset"),
        ("a,b\n2024-02-01 12:00Z,1\n2024-02-01 13:00,2\n", "line 3.*no time zone"),
        (bytes(range(32)) * 4, "is not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "Save it as .xlsx"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_long_stretch_of_zero_bytes_does_not_hang(read):
    with pytest.raises(InputError, match=r"table\.csv"):
        UserTable.of(read("a,b\n" + "1,2\n" * 2000 + "\0" * 10**6 + "3,4\n"), "table.csv").numbers(
            "a"
        )


def test_two_units_for_one_column_must_agree(read):
    table = read("load (kN m),u\n[kN-m],[m/s]\n1,2\n")
    assert UserTable.of(table, "table.csv").matched(["load"]).units["load"] == "kN-m"
    with pytest.raises(InputError, match="'kN m' in its name, but 'Nm' below"):
        parse_table("load (kN m),u\n[Nm],[m/s]\n1,2\n", "table.csv").matched(["load"])


@pytest.mark.parametrize(
    ("units", "speed"),
    [
        ("UTC,knots,millibars,degrees_C,psu", "knots"),
        ("UTC,Beaufort,millibars,degrees_C,psu", "Beaufort"),
        (",knots,1e-3,mbar,degrees_C", "knots"),
        (",knots,,,", "knots"),
        ("[-],[-],[-],[-],[-]\n,knots,,,", "knots"),
        (",m/s,,,\n,knots,,,", "m/s or knots"),
        ("TS,m/s,mb,Celsius,psu\n,Avg,Avg,Smp,Max", "m/s"),
        ("when,wind at mast,air on deck,air on deck,in water\n,knots,mb,C,psu", "knots"),
    ],
)
def test_a_row_of_units_is_kept_however_few_are_familiar(read, units, speed):
    body = "".join(f"2021-03-01 0{hour}:00,1{hour},1011.5,8.5,35\n" for hour in range(6))
    text = f"time,speed,pressure,temperature,salinity\n{units}\n{body}"
    table = read(text, **({"header_line": 1} if speed == "Beaufort" else {}))
    assert table["speed"].tolist() == list(range(10, 16))
    assert table.attrs["units"]["speed"] == speed


@pytest.mark.parametrize(
    ("head", "names"),
    [
        ("Logged,by,the,mast,crew\n{}\n", "year,month,h,u,dir"),
        ("When,Rotor,Root,Tower,Top\n{}\ns,rpm,kN,kN,kN\n", "time,rpm,a,b,c"),
        ("4,rows,in,the,table,that,follows\n{}\n", "Alpha,Cl,Cd,Cm,Re"),
    ],
)
def test_names_that_are_also_units_stay_names(read, head, names):
    assert list(read(head.format(names) + "2021,3,1,8,250\n" * 9)) == names.split(",")


def test_between_spaces_a_unit_belongs_to_the_name_above_it(read):
    table = read("seed   tension   moment\n         MN      kN m\n" + "1      2.5       300\n" * 4)
    assert table.attrs["units"] == {"tension": "MN", "moment": "kN m"}


def test_units_in_headings_are_listed_by_the_files_own_names(read):
    table = read(
        "Time_ms,fa_del [MNm],ss_del_MNm,WindSpeedMPH,fa_min,x (kN)\n,,,,,[N]\n1,2,3,4,5,6\n"
    )
    units = {"Time_ms": "ms", "fa_del [MNm]": "MNm", "ss_del_MNm": "MNm", "WindSpeedMPH": "MPH"}
    assert table.attrs["units"] == units | {"x (kN)": "N or kN"}


def test_a_misspelt_option_is_named(read):
    with pytest.raises(InputError, match="Did you mean 'separator'"):
        read(CLEAN, seperator=";")


@pytest.mark.parametrize("mark", ["", "n/a", "NaN", "#DIV/0!", "*****", "-"])
def test_a_missing_value_is_nan_and_is_noted(read, mark):
    table = read(f"a,b\n1,2\n3,{mark}\n5,6\n")
    np.testing.assert_array_equal(table["b"], [2, np.nan, 6])
    assert "line 3" in table.attrs["notes"][0]


def test_a_word_among_numbers_is_named_when_numbers_are_needed(read):
    with pytest.raises(InputError, match="line 3 holds 'about 4'"):
        UserTable.of(read("a,b\n1,2\n3,about 4\n5,6\n"), "table.csv").numbers("b")


def test_names_that_look_like_numbers_stay_text(read):
    table = read("case,group,u\n1.10,1.10,4\n1e5,1.1,5\n", text_columns=["group"])
    assert table.to_dict("list") == {"case": ["1.10", "1e5"], "group": ["1.10", "1.1"], "u": [4, 5]}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Hs\\Tp,4,6\n0.5,1,2\n1.5,3,4\n", ["Hs\\Tp", "4", "6"]),
        ("Scatter\n,Tp [s],\nHs [m],4,6\n0.5,1,2\n1.5,3,4\n", ["Hs [m]", "4", "6"]),
        ("Hs,4-6,6-8\n0-1,1,2\n1-2,3,4\n", ["Hs", "4-6", "6-8"]),
        ("Hs,4.5-5.5,5.5-6.5\n0.5-1.5,1,2\n1.5-2.5,3,4\n", ["Hs", "4.5-5.5", "5.5-6.5"]),
    ],
)
def test_the_classes_of_a_scatter_table_are_its_header(read, text, names):
    table = read(text)
    assert list(table) == names
    assert table.iloc[:, 1:].to_numpy().tolist() == [[1, 2], [3, 4]]


def test_columns_match_whatever_their_case_breaks_and_units(read):
    table = read("Wind Speed (knots),HS,TI\n-,[m],\n4,1,10%\n5,2,12.5 %\n")
    matched = UserTable.of(table, "table.csv").matched(["wind_speed", "hs", "ti", "tp"])
    assert matched.rows.to_dict("list") == {"wind_speed": [4, 5], "hs": [1, 2], "ti": [10, 12.5]}
    assert matched.units == {"wind_speed": "knots", "hs": "m", "ti": "%"}
    with pytest.raises(InputError, match="'hs' could be any of the columns 'Hs', 'HS'"):
        parse_table("Hs,HS\n1,2\n", "table.csv").matched(["hs"])


@given(
    st.lists(st.tuples(st.floats(allow_nan=False), st.integers(-(10**17), 10**17)), min_size=1),
    st.sampled_from([(",", "."), ("\t", "."), (" ", "."), (";", ",")]),
)
def test_what_pandas_writes_is_read_back_exactly(read, rows, marks):
    frame = pd.DataFrame(rows, columns=["load", "seed"])
    table = read(frame.to_csv(index=False, sep=marks[0], decimal=marks[1]), decimal=marks[1])
    pd.testing.assert_frame_equal(table, frame, check_exact=True)


@given(damage.cut(CLEAN.encode()))
def test_a_cut_table_is_refused_or_keeps_its_whole_rows(read, content):
    try:
        table = read(content)
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        whole = content.count(b"\n") - 1
        assert table["load"].tolist()[:whole] == EXPECTED["load"][:whole]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        EUROPEAN,
        RESAVED["spaces"],
        "date,hs\n[-],[m]\n31/01/2024 12:00+01,1\n01/02/2024 13:00Z,2\n",
    ],
    ids=["commas", "semicolons", "spaces", "dates"],
)
@given(data=st.data())
def test_a_corrupt_table_is_refused_or_is_a_table(read, text, data):
    try:
        table = read(data.draw(damage.corrupted(text.encode())))
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert len(table) and table.columns.is_unique


@pytest.mark.parametrize(
    "name",
    [
        "oc3_openfast/loads.csv",
        "oc3_openfast/runs/cases.csv",
        "iea10mw/test_300_seeds.csv",
        "metocean/scatter_hs_tp/Hs_Tp_scatter.csv",
    ],
)
def test_real_tables_equal_what_pandas_reads(shared_data, name):
    expected = pd.read_csv(shared_data / name)
    pd.testing.assert_frame_equal(read_table(shared_data / name), expected, rtol=1e-12)


LATE_CELLS = ["1e3", "+.5", "inf", "nan", "nan(1)", "", "1d2", "1 234.5", "0x10", "−2", "***"]
LATE_TIMES = ["2020-02-30 00:00Z", "2020-03-01 24:00Z", "2020-03-01T01:00+01:00", "2020-03-01", ""]


@pytest.mark.parametrize(
    "last", [f"2020-03-01 00:00Z,{x},3" for x in LATE_CELLS] + [f"{x},1.5,3" for x in LATE_TIMES]
)
def test_the_quick_way_through_a_long_table_agrees_with_the_general_one(last, monkeypatch):
    text = "time,hs,n\n" + "2020-01-01 00:00:00+00:00,1.25,2\n" * 900 + f"{last}\n \n"

    def read():
        try:
            table = parse_table(text, "table")
        except InputError as error:
            return str(error)
        return table.rows.to_csv(), table.rows.dtypes.to_dict(), table.findings.notes

    quick = read()
    for name in ("delimited._split_regular", "columns.plain_floats", "columns._utc_times"):
        monkeypatch.setattr(f"siteloads.formats.tables.{name}", lambda *_: None)
    assert quick == read()


@pytest.mark.parametrize("separator", [",", " "])
def test_a_file_cut_within_its_last_number_is_refused(separator):
    text = f"time{separator}load" + "".join(f"\n{t}{separator}6.218E+02" for t in range(30))
    assert parse_table(text, "table").rows["load"].iloc[-1] == 621.8
    for lost in (1, 4, 6, 8):
        with pytest.raises(InputError, match="middle of line 31"):
            parse_table(text[:-lost], "table")
    assert parse_table(text[:-4] + "\n", "table").rows["load"].iloc[-1] == 6.218
