"""Paths beyond ASCII, which the NetCDF library cannot open on Windows."""

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from siteloads import InputError, read_metocean, read_run

FORMATS = ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA"]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    def save(form, count):
        time, hs = pd.date_range("2020", periods=count, freq="h"), np.linspace(1, 2, count)
        dataset = xr.Dataset({"hs": ("time", hs, {"comment": "long " * 900})}, {"time": time})
        dataset.to_netcdf(tmp_path / "plain.nc", format=form, engine="netcdf4")
        opener = netCDF4.Dataset

        def as_on_windows(name, **options):
            if not str(name).isascii():
                raise FileNotFoundError(name)
            return opener(name, **options)

        monkeypatch.setattr(netCDF4, "Dataset", as_on_windows)
        return (tmp_path / "plain.nc").rename(tmp_path / "Sørlige 風.nc"), hs

    return save


@pytest.mark.parametrize("count", [2, 20_000])
@pytest.mark.parametrize("form", FORMATS)
def test_records_and_runs_are_read_from_any_path(saved, form, count):
    path, hs = saved(form, count)
    np.testing.assert_array_equal(read_metocean(path)["hs"], hs)
    np.testing.assert_array_equal(read_run(path)["hs"], hs)


@pytest.mark.parametrize("read", [read_metocean, read_run])
@pytest.mark.parametrize("form", FORMATS)
def test_a_file_cut_short_is_refused_there_too(saved, form, read):
    path, _ = saved(form, 100)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match=r"cut short|truncated"):
        read(path)
