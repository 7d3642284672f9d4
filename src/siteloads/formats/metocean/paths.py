"""Files, folders and patterns to a list of files."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path, PurePath

from siteloads.core.errors import InputError, listing
from siteloads.formats.metocean.request import Request

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_OTHER_SUFFIXES = {
    *(".md", ".rst", ".pdf", ".doc", ".docx", ".html", ".xml", ".json", ".yml", ".yaml", ".ini"),
    *(".png", ".jpg", ".jpeg", ".svg", ".py", ".ipynb", ".m", ".sh", ".log", ".db", ".bak"),
    *(".idx", ".part", ".tmp", ".crdownload", ".md5", ".sha256"),
}
_OTHER_NAMES = (".", "~$", "readme", "licence", "license")


def may_hold_records(path: PurePath) -> bool:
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
    files = [file for file in found if not file.is_dir() and may_hold_records(file)]
    if not files:
        raise InputError(
            f"Found no files of records at {path}. Check the path. To look in subfolders, use a "
            "pattern such as 'records/**/*.nc'."
        )
    if others := sorted(other.name for other in set(found) - set(files) if other.name[0] != "."):
        request.note(f"Passed over {listing(others)} at {path}.")
    return files
