"""Rows of numbers between spaces or tabs, as Fortran programs write them."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.formats.limits import MAX_ARRAY_VALUES, check_array_size, read_bytes
from siteloads.formats.text import decode_text, is_cut_number, wide_encoding

# Fortran writes D for double precision, and drops the letter before a three-digit exponent.
_FORTRAN = re.compile(rb"([+-]?(?:\d+\.?\d*|\.\d+))(?:[EDQedq]([+-]?\d+)|([+-]\d{3}))?")
_NO_VALUE = re.compile(rb"\*+|[+-]?nan(?:\(\w*\))?|[+-]?1\.#\w+", re.IGNORECASE)
# A negative number that fills its field touches the one before it.
_TOUCHING = re.compile(rb"(?<=\d)(?=-\d*\.)|(?<=[^*\s])(?=\*)|(?<=\*)(?=[^*\s])")
_LONE_RETURN = re.compile(rb"\r[^\n]")
_LONGEST_NUMBER = 400


def read_lines(path: Path) -> bytes:
    """The content of a text file with one byte to a digit, and a line feed ending each line."""
    data = read_bytes(path)
    if wide_encoding(data) or (b"\r" in data and _LONE_RETURN.search(data, 0, 65536)):
        return decode_text(data, path).encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def fortran_number(token: bytes) -> float | None:
    """The value of a token, NaN for an overflowed field or a NaN, and None for anything else."""
    if len(token) > _LONGEST_NUMBER:
        return None
    if match := _FORTRAN.fullmatch(token):
        return float(match[1] + b"e" + (match[2] or match[3] or b"0"))
    if token.lstrip(b"+-").lower() in (b"inf", b"infinity"):
        return -np.inf if token.startswith(b"-") else np.inf
    return np.nan if _NO_VALUE.fullmatch(token) else None


class NumberRows:
    """The lines of `data` from byte `start` on, each with `width` numbers."""

    def __init__(self, path: Path, data: bytes, start: int, width: int) -> None:
        self._path, self._start, self._width = path, start, width
        self._is_closed = data.endswith(b"\n")
        self._data = data if self._is_closed else data + b"\n"

    def place(self, row: int) -> str:
        return self._line_at(int(self._scan([0])[1][row]))

    def columns(self, wanted: Sequence[int]) -> Floats:
        """The wanted columns, as an array (wanted, rows). Others are counted but not parsed."""
        distinct = list(dict.fromkeys(wanted))
        values, starts, plain = self._scan(distinct)
        for row in np.flatnonzero(~plain):
            values[:, row] = self._parse_line(int(starts[row]), distinct)
        if not self._is_closed and len(starts):
            self._check_last_number(starts[-20:].tolist())
        return values if len(distinct) == len(wanted) else values[[*map(distinct.index, wanted)]]

    def _scan(self, columns: list[int]) -> tuple[Floats, Integers, np.ndarray]:
        from siteloads.formats.runs.number_scan import scan_rows

        if len(self._data) > MAX_ARRAY_VALUES:
            check_array_size((self._data.count(b"\n"), len(columns)), self._path)
        slots = np.full(self._width, -1, dtype=np.int64)
        slots[columns] = np.arange(len(columns))
        return scan_rows(np.frombuffer(self._data, np.uint8, offset=self._start), slots)

    def _line_at(self, start: int) -> str:
        number = self._data.count(b"\n", 0, self._start + start) + 1
        return f"line {number}"

    def _tokens(self, start: int) -> list[bytes]:
        start += self._start
        line = self._data[start : self._data.index(b"\n", start)].rstrip(b"\r\x1a")
        line = line.replace("−".encode(), b"-").replace("\xa0".encode(), b" ")
        tokens = line.split()
        if len(tokens) == self._width:
            return tokens
        if line.count(b"\t") == self._width - 1:
            return [field.strip() or b"nan" for field in line.split(b"\t")]
        return _TOUCHING.sub(b" ", line).split()

    def _parse_line(self, start: int, columns: list[int]) -> list[float | None]:
        tokens = self._tokens(start)
        if len(tokens) != self._width:
            raise InputError(
                f"{self._path}, {self._line_at(start)}: expected {self._width} values, found "
                f"{len(tokens)}. The file was cut short or is damaged: copy it again, or run the "
                "simulation again."
            )
        values = [fortran_number(tokens[column]) for column in columns]
        if None in values:
            column = columns[values.index(None)]
            raise InputError(
                f"{self._path}, {self._line_at(start)}, column {column + 1}: "
                f"{tokens[column][:40].decode(errors='replace')!r} is no number. Correct it, or "
                "run the simulation again."
            )
        return values

    def _check_last_number(self, starts: list[int]) -> None:
        """A file cut within its last number still parses. A lone row is taken as cut."""
        *before, last = [self._tokens(start)[-1].decode("latin-1") for start in starts]
        if (self._data[-2:].isspace() and last == "nan") or is_cut_number(last, before):
            raise InputError(
                f"{self._path} ends within a number on {self._line_at(starts[-1])}: it was cut "
                "short. Copy it again, or run the simulation again."
            )
