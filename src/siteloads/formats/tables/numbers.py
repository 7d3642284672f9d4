"""Columns of text to numbers, with either decimal mark and with or without thousands marks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from siteloads.formats.tables.cells import MISSING

_EXPONENT = r"(?:[eEdD][+-]?\d+)?"
_INFINITY = r"(?i:inf|infinity)"
_PLAIN = rf"^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|{_INFINITY})$"
_GROUPING = " '\u2019"
_PATTERNS = {
    decimal: (
        rf"^[+-]?(?:(?:\d+[{decimal}]?\d*|[{decimal}]\d+){_EXPONENT}|{_INFINITY}"
        rf"|[1-9]\d{{0,2}}(?:[{thousands}{_GROUPING}]\d{{3}})+(?:[{decimal}]\d*)?)$"
    )
    for decimal, thousands in (".,", ",.")
}
_TWO_READINGS = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"


@dataclass(frozen=True)
class NumberText:
    """A column whose every cell is a number or missing (null), before its decimal mark is fixed."""

    cells: Any
    decimals: str
    """The marks under which every cell is a number: '.', ',' or both."""
    open_row: int | None
    """A row such as '1.234', where both marks fit the column and give different numbers."""
    is_plain: bool
    """Whether it is spelt as a program would, with a decimal point and nothing else."""
    is_percent: bool = False
    floats: np.ndarray | None = None
    """With a decimal point, if they are known already."""

    def values(self, decimal: str) -> np.ndarray:
        """The numbers: int64 if all are written whole and none is missing, else float64."""
        cells = self.cells
        if not (self.is_plain and decimal == "."):
            thousands = "," if decimal == "." else "."
            cells = pc.replace_substring_regex(cells, f"[{thousands}{_GROUPING}]", "")
            cells = pc.replace_substring_regex(pc.replace_substring(cells, ",", "."), "[dD]", "e")
        if len(cells) and not cells.null_count and all_match(cells, r"^[+-]?\d{1,18}$"):
            return pc.cast(pc.utf8_ltrim(cells, "+"), pa.int64()).to_numpy()
        if self.floats is not None and decimal == ".":
            return self.floats
        return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)


def all_match(cells: Any, pattern: str) -> bool:
    """Whether every cell that is not null matches. The first few settle most columns."""
    return all(
        pc.all(pc.match_substring_regex(part, pattern), min_count=0).as_py()
        for part in (cells[:20], cells)
    )


def without_missing(cells: Any) -> Any:
    """The cells, with null for each mark of a missing value, such as n/a or Fortran's *****."""
    marked = pc.is_in(pc.ascii_lower(cells), pa.array(MISSING))
    marked = pc.or_(marked, pc.equal(pc.ascii_trim(cells, "*#"), ""))
    return pc.if_else(marked, pa.scalar(None, pa.string()), cells)


def is_identifier(cells: Any) -> bool:
    """Whether whole numbers would lose something as numbers: leading zeros, or digits."""
    return all_match(cells, r"^\d+$") and bool(
        pc.any(pc.match_substring_regex(cells, r"^0\d|^\d{19}")).as_py()
    )


def plain_floats(cells: Any) -> np.ndarray | None:
    """The column if all of it is finite and `_PLAIN`, which parsing tells sooner than matching."""
    if not all_match(cells[:20], _PLAIN):
        return None
    try:
        floats = pc.cast(cells, pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return floats if np.isfinite(floats).all() else None


def as_number_text(cells: Any, floats: np.ndarray | None) -> NumberText | None:
    """The column as numbers in waiting, or None if some cell is no number."""
    is_plain, is_percent = floats is not None or all_match(cells, _PLAIN), False
    if is_plain:
        decimals = ".," if all_match(cells, _PATTERNS[","]) else "."
    else:
        if not any(all_match(_respelt(cells[:20]), p[:-1] + " ?%?$") for p in _PATTERNS.values()):
            return None
        cells = _respelt(cells)
        if is_percent := all_match(cells, "%$"):
            cells = pc.utf8_rtrim(cells, "% ")
        decimals = "".join(mark for mark, form in _PATTERNS.items() if all_match(cells, form))
    if not decimals:
        return None
    open_row = None
    if len(decimals) == 2:
        found = pc.index(pc.match_substring_regex(cells, _TWO_READINGS), True).as_py()
        open_row = found if found >= 0 else None
    return NumberText(cells, decimals, open_row, is_plain, is_percent, floats)


def first_non_number(cells: Any) -> int | None:
    """The first row that keeps a column from being numbers, if at least half of its cells are."""
    respelt = _respelt(cells)
    fits = max(
        (pc.match_substring_regex(respelt, pattern) for pattern in _PATTERNS.values()),
        key=lambda matches: pc.sum(matches, min_count=0).as_py(),
    )
    if 2 * pc.sum(fits, min_count=0).as_py() < len(cells) - cells.null_count:
        return None
    row = pc.index(fits, False).as_py()
    return row if row >= 0 else None


def _respelt(cells: Any) -> Any:
    """Full-width digits, no-break spaces, and the minus signs of typesetters and accountants."""
    cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), "[−–]", "-")
    return pc.replace_substring_regex(cells, r"^(?:\(([\d., ]+)\)|([\d., ]+)-)$", r"-\1\2")
