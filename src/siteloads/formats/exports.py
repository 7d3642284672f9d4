"""Results as files for other tools."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from siteloads.core.tables import Table

STAMP = ("seed", "package_version", "fingerprint")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def csv_bytes(table: Table | pd.DataFrame) -> bytes:
    """The table as CSV. Text that a spreadsheet would run as a formula starts with an apostrophe.

    Only a file with characters beyond ASCII gets the byte order mark that Excel needs for them.
    A `Table` has its provenance as columns, since CSV has no other place for it.
    """
    if isinstance(table, Table):
        table = table.rows.assign(**{key: table.about[key] for key in STAMP if key in table.about})
    texts = [name for name, kind in table.dtypes.items() if kind.kind not in "fiubM"]
    safe = table.assign(**{name: table[name].map(_as_text) for name in texts})
    text = safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def netcdf_bytes(arrays: Any) -> bytes:
    """An `xarray.Dataset` as a file, made in memory so that no path has to suit the library."""
    return bytes(arrays.to_netcdf(engine="netcdf4"))


def as_files(files: Mapping[str, Any]) -> dict[str, bytes]:
    """Files by name, from their bytes or from tables, which become CSV."""
    return {name: x if isinstance(x, bytes) else csv_bytes(x) for name, x in files.items()}


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
