"""The header (.%nn) of one group of Bladed results, whose values are in the file .$nn.

Each line begins with a keyword, and its values may run on over further lines. DIMENS gives the
number of variables, then the length of each axis; the variable changes fastest, the last axis
slowest. Every AXISLAB opens the description of the next axis.
"""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.formats.limits import check_array_size, check_column_count
from siteloads.formats.runs.number_rows import fortran_number
from siteloads.formats.runs.recording import header_error
from siteloads.formats.text import read_text

_KEYWORD = re.compile(
    r"^[ \t]*(FILE|ACCESS|FORM|RECL|FORMAT|HEADREC|CONTENT|CONFIG|NDIMENS|DIMENS|GENLAB|VARIAB"
    r"|VARUNIT|VAROFFSET|VARSCALE|AXISLAB|AXIUNIT|AXIMETH|AXIVAL|AXITICK|MIN|STEP|NVARS|ULOADS"
    r"|MAXTIME|MINTIME|MEAN)(?=\s)",
    re.MULTILINE,
)
_VALUE = re.compile(r"'([^'\n]*)'|(\S+)")
_AXIS_KEYWORDS = ("AXISLAB", "AXIUNIT", "AXIVAL", "AXITICK", "MIN", "STEP")
_TYPES = {"R*4": "<f4", "R*8": "<f8", "I*2": "<i2", "I*4": "<i4"}
# Bladed states the dimension of a variable, whose values are always in SI units.
_SI_UNITS = {
    **{"F": "N", "L": "m", "T": "s", "M": "kg", "A": "rad"},
    **{"P": "W", "Q": "var", "I": "A", "N": "-"},
}
Fields = dict[str, list[str]]


@dataclass(frozen=True)
class Group:
    """One variable at one station is one channel. Lists run over the channels in file order."""

    header_path: Path
    variable_count: int
    names: list[str]
    variables: list[str]
    units: list[str]
    time: Floats
    value_type: str | None
    """None for text."""


def read_group(path: Path) -> Group | None:
    """The group that a header describes, or None if its last axis is not time."""
    fields, axes = _fields(read_text(path))
    sizes = fields.get("DIMENS", [])
    if "NVARS" not in fields and "ULOADS" not in fields and not (axes and _is_given(axes[-1])):
        raise header_error(path, "it ends before its last axis")
    if not sizes or not all(re.fullmatch(r"[0-9]{1,18}", size) for size in sizes):
        raise header_error(path, "it has no DIMENS")
    count, *lengths = map(int, sizes)
    if len(axes) != len(lengths):
        raise header_error(path, f"it describes {len(axes)} of {len(lengths)} axes")
    if not axes or not " ".join(axes[-1]["AXISLAB"]).lower().startswith("time"):
        return None
    check_column_count(check_array_size([count, *lengths[:-1]], path), path)
    check_array_size([count, *lengths], path)
    if 0 in (count, *lengths):
        raise InputError(
            f"{path} declares no samples, as it does until a run has ended. Let the run finish, "
            "or run it again."
        )
    variables, dimensions = fields.get("VARIAB", []), fields.get("VARUNIT", [])
    if not len(variables) == len(dimensions) == count:
        raise header_error(path, f"it does not have {count} names and {count} units")
    _refuse_rescaling(fields, path)
    value_type = _value_type(fields, path)
    # No value takes less than two bytes, so this bounds the time axis before it is made.
    if data_path(path).is_file() and lengths[-1] > 2**20 + data_path(path).stat().st_size:
        raise header_error(
            path, f"it declares {lengths[-1]:,} samples, more than its data file holds"
        )

    stations = [_stations(*axis, path) for axis in zip(axes[:-1], lengths[:-1], strict=True)]
    places = ["".join(f"{name}-" for name in at) for at in itertools.product(*stations[::-1])]
    return Group(
        header_path=path,
        variable_count=count,
        names=[place + variable for place in places for variable in variables],
        variables=variables * len(places),
        units=[_unit(dimension) for dimension in dimensions] * len(places),
        time=_axis_values(axes[-1], lengths[-1], path),
        value_type=value_type,
    )


def data_path(header_path: Path) -> Path:
    return header_path.with_suffix(".$" + header_path.suffix[2:])


def _fields(text: str) -> tuple[Fields, list[Fields]]:
    """The values by keyword, for the group and for each of its axes."""
    fields: Fields = {}
    axes: list[Fields] = []
    # A last line without its end may have lost digits.
    _, *parts = _KEYWORD.split(text[: text.rfind("\n") + 1])
    for keyword, rest in zip(parts[::2], parts[1::2], strict=True):
        if keyword == "ULOADS":  # statistics follow, which can be long
            return fields | {keyword: []}, axes
        if keyword == "AXISLAB":
            axes.append({})
        values = [(quoted or bare).strip() for quoted, bare in _VALUE.findall(rest)]
        (axes[-1] if axes and keyword in _AXIS_KEYWORDS else fields)[keyword] = values
    return fields, axes


def _is_given(axis: Fields) -> bool:
    return any(keyword in axis for keyword in ("STEP", "AXIVAL", "AXITICK"))


def _value_type(fields: Fields, path: Path) -> str | None:
    access, stated = ("".join(fields.get(key, [])).upper() for key in ("ACCESS", "FORMAT"))
    if access == "S":
        return None
    if access != "D" or stated not in _TYPES:
        raise header_error(path, f"ACCESS {access!r} with FORMAT {stated!r} is unknown")
    return _TYPES[stated]


def _refuse_rescaling(fields: Fields, path: Path) -> None:
    for keyword, neutral in (("HEADREC", 0), ("VAROFFSET", 0), ("VARSCALE", 1)):
        if any(fortran_number(value.encode()) != neutral for value in fields.get(keyword, [])):
            raise InputError(
                f"{path} sets {keyword}, which is not supported. Export the channels from Bladed "
                "as a text table."
            )


def _numbers(axis: Fields, keyword: str, count: int, path: Path) -> Floats:
    values = [fortran_number(value.encode()) for value in axis.get(keyword, [])]
    if len(values) != count or None in values:
        raise header_error(path, f"{keyword} of an axis does not hold {count} numbers")
    return np.array(values, dtype=np.float64)


def _axis_values(axis: Fields, length: int, path: Path) -> Floats:
    if "AXIVAL" in axis:
        return _numbers(axis, "AXIVAL", length, path)
    with np.errstate(all="ignore"):  # what is not finite is reported with the time
        return _numbers(axis, "MIN", 1, path) + _numbers(axis, "STEP", 1, path) * np.arange(length)


def _stations(axis: Fields, length: int, path: Path) -> list[str]:
    if "AXITICK" in axis:
        if len(axis["AXITICK"]) != length:
            raise header_error(path, f"AXITICK does not hold {length} labels")
        return axis["AXITICK"]
    unit = "m" if axis.get("AXIUNIT") == ["L"] else ""
    return [f"{round(value, 2)}{unit}" for value in _axis_values(axis, length, path).tolist()]


def _unit(dimension: str) -> str:
    """'FL' is 'Nm', and 'L/TT' is 'm/s^2'."""
    if not re.fullmatch(r"[FLTMAPQIN1/]+", dimension):
        return dimension
    return re.sub(
        r"([A-Z])\1*",
        lambda run: _SI_UNITS[run[1]] + (f"^{len(run[0])}" if len(run[0]) > 1 else ""),
        dimension,
    )
