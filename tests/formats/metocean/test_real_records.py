"""Real files against the values that independent readers got from them."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from siteloads.core.errors import InputError
from siteloads.formats.metocean import read_metocean
from tests.formats.metocean.samples import said

COLUMNS = {
    **{f"wind {height}m": f"wind_speed_{height}m" for height in (10, 90, 100)},
    **{"wind anemometer": "wind_speed", "wind upper": "wind_speed"},
    **{"Hs": "hs", "Tp": "tp", "Tm-1,0": "te", "Tz": "tz", "APD": "tz"},
}
WITHOUT_REPEATS = [
    *("nora10/", "ndbc_44014/buoy_data_2018", "ndbc_10min/", "scotland_no_period/", "nora3_csv/"),
    *("era5_old_cds_point/", "era5_old_cds_wave_grid/", "era5_old_cds_expver/", "era5_grib/"),
    *("era5_old_cds_wind_grid/", "era5_new_cds_wind_grid/", "era5_metocean_api_csv/"),
    *("location-11_2021", "location-0_2016", "copernicus_marine/", "coastdat_semicolon_tz/"),
]
WITH_REPEATS = ["ndbc_44014/buoy_data_1996.txt", "ndbc_44014/"]
ROUNDING = 6e-5  # the expected values have four decimals


@pytest.fixture(scope="module")
def folder(shared_data):
    return shared_data / "metocean"


@pytest.fixture(scope="module")
def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


def check_counts_and_means(records, facts):
    means = {COLUMNS[k]: mean for k, mean in facts["mean_over_valid"].items() if k != "Tm" and mean}
    periods = [name for name in means if name in ("tp", "te", "tz")]
    valid = records.dropna(subset=[name for name in means if name not in periods[1:]])
    assert len(valid) == facts["valid_records"]
    assert valid[list(means)].mean().to_dict() == pytest.approx(means, abs=ROUNDING)
    if "max_Hs_valid" in facts:
        assert valid["hs"].max() == pytest.approx(facts["max_Hs_valid"], abs=ROUNDING)
    if "valid_with_both_directions" in facts:
        directed = valid.dropna(subset=["wind_direction", "wave_direction"])
        assert len(directed) == facts["valid_with_both_directions"]


def check_times(records, facts):
    assert len(records) + records.attrs["repeats"] == facts["records"]
    assert records.attrs["repeats"] == facts["duplicate_timestamps"]
    assert records.index.is_monotonic_increasing and records.index.is_unique
    assert [records.index[0], records.index[-1]] == [
        pd.Timestamp(facts[end], tz="UTC") for end in ("first", "last")
    ]
    longest = records.index.diff().max() / pd.Timedelta(hours=1)
    assert longest == pytest.approx(facts["largest_gap_h"], abs=ROUNDING)


@pytest.mark.parametrize("part_of_name", WITHOUT_REPEATS)
def test_a_real_file_has_its_expected_values(folder, expected, part_of_name):
    if "grib" in part_of_name:
        pytest.importorskip("eccodes")
    (name,) = [name for name in expected if part_of_name in name]
    facts = expected[name]
    records = read_metocean(folder / name, *facts.get("point", ()))
    check_times(records, facts)
    check_counts_and_means(records, facts)
    for label, count in facts["non_missing_per_column"].items():
        if label != "Tm":
            assert (records[COLUMNS[label]].count() if COLUMNS[label] in records else 0) == count
    assert ("tp" in records) == ("Tp" in facts["mean_over_valid"])
    assert bool(records.attrs["warnings"]) == ("expver" in name)
    assert json.loads(json.dumps(records.attrs)) == records.attrs


def plain_ndbc(files):
    """Every row of NDBC files, by NDBC's own description and with nothing of ours."""
    fields = {
        **{"WSPD": ("wind_speed", 99), "WD": ("wind_direction", 999), "WVHT": ("hs", 99)},
        **{"WDIR": ("wind_direction", 999), "MWD": ("wave_direction", 999)},
        **{"DPD": ("tp", 99), "APD": ("tz", 99)},
    }
    tables = []
    for file in files:
        names = file.read_text(encoding="ascii").partition("\n")[0].split()
        raw = pd.read_csv(file, sep=r"\s+", names=names, skiprows=1, comment="#")
        year = raw.iloc[:, 0].where(raw.iloc[:, 0] > 100, raw.iloc[:, 0] + 1900)
        clock = {
            "month": raw["MM"],
            "day": raw["DD"],
            "hour": raw["hh"],
            "minute": raw.get("mm", 0),
        }
        table = pd.DataFrame(
            {n: raw[k].mask(raw[k] == m) for k, (n, m) in fields.items() if k in raw}
        )
        tables.append(
            table.set_index(pd.to_datetime(pd.DataFrame({"year": year, **clock}), utc=True))
        )
    rows = pd.concat(tables)
    return rows.assign(tp=rows["tp"].mask(rows["tp"] == 0))


@pytest.mark.parametrize("name", WITH_REPEATS)
def test_ndbc_records_are_the_expected_ones_with_each_time_once(folder, expected, name):
    path = folder / name
    rows = plain_ndbc(sorted(path.iterdir()) if path.is_dir() else [path])
    check_counts_and_means(rows, expected[name])
    records = read_metocean(path)
    check_times(records, expected[name])
    once = rows.groupby(level=0).first()
    once = once.assign(tz=once["tz"].mask(once["tz"] == 0))
    once[["wind_direction", "wave_direction"]] %= 360
    np.testing.assert_array_equal(records, once[records.columns])
    assert f"Merged {expected[name]['duplicate_timestamps']} repeats" in said(records)
    if path.is_dir():
        assert (records["wind_direction"] == 99).sum() == expected[name][
            "wind_direction_exactly_99"
        ]


def test_no_file_of_the_list_is_without_a_test(expected):
    tested_below = (
        "era5_new_cds_zip_named_nc/",
        "era5_timeseries_csv/",
        "era5_old_cds_packed_pair/",
    )
    for name in expected.keys() - {"_about", "scatter_hs_tp/Hs_Tp_scatter.csv"}:
        assert name in WITH_REPEATS or any(p in name for p in (*WITHOUT_REPEATS, *tested_below))


@pytest.mark.parametrize("newest_first", [False, True])
def test_files_of_different_packing_survive_joining_and_saving(folder, tmp_path, newest_first):
    files = sorted((folder / "era5_old_cds_packed_pair").iterdir(), reverse=newest_first)
    records = read_metocean(files)
    records.to_parquet(tmp_path / "saved.parquet")
    xr.Dataset.from_dataframe(records.tz_localize(None)).to_netcdf(tmp_path / "saved.nc")
    for name in ("saved.parquet", "saved.nc"):
        reopened = read_metocean(tmp_path / name)
        pd.testing.assert_frame_equal(reopened, records)
        assert len(reopened) == 312
        assert reopened["hs"].max() == pytest.approx(3.2283, abs=ROUNDING)
        assert reopened["hs"].mean() == pytest.approx(1.1178, abs=ROUNDING)


def test_nora3_waves_are_turned_to_run_with_strong_wind(folder):
    aloft = [f"wind_direction_{height}m" for height in (20, 50, 100, 250, 500, 750)]
    records = read_metocean(folder / "nora3_csv", ignore=aloft)  # as the expected value is at 10 m
    strong = records[records["wind_speed_10m"] > 10]
    angle = np.radians(strong["wave_direction"] - strong["wind_direction"])
    assert np.degrees(np.angle(np.exp(1j * angle).mean())) == pytest.approx(180 - 175.9, abs=0.05)
    assert "Turned wave directions" in said(records)


def test_nora3_waves_taken_as_coming_from_are_doubted(folder):
    records = read_metocean(folder / "nora3_csv", wave_convention="from")
    assert "near 180 degrees" in said(records, "warnings")


def test_a_site_on_land_gets_a_named_sea_cell_or_a_refusal(folder):
    path = folder / "era5_old_cds_wave_grid" / "ERA5_DutchCoast.nc"
    records = read_metocean(path, 52, 6)
    with xr.open_dataset(path) as grid:
        sea = grid["swh"].stack(cell=("latitude", "longitude")).dropna("cell", how="all")
        flat_km = 111.2 * np.hypot(
            sea.latitude - 52, (sea.longitude - 6) * np.cos(np.radians(52.2))
        )
        nearest = sea.isel(cell=int(np.argmin(flat_km.values)))
    np.testing.assert_allclose(records["hs"], nearest, rtol=1e-6)
    place = f"{float(nearest.latitude):g} N {float(nearest.longitude):g} E"
    assert f"sea cell at {place}, {float(flat_km.min()):.0f} km" in said(records, "warnings")
    with pytest.raises(InputError, match=f"nearest sea cell .* {place}"):
        read_metocean(path, 52, 6, max_distance_km=30)


def test_components_at_two_heights_form_no_speed(folder):
    with pytest.raises(InputError, match="u100 but no v100, and v10 but no u10"):
        read_metocean(folder / "era5_timeseries_csv")


def test_the_time_series_csv_has_its_expected_values_under_a_mapping(folder, expected):
    (name,) = [name for name in expected if name.startswith("era5_timeseries_csv/")]
    records = read_metocean(
        folder / name, columns={"eastward_wind_100m": "u100", "northward_wind_100m": "v10"}
    )
    check_times(records, expected[name])
    bearing = np.radians(records["wind_direction"])
    means = [-(records["wind_speed_100m"] * part(bearing)).mean() for part in (np.sin, np.cos)]
    facts = [expected[name]["mean_u100"], expected[name]["mean_v10"]]
    assert means == pytest.approx(facts, abs=ROUNDING)


def test_a_zip_named_nc_is_opened_and_its_contents_are_named(folder):
    with pytest.raises(InputError, match=r"no wind or waves.*slhf, sshf, ssr, str, sst"):
        read_metocean(folder / "era5_new_cds_zip_named_nc")


def test_a_buoy_and_a_reanalysis_of_other_years_and_places_are_doubted(folder):
    records = read_metocean([folder / "era5_metocean_api_csv", folder / "era5_old_cds_packed_pair"])
    assert "km apart" in said(records, "warnings")
