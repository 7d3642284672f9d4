"""Files for people: versioned like any result, with a copy of the newest at a fixed path."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock
from kedro.io import Version

from siteloads.core.errors import InputError
from siteloads.datasets.stored import UNFINISHED, StoredDataset


class PublishedDataset(StoredDataset):
    """File contents by name. They are copied to the folder `path`, all of one run together."""

    def __init__(
        self,
        *,
        filepath: str,
        path: str,
        version: Version | None = None,
        metadata: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(filepath=filepath, version=version, metadata=metadata)
        self._target = Path(path)
        self.published: list[Path] = []

    def _write(self, path: Path, data: Mapping[str, bytes], record: dict[str, Any]) -> None:
        for name, content in data.items():
            path.with_name(name).write_bytes(content)
        path.write_text("\n".join(data), encoding="utf-8")

    def _read(self, path: Path) -> dict[str, bytes]:
        return {name: path.with_name(name).read_bytes() for name in _names(path)}

    def _saved(self) -> None:
        source = self.path()
        names = _names(source)
        try:
            self._target.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder / ".lock"):
                for name in names:
                    shutil.copyfile(source.with_name(name), self._target / f"{UNFINISHED}{name}")
                # The old files go before any new one comes, so that a kill leaves no mixture of two
                # runs. A page goes first and comes last, so that it is never without its tables.
                versions = (x for x in map(Path, self._get_versions()) if x.is_file())
                old = {name for version in versions for name in _names(version)}
                for name in sorted(old, key=_is_page, reverse=True):
                    (self._target / name).unlink(missing_ok=True)
                for name in sorted(names, key=_is_page):
                    (self._target / f"{UNFINISHED}{name}").replace(self._target / name)
        except OSError as error:
            raise InputError(
                f"Cannot copy the new files to {self._target}: {error}. Close them where they are "
                f"open, or free some disk space. They are complete in {source.parent}."
            ) from error
        self.published = [self._target / name for name in names]


def _names(listing: Path) -> list[str]:
    return [Path(line).name for line in listing.read_text(encoding="utf-8").splitlines()]


def _is_page(name: str) -> bool:
    return name.endswith(".html")
