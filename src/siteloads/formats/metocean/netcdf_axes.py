"""The time, place and height of a NetCDF variable's values, by the CF conventions."""

import re

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.grid import Grid
from siteloads.formats.metocean.netcdf_file import Variable, check_read_size
from siteloads.formats.metocean.unit_names import factor

Variables = dict[str, Variable]

_HEIGHT_NAME = re.compile(r"height\w*|z|alt|altitude|lev|level|deph|depth", re.IGNORECASE)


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
