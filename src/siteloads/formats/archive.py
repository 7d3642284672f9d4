"""Files that appear whole or not at all, and ZIP archives of JSON and arrays with no pickle."""

import io
import os
import uuid
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from siteloads.core.errors import InputError


def flush_to_disk(path: Path) -> None:
    """A rename can reach the disk before the data does, and outlive it in a power cut."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def write_whole(path: Path, content: bytes, what: str) -> None:
    """Write exactly `path`. A failure leaves an earlier file there as it was."""
    temporary = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(content)
            flush_to_disk(temporary)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"The {what} cannot be saved as {path}: {error.strerror}. Choose another path."
        ) from error


def archive_bytes(entries: Mapping[str, bytes | np.ndarray]) -> bytes:
    """Arrays are stored as .npy. Equal entries give equal bytes, since ZipInfo's date is fixed."""
    whole = io.BytesIO()
    with zipfile.ZipFile(whole, "w") as archive:
        for name, content in entries.items():
            if isinstance(content, np.ndarray):
                np.save(buffer := io.BytesIO(), content, allow_pickle=False)
                content = buffer.getvalue()
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return whole.getvalue()


@contextmanager
def opened(path: Path, what: str) -> Iterator[zipfile.ZipFile]:
    """The archive. Any failure to make sense of it, inside the block too, is called damage."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"The {what} {path} cannot be read: {error.strerror}. Check the path."
        ) from None
    if not content.startswith(b"PK"):
        raise foreign(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield archive
    except InputError:
        raise
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, LookupError),
        *(OSError, RuntimeError, TypeError, ValueError),
    ) as error:
        raise InputError(
            f"The {what} {path} is damaged or cut short. Copy it again, or train it anew. "
            f"The cause: {error}"
        ) from None


def read_array(archive: zipfile.ZipFile, entry: str) -> np.ndarray:
    return np.lib.format.read_array(io.BytesIO(archive.read(entry)), allow_pickle=False)


def foreign(path: Path) -> InputError:
    return InputError(f"{path} is not a siteloads surrogate. Give a file from save_surrogate.")
