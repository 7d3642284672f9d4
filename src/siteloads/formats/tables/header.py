"""Find the column names and the units among the first rows of a table."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from siteloads.core.units import bare_unit, is_unit
from siteloads.formats.tables.cells import Row, is_comment, is_value, is_word
from siteloads.formats.tables.options import TableOptions

SAMPLE_ROWS = 400
"""The header is looked for in this many rows, of which the later half should be data."""


class Header(NamedTuple):
    """Names and units ('' if none) by column. The data is whatever follows `last_line`."""

    names: list[str]
    units: list[str]
    last_line: int
    skipped_lines: list[int]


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
        return Header(list(options.column_names), [""] * len(options.column_names), 0, [])
    if options.header_line is not None:
        at = next((i for i, row in enumerate(rows) if row.line == options.header_line), None)
    else:
        at = _names_position(rows, commented, value_columns, least_filled)
    if at is None:
        return None

    names = list(options.column_names or _with_groups(rows, at))
    units, last = [""] * len(names), at
    skipped = [row.line for row in rows[:at]]
    for position, row in enumerate(rows[at + 1 : at + 4], at + 1):
        if not any(units) and _is_units_row(row, value_columns):
            units = [bare_unit(cell) for cell in (row.cells + units)[: len(names)]]
        elif _is_rule(row) or _only_words(row, value_columns):
            skipped.append(row.line)
        else:
            break
        last = position
    return Header(names, units, rows[last].line, skipped)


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
            if not (follows_names and _is_units_row(row, value_columns)):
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


def _is_units_row(row: Row, value_columns: list[int]) -> bool:
    if all(cell[:1] + cell[-1:] == "[]" and is_unit(cell) for cell in row.cells if cell):
        return True
    cells = [cell for cell in _cells_at(row, value_columns or range(len(row.cells))) if cell]
    if not cells or any(is_value(cell) and cell != "1" for cell in cells):
        return False
    if all(cell in ("-", "--", "1") for cell in cells):
        return all(cell in ("", "-") for cell in row.cells)  # or else it is data
    if not value_columns:
        return all(bare_unit(cell) != cell for cell in cells)
    return 2 * sum(bare_unit(cell) != cell or is_unit(cell) for cell in cells) >= len(cells)


def _is_rule(row: Row) -> bool:
    return re.fullmatch(r"[-=_:+]{3,}", "".join(row.cells)) is not None and "-" not in row.cells


def _only_words(row: Row, value_columns: list[int]) -> bool:
    cells = _cells_at(row, value_columns)
    return len(cells) > 1 and len(set(cells)) > 1 and all(map(is_word, cells))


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
