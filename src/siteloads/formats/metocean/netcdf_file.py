"""A NetCDF file, opened within the limits, and its variables as unpacked numbers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import repeat
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats import limits
from siteloads.formats.netcdf import netcdf_dataset

MAX_READ_VALUES = 100_000_000
"""In one series, map or chunk of a variable."""


class Variable:
    """One numeric variable. Nothing is read until `read` is called."""

    def __init__(self, stored: Any, source: str) -> None:
        self.name: str = stored.name
        self.sizes: dict[str, int] = dict(zip(stored.dimensions, stored.shape, strict=True))
        self.attrs: dict[str, Any] = {key: stored.getncattr(key) for key in stored.ncattrs()}
        self._stored = stored
        self._source = source

    def text(self, attribute: str) -> str:
        return str(self.attrs.get(attribute, "")).strip()

    def read(self, at: Mapping[str, int] | None = None) -> Floats:
        """The values at these places along some dimensions, in full along the rest."""
        at = at or {}
        chunks = self._stored.chunking()
        for shape in ([n for d, n in self.sizes.items() if d not in at], chunks):
            if isinstance(shape, list):
                check_read_size(shape, self._source)
        stored = np.asarray(self._stored[tuple(at.get(d, slice(None)) for d in self.sizes) or ...])
        # NORA3 spells the attribute fill_value. A value never written has the type's default.
        marks = [self.attrs.get(key, []) for key in ("_FillValue", "missing_value", "fill_value")]
        if "_FillValue" not in self.attrs and stored.dtype.itemsize > 1:
            marks.append(netCDF4.default_fillvals[stored.dtype.str[1:]])
        missing = np.zeros(stored.shape, dtype=bool)
        with np.errstate(all="ignore"):
            for mark in map(np.ravel, marks):
                if mark.dtype.kind in "fiu":
                    same_type = mark.astype(stored.dtype) if stored.dtype.kind == "f" else mark
                    missing |= np.isin(stored, same_type)
            if self.text("_Unsigned").casefold() == "true" and stored.dtype.kind == "i":
                stored = stored.astype(f"u{stored.dtype.itemsize}")
            values = stored.astype(float) * self._number("scale_factor", 1.0)
            return np.where(missing, np.nan, values + self._number("add_offset", 0.0))

    def flags(self, at: Mapping[str, int]) -> Iterator[tuple[str, Flags]]:
        """Each meaning of a variable of flags, and where it holds (CF conventions, section 3.5)."""
        masks, codes = (
            [
                int(n)
                for n in re.findall(
                    r"(?<![\d.])-?\d+", str(np.ravel(self.attrs.get(key, [])).tolist())
                )
            ]
            for key in ("flag_masks", "flag_values")
        )
        meanings = self.text("flag_meanings").casefold().split() or ["failed"] * len(masks)
        given = self.read(at)
        known, bits = np.isfinite(given), np.nan_to_num(given).astype(np.int64)
        for meaning, mask, code in zip(
            meanings, masks or repeat(-1), codes or repeat(None), strict=False
        ):
            if masks or codes:
                yield meaning, known & (bits & mask != 0 if code is None else bits & mask == code)

    def _number(self, attribute: str, default: float) -> float:
        return float(np.ravel(self.attrs.get(attribute, default))[0])


def check_read_size(shape: list[int], source: str) -> None:
    if (count := limits.check_array_size(shape, source)) > MAX_READ_VALUES:
        raise InputError(
            f"{source} declares {count:,} values that must be read at once, past the limit of "
            f"{MAX_READ_VALUES:,}. Cut out a smaller area or period."
        )


@contextmanager
def open_variables(path: Path, source: str) -> Iterator[dict[str, Variable]]:
    """The numeric variables by name. Damage that shows while they are read is an `InputError`."""
    with netcdf_dataset(path, source) as dataset:
        dataset.set_auto_maskandscale(False)
        limits.check_column_count(len(dataset.variables), source)
        yield {
            name: Variable(stored, source)
            for name, stored in dataset.variables.items()
            if isinstance(stored.datatype, np.dtype)
            and stored.datatype.kind in "fiu"
            and len(set(stored.dimensions)) == stored.ndim
        }
