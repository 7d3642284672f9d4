"""A table of text to one of numbers, dates, flags and text."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.units import split_unit
from siteloads.formats.tables.cells import TextTable
from siteloads.formats.tables.dates import as_dates, from_serial_days
from siteloads.formats.tables.names import loose_key, number_repeats
from siteloads.formats.tables.numbers import (
    NumberText,
    all_match,
    as_number_text,
    first_non_number,
    is_identifier,
    plain_floats,
    without_missing,
)
from siteloads.formats.tables.options import TableOptions
from siteloads.formats.tables.table import UserTable

_NAMING = ("id", "case", "caseid", "casename", "conditionid", "name", "file", "loadcase", "dlc")
"""Columns of names. Unless all are whole numbers they stay text: 1.10 is not the case 1.1."""

_UTC = r"^[12]\d{3}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(?:Z|\+00:00)$"


def typed_table(table: TextTable, options: TableOptions, source: object) -> UserTable:
    """Give each column its type. One stray word keeps a column text, and is named."""
    if not len(table.lines):
        raise InputError(f"{source} has column names but no rows. Export it again with its data.")
    notes = list(table.notes)
    texts, units = _named_columns(table, notes)
    keep_text = {loose_key(name) for name in options.text_columns}
    floats = {
        name: plain_floats(cells)
        for name, cells in texts.items()
        if not keep_text & {loose_key(name), loose_key(split_unit(name)[0])}
        and not (loose_key(name) in _NAMING and not all_match(cells, r"^(?:-?\d+)?$"))
    }
    present = {
        name: without_missing(texts[name]) if values is None else texts[name]
        for name, values in floats.items()
    }
    numbers = {
        name: number
        for name, cells in present.items()
        if not is_identifier(cells) and (number := as_number_text(cells, floats[name]))
    }
    evidence = {number.decimals for number in numbers.values()} - {".,"}

    def place(row: int) -> str:
        return f"{source}, {table.place(row)}"

    columns: dict[str, Any] = {}
    not_numbers = {}
    for name, cells in texts.items():
        values: Any = None
        if number := numbers.get(name):
            decimal = _decimal_mark(number, evidence, table.separator, options.decimal)
            if decimal is None or decimal not in number.decimals:
                raise _decimal_error(number, name, decimal, table, source)
            values = _numbers(number, decimal, name, notes)
            if number.is_percent:
                units[name] = "%"
        elif name in present:
            values = _flags(present[name])
            if values is None:
                values = _utc_times(present[name])
            if values is None:
                values = as_dates(present[name], name, options.day_first, place, notes)
            if values is None and (row := first_non_number(present[name])) is not None:
                not_numbers[name] = f"{table.place(row)} holds {cells[row].as_py()!r}"
                notes.append(f"Column {name!r} stays text, because {not_numbers[name]}.")
        if values is None:
            values = pd.Series(pc.if_else(pc.equal(cells, ""), None, cells), dtype="str")
        elif missing := present[name].null_count:
            first = table.place(pc.index(present[name].is_null(), True).as_py())
            notes.append(f"Column {name!r} lacks {missing} of its values, the first in {first}.")
        columns[name] = values

    return UserTable(pd.DataFrame(columns), units, Findings(notes), {}, not_numbers, source)


def _named_columns(table: TextTable, notes: list[str]) -> tuple[dict[str, Any], dict[str, str]]:
    """Cells and units by unique name, without the columns that have neither a name nor a cell."""
    given = [" ".join(name.split()) for name in table.names]
    names = number_repeats([name or f"column_{at}" for at, name in enumerate(given, 1)])
    texts, units = {}, {}
    for own, name, unit, cells in zip(given, names, table.units, table.columns, strict=True):
        if not own and all_match(cells, "^$"):
            continue
        if name != own:
            notes.append(f"A column with {'a repeated' if own else 'no'} name is called {name!r}.")
        texts[name] = cells
        if unit:
            units[name] = unit
    return texts, units


def _decimal_mark(
    number: NumberText, evidence: set[str], separator: str | None, stated: str | None
) -> str | None:
    """The decimal mark by the user, the column, the other columns or the separator, in turn."""
    if separator is None and number.is_plain:
        return "."  # a sheet holds these as numbers, whatever it shows
    if stated:
        return stated
    if number.open_row is None:
        return number.decimals[0]
    if number.is_plain and separator == "," and evidence != {","}:
        return "."
    if len(evidence) == 1 and separator is not None:
        return next(iter(evidence))
    return "." if number.is_plain and not evidence and separator != ";" else None


def _decimal_error(
    number: NumberText, name: str, stated: str | None, table: TextTable, source: object
) -> InputError:
    if stated is None:
        row, cause = number.open_row or 0, "may have a decimal mark or a thousands mark"
    else:
        row = max(0, pc.index(pc.match_substring(number.cells, number.decimals), True).as_py())
        cause = f"does not have the decimal mark {stated!r} that was given"
    return InputError(
        f"{source}, {table.place(row)}: {number.cells[row].as_py()!r} in column {name!r} {cause}. "
        "Set `decimal` to the file's mark, '.' or ',', or list the column in `text_columns`."
    )


def _numbers(number: NumberText, decimal: str, name: str, notes: list[str]) -> Any:
    values = number.values(decimal)
    if decimal == "," and (number.decimals == "," or number.open_row is not None):
        note = "Numbers were read with a decimal comma."
        if note not in notes:
            notes.append(note)
    if pc.any(pc.match_substring(number.cells, "," if decimal == "." else ".")).as_py():
        notes.append(f"Column {name!r} was read with marks between the thousands.")
    dates = from_serial_days(values, name, notes)
    return values if dates is None else dates


def _utc_times(cells: Any) -> pd.Series | None:
    """The quick way for times as pandas writes them. `as_dates` reads 24:00, or names a fault."""
    if not all_match(cells, _UTC):
        return None
    try:
        return pc.cast(cells, pa.timestamp("us", "UTC")).to_pandas()
    except pa.ArrowInvalid:
        return None


def _flags(cells: Any) -> np.ndarray | None:
    if cells.null_count or not all_match(cells, "(?i)^(?:true|false)$"):
        return None
    return pc.equal(pc.ascii_lower(cells), pa.scalar("true")).to_numpy(zero_copy_only=False)
