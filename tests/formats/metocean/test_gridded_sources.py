"""NetCDF and GRIB in the layouts that the sources document, with values known by construction."""

import gzip
import sys

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.metocean import read_metocean
from tests.formats.metocean.samples import era5, hours, said, save, write, zipped

NAN = np.nan


@pytest.mark.parametrize("order", [[1, 5], [5, 1]])
def test_era5_versions_merge_with_the_final_one_first(tmp_path, order):
    versions = {1: [2, 2, NAN, 3], 5: [NAN, 2, NAN, 4]}
    both = xr.concat(
        [era5(hours(4), swh=versions[v]) for v in order], pd.Index(order, name="expver")
    )
    records = read_metocean(save(tmp_path, both.transpose("time", ...)))
    np.testing.assert_array_equal(records["hs"], [2, 2, NAN, 3])


def test_old_and_new_files_on_two_grids_join_on_time(tmp_path):
    fine = {"latitude": [55.5, 55.25, 55.0], "longitude": [3.0, 3.25, 3.5]}
    u = np.arange(27.0).reshape(3, 3, 3)
    old = save(tmp_path, era5(hours(3), u100=u, v100=0, **fine), "old.nc", format="NETCDF3_64BIT")
    wind = era5(hours(3, "2020-01-01 03:00"), time="valid_time", u100=u + 27, v100=0, **fine)
    waves = era5(
        hours(4, "2020-01-01 01:00")[::-1],
        time="valid_time",
        latitude=[55.5, 55.0],
        longitude=[3.0, 3.5],
        swh=np.arange(1.0, 17).reshape(4, 2, 2),
    )
    members = {f"{n}.nc": save(tmp_path, d).read_bytes() for n, d in (("a", wind), ("b", waves))}
    records = read_metocean([zipped(tmp_path / "new.nc", members), old], 55.2, 3.3)
    assert list(records.index) == list(hours(6).tz_localize("UTC"))
    np.testing.assert_array_equal(records["wind_speed_100m"], [4, 13, 22, 31, 40, 49])
    np.testing.assert_array_equal(records["hs"], [NAN, 16, 12, 8, 4, NAN])
    assert records.attrs["repeats"] == 0


def test_components_give_the_direction_that_the_wind_comes_from(tmp_path):
    records = read_metocean(save(tmp_path, era5(hours(3), u10=[4, 0, 3], v10=[0, -5, 3])))
    np.testing.assert_allclose(records["wind_direction"], [270, 0, 225])
    np.testing.assert_allclose(records["wind_speed_10m"], [4, 5, 18**0.5])


def test_components_in_separate_files_meet(tmp_path):
    save(tmp_path, era5(hours(2), u10=3), "u.nc")
    save(tmp_path, era5(hours(2), v10=4), "v.nc")
    assert list(read_metocean(tmp_path / "*.nc")["wind_speed_10m"]) == [5, 5]


def test_longitudes_wrap(tmp_path):
    path = save(tmp_path, era5(hours(1), longitude=[0, 358.5], swh=[[[1, 2]]]))
    assert read_metocean(path, 55, -1.5)["hs"].item() == 2


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ((56.0, 3.0), "outside the grid"),
        ((3.0, 55.0), "outside the grid"),
        ((), "Give the site's latitude"),
        ((55.0,), "no position"),
        ((155.0, 3.0), "no position"),
    ],
)
def test_a_site_that_is_not_in_the_grid_is_refused(tmp_path, site, message):
    path = save(tmp_path, era5(hours(1), latitude=[55.25, 55], longitude=[3, 3.25], swh=1))
    with pytest.raises(InputError, match=message):
        read_metocean(path, *site)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    north, east = np.arange(60, -61, -1.0), np.arange(0, 360.0)
    dataset = era5(hours(1), latitude=north, longitude=east, swh=1, mwd=east[None, None, :])
    dataset["swh"] += (dataset["latitude"] + 60) / 10
    return save(tmp_path_factory.mktemp("world"), dataset)


@given(st.integers(-60, 60), st.integers(-179, 359), st.floats(-0.45, 0.45))
def test_the_cell_of_a_regular_grid_is_the_rounded_position(world, north, east, off):
    record = read_metocean(world, north + off, east - off).iloc[0]
    assert [record["hs"], record["wave_direction"]] == pytest.approx([7 + north / 10, east % 360])


@pytest.mark.parametrize("land", [NAN, 0.0])
def test_on_a_land_cell_the_wind_stays_and_the_waves_move(tmp_path, land):
    dataset = era5(hours(1), longitude=[3, 3.5], swh=[[[land, 2]]], u10=[[[5, 9]]], v10=0)
    records = read_metocean(save(tmp_path, dataset), 55, 3)
    assert [records["wind_speed_10m"].item(), records["hs"].item()] == [5, 2]
    assert "sea cell at 55 N 3.5 E, 32 km" in said(records, "warnings")
    with pytest.raises(InputError, match="on land"):
        read_metocean(save(tmp_path, era5(hours(2), swh=land), "point.nc"))


def test_periods_keep_their_kind_and_precipitation_is_none(tmp_path):
    records = read_metocean(save(tmp_path, era5(hours(1), swh=2, mwp=8, mp2=6, tp=1.5)))
    assert records.iloc[0].to_dict() == {"hs": 2, "te": 8, "tz": 6}


def test_the_wave_models_wind_is_a_last_resort(tmp_path):
    waves = save(tmp_path, era5(hours(1), swh=2, wind=6), "a.nc")
    wind = save(tmp_path, era5(hours(1), u10=3, v10=4), "b.nc")
    assert read_metocean(waves)["wind_speed_10m"].item() == 6
    assert read_metocean([waves, wind])["wind_speed_10m"].item() == 5


def described(dimensions, values, units, standard_name):
    return dimensions, np.asarray(values, float), {"units": units, "standard_name": standard_name}


def test_nora3_on_its_rotated_and_projected_grids(tmp_path):
    north, east = [[60.0, 60.01], [60.03, 60.04]], [[4.0, 4.05], [3.98, 4.03]]
    cells = np.array([[[1.0, 2.0], [3.0, 4.0]]])
    rotated, levels = ("time", "rlat", "rlon"), ("time", "height", "y", "x")
    waves = xr.Dataset(
        {
            "hs": described(rotated, cells, "m", "sea_surface_wave_significant_height"),
            "hs_sea": described(
                rotated, cells / 2, "m", "sea_surface_wind_wave_significant_height"
            ),
            "thq": described(rotated, 10 * cells, "degree", "sea_surface_wave_to_direction"),
            "fpI": described(rotated, cells, "s", "interpolated_peak_frequency"),
            "ff": described(rotated, cells + 20, "m s-1", "wind_speed"),
            "dd": described(rotated, cells, "degree", "wind_to_direction"),
            "latitude": described(rotated[1:], north, "degree_north", "latitude"),
            "longitude": described(rotated[1:], east, "degree_east", "longitude"),
        },
        {"time": hours(1), "rlat": described("rlat", [-3, -2.97], "degrees", "grid_latitude")},
    )
    by_height = np.stack([cells, cells + 5, cells + 9], axis=1)
    wind = xr.Dataset(
        {
            "wind_speed": described(levels, by_height, "m/s", "wind_speed"),
            "wind_direction": described(levels, 200 + by_height, "degree", "wind_from_direction"),
            "latitude": described(levels[2:], north, "degree_north", "latitude"),
            "longitude": described(levels[2:], east, "degree_east", "longitude"),
        },
        {"time": hours(1), "height": ("height", [10, 100, 250], {"units": "m"})},
    )
    files = [save(tmp_path, waves, "waves.nc"), save(tmp_path, wind, "wind.nc")]
    records = read_metocean(files, 60.029, 3.985)
    assert records.iloc[0].to_dict() == {
        **{"wind_speed_10m": 3, "wind_speed_100m": 8, "wind_speed_250m": 12},
        **{"wind_direction": 208, "hs": 3, "wave_direction": 210},
    }
    assert records.attrs["warnings"] == []
    alone = read_metocean(files[0], 60.029, 3.985).iloc[0]
    assert [alone["wind_speed_10m"], alone["wind_direction"]] == [23, 183]


def test_a_copernicus_buoy_with_levels_and_quality_flags(tmp_path):
    axes = ("TIME", "DEPTH")
    flags = {"flag_values": [1, 4, 9], "flag_meanings": "good_data bad_data missing_value"}
    buoy = xr.Dataset(
        {
            "DEPH": (axes, [[-4.0, 0.0]] * 3, {"units": "m", "positive": "down"}),
            "WSPD": described(axes, [[7, NAN], [8, NAN], [9, NAN]], "m s-1", "wind_speed"),
            "VHM0": (axes, [[NAN, 1], [NAN, 19], [NAN, 3]], {"units": "m"}),
            "VHM0_QC": (axes, [[9, 1], [9, 4], [9, 1]], flags),
        },
        {"TIME": hours(3), "LATITUDE": [60.0, 60.001, 60.002], "LONGITUDE": [2.0, 2.001, 2.002]},
    )
    records = read_metocean(save(tmp_path, buoy), 60, 2)
    np.testing.assert_array_equal(records[["wind_speed_4m", "hs"]], [[7, 1], [8, NAN], [9, 3]])
    assert "1 value of VHM0 that the file flags as bad" in said(records)


def test_stations_of_a_wave_model_are_chosen_by_distance(tmp_path):
    axes = ("time", "station")
    stations = xr.Dataset(
        {
            "hs": (axes, [[1.0, 2.0]] * 2, {"units": "m"}),
            "fp": (axes, [[0.2, 0.125]] * 2, {"units": "s-1"}),
            "latitude": (axes, [[50.0, 51.0]] * 2),
            "longitude": (axes, [[-8.0, -9.0]] * 2),
        },
        {"time": hours(2)},
    )
    records = read_metocean(save(tmp_path, stations), 50.9, -9)
    assert records.iloc[0].to_dict() == {"hs": 2, "tp": 8}


def test_forecast_steps_are_placed_at_their_valid_time(tmp_path):
    dataset = xr.Dataset(
        {"swh": (("step", "time"), [[1.0, 3.0], [2.0, 4.0]])},
        {
            "time": hours(2, step="2h"),
            "valid_time": (("time", "step"), hours(4).to_numpy().reshape(2, 2)),
        },
    )
    assert list(read_metocean(save(tmp_path, dataset))["hs"]) == [1, 2, 3, 4]


def test_spectra_and_first_moment_periods_are_left_out(tmp_path):
    first = "sea_surface_wave_mean_period_from_variance_spectral_density_first_frequency_moment"
    dataset = xr.Dataset(
        {
            "mwp": described("time", [6], "s", first),
            "mean_wave_dir": (("time", "frequency"), [[10.0, 20.0]]),
            "wspd": described("time", [7], "meter second-1", "wind_speed"),
        },
        {"time": hours(1)},
    )
    assert read_metocean(save(tmp_path, dataset)).to_dict("list") == {"wind_speed": [7]}


def test_an_ensemble_is_refused(tmp_path):
    members = xr.concat([era5(hours(2), swh=1), era5(hours(2), swh=2)], "number")
    with pytest.raises(InputError, match="2 series at the site, along number"):
        read_metocean(save(tmp_path, members))


def with_time(folder, value, **attrs):
    return save(folder, xr.Dataset({"hs": ("time", [1.0])}, {"time": ("time", [value], attrs)}))


@pytest.mark.parametrize(
    ("value", "units"),
    [
        (12, "hours since 2020-01-01 00:00:00 +01:00"),
        (5, "hours since 2020-01-01 00:00:00 -6:00"),  # the spelling in the CF conventions
        (25567 + 11 / 24, "days since 1950-01-01T00:00:00Z"),
        (1577876400, "seconds since 1970-01-01"),
        (1577876400 * 10**9, "nanoseconds since 1970-01-01"),
        (737426 * 24 + 11, "hours since 1-1-1 00:00:0.0"),  # from a Julian date, two days earlier
    ],
)
def test_cf_times_come_out_in_utc(tmp_path, value, units):
    records = read_metocean(with_time(tmp_path, value, units=units))
    assert records.index[0] == pd.Timestamp("2020-01-01 11:00", tz="UTC")


@pytest.mark.parametrize(
    ("attrs", "message"),
    [
        ({"units": "days since 2000-01-01", "calendar": "360_day"}, "calendar '360_day'"),
        ({"units": "fortnights since 2000-01-01"}, "cannot be read"),
        ({"units": "days since 9000-01-01"}, "outside the years"),
        ({}, "has no time"),
    ],
)
def test_times_that_are_no_real_ones_are_refused(tmp_path, attrs, message):
    with pytest.raises(InputError, match=message):
        read_metocean(with_time(tmp_path, 1.0, **attrs))


def test_a_packed_value_that_was_never_written_is_missing(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 2)
        time = file.createVariable("time", "i4", ("time",))
        time.units, time[:] = "hours since 2000-01-01", [0, 1]
        hs = file.createVariable("swh", "i2", ("time",))
        hs.scale_factor, hs.add_offset = 1e-4, 4.0
        hs[0] = 2.5
    np.testing.assert_allclose(read_metocean(tmp_path / "a.nc")["hs"], [2.5, NAN])


def test_gzipped_netcdf_is_read(tmp_path):
    packed = gzip.compress(save(tmp_path, era5(hours(1), swh=2)).read_bytes())
    assert read_metocean(write(tmp_path, packed, "a.nc.gz"))["hs"].item() == 2


def grib(path, edition, messages):
    eccodes = pytest.importorskip("eccodes")
    with path.open("wb") as file:
        for name, hour, step, values in messages:
            size = round(0.5 / step) + 1
            message = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
            keys = {"shortName": name, "dataDate": 20200101, "dataTime": 100 * hour}
            keys |= {"Ni": size, "Nj": size, "bitmapPresent": 1, "bitsPerValue": 24}
            for key, value in {
                **{"latitudeOfFirstGridPoint": 55.5, "latitudeOfLastGridPoint": 55.0},
                **{"longitudeOfFirstGridPoint": 3.0, "longitudeOfLastGridPoint": 3.5},
                **{"iDirectionIncrement": step, "jDirectionIncrement": step},
            }.items():
                keys[f"{key}InDegrees"] = value
            for key, value in keys.items():
                eccodes.codes_set(message, key, value)
            eccodes.codes_set_values(message, np.nan_to_num(np.array(values, float), nan=9999))
            eccodes.codes_write(message, file)
            eccodes.codes_release(message)
    return path


@pytest.mark.parametrize("edition", [1, 2])
def test_grib_with_two_grids_and_land(tmp_path, edition):
    messages = [
        message
        for hour in (0, 1)
        for message in (
            ("100u", hour, 0.25, np.arange(9) + hour),
            ("100v", hour, 0.25, np.zeros(9)),
            ("swh", hour, 0.5, [1, 2, NAN, 3 + hour]),
        )
    ]
    path = grib(tmp_path / "a.grib", edition, messages)
    records = read_metocean(path, 55.0, 3.0)
    np.testing.assert_allclose(records[["wind_speed_100m", "hs"]], [[6, 3], [7, 4]], atol=1e-5)
    assert "sea cell at 55 N 3.5 E" in said(records, "warnings")
    with pytest.raises(InputError, match="cut short"):
        read_metocean(write(tmp_path, path.read_bytes()[:-20]), 55.0, 3.0)


def test_grib_without_its_extra_names_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match=r"siteloads\[grib\]"):
        read_metocean(write(tmp_path, b"GRIB\0\0\0\x01"))
