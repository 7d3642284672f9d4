"""Read a table from a file of any kind, which is told by its content and not by its name."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from siteloads.core.errors import InputError
from siteloads.formats.limits import check_file_size
from siteloads.formats.tables.options import TableOptions
from siteloads.formats.text import read_text

if TYPE_CHECKING:
    import pandas as pd

    from siteloads.formats.tables.table import UserTable

ZIP_SIGNATURE = b"PK\x03\x04"
PARQUET_SIGNATURE = b"PAR1\x15"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
TABLE_SIGNATURES = (ZIP_SIGNATURE, PARQUET_SIGNATURE, _OLD_OFFICE_SIGNATURE)


def read_table(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read a CSV, text, Excel or Parquet table, a WEIS case matrix, or MLife's short-term DELs.

    Args:
        path: The file. Its kind is told by its content.
        **options: The keys of a study's `table.read`, namely `sheet`, `encoding`, `separator`,
            `decimal`, `day_first`, `header_line`, `column_names` and `text_columns`. They are
            needed only where a message asks for one.

    Returns:
        The table, with the file's own column names and values. In its `attrs`, `units` has the unit
        that the file states for each column, `notes` what was skipped or converted, and
        `not_numbers` the cell that keeps a column of mostly numbers from being numeric.

    Examples:
        >>> cases = siteloads.read_table("runs/cases.csv")
        >>> list(cases.columns[:3])
        ['case_id', 'state', 'wind_speed']
    """
    return open_table(Path(path), TableOptions.parse(options, f"the options for {path}")).frame()


def open_table(path: Path, options: TableOptions | None = None) -> UserTable:
    """The table that `read_table` gives as a DataFrame."""
    chosen = options or TableOptions()
    check_file_size(path)
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(ZIP_SIGNATURE):
        from siteloads.formats.tables.excel import read_workbook

        return read_workbook(path, chosen)
    if start.startswith(PARQUET_SIGNATURE):
        from siteloads.formats.tables.parquet import read_parquet

        return read_parquet(path)
    if start.startswith(_OLD_OFFICE_SIGNATURE):
        raise InputError(
            f"{path} is an Excel 97-2003 workbook, or has a password. Save it as .xlsx without "
            "one, or as CSV."
        )
    notes: list[str] = []
    table = parse_table(read_text(path, encoding=chosen.encoding, notes=notes), path, chosen)
    table.findings.notes[:0] = notes
    return table


def parse_table(text: str, source: object, options: TableOptions | None = None) -> UserTable:
    """As `open_table`, for text that `read_text` gave. `source` names it in messages."""
    from siteloads.formats.tables import case_matrix, mlife
    from siteloads.formats.tables.columns import typed_table
    from siteloads.formats.tables.delimited import split_text

    if not text or text.isspace():
        raise InputError(f"{source} is empty. Write or export it again.")
    options = options or TableOptions()
    if mlife.is_mlife(text) and not options.header_line:
        return mlife.mlife_table(mlife.mlife_rows(text), options, source)
    cells = case_matrix.from_yaml(text, source) or split_text(text, options, source)
    return typed_table(cells, options, source)
