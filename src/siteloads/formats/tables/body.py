"""The rows below a header: which of them are data, and whether they fit it."""

import re
from collections.abc import Sequence

from siteloads.core.errors import InputError, listing
from siteloads.formats.limits import check_array_size, check_column_count
from siteloads.formats.tables.cells import Row, TextTable, is_comment, is_value
from siteloads.formats.tables.header import Header

_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|totaal|mean|average|avg)\s?:?", re.IGNORECASE
)


def is_summary(row: Row) -> bool:
    """Whether a row's first filled cell calls it a total or a mean."""
    return _SUMMARY.fullmatch(next(filter(None, row.cells), "")) is not None


def collect_body(
    rows: Sequence[Row], header: Header, separator: str | None, source: object
) -> TextTable:
    """Turn the filled rows below the header into columns, and note each that is left out."""
    width = len(header.names)
    if separator is None:
        width = max([width, *(row.extent for row in rows)])
    check_column_count(width, source)
    check_array_size((len(rows), width), source)
    data, notes = _data_rows(rows, header, width)

    short = []
    for row in data:
        if len(row.cells) == width or separator is None:
            continue
        # Between spaces nothing marks an empty cell, so what follows it would move left.
        if row.extent > width or separator == " ":
            raise InputError(
                f"{source}, line {row.line}: {row.extent} fields under {width} column names. "
                "Correct the line, quote text that holds the separator, or give the `separator` "
                "or the `header_line`."
            )
        if any(header.names[len(row.cells) :]):
            short.append(row.line)
    if short:
        notes.append(f"Fields missing at the end were taken as empty: line {listing(short)}.")

    table = TextTable.of((header.names + [""] * width)[:width], header.units, data, separator)
    table.notes.extend(header.notes + notes)
    return table


def _data_rows(rows: Sequence[Row], header: Header, width: int) -> tuple[list[Row], list[str]]:
    # Where most rows begin with "#", it is part of an identifier.
    has_comments = 2 * sum(is_comment(row.cells[0]) for row in rows) <= len(rows)
    left_out: dict[str, list[int]] = {}
    data: list[Row] = []
    repeat_line = None
    for row in rows:
        if has_comments and is_comment(row.cells[0]):
            left_out.setdefault("a comment", []).append(row.line)
        elif row.cells == header.names or (
            row.line - 1 == repeat_line and _repeats_units(row, header)
        ):
            left_out.setdefault("a repeat of the header", []).append(repeat_line := row.line)
        else:
            data.append(row)
    while len(data) > 1:
        if is_summary(data[-1]) and not all(map(is_summary, data[:2])):
            left_out.setdefault("a summary of the rows above", []).insert(0, data.pop().line)
        elif width > 1 and _is_footnote(data[-1]) and not _is_footnote(data[0]):
            left_out.setdefault("a note below the table", []).insert(0, data.pop().line)
        else:
            break
    return data, [f"Skipped as {why}: line {listing(lines)}." for why, lines in left_out.items()]


def _repeats_units(row: Row, header: Header) -> bool:
    return [cell.strip("()[] ") for cell in row.cells] == header.units


def _is_footnote(row: Row) -> bool:
    text = row.cells[0]
    return row.filled == 1 and (":" in text or text.count(" ") > 1) and not is_value(text)
