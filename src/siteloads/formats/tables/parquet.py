"""Parquet tables."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from siteloads.core.errors import InputError
from siteloads.formats import limits


def read_parquet(path: Path) -> pd.DataFrame:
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
        frame = table.to_pandas()
        attrs = dict(frame.attrs)
        if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
            named = not any(name in frame.columns for name in frame.index.names)
            frame = frame.reset_index(drop=not named)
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
    if frame.empty:
        raise InputError(f"{path} has no rows. Export it again with its data.")
    frame = frame.reset_index(drop=True).rename(columns=str)
    stored_units, stored_notes = attrs.get("units"), attrs.get("notes")
    frame.attrs = attrs | {
        "units": units | (stored_units if isinstance(stored_units, dict) else {}),
        "notes": stored_notes if isinstance(stored_notes, list) else [],
        "not_numbers": {},
    }
    return frame
