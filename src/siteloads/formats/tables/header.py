"""Find the column names and the units among the first rows of a table."""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise, takewhile, zip_longest
from statistics import median_low
from typing import NamedTuple

from siteloads.core.errors import InputError, listing
from siteloads.core.units import are_different_units, bare_unit, is_unit
from siteloads.formats.tables.cells import Row, is_comment, is_value, is_word
from siteloads.formats.tables.options import TableOptions

SAMPLE_ROWS = 400
"""The header is looked for in this many rows, of which the later half should be data."""
_ALSO_NAMES = re.compile(
    r"(?i:year|yr|day|hour|hr|minute|min|second|sec|mm|mn|in|[dhnw1-]|--)|[MS]|RPM|[CFKT][a-z]"
)
_NO_UNIT = re.compile(r"\w{3} \w{2}|^(?:mean|avg|average|std|max|smp|del|float\d*|double)$", re.I)


class Header(NamedTuple):
    """The names on `line`, and the row of units. The data is whatever follows `last_line`."""

    names: list[str]
    line: int
    last_line: int
    skipped: list[int]
    units_row: Row | None = None

    @property
    def notes(self) -> list[str]:
        return [f"Skipped above the data: line {listing(self.skipped)}."] if self.skipped else []

    @property
    def units(self) -> list[str]:
        """By column, '' where there is none."""
        cells = (self.units_row.cells if self.units_row else []) + [""] * len(self.names)
        return [bare_unit(cell) for cell in cells[: len(self.names)]]


def no_header_error(source: object) -> InputError:
    return InputError(
        f"{source}: found no row of column names above the data. Add one, or give the "
        "`header_line` or the `column_names`."
    )


def find_header(sample: Sequence[Row], options: TableOptions) -> Header | None:
    """The header of rows that are not empty, or None if they begin with data.

    Columns that hold numbers or dates further down tell the two apart: a header has words there.
    """
    if not sample:
        return None
    data = [row for row in sample if not is_comment(row.cells[0])] or list(sample)
    data = data[len(data) // 2 :]
    value_columns = _value_columns(data)
    least_filled = median_low(row.filled for row in data) // 2 + 1
    rows = [_uncommented(row) for row in sample]
    commented = {row.line for row in sample if is_comment(row.cells[0])}

    if options.column_names is not None and options.header_line is None:
        return Header(list(options.column_names), 0, 0, [])
    if options.header_line is not None:
        at = next((i for i, row in enumerate(rows) if row.line == options.header_line), None)
    else:
        at = _names_position(rows, commented, value_columns, least_filled)
    if at is None:
        return None

    names = list(options.column_names or _with_groups(rows, at))

    def is_no_data(row: Row) -> bool:
        has_unit = _telling_units(row, value_columns) and not any(map(is_value, row.cells))
        kinds = (_is_units_row(row, value_columns), _only_words(row, value_columns))
        return bool(has_unit) or any(kinds) or _is_rule(row)

    below = list(takewhile(is_no_data, rows[at + 1 : at + 4]))
    # However unfamiliar, a row of units is kept: a column in use is then refused, not misread.
    stating = [row for row in below if _is_units_row(row, value_columns)]
    stating = stating or [row for row in below if _telling_units(row, value_columns)][:1]
    stating = stating or [row for row in below if _may_be_units(row, value_columns)][:1]
    skipped = [row.line for row in [*rows[:at], *below] if row not in stating]
    units = reduce(_both_units, stating) if stating else None
    return Header(names, rows[at].line, rows[at + len(below)].line, skipped, units)


def _both_units(first: Row, second: Row) -> Row:
    """A second row fills the gaps of the first. Where they differ, the column cannot be used."""
    cells = []
    for one, other in zip_longest(first.cells, second.cells, fillvalue=""):
        if not is_unit(other) or other.lower() == "min":
            cells.append(one)
        elif bare_unit(one) in ("", "-"):
            cells.append(other)
        else:
            differs = are_different_units(one, other) and bare_unit(other) != "-"
            cells.append(f"{bare_unit(one)} or {bare_unit(other)}" if differs else one)
    return Row(first.line, cells)


def _uncommented(row: Row) -> Row:
    first = row.cells[0]
    if is_comment(first) and first.strip("#!"):
        return Row(row.line, [first.lstrip("#! "), *row.cells[1:]])
    return row


def _value_columns(data: Sequence[Row]) -> list[int]:
    votes = [0] * max(len(row.cells) for row in data)
    for row in data[:: len(data) // 20 + 1]:
        for column, cell in enumerate(row.cells):
            votes[column] += is_value(cell) - is_word(cell)
    return [column for column, vote in enumerate(votes) if vote > 0]


def _cells_at(row: Row, columns: Sequence[int]) -> list[str]:
    return [row.cells[column] for column in columns if column < len(row.cells)]


def _names_position(
    rows: Sequence[Row], commented: set[int], value_columns: list[int], least_filled: int
) -> int | None:
    wide = [i for i, row in enumerate(rows) if row.filled >= least_filled and not _is_rule(row)]
    if not value_columns:
        plain = [i for i in wide if rows[i].line not in commented] or wide
        return max(plain[:10], key=lambda i: rows[i].filled, default=None)

    candidates: list[int] = []
    for position in wide:
        row = rows[position]
        cells = _cells_at(row, value_columns)
        words, values = sum(map(is_word, cells)), sum(map(is_value, cells))
        if words >= max(values, 1):
            follows_names = position - 1 in candidates
            if not (follows_names and _are_units(rows, position, value_columns)):
                candidates.append(position)
        elif values and row.line not in commented and 2 * len(cells) > len(value_columns):
            if _is_axis(row, value_columns) and not _fills(rows, candidates, row):
                return position
            if candidates or len(cells) == len(value_columns):
                break

    def merit(position: int) -> tuple[int, bool, int]:
        row = rows[position]
        width = rows[min(candidates[-1] + 1, len(rows) - 1)].extent
        different = len({cell for cell in row.cells if cell and not is_value(cell)})
        # A sentence above the table may have more words than the table has columns.
        excess = max(0, row.extent - max(width, rows[candidates[-1]].extent))
        return different - 2 * excess, row.line not in commented, position

    return max(candidates, key=merit, default=None)


def _fills(rows: Sequence[Row], candidates: list[int], row: Row) -> bool:
    return any(rows[position].filled >= row.filled - 1 for position in candidates)


def _is_axis(row: Row, value_columns: list[int]) -> bool:
    """Whether a row is the head of a matrix: a corner, then numbers in order."""
    corner, *rest = row.cells[: row.extent]
    if is_value(corner) or not (0 in value_columns or not corner or re.search(r"[/\\]", corner)):
        return False
    if rest and is_word(rest[-1]):
        rest.pop()  # the name of a column of sums
    try:
        numbers = [float(cell.replace(",", ".")) for cell in rest]
    except ValueError:
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    return bool(steps) and (min(steps) > 0 or max(steps) < 0)


def _are_units(rows: Sequence[Row], at: int, value_columns: list[int]) -> bool:
    """Whether a row holds units, where it or the row of words above it may hold the names."""
    above, row, *below = rows[at - 1 : at + 2]
    if _is_units_row(row, value_columns):
        return True
    # Groups and titles leave gaps, repeat or run on, where each column has a name of its own.
    return (
        _telling_units(row, value_columns) > 0
        and len({*filter(is_word, _cells_at(above, value_columns))}) == len(value_columns)
        and above.extent <= max(len(row.cells), value_columns[-1] + 1)
        and not any(_is_units_row(other, value_columns) for other in below)
    )


def _telling_units(row: Row, value_columns: list[int]) -> int:
    cells = _cells_at(row, value_columns)
    return sum(is_unit(cell) and not _ALSO_NAMES.fullmatch(cell) for cell in cells)


def _is_units_row(row: Row, value_columns: list[int]) -> bool:
    if all(cell[:1] + cell[-1:] == "[]" and is_unit(cell) for cell in row.cells if cell):
        return True
    cells = [cell for cell in _cells_at(row, value_columns or range(len(row.cells))) if cell]
    if all(cell in ("-", "--", "1") for cell in cells):
        return bool(cells) and all(cell in ("", "-") for cell in row.cells)  # or else it is data
    if values := sum(is_value(cell) and cell != "1" for cell in cells):
        return _telling_units(row, value_columns) > values  # such as the '1e-3' of a salinity
    if not value_columns:
        return all(bare_unit(cell) != cell for cell in cells)
    return 2 * sum(bare_unit(cell) != cell or is_unit(cell) for cell in cells) >= len(cells)


def _may_be_units(row: Row, value_columns: list[int]) -> bool:
    """Whether a row of words below the names is neither descriptions nor kinds of statistic."""
    cells = [cell for cell in _cells_at(row, value_columns) if cell]
    return not _is_rule(row) and 2 * sum(bool(_NO_UNIT.search(x)) for x in cells) < len(cells)


def _is_rule(row: Row) -> bool:
    return re.fullmatch(r"[-=_:+]{3,}", "".join(row.cells)) is not None and "-" not in row.cells


def _only_words(row: Row, value_columns: list[int]) -> bool:
    cells = _cells_at(row, value_columns)
    if not any(map(is_value, row.cells)):  # with a date or a number it would be a row of data
        cells = [cell for cell in cells if cell not in ("", "-")]
    return len(set(cells)) > 1 and all(map(is_word, cells))


def _with_groups(rows: Sequence[Row], at: int) -> list[str]:
    """The names, where those that repeat or are absent draw on a row of groups just above."""
    names = rows[at].cells
    above = rows[at - 1] if at else None
    if above is None or above.line != rows[at].line - 1 or above.filled < 2:
        return names
    result, group = [], ""
    for name, own in zip(names, above.cells + [""] * len(names), strict=False):
        group = own or group
        if not name:
            result.append(own)
        else:
            result.append(f"{group} {name}".strip() if names.count(name) > 1 else name)
    return result
