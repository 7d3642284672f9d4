"""What a single cell or row looks like, and the table of text that every source is read into."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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

    def place(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date in any spelling, and so not like a name."""
    return len(cell) <= _LONGEST_VALUE and _VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell is neither a value nor a mark for a missing one."""
    return cell.lower() not in MISSING and not is_value(cell) and bool(cell.strip("*#"))


def is_comment(cell: str) -> bool:
    """Whether a row that begins with this cell is a comment, or the fence of pasted Markdown."""
    return cell.startswith(("#", "!", "```")) and cell.lower() not in SHEET_ERRORS
