"""The kinds of stored result. Each carries its provenance inside, so that a copy has it too."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from kedro.io import DatasetError
from kedro_datasets._typing import TablePreview

from siteloads.core.frames import with_provenance
from siteloads.datasets.stored import StoredDataset, damaged
from siteloads.formats.exports import netcdf_bytes
from siteloads.formats.model_file import load_surrogate, save_surrogate
from siteloads.surrogates.model import Surrogate

# Tables by name, each made or read when it is called, so that one is in memory at a time.
LazyTables = Mapping[str, Callable[[], pd.DataFrame]]


class TableDataset(StoredDataset):
    """A DataFrame as Parquet, with its index and its `attrs`."""

    def _write(self, path: Path, data: pd.DataFrame, record: dict[str, Any]) -> None:
        write_stored(path, data, record)

    def _read(self, path: Path) -> pd.DataFrame:
        return read_stored(path)

    def preview(self, nrows: int = 10) -> TablePreview:
        return _preview(self.load().head(nrows))


class SiteTablesDataset(StoredDataset):
    """`LazyTables` as numbered Parquet files, since a site's name may be no name for a file."""

    def _write(self, path: Path, data: LazyTables, record: dict[str, Any]) -> None:
        files = {name: f"site_{number}.parquet" for number, name in enumerate(data, start=1)}
        for name, file in files.items():
            write_stored(path.with_name(file), data[name](), record)
        path.write_text(json.dumps(files, indent=1), encoding="utf-8")

    def _read(self, path: Path) -> LazyTables:
        files = json.loads(path.read_text(encoding="utf-8"))
        return {name: partial(read_stored, path.with_name(file)) for name, file in files.items()}

    def preview(self, nrows: int = 3) -> TablePreview:
        heads = {name: read().head(nrows).reset_index() for name, read in self.load().items()}
        return _preview(pd.concat(heads, names=["site"]).reset_index(level="site"))


class NetCDFDataset(StoredDataset):
    """An `xarray.Dataset`."""

    def _write(self, path: Path, data: Any, record: dict[str, Any]) -> None:
        path.write_bytes(netcdf_bytes(data.assign_attrs(stamp(record))))

    def _read(self, path: Path) -> Any:
        import xarray as xr

        return xr.load_dataset(path.read_bytes(), engine="netcdf4")


class SurrogateDataset(StoredDataset):
    """A `Surrogate` in the pickle-free format of `save_surrogate`."""

    def _write(self, path: Path, data: Surrogate, record: dict[str, Any]) -> None:
        save_surrogate(data.with_metadata(data.metadata | stamp(record)), path)

    def _read(self, path: Path) -> Surrogate:
        return load_surrogate(path)


def read_stored(path: Path) -> pd.DataFrame:
    try:
        return _parquet(path).load()
    except DatasetError as error:
        raise damaged(path, error.__cause__ or error) from error


def _parquet(path: Path) -> Any:
    from kedro_datasets.pandas import ParquetDataset

    return ParquetDataset(filepath=path.as_posix())


def write_stored(path: Path, table: pd.DataFrame, record: dict[str, Any]) -> None:
    stamped = with_provenance(table, stamp(record))
    try:
        _parquet(path).save(stamped)
    except DatasetError as error:
        raise error.__cause__ or error from None


def stamp(record: dict[str, Any]) -> dict[str, str]:
    return {key: record[key] for key in ("package_version", "fingerprint") if key in record}


def _preview(rows: pd.DataFrame) -> TablePreview:
    return TablePreview(json.loads(rows.to_json(orient="split", date_format="iso")))
