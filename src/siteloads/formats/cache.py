"""Trends from `physics`, kept on disk between runs. Deleting the folder costs only time.

Python and the pipelines share the last 64. One is used again for the same turbine description,
bounds, features, state and targets, and the same source code of siteloads and versions of MoorPy,
NumPy and SciPy. Bounds that are estimated change with the rows, so state them to reuse a trend.

The folder is `SITELOADS_CACHE`, or else `siteloads` in `XDG_CACHE_HOME`, `LOCALAPPDATA` or
`~/.cache`. An empty `SITELOADS_CACHE` turns it off. The files hold simulated loads and the bounds,
and no run or pickle. A damaged one is made again, and a folder that cannot be written only costs
time.
"""

import hashlib
import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

from siteloads import __version__
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.formats.archive import archive_bytes, opened, write_whole
from siteloads.formats.model_file import StoredFit
from siteloads.surrogates.method import Fitted

MOST_FILES = 64
_DESCRIPTION = "trend.json"
_OWN_FILE = re.compile(r"trend-[0-9a-f]{16}\.zip")


def remembered(key: str, make: Callable[[], Fitted]) -> Fitted:
    """What `make` gave for this key and this very source code, or else its result now.

    A file that cannot be read or written is passed over, since `make` gives the same answer.
    """
    folder = _folder()
    if folder is None:
        return make()
    path = folder / f"trend-{fingerprint(key, code_fingerprint())}.zip"
    with suppress(InputError), opened(path, "trend") as archive:
        described = json.loads(archive.read(_DESCRIPTION))
        if described["file"] == path.name:
            return StoredFit.model_validate(described["fitted"]).restored(archive)
    fitted = make()
    arrays: dict[str, np.ndarray] = {}
    described = {"file": path.name, "fitted": StoredFit.of(fitted, arrays).model_dump()}
    with suppress(InputError, OSError):
        content = archive_bytes({_DESCRIPTION: json.dumps(described).encode(), **arrays})
        write_whole(path, content, "trend")
        own = [one for one in folder.iterdir() if _OWN_FILE.fullmatch(one.name)]
        for old in sorted(own, key=lambda one: one.stat().st_mtime)[:-MOST_FILES]:
            old.unlink()
    return fitted


@cache
def code_fingerprint() -> str:
    """Of the package's source and the libraries behind the simulator. A version can lag an edit."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    libraries = [version(name) for name in ("moorpy", "numpy", "scipy")]
    return fingerprint(digest.hexdigest(), __version__, libraries)


def _folder() -> Path | None:
    """SITELOADS_CACHE, where an empty one means no cache, or the user's usual place."""
    if (named := os.environ.get("SITELOADS_CACHE")) is not None:
        return Path(named) if named else None
    if usual := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(usual) / "siteloads"
    try:
        return Path.home() / ".cache" / "siteloads"
    except RuntimeError:  # an account with no home, as in some containers
        return None
