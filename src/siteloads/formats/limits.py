"""Limits on what a file may hold or declare, checked before anything is allocated."""

import gzip
import io
import math
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from siteloads.core.errors import InputError

MAX_FILE_BYTES = 4 * 2**30
"""Of a file that is read whole. A 1-hour run of 1,000 channels at 50 Hz is 2 GB of text."""
MAX_ARRAY_VALUES = 500_000_000
"""In one array, which is 4 GB as float64."""
MAX_COLUMNS = 100_000
"""In one run or table."""
MAX_SHEET_CELLS = 20_000_000
"""In one sheet of a workbook, empty cells between filled ones included."""
MAX_ARCHIVE_BYTES = 8 * 2**30
"""After unpacking."""
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ARCHIVE_RATIO = 200
"""Unpacked over packed size. Real text and workbooks reach about 20."""
SMALL_ARCHIVE_BYTES = 64 * 2**20
"""Below this unpacked size any ratio is harmless."""

GZIP_SIGNATURE = b"\x1f\x8b\x08"


def check_file_size(path: str | Path, most: int | None = None) -> int:
    """The size in bytes of a file that exists, can be opened, is not empty and is not too big."""
    path = Path(path) if isinstance(path, str) else path
    most = MAX_FILE_BYTES if most is None else most
    try:
        if not path.is_file():
            cause = "is a folder or a device, not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {cause}. Check the path.")
        with path.open("rb", buffering=0) as file:
            size = file.seek(0, 2)
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened: {error.strerror}. Check its permissions, and close any "
            "program that holds it."
        ) from None
    if size == 0:
        raise InputError(f"{path} is empty. Write or export it again.")
    if size > most:
        raise InputError(
            f"{path} has {size:,} bytes, past the limit of {most:,}. Split it, or export less."
        )
    return size


def check_array_size(shape: Iterable[int], source: object) -> int:
    """The number of values in an array that `source` declares, if that is possible to hold."""
    lengths = [int(length) for length in shape]
    count = math.prod(lengths)
    if any(not 0 <= length <= MAX_ARRAY_VALUES for length in [*lengths, count]):
        raise InputError(
            f"{source} declares {' x '.join(f'{length:,}' for length in lengths)} values, outside "
            f"the limit of 0 to {MAX_ARRAY_VALUES:,}. It is damaged, or else must be split."
        )
    return count


def check_column_count(count: int, source: object) -> None:
    """Refuse more columns or channels than any real file has."""
    if not 0 <= count <= MAX_COLUMNS:
        raise InputError(
            f"{source} declares {count:,} columns, outside the limit of 0 to {MAX_COLUMNS:,}. "
            "It is damaged, or else must be split."
        )


def check_archive(archive: zipfile.ZipFile, source: object) -> None:
    """Refuse a ZIP archive that unpacks too far. `zipfile` never yields more than is declared."""
    members = archive.infolist()
    if len(members) > MAX_ARCHIVE_MEMBERS:
        raise InputError(
            f"{source} holds {len(members):,} files, past the limit of {MAX_ARCHIVE_MEMBERS:,}. "
            "Unpack it, and name the files that you need."
        )
    packed = sum(member.compress_size for member in members)
    check_expansion(packed, sum(member.file_size for member in members), source)


def check_expansion(packed: int, unpacked: int, source: object) -> None:
    """Refuse `packed` bytes that grow to `unpacked` bytes, if no real data would."""
    if unpacked > _most_unpacked(packed):
        raise InputError(
            f"{source} unpacks from {packed:,} bytes to {unpacked:,} or more, past the limit of "
            f"{_most_unpacked(packed):,} for its size. If you trust it, unpack it yourself."
        )


def read_bytes(path: str | Path) -> bytes:
    """The content of a file within the limits, unpacked if it is gzip."""
    size = check_file_size(path)
    with Path(path).open("rb", buffering=0) as file:
        data = file.readall()
    if not data.startswith(GZIP_SIGNATURE):
        return data
    pieces: list[bytes] = []
    try:
        with gzip.open(io.BytesIO(data)) as archive:
            while piece := archive.read(2**24):
                pieces.append(piece)
                check_expansion(size, sum(map(len, pieces)), path)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file ({error}). Fetch it again.") from None
    return b"".join(pieces)


def _most_unpacked(packed: int) -> int:
    return min(MAX_ARCHIVE_BYTES, max(SMALL_ARCHIVE_BYTES, MAX_ARCHIVE_RATIO * packed))
