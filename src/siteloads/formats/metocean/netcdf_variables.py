"""A NetCDF file's variables as unpacked numbers, with their time, place and height by CF."""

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
from siteloads.formats.metocean.grid import Grid
from siteloads.formats.metocean.headings import factor
from siteloads.formats.netcdf import netcdf_dataset

MAX_READ_VALUES = 100_000_000
"""In one series, map or chunk of a variable."""
_HEIGHT_NAME = re.compile(r"height\w*|z|alt|altitude|lev|level|deph|depth", re.IGNORECASE)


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
        masks, codes = self._integers("flag_masks"), self._integers("flag_values")
        meanings = self.text("flag_meanings").casefold().split() or ["failed"] * len(masks)
        given = self.read(at)
        known, bits = np.isfinite(given), np.nan_to_num(given).astype(np.int64)
        for meaning, mask, code in zip(
            meanings, masks or repeat(-1), codes or repeat(None), strict=False
        ):
            if masks or codes:
                yield meaning, known & (bits & mask != 0 if code is None else bits & mask == code)

    def _integers(self, attribute: str) -> list[int]:
        listed = str(np.ravel(self.attrs.get(attribute, [])).tolist())  # of numbers, or of text
        return [int(n) for n in re.findall(r"(?<![\d.])-?\d+", listed)]

    def _number(self, attribute: str, default: float) -> float:
        return float(np.ravel(self.attrs.get(attribute, default))[0])


Variables = dict[str, Variable]


def check_read_size(shape: list[int], source: str) -> None:
    if (count := limits.check_array_size(shape, source)) > MAX_READ_VALUES:
        raise InputError(
            f"{source} declares {count:,} values that must be read at once, past the limit of "
            f"{MAX_READ_VALUES:,}. Cut out a smaller area or period."
        )


@contextmanager
def open_variables(path: Path, source: str) -> Iterator[Variables]:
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


def time_of(variable: Variable, variables: Variables, source: str) -> Variable:
    """The time at which the values hold, and not the start of their forecast."""
    times = [
        other
        for other in variables.values()
        if " since " in other.text("units") and other.sizes.keys() <= variable.sizes.keys()
    ]
    if not times:
        raise InputError(
            f"{source}: {variable.name} has no time with a unit such as 'hours since 1900-01-01'. "
            "Fetch records, not a map or a climatology, or add that unit."
        )
    return max(
        times,
        key=lambda time: (
            len(time.sizes),
            time.name == "valid_time",
            time.text("standard_name") == "time",
            time.name.casefold() == "time",
        ),
    )


def grid_of(
    variable: Variable, time: Variable, variables: Variables, source: str
) -> tuple[Grid, tuple[str, ...]] | None:
    """The positions of the variable and the dimensions that they span, if the file has any."""
    north = _coordinate("latitude", "north", variable, variables)
    east = _coordinate("longitude", "east", variable, variables)
    if north is None or east is None:
        return None
    spanned = (north.sizes.keys() | east.sizes.keys()) - time.sizes.keys()
    dimensions = tuple(name for name in variable.sizes if name in spanned)
    check_read_size([variable.sizes[name] for name in dimensions], source)
    latitude, longitude = np.broadcast_arrays(_along(north, dimensions), _along(east, dimensions))
    return Grid(source, latitude, longitude), dimensions


def heights_of(variable: Variable, dimension: str | None, variables: Variables) -> Floats | None:
    """Metres above the surface along a dimension, or with None the variable's only height."""
    listed = variable.text("coordinates").split()
    for other in variables.values():
        is_height = other.text("standard_name") == "height" or _HEIGHT_NAME.fullmatch(other.name)
        fits = dimension in other.sizes if dimension else not other.sizes and other.name in listed
        if is_height and fits and other.sizes.keys() <= variable.sizes.keys():
            # 'level' with no unit is as likely a number of the model's own.
            unit = other.text("units") or ("m" if "height" in other.name.casefold() else "")
            if unit and (scale := factor(unit, "m")):
                is_depth = other.text("positive") == "down" or "dep" in other.name.casefold()
                along = _along(other, (dimension,) if dimension else ())
                return np.round(np.ravel(along) * scale * (-1 if is_depth else 1), 2)
    return None


def _coordinate(name: str, side: str, variable: Variable, variables: Variables) -> Variable | None:
    """A rotated grid's own latitude is in plain 'degrees', and is no position."""
    found = [
        other
        for other in variables.values()
        if other.text("standard_name") in (name, "", "unknown")
        and (
            other.name.casefold() in (name, name[:3], f"nav_{name[:3]}")
            or other.text("standard_name") == name
            or (
                re.fullmatch(rf"degrees?_?({side}|{side[0].upper()})", other.text("units"))
                and name[:3] in other.name.casefold()
            )
        )
    ]
    return max(found, key=lambda other: other.sizes.keys() <= variable.sizes.keys(), default=None)


def _along(coordinate: Variable, dimensions: tuple[str, ...]) -> Floats:
    """With an axis for each of `dimensions`. Along others, such as time, the middle value."""
    own = list(coordinate.sizes)
    values = coordinate.read()
    kept = [own.index(name) for name in dimensions if name in own]
    values = values.transpose([*kept, *(axis for axis in range(len(own)) if axis not in kept)])
    shape = [coordinate.sizes.get(name, 1) for name in dimensions]
    ordered = np.sort(values.reshape(*shape, -1), axis=-1)  # NaN goes last
    middle = np.isfinite(ordered).sum(axis=-1, keepdims=True) // 2
    return np.take_along_axis(ordered, middle, axis=-1)[..., 0]
