"""Tables in the layouts that the sources document, with values known by construction."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from siteloads.core.errors import InputError
from siteloads.formats.metocean import read_metocean
from tests.formats.metocean.samples import TEXTS, hours, said, write

NAN = np.nan


@pytest.fixture
def read(tmp_path):
    return lambda text, *site, **options: read_metocean(write(tmp_path, text), *site, **options)


def utc(*times):
    return [pd.Timestamp(time, tz="UTC") for time in times]


NDBC_VINTAGES = {
    "1998-03-04 05:00": "YY MM DD hh WD WSPD GST WVHT DPD APD MWD BAR\n98 03 04 05 {} 1017.3\n",
    "2001-03-04 05:00": "YYYY MM DD hh WD WSPD GST WVHT DPD APD MWD BAR\n2001 03 04 05 {} 999.0\n",
    "2005-03-04 05:50": "YYYY MM DD hh mm WD WSPD GST WVHT DPD APD MWD\n2005 03 04 05 50 {}\n",
    "2024-03-04 05:50": "#YY MM DD hh mm WDIR WSPD GST WVHT DPD APD MWD PTDY TIDE\n"
    "#yr mo dy hr mn degT m/s m/s m sec sec degT hPa ft\n2024 03 04 05 50 {} +0.3 MM\n",
}
NDBC_VALUES = "099 09.9 99.0 09.00 9.99 5.50 360"


@pytest.mark.parametrize("time", NDBC_VINTAGES)
def test_ndbc_of_each_vintage_keeps_nines_that_are_real(read, time):
    records = read(NDBC_VINTAGES[time].format(NDBC_VALUES))
    assert list(records.index) == utc(time)
    assert records.iloc[0].to_dict() == {
        **{"wind_speed": 9.9, "wind_direction": 99},
        **{"hs": 9, "tp": 9.99, "tz": 5.5, "wave_direction": 0},
    }


def test_ndbc_files_joined_end_to_end(read):
    records = read("".join(NDBC_VINTAGES.values()).replace("{}", NDBC_VALUES))
    assert list(records.index) == utc(*NDBC_VINTAGES)
    assert list(records["hs"]) == [9] * 4


@pytest.mark.parametrize("separator", [" ", ",", ";"])
def test_ndbc_real_time_runs_backwards_and_marks_gaps_with_mm(read, separator):
    text = (
        "#YY MM DD hh mm WDIR WSPD GST WVHT DPD APD MWD\n"
        "#yr mo dy hr mn degT m/s m/s m sec sec degT\n"
        "2024 09 11 16 50 MM 5.5 6.0 0.6 6 MM 134\n2024 09 11 16 40 120 4.5 MM MM MM MM MM\n"
    ).replace(" ", separator)
    records = read(text.replace(".", ",") if separator == ";" else text)
    assert list(records.index) == utc("2024-09-11 16:40", "2024-09-11 16:50")
    np.testing.assert_array_equal(records, [[4.5, 120, NAN, NAN, NAN], [5.5, NAN, 0.6, 6, 134]])


def test_ndbc_continuous_wind_joins_the_wave_summary(tmp_path):
    wind = "YYYY MM DD hh mm DIR SPD GDR GSP GMN\n2004 01 02 03 40 200 7.5 999 99.0 99\n"
    waves = (
        "#YY MM DD hh mm WVHT SwH SwP WWH WWP SwD WWD STEEPNESS APD MWD\n"
        "#yr mo dy hr mn m m sec m sec - degT - sec degT\n"
        "2004 01 02 03 41 1.5 0.5 9.1 1.4 5.0 ESE S VERY_STEEP 4.4 190\n"
    )
    records = read_metocean([write(tmp_path, wind, "a.cwind"), write(tmp_path, waves, "a.spec")])
    assert records.to_dict("list") == {
        **{"wind_speed": [7.5], "wind_direction": [200]},
        **{"hs": [1.5], "tz": [4.4], "wave_direction": [190]},
    }


def test_a_row_that_lacks_a_field_is_named_and_not_read_askew(read):
    with pytest.raises(InputError, match="line 4: 12 fields under 13"):
        read(TEXTS["ndbc"].replace(" 91  5.4", "     5.4"))


def test_a_files_own_legend_outranks_the_usual_meaning_of_a_name(read):
    text = TEXTS["nora3"].replace("wave_to_direction", "wave_from_direction")
    assert read(text)["wave_direction"].iloc[0] == 270


def test_a_position_above_the_table_must_be_near_the_site(read):
    assert "11 km from the site" in said(read(TEXTS["nora10"], 56.6, 3.2))
    with pytest.raises(InputError, match=r"56\.5 N 3\.2 E, is 393 km"):
        read(TEXTS["nora10"], 56.5, -3.2)


@pytest.mark.parametrize(
    "heading",
    [
        "u100,v100,swh,pp1d,mwd",
        "100u,100V,SWH,PP1D,MWD",
        "100m_u_component_of_wind,100m_v_component_of_wind,"
        "significant_height_of_combined_wind_waves_and_swell,peak_wave_period,mean_wave_direction",
        "100 metre U wind component (m s**-1),100 metre V wind component [m/s],"
        "Significant height of combined wind waves and swell,Peak wave period,Mean wave direction",
    ],
)
def test_era5_by_short_or_long_name(read, heading):
    assert read(f"time,{heading}\n2020-01-01 01:00,4,0,2,8,260\n").iloc[0].to_dict() == {
        **{"wind_speed_100m": 4, "wind_direction": 270, "hs": 2, "tp": 8, "wave_direction": 260}
    }


def test_what_only_resembles_a_quantity_is_left_out(read):
    heading = "hs,Hs (swell),hs_sea,hmax,wind_gust_10m,tp,wave_period"
    records = read(f"time,{heading}\n2020-01-01 01:00,2,1,1,4,20,0.0001,7\n")
    assert list(records) == ["hs"]
    assert "total precipitation" in said(records)
    assert "Left out the period 'wave_period'" in said(records, "warnings")


def test_a_mean_wave_period_is_doubted_unless_the_table_is_era5s(read):
    text = "time,Hs,Mean wave period (s)\n2020-01-01 01:00,2,7\n"
    assert "ERA5's energy period" in said(read(text), "warnings")
    assert read(text.replace("Hs", "swh")).attrs["warnings"] == []
    stated = read(text, columns={"tz": "Mean wave period"})
    assert (list(stated), stated.attrs["warnings"]) == (["hs", "tz"], [])


def test_a_stray_quotation_mark_in_a_header_changes_nothing(read):
    records = read(TEXTS["ndbc"].replace("#YY  MM", '#Y"Y  MM'))
    pd.testing.assert_frame_equal(records, read(TEXTS["ndbc"]))


def test_a_mapping_gives_heights_units_and_conventions(read):
    records = read(
        "when,A,B,C,D,hs\n2020-01-01 01:00,36,150,10,0.12,9\n2020-01-01 02:00,-5,gap,20,0.1,9\n",
        columns={
            "wind_speed_90m": {"name": "A", "unit": "km/h"},
            "hs": {"name": "b", "unit": "cm"},
            "wave_direction": {"name": "C", "convention": "towards"},
            "turbulence_intensity": "D",
        },
        missing_values=[-5, "gap"],
    )
    assert list(records) == ["wind_speed_90m", "turbulence_intensity", "hs", "wave_direction"]
    np.testing.assert_allclose(records, [[10, 12, 1.5, 190], [NAN, 10, NAN, 200]])
    for conversion in ("from km/h to m/s", "from cm to m", "Turned wave", "from a fraction to %"):
        assert conversion in said(records)


@pytest.mark.parametrize(
    "text",
    [
        "time,Wind speed 10 m [kn],Hs (ft)\n2020-01-01 01:00,36,10\n",
        "time,wind_speed_10m,hs\nUTC,knots,ft\n2020-01-01 01:00,36,10\n2020-01-01 02:00,3,1\n",
        "time,wind_speed_10m_kts,hs_ft\n2020-01-01 01:00,36,10\n",
    ],
)
def test_stated_units_are_converted(read, text):
    assert read(text).iloc[0].to_dict() == pytest.approx({"wind_speed_10m": 18.52, "hs": 3.048})


@pytest.mark.parametrize(
    ("heading", "cells", "options"),
    [
        ("time", "2020-03-14T12:00:00+01:00", {}),
        ("time", "2020-03-14T11:00:00Z", {"time_zone": "UTC+5"}),
        ("Time (UTC+1)", "2020-03-14 12:00", {}),
        ("Timezone=1.0\ntime", "2020-03-14 12:00", {}),
        ("time", "2020-03-14 06:00", {"time_zone": "-05:00"}),
        ("time [CET]", "14.03.2020 12:00", {"time_zone": "Europe/Oslo"}),
        ("Date,Time", "14/03/2020,11:00", {}),
        ("Date,Time", "3/14/2020,11:00:00 AM", {}),
        ("date,hour", "2020-03-14,11", {}),
        ("YYYYMMDD,HHMM", "20200314,1100", {}),
        ("Year,Month,Day,Hour,Minute", "2020,3,14,11,0", {}),
        ("date", "2020031411", {}),
        ("time", "20200314T110000", {}),
        ("timestamp", "1584183600", {}),
        ("time", "43904.4583333", {}),
        ("time [hours since 2020-03-14]", "11", {}),
        ("a,b", "14032020,1100", {"time": ["a", "b"], "time_format": "%d%m%Y %H%M"}),
        ("a,b,c,d", "11,14,3,2020", {"time": ["d", "c", "b", "a"]}),
    ],
)
def test_spellings_of_one_time(read, heading, cells, options):
    assert list(read(f"{heading},hs\n{cells},1.5\n", **options).index) == utc("2020-03-14 11:00")


def test_the_hour_that_comes_twice_in_autumn_is_two_hours(read):
    rows = "".join(f"2020-10-25 0{hour}:00,{hs}\n" for hs, hour in enumerate((1, 2, 2, 3), 1))
    records = read("time,hs\n" + rows, time_zone="Europe/Berlin")
    assert list(records.index) == list(hours(4, "2020-10-24 23:00").tz_localize("UTC"))
    assert list(records["hs"]) == [1, 2, 3, 4]


def test_open_meteo_states_its_offset_above_the_table(read):
    records = read(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "54.5,6.0,0.0,3600,Europe/Berlin,GMT+1\n\ntime,wind_speed_100m (km/h)\n"
        + "".join(f"{time:%Y-%m-%dT%H:%M},36.0\n" for time in hours(24))
    )
    assert records.index[0] == utc("2019-12-31 23:00")[0]
    assert list(records["wind_speed_100m"]) == pytest.approx([10] * 24)


def test_a_table_of_several_points_gives_the_nearest_and_waves_from_the_sea(read):
    rows = [
        f"{time},55,{east},{speed},{hs}\n"
        for time in hours(3)
        for east, speed, hs in ((3.0, 5, ""), (3.5, 6, 2), (4.0, 7, 3))
    ]
    text = "time,latitude,longitude,ws10,swh\n" + "".join(rows)
    assert read(text, 55, 3.9).to_numpy().tolist() == [[7, 3]] * 3
    assert read(text, 55, 3.1).to_numpy().tolist() == [[5, 2]] * 3
    with pytest.raises(InputError, match="holds 3 points"):
        read(text)


def test_a_row_for_each_height(read):
    rows = [f"{time},{height},{height / 10}\n" for time in hours(2) for height in (40, 100)]
    records = read("time,height,wind_speed\n" + "".join(rows))
    assert records.to_dict("list") == {"wind_speed_40m": [4, 4], "wind_speed_100m": [10, 10]}


def test_a_buoy_at_ten_to_meets_a_hindcast_on_the_hour(tmp_path):
    wind = write(tmp_path, "time,ws100\n2020-01-01 01:00,5\n2020-01-01 02:00,6\n", "wind.csv")
    waves = write(tmp_path, "time,hs\n2020-01-01 01:50,2\n2020-01-01 05:50,3\n", "waves.csv")
    records = read_metocean([wind, waves])
    np.testing.assert_array_equal(records, [[5, NAN], [6, 2], [NAN, 3]])
    assert "Moved 1 wave record" in said(records)
    apart = read_metocean([wind, waves], join_tolerance_minutes=5)
    assert "No record has both" in said(apart, "warnings")


def test_unequal_repeats_keep_the_first_file_and_warn(tmp_path):
    files = [write(tmp_path, f"time,hs\n2020-01-01 01:00,{hs}\n", f"{hs}.csv") for hs in (3, 2)]
    records = read_metocean(files)
    assert (records["hs"].item(), records.attrs["repeats"]) == (3, 1)
    assert "2020-01-01T01:00 UTC in" in said(records, "warnings")


def test_a_hurricane_is_kept_and_a_marker_is_not(read):
    rows = [f"{time},{hs}\n" for time, hs in zip(hours(4), (17, 99.99, -999, 0), strict=True)]
    np.testing.assert_array_equal(read("time,hs\n" + "".join(rows))["hs"], [17, NAN, NAN, 0])


def test_a_folder_is_read_without_its_documents_and_a_file_only_once(tmp_path):
    path = write(tmp_path, TEXTS["ndbc"], "44014 [raw].txt")
    write(tmp_path, "Where these came from.", "README.txt")
    records = read_metocean([tmp_path, path, str(tmp_path / "4*.txt")])
    assert (len(records), records.attrs["repeats"]) == (30, 0)
    assert "Passed over README.txt" in said(records)


def series(heading, values):
    rows = [f"{time},{value}\n" for time, value in zip(hours(len(values)), values, strict=True)]
    return f"time,{heading}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (series("hs", [150, 220, 180]), {}, "3 of the 3 values of 'hs' lie outside"),
        (series("wind_dir", np.linspace(0, 6, 60)), {}, "look like radians"),
        (series("hs,Hm0", ["1,2"]), {}, "two different columns for hs"),
        (series("hs", [1, 2, "broken"]), {}, "line 4 holds 'broken'"),
        (series("H1", [1]), {}, "holds only H1"),
        (series("H1", [1]), {"columns": {"hs": "H2"}}, "names 'H2', which is not in"),
        (series("H1", [1]), {"columns": {"H1": "hs"}}, "The quantity comes first"),
        (series("H1", [1]), {"columns": {"hs": {"name": "H1", "unit": "s"}}}, "cannot be conv"),
        (series("hs", [1]), {"colums": {}}, "Did you mean 'columns'"),
        (series("hs", [1]), {"time_zone": "Mars/Olympus"}, "is no time zone"),
        (series("hs", [1]), {"time": "tme"}, "Did you mean 'time'"),
        ("hs,tp\n1,8\n", {}, "no column of time"),
        ("time,hs\n0,1\n3600,2\n", {}, "is no time between"),
        ("time,hs\n01/02/2020 00:00,1\n", {}, "day_first"),
        ("local time,hs\n2020-01-01 01:00,1\n", {}, "leaves the offset open"),
        ("time,hs\n2020-03-29 02:00,1\n", {"time_zone": "Europe/Oslo"}, "does not exist"),
        ("YY MM DD hh WVHT\n98 02 30 00 1.0\n", {}, "line 2: '1?9?98 2 30 0'"),
        ("date,k,hs\n" + "".join(f"2020-01-01,{k},{k}\n" for k in range(24)), {}, "name both"),
        ("<!DOCTYPE html><title>404</title>", {}, "web page"),
    ],
)
def test_what_cannot_be_read_safely_gets_its_cause(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize("paths", [[], "absent.nc", "*.nc", "."])
def test_paths_without_files_are_refused(tmp_path, monkeypatch, paths):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"Check the path|Give a file"):
        read_metocean(paths)


def test_the_options_load_no_heavy_library():
    code = (
        "import sys, siteloads.formats.metocean.options;"
        "print(*{'pandas', 'pyarrow', 'xarray', 'netCDF4'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
