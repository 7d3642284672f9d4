"""A damaged file is read rightly or refused, and a false size allocates nothing."""

import contextlib
import struct
import tracemalloc

import h5py
import netCDF4
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.runs import read_run
from tests.formats import damage
from tests.formats.runs import writers
from tests.formats.runs.writers import TIME, VALUES, put

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:siteloads")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """For each format the file to open, and the content of all its files."""
    runs = {}
    for kind, write in writers.WRITERS.items():
        path = write(tmp_path_factory.mktemp("run"))
        runs[kind] = path, {file: file.read_bytes() for file in sorted(path.parent.iterdir())}
    return runs


def read_damaged(written, data, harm):
    path, files = written
    victim = data.draw(st.sampled_from([file for file in files if file.suffix != ".$PJ"]))
    put(victim, data.draw(harm(files[victim])))
    try:
        return read_run(path)
    except InputError as error:
        assert path.parent.name in str(error)
        return None
    finally:
        put(victim, files[victim])


# A CSV file cut within its last number and FLEX's layout 3 hold nothing that could tell.
@pytest.mark.parametrize("kind", [k for k in writers.WRITERS if k not in ("csv", "flex by sensor")])
@given(data=st.data())
def test_a_cut_file_is_refused_or_gives_its_first_samples(written, kind, data):
    if (run := read_damaged(written[kind], data, damage.cut)) is not None:
        length = run.sizes["time"]
        np.testing.assert_array_equal(run.time, TIME[:length])
        np.testing.assert_array_equal(run.to_dataarray(), VALUES[:, :length])


@pytest.mark.parametrize("kind", writers.OWN_WRITERS)
@given(data=st.data())
def test_a_corrupt_file_is_refused_or_gives_a_run_with_its_faults_marked(written, kind, data):
    if (run := read_damaged(written[kind], data, damage.corrupted)) is not None:
        time = run.time.to_numpy()
        assert np.isfinite(time).all() and (time[1:] >= time[:-1]).all()
        for channel in run.values():
            assert channel.shape == time.shape
            assert np.isfinite(channel).all() or "fault" in channel.attrs


def edited(path, old, new):
    assert old in path.read_bytes()
    return put(path, path.read_bytes().replace(old, new, 1))


def huge_bladed(folder, length):
    path = writers.bladed(folder)
    edited(folder / "run.%41", b"3\t8", b"3\t%d" % length)
    return path


def huge_hdf5(folder, length):
    with h5py.File(path := writers.hdf5(folder), "r+") as file:
        del file["block0001/data"]
        file.create_dataset("block0001/data", (length, 3), "f8", chunks=(8, 3))
    return path


def huge_netcdf(folder, length):
    with netCDF4.Dataset(folder / "run.nc", "w") as file:
        file.createDimension("time", length)
        file.createVariable("time", "f8", ("time",), chunksizes=(8,))
    return folder / "run.nc"


FALSE_SIZES = {
    "outb": lambda folder, n: writers.outb(folder, length=n),
    "hawc2": lambda folder, n: edited(writers.hawc2(folder), b" 8 ", b" %d " % n),
    "flex": lambda folder, n: edited(
        writers.flex(folder), struct.pack("<i", 3), struct.pack("<i", n)
    ),
    "bladed": huge_bladed,
    "hdf5": huge_hdf5,
    "netcdf": huge_netcdf,
}


@pytest.mark.parametrize("length", [100_000_000, 2**31 - 1], ids=["within limit", "past limit"])
@pytest.mark.parametrize("kind", FALSE_SIZES)
def test_a_false_size_is_refused_before_memory_is_taken(tmp_path, kind, length):
    path = FALSE_SIZES[kind](tmp_path, length)
    with contextlib.suppress(InputError):
        read_run(path)  # whatever is imported on first use
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"declares|expected|unpacks"):
            read_run(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()
