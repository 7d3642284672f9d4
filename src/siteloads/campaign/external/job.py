"""What the runner needs to know of a simulator, and of one case in it."""

import hashlib
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings


@dataclass(frozen=True)
class Job:
    """The work for one case. Paths start at the case's folder, and `end_time` is in s."""

    inputs: Mapping[str, bytes]
    commands: Sequence[Sequence[str]]
    directory: str
    output: str
    end_time: float | None
    temporary: Sequence[str]


class Task(NamedTuple):
    """A case, the `values` that its simulator makes of it, and the `name` of its run's folder."""

    name: str
    values: Mapping[str, Any]
    case: Case


class Simulator(Protocol):
    """A run is decided by the simulator's `fingerprint` and the case's `values`, and nothing else.

    Each case's folder starts with copies of `files`.
    """

    fingerprint: str
    files: Mapping[str, Path]

    def columns(self) -> set[str]:
        """Those of a case list that reach the simulator."""

    def review(self, columns: Sequence[str], states: set[str]) -> Findings:
        """What is assumed for such a case list. One that cannot be run is an `InputError`."""

    def values(self, case: Case) -> dict[str, Any]:
        """What sets the case apart, as plain JSON. An `InputError` is that case's failure."""

    def checked(self, tasks: Sequence[Task], start: float) -> list[Task]:
        """With what else is known of each case. Inputs that would distort one are an `InputError`.

        Loads are counted from the time `start`, in s.
        """

    def job(self, values: Mapping[str, Any], folder: Path) -> Job: ...


def located(arguments: Sequence[str], workspace: Path, place: str) -> list[str]:
    """The command with its program as an absolute path, since it starts in another folder."""
    name, *rest = (one.replace("{workspace}", str(workspace)) for one in arguments)
    found = shutil.which(str(workspace / name) if os.path.dirname(name) else name)  # noqa: PTH120
    if found is None:
        hint = " No shell reads it, so give each argument as an item of a list." * (" " in name)
        raise InputError(
            f"`{place}` names the program {name!r}, which is not there or not executable. Give "
            f"its path, or add its folder to PATH.{hint}"
        )
    if Path(found).suffix.casefold() in (".bat", ".cmd"):
        raise InputError(
            f"`{place}` names {found}, whose arguments Windows would hand to a shell. Name the "
            "program that it starts."
        )
    return [str(Path(found).absolute()), *rest]


def contents_of(arguments: Sequence[str]) -> list[str]:
    """The arguments with a digest for each that names a file: a move is no change, an edit is."""
    is_file = (Path(one).is_absolute() and os.path.isfile(one) for one in arguments)  # noqa: PTH113
    return [digest(Path(one)) if yes else one for one, yes in zip(arguments, is_file, strict=True)]


def digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from None
