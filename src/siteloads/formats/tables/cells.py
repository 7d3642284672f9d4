"""What a single cell or row looks like, and the table of text that every source is read into."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa

from siteloads.core.arrays import Integers

SHEET_ERRORS = ("#n/a", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!")
MISSING = (
    *("", "-", "--", "---", "–", "—", "?", "."),
    *("na", "n/a", "n.a.", "<na>", "nan", "-nan", "+nan", "nat", "null", "none", "missing"),
    *SHEET_ERRORS,
)
"""What stands for no value in a column of numbers or dates, in lower case."""

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?:{'|'.join(MONTHS)})[a-z]*"
_VALUE = re.compile(
    r"[(+\-−]?[.,]?\d[\d.,'\u2019\s]*(?:[ed][+\-−]?\d+)?[)\-]?\s?%?|[+-]?inf(?:inity)?"
    # Classes such as 4-6 and 0.5-1.0 are names, not dates.
    r"|\d{1,4}([-/.:])\d\d?\1\d{1,4}(?:[-\sT_,.].*)?|\d{4}[-/]\d\d?|\d{1,4}:\d\d"
    rf"|\d\d?[-\s.]+{_MONTH}[-\s.,]+\d.*|{_MONTH}\.?\s\d\d?,?\s\d{{4}}.*",
    re.IGNORECASE,
)
_LONGEST_VALUE = 64


class Row(NamedTuple):
    """The trimmed cells of one line or sheet row, and its number from 1."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def extent(self) -> int:
        """The number of cells up to the last that is filled."""
        return next((i for i in range(len(self.cells), 0, -1) if self.cells[i - 1]), 0)


@dataclass(frozen=True)
class TextTable:
    """Named columns of trimmed text, each a pyarrow string array, and the line of each row."""

    names: list[str]
    units: list[str]
    columns: list[Any]
    lines: Integers
    separator: str | None
    """None for a sheet."""
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, names: list[str], units: list[str], rows: Sequence[Row], separator: str | None
    ) -> Self:
        """From rows, which like the units are cut or filled up to the number of names."""
        width, padding = len(names), [""] * len(names)
        cells = [r.cells if len(r.cells) == width else (r.cells + padding)[:width] for r in rows]
        columns = list(zip(*cells, strict=True)) or [()] * width
        lines = np.array([row.line for row in rows], dtype=np.int64)
        arrays = [pa.array(column, pa.string()) for column in columns]
        return cls(names, (units + padding)[:width], arrays, lines, separator)

    def place(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"


def quoted_rows(
    separator: str, lines: Sequence[str], first_line: int, *, strict: bool
) -> Iterator[Row]:
    """The filled rows of lines with a separator, the first of which has the given number."""
    # A quotation mark that is never closed would swallow every later line into one cell.
    end = "\0end"
    reader = csv.reader(
        (line + "\n" for line in [*lines, end]), delimiter=separator, skipinitialspace=True
    )
    line = first_line
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end + "\n") and strict:
                raise csv.Error
            trimmed = [cell.strip() for cell in cells]
            if any(trimmed):
                yield Row(line, trimmed)
            line = first_line + reader.line_num
    except csv.Error:
        raise csv.Error(f"line {line}: a quoted field does not end") from None


def cells_under(names: Sequence[str], header: str, line: str) -> list[str]:
    """The words of a line of aligned text, each in the column whose name it stands nearest to."""
    header, spans, end = header.expandtabs(), [], 0
    for name in names:
        start = max(header.find(name, end), end)
        spans.append((start, end := start + len(name)))
    cells = [""] * len(names)
    for word in re.finditer(r"\[[^\]]*\]|\([^)]*\)|\S+", line.expandtabs()):
        gaps = [max(start, word.start()) - min(end, word.end()) for start, end in spans]
        cells[gaps.index(min(gaps))] += f" {word[0]}"
    return [cell.strip() for cell in cells]


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date in any spelling, and so not like a name."""
    return len(cell) <= _LONGEST_VALUE and _VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell is neither a value nor a mark for a missing one."""
    return cell.lower() not in MISSING and not is_value(cell) and bool(cell.strip("*#"))


def is_comment(cell: str) -> bool:
    """Whether a row that begins with this cell is a comment, or the fence of pasted Markdown."""
    return cell.startswith(("#", "!", "```")) and cell.lower() not in SHEET_ERRORS
