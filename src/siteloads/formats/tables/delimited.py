"""Text with commas, semicolons, tabs, bars or spaces between its fields."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from siteloads.core.errors import InputError
from siteloads.formats.limits import check_column_count
from siteloads.formats.tables.body import collect_body, is_summary
from siteloads.formats.tables.case_matrix import merge_matrix_header
from siteloads.formats.tables.cells import (
    Row,
    TextTable,
    cells_under,
    is_value,
    is_word,
    quoted_rows,
)
from siteloads.formats.tables.header import SAMPLE_ROWS, Header, find_header, no_header_error
from siteloads.formats.tables.options import TableOptions
from siteloads.formats.text import is_cut_number

Splitter = Callable[[Sequence[str], int], Iterator[Row]]
"""Gives the filled rows of some lines, the first of which has the given number."""

# A comma comes after the semicolon and the tab, because between those it may be a decimal mark.
_SEPARATORS = "\t;,|"
_ROWS_COMPARED = 20  # fewer may be alike by chance
_GROUP = r'"[^"]*"|(?:\[[^\[\]]*\]|\([^()]*\)|\S)+'
_DATE_AND_TIME = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\s+\d\d?:\S+"
_UP_TO_UNIT = r"[^\s\[][^\[\]]{0,80}\[[^\[\]]*\]|\S+"
_UNIT = re.compile(r"#*[\[(](?!\s*-?\d*[.,\s][^a-df-z]*$)")  # and no list of numbers
_SPACED_FIELDS = (_GROUP, f"{_DATE_AND_TIME}|{_GROUP}", r"\S+(?: \S+)*", _UP_TO_UNIT)


def split_text(text: str, options: TableOptions, source: object) -> TextTable:
    """Find the separator and the header of `text`, and cut the rest into columns."""
    if "\0" in text:
        text = re.sub(r"(?<!\0)\0++(?=[\s,;|\"]|$)", "", text)  # the padding of fixed-width exports
    sampled = 2 * SAMPLE_ROWS + (options.header_line or 0)
    lines = text.split("\n", sampled)  # of a long table, the last holds all the rest
    stated = options.separator
    if hint := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        stated, lines[0] = stated or hint[1], ""
    if (names := merge_matrix_header(lines)) and not set(names) & set(_SEPARATORS):
        stated = stated or " "  # for its cells may be lists with commas
    separator, split, header = _layout(lines[:sampled], stated, options, source)
    check_column_count(len(header.names), source)

    body = "\n".join(lines[header.last_line :])
    table = None if separator == " " else _split_regular(body, header, separator)
    if table is None:
        try:
            rows = list(split(body.split("\n"), header.last_line + 1))
        except csv.Error as error:
            raise InputError(
                f"{source}, {error}. Close the quotation mark, or remove it."
            ) from None
        if (
            len(rows) > 1
            and not text.endswith("\n")
            and 1 < len(rows[-1].cells) < len(rows[-2].cells)
        ):
            raise _cut_error(source, rows[-1].line)
        table = collect_body(rows, header, separator, source)
    if len(table.lines) > _ROWS_COMPARED:
        *before, last = table.columns[-1][-_ROWS_COMPARED - 1 :].to_pylist()
        if text.endswith(last) and is_value(last) and is_cut_number(last, before):
            raise _cut_error(source, table.lines[-1])
    return table


def _cut_error(source: object, line: int) -> InputError:
    return InputError(
        f"{source} ends in the middle of line {line}: it was cut short. Copy or export it again, "
        "or if that line is right, end it with a line break."
    )


def _layout(
    lines: list[str], stated: str | None, options: TableOptions, source: object
) -> tuple[str, Splitter, Header]:
    """The first separator under which most rows have as many fields as the header."""
    splitters: list[tuple[str, Splitter]] = [
        (separator, partial(quoted_rows, separator, strict=False))
        for separator in stated or _SEPARATORS
        if separator != " " and (stated or any(separator in line for line in lines))
    ]
    if stated in (None, " "):
        splitters += [(" ", partial(_split_spaced, re.compile(f))) for f in _SPACED_FIELDS]

    misfits, partial_fits = [], []
    for separator, split in splitters:
        try:
            sample = list(islice(split(lines, 1), SAMPLE_ROWS + (options.header_line or 0)))
        except csv.Error:
            continue
        check_column_count(max((len(row.cells) for row in sample), default=0), source)
        header = find_header(sample, options)
        if header is None:
            if separator == " " or not _is_bare_data(sample):
                continue
            first = sample[0]
            if options.header_line or not all(map(is_word, first.cells)):
                break
            # Too few names, as where the comma is both the separator and the decimal mark.
            header = Header(first.cells, first.line, first.line, [])
        if separator != " ":
            split = partial(quoted_rows, separator, strict=True)
        elif row := header.units_row:
            # Nothing marks a blank unit, so each belongs to the name that it stands under.
            units = cells_under(header.names, lines[header.line - 1], lines[row.line - 1])
            if len(row.cells) != len(units) or not units[0]:
                header = header._replace(units_row=Row(row.line, units))
        width = len(header.names)
        below = [row for row in sample if row.line > header.last_line]
        fitting = sum(
            len(row.cells) == width or (separator != " " and width / 2 < row.extent <= width)
            for row in below
        )
        if width < 2 or 2 * fitting < len(below):
            misfits.append((separator, split, header))
        elif separator != " " or fitting == len(below):
            return separator, split, header
        else:  # another way of reading spaces may fit every row
            partial_fits.append((separator, split, header))
    if partial_fits:
        return partial_fits[0]
    if not misfits:
        raise no_header_error(source)
    # Either a single column, or rows that do not fit, which `collect_body` then names.
    single = [m for m in misfits if m[0] == " " and len(m[2].names) == 1]
    return (
        misfits[0]
        if len(misfits[0][2].names) > 1 and misfits[0][0] != " "
        else (single or misfits)[0]
    )


def _is_bare_data(sample: list[Row]) -> bool:
    return all(len(row.cells) > 1 for row in sample) and any(
        any(map(is_value, row.cells)) for row in sample
    )


def _split_spaced(field: re.Pattern[str], lines: Sequence[str], first_line: int) -> Iterator[Row]:
    plain = field.pattern == _GROUP
    for number, line in enumerate(lines, first_line):
        if plain and not any(mark in line for mark in '"([#%!'):
            cells = line.split()
        else:
            cells = _join_units(field.findall(re.sub(r"^\s*[#%!]+\s*", "#", line)))
        if cells:
            yield Row(number, cells)


def _join_units(fields: list[str]) -> list[str]:
    """Keep 'Hs [m]' together, except in a row that has nothing but units."""
    is_unit = [bool(_UNIT.match(field)) and not is_value(field) for field in fields]
    cells: list[str] = []
    for position, field in enumerate(fields):
        if position and is_unit[position] and 2 * sum(is_unit) <= len(fields):
            cells[-1] += f" {field}"
        else:
            cells.append(field.strip('"'))
    return cells


def _split_regular(body: str, header: Header, separator: str) -> TextTable | None:
    """Columns by pyarrow, ten times as fast, if every line is a plain and complete row of data."""
    if len(header.names) < 2 or not separator.isascii() or any(mark in body for mark in '"#!'):
        return None
    data = body[: (body + "\n").index("\n", len(body.rstrip()))].encode()  # less blank last lines
    keys = [str(position) for position in range(len(header.names))]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(data),
            arrow_csv.ReadOptions(column_names=keys, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    columns = [pc.utf8_trim_whitespace(column.combine_chunks()) for column in table.columns]
    filled = sum(pc.binary_length(column).to_numpy() > 0 for column in columns)
    if (
        table.num_rows != data.count(b"\n") + 1
        or np.min(filled) < 2
        or is_summary(Row(0, [column[-1].as_py() for column in columns]))
        or pc.any(pc.equal(columns[1], header.names[1])).as_py()
    ):
        return None
    lines = np.arange(table.num_rows) + header.last_line + 1
    return TextTable(header.names, header.units, columns, lines, separator, header.notes)
