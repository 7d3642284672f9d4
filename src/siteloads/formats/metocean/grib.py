"""Records in GRIB, as ERA5 comes: one message for each variable and time, read by ecCodes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats import limits
from siteloads.formats.metocean import clock
from siteloads.formats.metocean.grid import Cell, Grid
from siteloads.formats.metocean.headings import stated_unit
from siteloads.formats.metocean.options import Request
from siteloads.formats.metocean.recognise import recognise
from siteloads.formats.metocean.values import Raw, has_waves, standardise
from siteloads.formats.metocean.variables import WAVES, Label, Meaning, Part

_MISSING = 1e30
_KIND = ("paramId", "typeOfLevel", "level", "md5GridSection")


@dataclass
class _Series:
    """One variable on one level and grid. `sea` marks the cells that ever have a value above 0."""

    name: str
    meaning: Meaning
    grid: Grid
    cell: Cell
    sea: Flags
    stamps: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)


def read_grib(path: Path, source: str, request: Request) -> list[Part]:
    try:
        import eccodes
    except (ImportError, RuntimeError):
        raise InputError(
            f"{source} is a GRIB file, which needs an extra: pip install 'siteloads[grib]'. Or "
            "fetch the records as NetCDF."
        ) from None
    found: dict[tuple[object, ...], _Series | None] = {}
    try:
        _collect(eccodes, path, found, source, request)
        if _move_waves_to_sea([series for series in found.values() if series], request):
            _collect(eccodes, path, found, source, request)
    except (eccodes.GribInternalError, UnicodeDecodeError) as error:
        raise InputError(
            f"{source} is a GRIB file that is damaged or cut short ({error}). Fetch it again."
        ) from None

    by_time: dict[tuple[float, ...], list[_Series]] = {}
    for series in filter(None, found.values()):
        by_time.setdefault(tuple(series.stamps), []).append(series)
    parts = []
    for stamps, group in by_time.items():
        times = clock.from_digits(np.array(stamps))
        if np.isnat(times).any():
            raise InputError(f"{source} has a message with no valid time. Fetch it again.")
        columns = [Raw(series.name, series.meaning, np.array(series.values)) for series in group]
        values = standardise(source, columns, request)
        parts.append(Part(source, times, values, [s.grid.position(s.cell) for s in group]))
    return parts


def _messages(eccodes: Any, path: Path) -> Iterator[int]:
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            try:
                yield message
            finally:
                eccodes.codes_release(message)


def _collect(
    eccodes: Any,
    path: Path,
    found: dict[tuple[object, ...], _Series | None],
    source: str,
    request: Request,
) -> None:
    for earlier in filter(None, found.values()):
        earlier.stamps, earlier.values = [], []
    for message in _messages(eccodes, path):
        kind = tuple(eccodes.codes_get_string(message, key) for key in _KIND)
        if kind not in found:
            found[kind] = _start_series(eccodes, message, source, request)
        if series := found[kind]:
            limits.check_array_size([eccodes.codes_get_size(message, "values")], source)
            eccodes.codes_set(message, "missingValue", _MISSING)
            values = _on_grid(eccodes.codes_get_values(message), series.sea.shape, source)
            series.sea |= has_waves(values)
            day, time = (eccodes.codes_get_long(message, f"validity{k}") for k in ("Date", "Time"))
            series.stamps.append(day * 1e4 + time)
            series.values.append(np.nan if values[series.cell] == _MISSING else values[series.cell])


def _start_series(eccodes: Any, message: int, source: str, request: Request) -> _Series | None:
    name, unit, long_name, level_type = (
        eccodes.codes_get_string(message, key)
        for key in ("shortName", "units", "name", "typeOfLevel")
    )
    label = Label(name, stated_unit(unit), "", long_name)
    meaning = recognise([label], request).get(name)
    if meaning is None:
        return None
    if level_type.startswith(("isobaric", "hybrid")):
        request.note(f"Left out {name} on {level_type} levels, which have no height.")
        return None
    if level_type == "heightAboveGround":
        level = eccodes.codes_get_double(message, "level")
        meaning = Raw(name, meaning, np.array([])).at(level).meaning
    shape = [eccodes.codes_get_long(message, "numberOfDataPoints")]
    limits.check_array_size(shape, source)
    if eccodes.codes_get_string(message, "gridType") in ("regular_ll", "regular_gg"):
        shape = [eccodes.codes_get_long(message, key) for key in ("Nj", "Ni")]
    north, east = (
        _on_grid(eccodes.codes_get_array(message, key), tuple(shape), source)
        for key in ("latitudes", "longitudes")
    )
    grid = Grid(source, north, east)
    cell = grid.nearest(request)
    return _Series(name, meaning, grid, cell, np.zeros(shape, dtype=bool))


def _on_grid(values: Floats, shape: tuple[int, ...], source: str) -> Floats:
    if values.size != np.prod(shape):
        raise InputError(f"{source} has a message that does not fit its grid. Fetch it again.")
    return values.reshape(shape)


def _move_waves_to_sea(found: list[_Series], request: Request) -> bool:
    """Whether any series of waves has none at its cell, and has been given another."""
    moved = False
    for series in found:
        if series.meaning.key.quantity in WAVES and not series.sea[series.cell]:
            cell = series.grid.nearest_at_sea(series.sea, request)
            if cell is not None:
                series.cell, moved = cell, True
    return moved
