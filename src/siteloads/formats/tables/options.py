"""What a user can state about a table that the file leaves open."""

from typing import Literal

from pydantic import Field

from siteloads.core.schema import Schema


class TableLayout(Schema):
    """How a table is written. Whatever is left out is detected."""

    sheet: str | int | tuple[str | int, ...] | None = None
    """A sheet's name or its position from 0; several are joined on their first column."""
    encoding: str | None = None
    """Such as `utf-8` or `cp1252`."""
    separator: str | None = Field(default=None, min_length=1, max_length=1)
    """One character. A space stands for any run of white space."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    day_first: bool | None = None
    """Whether 01/02/2024 is in February."""
    header_line: int | None = Field(default=None, ge=1)
    """The line or sheet row, counted from 1, that holds the column names."""
    column_names: tuple[str, ...] | None = Field(default=None, min_length=1)
    """For a file without a header."""


class TableOptions(TableLayout):
    """The keyword options of `read_table`."""

    text_columns: tuple[str, ...] = ()
    """Columns to keep as they are spelt, such as a load case '1.10'. Absent ones are ignored."""
