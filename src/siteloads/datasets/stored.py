"""The base of every result: one folder for each version, which appears whole or not at all."""

import json
import shutil
import uuid
from abc import abstractmethod
from pathlib import Path, PurePosixPath
from typing import Any

from kedro.io import AbstractVersionedDataset, Version

from siteloads import __version__
from siteloads.core.errors import InputError
from siteloads.formats.archive import flush_to_disk

FORMAT_VERSION = 1
RECORD = "provenance.json"
UNFINISHED = ".unfinished-"


class StoredDataset(AbstractVersionedDataset[Any, Any]):
    """A versioned result in `<filepath>/<version>/`, with a record of what it was made from.

    An instance keeps to the version that it first loaded or last saved, so that a run never reads
    what another run writes meanwhile. While `withheld`, it loads None.
    """

    versioned = True

    def __init__(
        self,
        *,
        filepath: str,
        version: Version | None = None,
        metadata: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(PurePosixPath(Path(filepath).as_posix()), version or Version(None, None))
        self.metadata = metadata
        self.provenance: dict[str, Any] = {}
        self.withheld = False
        self._pinned: str | None = None

    @abstractmethod
    def _write(self, path: Path, data: Any, record: dict[str, Any]) -> None:
        """Write to `path`, or to any files beside it."""

    @abstractmethod
    def _read(self, path: Path) -> Any:
        """Read what `_write` wrote."""

    def load(self) -> Any:
        if self.withheld:
            return None
        path = self.path()
        self.record()
        try:
            return self._read(path)
        except InputError:
            raise
        except (OSError, ValueError, KeyError) as error:
            raise damaged(path, error) from error

    def save(self, data: Any) -> None:
        self._clear_version_cache()
        final = Path(self._get_save_path())
        record = {
            "format_version": FORMAT_VERSION,
            "package_version": __version__,
            **self.provenance,
        }
        unfinished = self.folder / f"{UNFINISHED}{uuid.uuid4().hex}"
        try:
            unfinished.mkdir(parents=True)
            self._write(unfinished / final.name, data, record)
            (unfinished / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
            for path in unfinished.iterdir():
                flush_to_disk(path)
            unfinished.rename(final.parent)
        except OSError as error:
            raise InputError(
                f"Cannot write {final}: {error.strerror or error}. Earlier results are as they "
                "were. Free some disk space or check the folder's permissions, and run again."
            ) from error
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)
        self._pinned, self.withheld = final.parent.name, False
        self._saved()

    def _saved(self) -> None:
        """Called once a version is complete."""

    @property
    def folder(self) -> Path:
        """The folder that holds the versions."""
        return Path(self._filepath)

    @property
    def version_was_chosen(self) -> bool:
        """Whether the user asked for one version, by `--load-versions`."""
        return bool(self._version and self._version.load)

    def path(self) -> Path:
        """The file of the version in use."""
        return Path(self._get_load_path())

    def record(self, version: str | None = None) -> dict[str, Any]:
        """What a version was made from; by default the version in use."""
        path = (self.folder / version if version else self.path().parent) / RECORD
        try:
            record: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
            newer = record["format_version"] > FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise damaged(path, error) from error
        if newer:
            raise InputError(
                f"{path.parent} has format version {record['format_version']}, from siteloads "
                f"{record.get('package_version')}. This one reads up to {FORMAT_VERSION}: upgrade."
            )
        return record

    def resolve_load_version(self) -> str | None:
        self._pinned = self._pinned or super().resolve_load_version()
        return self._pinned

    @classmethod
    def _save_wrapper(cls, save_func: Any) -> Any:
        # Kedro's check that the version just saved is the newest would fail where another run has
        # saved meanwhile, or where there was nothing to save.
        return super(AbstractVersionedDataset, cls)._save_wrapper(save_func)

    def _get_versions(self) -> list[str]:
        # Listed and not globbed, since a workspace's path may hold brackets.
        versions = self.folder.iterdir() if self.folder.is_dir() else ()
        names = [path.name for path in versions if path.is_dir() and path.name[0] != "."]
        return [str(self._get_versioned_path(name)) for name in sorted(names, reverse=True)]

    def _exists(self) -> bool:
        return self.path().parent.is_dir()

    def _describe(self) -> dict[str, Any]:
        return {"filepath": self._filepath}


def damaged(path: Path, error: BaseException) -> InputError:
    return InputError(
        f"{path} is missing or damaged ({error}). Run the pipeline that makes it again, or delete "
        "that version's folder to go back to the one before."
    )
