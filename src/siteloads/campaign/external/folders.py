"""Where runs are kept. A case's folder appears whole or not at all.

<runner.folder>/<simulator's fingerprint>/
    inputs/                  the deck as it was
    <case>-<fingerprint>/    a finished run
    failed/<case>-<fingerprint>.log
    .unfinished-<id>/        runs under way
"""

import json
import re
import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from siteloads.campaign.external.processes import end_orphan
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.formats.archive import flush_to_disk

RECORD = "finished.json"
TRACE = ".process"
_APPROVAL = "unchecked.json"
_UNFINISHED = ".unfinished-"
_OPEN = "open"
_LONGEST_NAME = 48
_DISPOSABLE = re.compile(r"\.(dbg\d?|sum|ech|chkp)$")  # ROSCO's logs can outweigh the output
_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?"  # no file on Windows has these names


def safe_name(case_id: str) -> str:
    """The name itself if every system takes it for a plain file's, and else one made from it."""
    plain = re.fullmatch(r"\w([\w.+-]*\w)?", case_id, re.ASCII) and len(case_id) <= _LONGEST_NAME
    if plain and not re.fullmatch(_DEVICES, case_id, re.IGNORECASE):
        return case_id
    letters = re.sub(r"\W", "_", case_id, flags=re.ASCII)
    return f"{letters[: _LONGEST_NAME - 9]}_{fingerprint(case_id)[:8]}"


class Outcome(NamedTuple):
    """A case's output `file` and what it is `unchecked` for, or the `cause` why it has none."""

    file: str = ""
    cause: str = ""
    unchecked: Sequence[str] = ()


@dataclass(frozen=True)
class RunFolders:
    path: Path
    scratch: Path

    @property
    def inputs(self) -> Path:
        return self.path / "inputs"

    def is_open(self) -> bool:
        """Whether the campaign still goes on. Workers on other machines can see this too."""
        return (self.scratch / _OPEN).exists()

    def log_of_failure(self, name: str) -> Path:
        return self.path / "failed" / f"{name}.log"

    def finished(self, name: str) -> Path | None:
        """The output of a run that has finished, and whose files still have their sizes."""
        folder = self.path / name
        try:
            record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
            sizes = {n: size for n, size in record["sizes"].items() if not _DISPOSABLE.search(n)}
            whole = all((folder / n).stat().st_size == size for n, size in sizes.items())
            return folder / record["output"] if whole else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def publish(self, attempt: Path, name: str, output: str) -> None:
        """Make a successful attempt the case's run, unless another worker was first."""
        main = attempt / output
        family = [p for p in main.parent.iterdir() if p.is_file() and p.name.startswith(main.stem)]
        sizes = {path.relative_to(attempt).as_posix(): path.stat().st_size for path in family}
        record = json.dumps({"output": output, "sizes": sizes}, indent=1)
        (attempt / RECORD).write_text(record, encoding="utf-8")
        for path in family:
            flush_to_disk(path)
        if not self.finished(name):
            shutil.rmtree(self.path / name, ignore_errors=True)
            try:
                attempt.rename(self.path / name)
            except OSError:
                if not self.finished(name):
                    raise
        self.log_of_failure(name).unlink(missing_ok=True)

    def approve(self, name: str, unchecked: Sequence[str]) -> None:
        """Record that a finished run agrees with its case, so that it is not read again."""
        (self.path / name / _APPROVAL).write_text(json.dumps(unchecked), encoding="utf-8")

    def approved(self, name: str) -> Outcome | None:
        try:
            unchecked = json.loads((self.path / name / _APPROVAL).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None
        output = self.finished(name)
        return Outcome(str(output), unchecked=unchecked) if output else None


@contextmanager
def opened(path: Path, files: Mapping[str, Path]) -> Iterator[RunFolders]:
    """For one campaign at a time. What an earlier one left half done is cleared away."""
    folders = RunFolders(path, path / f"{_UNFINISHED}{uuid.uuid4().hex[:8]}")
    try:
        path.mkdir(parents=True, exist_ok=True)
        with FileLock(path / ".lock", timeout=0):
            _clear(path)
            try:
                folders.scratch.mkdir()
                (folders.scratch / _OPEN).touch()
                _keep_inputs(folders, files)
                yield folders
            finally:
                _clear(path)
    except Timeout:
        raise InputError(
            f"Another campaign is running in {path}. Wait for it, or stop it: finished cases are "
            "kept."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write the runs in {path}: {error}. Finished cases are kept. Free some disk "
            "space or check `runner.folder`, and run again."
        ) from error


def _keep_inputs(folders: RunFolders, files: Mapping[str, Path]) -> None:
    """Cases start from this copy, so an edit of the deck cannot reach a campaign under way."""
    copy = folders.scratch / "inputs"
    copy.mkdir()
    for name, source in files.items():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy / name)
        (copy / name).chmod(source.stat().st_mode | 0o200)
    shutil.rmtree(folders.inputs, ignore_errors=True)
    copy.rename(folders.inputs)


def _clear(path: Path) -> None:
    for scratch in [one for one in path.iterdir() if one.name.startswith(_UNFINISHED)]:
        # First, so that no worker takes the end of its program for a failure.
        (scratch / _OPEN).unlink(missing_ok=True)
        for trace in scratch.glob(f"*{TRACE}"):
            end_orphan(trace)
        shutil.rmtree(scratch, ignore_errors=True)
