"""Opening a NetCDF file, whatever its path, once it is known to be whole."""

import math
import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from siteloads.core.errors import InputError

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
_MOST_ENTRIES = 100_000
_LONGEST_NAME = 256
_READ_AHEAD = 2**16
# The library has no error of its own for damage.
_DAMAGE = (OSError, RuntimeError, ValueError, AttributeError, LookupError, TypeError, OverflowError)


@contextmanager
def netcdf_dataset(path: Path, source: object) -> Iterator[Any]:
    """A `netCDF4.Dataset`. Damage that shows while it is read is an `InputError` too."""
    import netCDF4

    try:
        with path.open("rb") as file:
            name = str(path.resolve())
            header_bytes = _check_classic_file(file, path.stat().st_size, source)
            # On Windows the library cannot open a name beyond ASCII, so Python opens it.
            memory = None if name.isascii() else _mapped(file, header_bytes)
        with netCDF4.Dataset(name if memory is None else "memory", memory=memory) as dataset:
            yield dataset
    except InputError:
        raise
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{source} is damaged or cut short, or is no NetCDF file ({cause}). Fetch or write it "
            "again."
        ) from None


def _mapped(file: BinaryIO, header_bytes: int) -> Any:
    """The file as memory that is read only where it is used."""
    memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    # The library reads a classic header in blocks, and fails if one ends past the memory.
    is_short = 0 < header_bytes > len(memory) - _READ_AHEAD
    return memory[:] + bytes(_READ_AHEAD) if is_short else memory


def _check_classic_file(file: BinaryIO, size: int, source: object) -> int:
    """The length of a NetCDF 3 header, or 0 for another format. A short file is refused.

    The library would read its missing end as zeros, and those unpack to plausible values. The
    header's grammar is in the NetCDF User's Guide, "File Format Specifications".
    """
    magic = file.read(4)
    if not magic.startswith(b"CDF"):
        return 0
    try:
        declared = _Header(file, magic[3], size).declared_bytes()
    except (EOFError, LookupError):
        raise InputError(
            f"{source} is a NetCDF file whose header is damaged or cut short. Fetch or write it "
            "again."
        ) from None
    if size < declared:
        raise InputError(
            f"{source} is cut short: it declares {declared:,} bytes and has {size:,}. "
            "Fetch or write it again."
        )
    return file.tell()


class _Header:
    def __init__(self, file: BinaryIO, version: int, size: int) -> None:
        self._file = file
        self._size = size
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def declared_bytes(self) -> int:
        """Where the last value ends."""
        records = self._count()
        lengths = []
        for _ in self._entries():
            self._skip_name()
            lengths.append(self._count())
        self._skip_attributes()
        fixed: list[tuple[int, int]] = []
        per_record: list[tuple[int, int]] = []
        for _ in self._entries():
            self._skip_name()
            shape = [lengths[self._count()] for _ in range(self._count(most=1024))]
            self._skip_attributes()
            size = _TYPE_BYTES[self._integer(4)] * math.prod(filter(None, shape))
            self._count()  # the padded size, which overflows for large variables
            start = self._integer(self._offset_bytes)
            (per_record if shape[:1] == [0] else fixed).append((start, size))
        sizes = [size for _, size in per_record]
        stride = sum(sizes if len(sizes) == 1 else map(_padded, sizes))
        ends = [start + size for start, size in fixed]
        ends += [start + (records - 1) * stride + size for start, size in per_record if records]
        return max(ends, default=0)

    def _integer(self, size: int) -> int:
        data = self._file.read(size)
        if len(data) < size:
            raise EOFError
        return int.from_bytes(data, "big")

    def _count(self, most: float = math.inf) -> int:
        if (count := self._integer(self._count_bytes)) > most:
            raise EOFError
        return count

    def _entries(self) -> range:
        self._integer(4)  # the list's tag
        return range(self._count(most=_MOST_ENTRIES))

    def _skip_name(self) -> None:
        self._file.seek(_padded(self._count(most=_LONGEST_NAME)), 1)

    def _skip_attributes(self) -> None:
        for _ in self._entries():
            self._skip_name()
            item = _TYPE_BYTES[self._integer(4)]
            self._file.seek(_padded(item * self._count(most=self._size / item)), 1)


def _padded(size: int) -> int:
    return size + -size % 4
