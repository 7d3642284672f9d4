"""Plain series in NetCDF: a variable of time, and the variables along its dimension."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import listing
from siteloads.core.units import bare_unit
from siteloads.formats import limits
from siteloads.formats.netcdf import netcdf_dataset
from siteloads.formats.runs.recording import Decoded, Recording
from siteloads.formats.runs.series import find_time, seconds_per


class Channel(NamedTuple):
    name: str
    variable: str
    selection: tuple[int | slice, ...]
    unit: str
    description: str


def open_netcdf(path: Path, time: str | None) -> Recording:
    """A variable with further dimensions gives one channel for each label, as 'tension[line2]'."""
    notes: list[str] = []
    with netcdf_dataset(path, path) as file:
        for variable in file.variables.values():
            size = limits.check_array_size(variable.shape, path)
            limits.check_expansion(path.stat().st_size, size, path)
        vectors = [name for name, variable in file.variables.items() if variable.ndim == 1]
        time_name = find_time(sorted(vectors, key=lambda n: n not in file.dimensions), time, path)
        seconds = _seconds(file.variables[time_name], path, notes)
        (dimension,) = file.variables[time_name].dimensions
        channels: list[Channel] = []
        left_out = []
        for name, variable in file.variables.items():
            if variable.dimensions.count(dimension) != 1 or not _is_numeric(variable):
                left_out += [] if name in file.dimensions else [name]
            elif name != time_name:
                limits.check_column_count(
                    len(channels) + variable.size // max(1, len(seconds)), path
                )
                channels += _channels(file, variable, dimension) if variable.size else []
    if left_out:
        notes.append(f"Variables that are no series were left out: {listing(map(repr, left_out))}.")

    def decode(wanted: Sequence[int]) -> Decoded:
        chosen = [channels[at] for at in wanted]
        with netcdf_dataset(path, path) as file:
            arrays = {name: _floats(file.variables[name]) for name in {c.variable for c in chosen}}
        return seconds, [np.ascontiguousarray(arrays[c.variable][c.selection]) for c in chosen]

    return Recording(
        path=path,
        format="NetCDF",
        names=[channel.name for channel in channels],
        units=[channel.unit for channel in channels],
        descriptions=[channel.description for channel in channels],
        decode=decode,
        notes=notes,
    )


def _is_numeric(variable: Any) -> bool:
    return isinstance(variable.datatype, np.dtype) and variable.datatype.kind in "fiu"


def _floats(variable: Any) -> Floats:
    """Unpacked values, with NaN for those that are marked missing or were never written."""
    return np.ma.filled(variable[...].astype(np.float64), np.nan)


def _text(variable: Any, *names: str) -> str:
    return next((str(variable.getncattr(n)) for n in names if n in variable.ncattrs()), "")


def _seconds(variable: Any, path: Path, notes: list[str]) -> Floats:
    unit, since, _ = _text(variable, "units", "unit").partition(" since ")
    values = _floats(variable)
    if since and values.size:
        values -= values[0]
        notes.append("Time was counted from the first date.")
    return values * seconds_per(bare_unit(unit), path, notes)


def _channels(file: Any, variable: Any, time_dimension: str) -> list[Channel]:
    choices: list[Sequence[tuple[int | slice, str | None]]] = [
        [(slice(None), None)] if name == time_dimension else list(enumerate(_labels(file, name)))
        for name in variable.dimensions
    ]
    unit = bare_unit(_text(variable, "units", "unit"))
    description = _text(variable, "long_name", "description")
    is_several = any(len(options) > 1 for options in choices)
    channels = []
    for choice in itertools.product(*choices):
        place = ",".join(label for _, label in choice if label is not None)
        name = f"{variable.name}[{place}]" if is_several else variable.name
        channels.append(
            Channel(name, variable.name, tuple(at for at, _ in choice), unit, description)
        )
    return channels


def _labels(file: Any, dimension: str) -> list[str]:
    length = len(file.dimensions[dimension])
    if dimension in file.variables:
        labels = np.asarray(file.variables[dimension][...])
        if labels.dtype.kind == "S" and labels.ndim == 2:  # classic files store text by the letter
            return [b"".join(letters).decode(errors="replace") for letters in labels.tolist()]
        if labels.shape == (length,):
            return [str(label) for label in labels]
    return [str(position) for position in range(length)]
