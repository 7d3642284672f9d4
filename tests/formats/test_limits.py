"""The limits on sizes."""

import gzip
import io
import zipfile

import pytest

from siteloads.core.errors import InputError
from siteloads.formats import limits


def test_what_is_no_usable_file_is_named(tmp_path):
    (tmp_path / "empty").touch()
    for name, cause in [("absent", "does not exist"), ("empty", "is empty"), (".", "is a folder")]:
        with pytest.raises(InputError, match=cause):
            limits.read_bytes(tmp_path / name)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"12345")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 5)
    assert limits.read_bytes(tmp_path / "a") == b"12345"
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 4)
    with pytest.raises(InputError, match="5 bytes, past the limit of 4"):
        limits.read_bytes(tmp_path / "a")


@pytest.mark.parametrize("shape", [(-1, 3), (-2, -2), (2**32, 2**32), (0, 2**40), (10**6, 501)])
def test_an_impossible_array_is_refused(shape):
    with pytest.raises(InputError, match="declares"):
        limits.check_array_size(shape, "a")


def test_gzip_that_grows_too_far_or_is_cut_is_refused(tmp_path):
    packed = gzip.compress(bytes(2**24))
    (tmp_path / "a").write_bytes(packed * 5)
    with pytest.raises(InputError, match="unpacks from"):
        limits.read_bytes(tmp_path / "a")
    (tmp_path / "a").write_bytes(packed[:100])
    with pytest.raises(InputError, match="damaged gzip"):
        limits.read_bytes(tmp_path / "a")


def test_an_archive_of_too_many_files_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ARCHIVE_MEMBERS", 1)
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("a", "1")
        limits.check_archive(archive, "a.zip")
        archive.writestr("b", "2")
        with pytest.raises(InputError, match="holds 2 files"):
            limits.check_archive(archive, "a.zip")
