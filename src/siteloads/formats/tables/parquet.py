"""Parquet tables."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from siteloads.core.errors import InputError
from siteloads.formats import limits
from siteloads.formats.tables.table import UserTable


def read_parquet(path: Path) -> UserTable:
    """The table, with a named index as columns, and units from pandas' or the fields' metadata."""
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            declared = file.metadata
            limits.check_column_count(declared.num_columns, path)
            limits.check_array_size((declared.num_rows, declared.num_columns), path)
            groups = [declared.row_group(i) for i in range(declared.num_row_groups)]
            limits.check_array_size((sum(g.num_rows for g in groups), declared.num_columns), path)
            unpacked = sum(group.total_byte_size for group in groups)
            limits.check_expansion(path.stat().st_size, unpacked, path)
            table = file.read()
        table.validate(full=True)
        found = UserTable.of(table.to_pandas(), path)
        units = {
            field.name: field.metadata[key].decode()
            for field in table.schema
            for key in (b"unit", b"units")
            if key in (field.metadata or {})
        }
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path} is a damaged Parquet file ({error}). Write it again.") from None
    if found.rows.empty:
        raise InputError(f"{path} has no rows. Export it again with its data.")
    found.units.update(units | found.units)
    return found
