"""The files at a user's paths and in archives, each given to the reader that its content needs."""

import glob
import lzma
import os
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath, PurePosixPath
from tempfile import TemporaryDirectory

from siteloads.core.errors import InputError, listing
from siteloads.formats import limits, netcdf
from siteloads.formats.metocean.grib import read_grib
from siteloads.formats.metocean.options import Request
from siteloads.formats.metocean.table import read_binary_table, read_text_table
from siteloads.formats.metocean.variables import Part
from siteloads.formats.tables.reader import TABLE_SIGNATURES

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_OTHER_SUFFIXES = {
    *(".md", ".rst", ".pdf", ".doc", ".docx", ".html", ".xml", ".json", ".yml", ".yaml", ".ini"),
    *(".png", ".jpg", ".jpeg", ".svg", ".py", ".ipynb", ".m", ".sh", ".log", ".db", ".bak"),
    *(".idx", ".part", ".tmp", ".crdownload", ".md5", ".sha256"),
}
_OTHER_NAMES = (".", "~$", "readme", "licence", "license")
MAX_GRID_FILE_BYTES = 2**40
"""Of a NetCDF or GRIB file, which is never held whole."""

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(RuntimeError, ValueError),  # a password or an unknown method, and an undecodable name
)


def _may_hold_records(path: PurePath) -> bool:
    """False for what else lies in a folder or archive: documents, scripts, unfinished downloads."""
    name = path.name.casefold()
    return not (name.startswith(_OTHER_NAMES) or path.suffix.casefold() in _OTHER_SUFFIXES)


def find_files(paths: Paths, request: Request) -> list[Path]:
    """Each file once, in the order given, and by name within a folder or pattern."""
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given:
        raise InputError("No metocean file is named. Give a file, a folder or a pattern.")
    files: dict[Path, Path] = {}
    for entry in given:
        for path in _expand(Path(entry).expanduser(), request):
            files.setdefault(path.resolve(), path)
    return list(files.values())


def _expand(path: Path, request: Request) -> list[Path]:
    if os.path.isdir(path):  # noqa: PTH112, as Path.is_dir can raise on a pattern
        try:
            found = sorted(path.iterdir())
        except OSError as error:
            raise InputError(f"{path} cannot be listed: {error.strerror}.") from None
    elif not os.path.lexists(path) and any(mark in str(path) for mark in "*?["):
        found = sorted(map(Path, glob.glob(str(path), recursive=True)))  # noqa: PTH207
    else:
        return [path]
    files = [file for file in found if not file.is_dir() and _may_hold_records(file)]
    if not files:
        raise InputError(
            f"Found no files of records at {path}. Check the path. To look in subfolders, use a "
            "pattern such as 'records/**/*.nc'."
        )
    if others := sorted(other.name for other in set(found) - set(files) if other.name[0] != "."):
        request.note(f"Passed over {listing(others)} at {path}.")
    return files


def read_file(path: Path, request: Request) -> list[Part]:
    """The records in one file. There are none if it holds no wind or waves."""
    packed, unpacked = limits.check_file_size(path, MAX_GRID_FILE_BYTES), 0

    def read(file: Path, source: str, inside: tuple[str, ...]) -> list[Part]:
        """`source` names the file in messages, and `inside` lists the archives around it."""
        nonlocal unpacked  # all members count towards one limit
        with file.open("rb") as stream:
            start = stream.read(8)
        kind = _archive_kind(file, start, source)
        if kind is None:
            return _reader(start)(file, source, request)
        if kind in inside:
            raise InputError(f"{source} is a {kind} archive within another. Unpack the outer one.")
        parts: list[Part] = []
        with TemporaryDirectory(prefix="siteloads-") as folder:
            # A member's own name never becomes a path, so it cannot lead out of the folder.
            member = Path(folder) / "member"
            if kind == "gzip":
                member.write_bytes(limits.read_bytes(file))
            for name in _unpack_zip(file, member, source, request) if kind == "ZIP" else [source]:
                unpacked += member.stat().st_size
                limits.check_expansion(packed, unpacked, path)
                try:
                    found = read(member, name, (*inside, kind))
                except InputError as error:
                    raise InputError(str(error).replace(str(member), name)) from None
                if not found and kind == "ZIP":
                    request.note(f"Passed over {name}: it holds no wind or waves.")
                parts += found
        return parts

    return read(path, str(path), ())


def _reader(start: bytes) -> Callable[[Path, str, Request], list[Part]]:
    if start.startswith(netcdf.SIGNATURES):
        from siteloads.formats.metocean.netcdf import read_netcdf

        return read_netcdf
    if start.startswith(b"GRIB") and start[7:] in (b"\x01", b"\x02"):
        return read_grib
    return read_binary_table if start.startswith(TABLE_SIGNATURES) else read_text_table


def _archive_kind(path: Path, start: bytes, source: str) -> str | None:
    if start.startswith(_ZIP):
        with _opened_zip(path, source) as archive:
            is_workbook = "[Content_Types].xml" in archive.namelist()
        return None if is_workbook else "ZIP"
    return "gzip" if start.startswith(limits.GZIP_SIGNATURE) else None


def _unpack_zip(path: Path, target: Path, source: str, request: Request) -> Iterator[str]:
    """Write each member to `target` in turn, and yield its name."""
    with _opened_zip(path, source) as archive:
        limits.check_archive(archive, source)
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = f"{member.filename} in {source}"
            if _may_hold_records(PurePosixPath(member.filename.replace("\\", "/"))):
                with archive.open(member) as packed, target.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                if not member.filename.endswith("/"):
                    yield name
            else:
                request.note(f"Passed over {name}.")


@contextmanager
def _opened_zip(path: Path, source: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except InputError:
        raise
    except _ZIP_DAMAGE as error:
        raise InputError(
            f"{source} is a ZIP archive that is damaged, cut short or locked ({error}). Fetch it "
            "again, or unpack it yourself."
        ) from None
