"""Exports of loggers, lidars and models, and what their headings and headers state."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from siteloads import InputError, read_metocean, site_conditions
from siteloads.formats.metocean.headings import meaning_of
from tests.formats.metocean.samples import BEARING, MASTS, SPEED, TIMES, hours, said, save, write

NAN = np.nan
KNOT, MPH = 1852 / 3600, 0.44704


@pytest.fixture
def read(tmp_path):
    return lambda text, *site, **options: read_metocean(write(tmp_path, text), *site, **options)


def series(heading, values):
    rows = [f"{time},{value}\n" for time, value in zip(hours(len(values)), values, strict=True)]
    return f"time,{heading}\n" + "".join(rows)


def check_holds_the_mast(records):
    assert list(records.index) == list(TIMES)
    np.testing.assert_allclose(records["wind_speed_90m"], SPEED, rtol=1e-5)
    np.testing.assert_allclose(records[["turbulence_intensity", "turbulence_intensity_90m"]], 10)
    np.testing.assert_array_equal(records["wind_direction"], BEARING)
    assert "wind_speed" not in records and records.attrs["warnings"] == []


RESAVED = {
    "clean": str,
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16 with a title": lambda text: ("Mast data\n\n" + text).encode("utf-16"),
    "semicolons": lambda text: text.replace("\t", ";").replace('"', ""),
    "names of months": lambda text: re.sub(r"2014-01-(\d\d)", r"\1-Jan-2014", text),
    "commas": lambda text: text.replace("\t", ","),
}


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("maker", MASTS)
def test_each_maker_s_export_holds_the_same_wind(read, maker, change):
    check_holds_the_mast(read(RESAVED[change](MASTS[maker])))


@pytest.mark.parametrize("maker", ["symphonie_pro", "symphonie", "windcube", "vortex"])
def test_the_position_in_a_header_is_compared_with_the_site(read, maker):
    assert "44.1 N 73.9 W, 11 km from the site" in said(read(MASTS[maker], 44.2, -73.9))


@pytest.mark.parametrize("maker", ["toa5", "windcube", "windographer"])
def test_a_workbook_keeps_what_its_first_rows_state(tmp_path, maker):
    book = openpyxl.Workbook()
    for line in MASTS[maker].replace('"', "").splitlines():
        book.active.append(line.split("," if maker == "toa5" else "\t"))
    book.save(tmp_path / "mast.xlsx")
    check_holds_the_mast(read_metocean(tmp_path / "mast.xlsx"))


@pytest.mark.parametrize("gap", ["_", " ", "-"])
def test_a_first_windcube_keeps_its_turbulence_under_respelt_names(read, gap):
    check_holds_the_mast(read(MASTS["first_windcube"].replace("dVh2", f"d{gap}vh{gap}2")))


@pytest.mark.parametrize(
    ("heading", "height"), [("Height (ft)", 30.5), ("Height (feet AGL)", 30.5), ("height [m]", 100)]
)
def test_a_column_of_heights_has_its_unit(read, heading, height):
    assert list(read(series(f"{heading},wind_speed", ["100,8"]))) == [f"wind_speed_{height}m"]


def test_only_a_period_is_reported_as_one_of_unknown_kind(read):
    assert read(series("hs,T,P", ["2,11,1013"])).attrs["warnings"] == []
    first_moment = read(series("hs,mean_wave_period_based_on_first_moment", ["2,7"]))
    assert "Left out the period" in said(first_moment, "warnings")


@pytest.mark.parametrize(("origin", "hour"), [("00:00", 3), ("00:00 UTC", 5), ("00:00 -01:00", 6)])
def test_the_time_zone_applies_to_elapsed_time_from_an_origin_without_one(read, origin, hour):
    text = f"time [hours since 2020-01-01 {origin}],hs\n5,2\n6,2\n"
    assert read(text, time_zone="UTC+02:00").index[0].hour == hour


def test_a_boom_in_the_mast_s_wake_is_left_out_with_its_turbulence(read):
    text = series("Spd80mA,Spd80mB,Spd80mAStd,Spd80mBStd", ["9.9,10.1,1,1.2", "7,10,3,1", ",8,,2"])
    records = read(text)
    np.testing.assert_allclose(records.iloc[:, :2].T, [[10, 10, 8], [11, 10, 25]])
    assert "1 reading of wind_speed_80m over 5 % below" in said(records)
    chosen = read(text, columns={"wind_speed_80m": "Spd80mB"})
    np.testing.assert_allclose(chosen["turbulence_intensity"], [120 / 10.1, 10, 25])


def test_channels_without_heights_are_never_averaged(read):
    text = series("Ch1_Avg_m/s,Ch1_SD_m/s,Ch2_Avg_m/s,Ch2_SD_m/s", ["8,1,5,1"])
    with pytest.raises(InputError, match="two different columns"):
        read(text)
    records = read(text, columns={"wind_speed_60m": "Ch2_Avg_m/s"})
    assert records.iloc[0].tolist() == [5, 20, 20]


@pytest.mark.parametrize(
    ("heading", "column", "value"),
    [
        ("WindSpeedMPH", "wind_speed", 10 * MPH),
        ("windspeedmph", "wind_speed", 10 * MPH),
        ("WS_mph_S_WVT", "wind_speed", 10 * MPH),
        ("WS_kts_80m_Avg", "wind_speed_80m", 10 * KNOT),
        ("Wind speed in knots", "wind_speed", 10 * KNOT),
        ("wind_speed_10m_km_per_h", "wind_speed_10m", 10 / 3.6),
        ("Wind speed / km h-1", "wind_speed", 10 / 3.6),
        ("Speed 100 ft A [mph]", "wind_speed_30.5m", 10 * MPH),
        ("WS80B", "wind_speed_80m", 10),
        ("windspeed_100m_0", "wind_speed_100m", 10),
        ("Wind Speed at 10m (WS10) [m/s]", "wind_speed_10m", 10),
        ("HsCm", "hs", 0.1),
        ("significant_wave_height_0", "hs", 10),
        ("Point 1: Sign. Wave Height [ft]", "hs", 3.048),
        ("Significant wave height (Hm0) (m)", "hs", 10),
        ("peak_period_0", "tp", 10),
        ("Dominant (peak) wave period (s)", "tp", 10),
        ("Average (zero crossing) wave period (s)", "tz", 10),
        ('"Wave Period, T02"', "tz", 10),
        ("Mean wave period (Tm02) [s]", "tz", 10),
        ("Tz(Tm)(s)", "tz", 10),
        ("Dominant (peak) wave direction (degrees)", "wave_direction", 10),
        ("Mean Wave Direction (MWD) [Deg. N. (going to)]", "wave_direction", 190),
        ("wave_dir [degrees from north]", "wave_direction", 10),
        ("wave_dir [deg to true north]", "wave_direction", 10),
    ],
)
def test_a_heading_gives_its_quantity_height_and_unit(read, heading, column, value):
    assert read(series(heading, [10])).iloc[0].to_dict() == pytest.approx({column: value})


@pytest.mark.parametrize(
    "heading",
    [
        "tp_min",
        "Spd80mAMax",
        "Dir78mSStd",
        "w_std_80m",
        "wind_80m_w",
        "Hs_swell",
        "hs_s",
        "WS_3s",
        "mean_wave_height",
    ],
)
def test_a_heading_that_only_resembles_one_is_not_read(read, heading):
    assert list(read(series(f"tz,{heading}", ["7,10"]))) == ["tz"]


def test_a_unit_counts_wherever_it_is_stated(read):
    erddap = (
        "station_id,longitude,latitude,time,AtmosphericPressure,WindSpeed,RelativeHumidity\n"
        ",degrees_east,degrees_north,UTC,millibars,knots,percent\n"
    ) + "".join(f"B9,-9.5,52.1,2021-03-01T0{hour}:00:00Z,1011.2,10,81\n" for hour in range(5))
    for records in (
        read(erddap),
        read("Wind speeds are in knots\n" + series("ws", [10])),
        read(series("M_kts", [10]), columns={"wind_speed": "M_kts"}),
    ):
        assert records["wind_speed"].iloc[0] == pytest.approx(10 * KNOT)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (series("Wind speed (Bft)", [4]), {}),
        (series("M [furlongs]", [4]), {"columns": {"wind_speed": "M"}}),
        (series("wave_dir [degrees from east]", [4]), {}),
        (series("ws (kn)\nUTC,m/s", [4, 5]), {}),
    ],
)
def test_a_unit_that_is_unknown_or_contradicted_is_refused(read, text, options):
    with pytest.raises(InputError, match="cannot be converted"):
        read(text, **options)


@pytest.mark.parametrize("marker", [-99.9, -9.99, 999.9, -999, 9998, -7999])
@pytest.mark.parametrize(
    "heading", ["ws", "wind_dir", "hs", "Hs [cm]", "tp", "ti", "shear_exponent", "v10,u10"]
)
def test_a_marker_is_a_gap_in_every_quantity(read, heading, marker):
    if heading == "Hs [cm]" and marker > 9000:
        marker = 9999
    values = [marker if row == 3 else 0.6 + row / 100 for row in range(24)]
    if heading == "tp":
        values = [value if value == marker else 10 * value for value in values]
    records = read(series(heading, [f"1,{x}" if "," in heading else x for x in values]))
    assert list(np.flatnonzero(records.iloc[:, 0].isna())) == [3]


def test_negative_directions_are_real_where_they_are_many(read):
    bearings = np.round(np.linspace(-179.9, 179.9, 3599), 1)
    assert read(series("wind_dir", bearings))["wind_direction"].notna().all()
    marked = read(series("wind_dir", [*bearings, *[-99.9] * 40]))
    assert marked["wind_direction"].isna().sum() == 41


def test_points_of_the_compass(read):
    records = read(series("wind_direction", ["N", "NNE", "South-west", "wnw", "CALM", "E"]))
    np.testing.assert_array_equal(records["wind_direction"], [0, 22.5, 225, 292.5, NAN, 90])
    with pytest.raises(InputError, match="'NO'"):
        read(series("wind_direction", ["N", "NO"]))


@pytest.mark.parametrize(
    ("attrs", "kept"),
    [
        ({"flag_masks": [1, 2], "flag_meanings": "sensor_fault failed_range_test"}, [1]),
        ({"flag_masks": [1, 2], "flag_meanings": "passed_test spike"}, [1, 2]),
        ({"flag_masks": [3, 3], "flag_values": [1, 3], "flag_meanings": "good bad"}, [1, 2, 3]),
        ({"flag_masks": [2]}, [1, 2]),
        ({"flag_values": "0, 1", "flag_meanings": "no_error not_ok_error"}, [1, 3, 4]),
    ],
)
def test_cf_flags_as_masks_and_values(tmp_path, attrs, kept):
    hs = ("time", [1.0, 2, 3, 4], {"ancillary_variables": "check"})
    flagged = xr.Dataset({"hs": hs, "check": ("time", [0, 1, 2, 3], attrs)}, {"time": hours(4)})
    assert list(read_metocean(save(tmp_path, flagged))["hs"].dropna()) == kept


def test_a_flag_of_unclear_meaning_is_reported(tmp_path):
    flags = ("time", [0, 4], {"flag_masks": [4], "flag_meanings": "low_battery"})
    flagged = xr.Dataset({"hs": ("time", [1.0, 2]), "hs_qc": flags}, {"time": hours(2)})
    assert "1 value of hs that the file flags as 'low_battery'" in said(
        read_metocean(save(tmp_path, flagged)), "warnings"
    )


ZONED = [
    "Date/Time ({z}),hs\n{t},1",
    "time_{z},hs\n{t},1",
    "DateTime{z},hs\n{t},1",
    "time,hs\n{z},m\n{t},1\n{t},1",
    "time,hs\n{t} {z},1",
    "time,timezone,hs\n{t},{z},1",
    "Time zone: {z}\ntime,hs\n{t},1",
    "# All times are in {z}.\ntime,hs\n{t},1",
    "SiteID,1,Site Timezone,-7,Data Timezone,{z},Longitude,-105.1,Latitude,41.2\ntime,hs\n{t},1",
    "Source,Latitude,Longitude,Time Zone,Local Time Zone\nA,41.2,-105.1,{z},-7\ntime,hs\n{t},1",
]


@pytest.mark.parametrize("form", ZONED)
def test_a_zone_is_applied_or_refused_wherever_it_is_stated(read, form):
    text, midnight = form.replace("{t}", "2021-03-01 10:00") + "\n", pd.Timestamp("2021-03-01T00Z")
    assert read(text.format(z="AEST")).index[0] == midnight
    with pytest.raises(InputError, match="'IST', which leaves the offset open"):
        read(text.format(z="IST"))
    assert read(text.format(z="IST"), time_zone="AEST").index[0] == midnight


@pytest.mark.parametrize(
    "line",
    [
        "SiteID,1,Site Timezone,-7,Data Timezone,5.5,Longitude,-105.1,Latitude,41.2",
        "Time Zone:;5,5;;",
        "Time zone: (UTC+05:30) Chennai, Kolkata",
        "Time zone: Asia/Kolkata",
    ],
)
def test_an_offset_in_a_line_of_site_data(read, line):
    text = f"{line}\nYear,Month,Day,Hour,Minute,wind speed at 100m (m/s)\n2013,1,1,5,30,8\n"
    assert read(text).index[0] == pd.Timestamp("2013-01-01T00Z")


def test_a_zone_s_name_in_the_unit_of_netcdf_time(tmp_path):
    time = ("time", [10, 11], {"units": "hours since 2021-03-01 00:00:00 AEST"})
    path = save(tmp_path, xr.Dataset({"hs": ("time", [1.0, 2])}, {"time": time}))
    assert read_metocean(path).index[0] == pd.Timestamp("2021-03-01T00Z")


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_a_logger_s_step_past_midnight_tells_the_day_from_the_month(read, form):
    times = hours(4, "2016-01-09 23:40", "10min")
    text = "time,ws\n" + "".join(f"{time:{form} %H:%M},8\n" for time in times)
    assert list(read(text).index) == list(times.tz_localize("UTC"))


def srw(year, rows):
    head = (
        f"1,town,NC,USA,{year},35.1,-75.2,0,1,{rows}\nMade up\nTemperature,Speed,Direction,Speed\n"
    )
    return head + "C,m/s,degrees,m/s\n80,80,80,100\n" + "9.5,7.5,200,8.5\n" * rows


def test_sam_s_srw_is_a_year_of_365_days(read):
    records = read(srw(2012, 8760))
    assert records.mean().to_dict() == {
        **{"wind_speed_80m": 7.5, "wind_speed_100m": 8.5, "wind_direction": 200}
    }
    assert records.index[-1] == pd.Timestamp("2012-12-31T23Z") and not records.attrs["warnings"]
    assert "states no year" in said(read(srw("year??", 24)), "warnings")
    with pytest.raises(InputError, match="8,760 or a multiple"):
        read(srw(2012, 9000))


def test_mhkit_s_directions_are_doubted_and_its_points_are_not_mixed(read):
    assert "anticlockwise" in said(read(series("mean_wave_direction_0", [10])), "warnings")
    with pytest.raises(InputError, match="two different columns"):
        read(series("windspeed_10m_0,windspeed_10m_1", ["8,9"]))


def test_a_mast_s_deviation_reaches_the_hub(tmp_path):
    turbine = {"hub_height": 150, "cut_in": 3, "cut_out": 25}
    site = site_conditions(write(tmp_path, MASTS["toa5"]), shear_exponent=0.14, **turbine)
    np.testing.assert_allclose(site["turbulence_intensity"], 10 * (90 / 150) ** 0.14)


@given(
    name=st.sampled_from(["Spd", "WS", "wind_speed", "WindSpeed", "Horizontal Wind Speed"]),
    height=st.integers(2, 300),
    boom=st.sampled_from(["", "A", "B", "N", "S", "SW", "ESE"]),
    statistic=st.sampled_from(["", "Avg", "Std", "SD", "Max"]),
    unit=st.sampled_from(["", "[kn]", "(km/h)", "mph"]),
    gap=st.sampled_from(["", " ", "_"]),
)
def test_a_heading_of_known_words_means_what_they_say(name, height, boom, statistic, unit, gap):
    heading = gap.join(filter(None, [name, f"{height}m", boom, statistic]))
    meaning = meaning_of(f"{heading} {unit}".strip())
    if statistic == "Max":
        assert meaning is None
    else:
        quantity = "wind_speed_std" if statistic in ("Std", "SD") else "wind_speed"
        assert meaning.key == (quantity, height)
        assert (meaning.sensor, meaning.unit) == (boom.lower(), unit.strip("[]()"))
