"""Which file in a campaign's folder belongs to which case."""

import os
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from siteloads.core.errors import InputError, listing
from siteloads.core.fingerprint import fingerprint
from siteloads.formats.runs import RUN_SUFFIXES

Key = TypeVar("Key")


@dataclass(frozen=True)
class RunFiles:
    """The files in a folder and the folders below it."""

    folder: Path

    def find(self, case_id: str, named: str | None = None) -> Path:
        """The file that the case list names; else `<case_id>.<suffix>`, at any depth.

        Failing that, it is the one run in a folder called `<case_id>`, or in the folder that the
        runner gave that case. Last, a name such as '*_7' is a pattern for OpenFAST's outputs,
        which fits 'job_007.outb'.
        """
        for relative in filter(None, (named, case_id)):
            # Case lists made on Windows have backslashes.
            path = self.folder / relative.replace("\\", "/")
            if path.is_file():
                return path
            if relative == named and "*" not in relative:
                raise InputError(
                    f"Its file {path} does not exist. Run the case, or correct `file`."
                )
        wanted = self.folder / case_id.replace("\\", "/")
        for suffix in RUN_SUFFIXES:
            found = self._by_name.get((wanted.name + suffix).casefold(), [])
            exact = [path for path in found if str(path) == f"{wanted}{suffix}"]
            if found := exact or [path for path in found if wanted.parent in path.parents]:
                return _only(found)
        inside = self._by_folder.get(wanted) or self._by_runners_case.get(case_id, [])
        for suffix in RUN_SUFFIXES:
            found = [path for path in inside if path.name.casefold().endswith(suffix.casefold())]
            if found:
                return _only([path for path in found if path.name.count(".") == 1] or found)
        numbered = self._by_last_word.get(_unpadded(named or "").rpartition("_")[2], [])
        fitting = [path for path in numbered if fits_pattern(path.stem, named or "")]
        for suffix in (".outb", ".out"):
            if found := [path for path in fitting if path.suffix == suffix]:
                return _only(found)
        raise InputError(
            f"No output file is named after it in {self.folder}. Run the case, or give the case "
            "list a column `file`."
        )

    def signature(self, path: Path) -> str:
        """Changes when the file does, or one that its simulator wrote beside it."""
        family = self._by_stem.get((path.parent, _stem(path)), [path])
        return fingerprint(str(path), [(one.name, *_size_and_time(one)) for one in family])

    def fingerprint(self) -> str | None:
        """Of every file. None if there is none, as when the runs have been archived."""
        found = [(p.relative_to(self.folder).as_posix(), *_size_and_time(p)) for p in self._paths]
        return fingerprint(found) if found else None

    def unused(self, used: set[Path]) -> list[Path]:
        """Files of the same kinds as those in use that belong to none of them."""
        stems, suffixes = {(p.parent, _stem(p)) for p in used}, {p.suffix for p in used}
        return [
            p for p in self._paths if p.suffix in suffixes and (p.parent, _stem(p)) not in stems
        ]

    @cached_property
    def _paths(self) -> list[Path]:
        walked = os.walk(self.folder, followlinks=True)
        found = (Path(root, name) for root, _, names in walked for name in names if name[0] != ".")
        return sorted(found)

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        return _grouped(self._paths, lambda path: path.name.casefold())

    @cached_property
    def _by_last_word(self) -> dict[str, list[Path]]:
        return _grouped(self._paths, lambda path: _unpadded(path.stem).rpartition("_")[2])

    @cached_property
    def _by_folder(self) -> dict[Path, list[Path]]:
        return _grouped(self._paths, lambda path: path.parent)

    @cached_property
    def _by_runners_case(self) -> dict[str, list[Path]]:
        """The runner's folders are `<case>-<fingerprint>`, and appear only once a run is whole."""

        def case_of(path: Path) -> str:
            folders = path.relative_to(self.folder).parts[:-1]
            return next((m[1] for x in folders if (m := re.fullmatch(r"(.+)-[0-9a-f]{10}", x))), "")

        return _grouped(self._paths, case_of)

    @cached_property
    def _by_stem(self) -> dict[tuple[Path, str], list[Path]]:
        return _grouped(self._paths, lambda path: (path.parent, _stem(path)))


def fits_pattern(stem: str, pattern: str) -> bool:
    """Whether a run's name fits a pattern with '*', however its last number is padded."""
    return stem[-1:] == pattern[-1:] and fnmatchcase(_unpadded(stem), _unpadded(pattern))


def _grouped(paths: list[Path], key: Callable[[Path], Key]) -> dict[Key, list[Path]]:
    groups = defaultdict(list)
    for path in paths:
        groups[key(path)].append(path)
    return dict(groups)


def _stem(path: Path) -> str:
    """'U11.4.outb' and its MoorDyn files 'U11.4.MD.out' and 'U11.4.MD.Line1.out' share one."""
    return re.sub(r"\.[A-Z][A-Za-z]{1,3}(\.Line\d+)?$", "", path.stem)


def _unpadded(name: str) -> str:
    return re.sub(r"_0+(?=\d+$)", "_", name)


def _size_and_time(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, status.st_mtime_ns


def _only(found: list[Path]) -> Path:
    if len(found) > 1:
        raise InputError(
            f"Its output could be any of {listing(found)}. Name one in a column `file` of the "
            "case list."
        )
    return found[0]
