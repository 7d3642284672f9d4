"""Bladed results: a project file (.$PJ), and a header and a data file for each group of outputs."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.formats.runs.binary import Cursor, channel_rows
from siteloads.formats.runs.bladed_header import Group, data_path, read_group
from siteloads.formats.runs.number_rows import NumberRows, read_lines
from siteloads.formats.runs.recording import Decoded, Recording, size_error, with_companions

SUFFIX = re.compile(r"\.(?:\$pj|[$%]\d{2,})", re.IGNORECASE)


def open_bladed(path: Path) -> Recording:
    """All groups of time series for a project file, or else the group that `path` belongs to."""
    groups = {header: read_group(header) for header in _headers(path)}
    by_time: dict[bytes, list[Group]] = {}
    for group in filter(None, groups.values()):
        by_time.setdefault(group.time.tobytes(), []).append(group)
    if not by_time:
        raise InputError(f"{path} holds no time series. Name a run's .$PJ file, or another group.")
    run = with_companions(
        [(_recording(path, x), [g.header_path.suffix for g in x]) for x in by_time.values()]
    )
    if timeless := [header.suffix for header, group in groups.items() if group is None]:
        run.notes.append(f"Groups that are no time series were left out: {listing(timeless)}.")
    return run


def _headers(path: Path) -> list[Path]:
    if path.suffix.lower() == ".$pj":
        found = path.parent.glob(glob.escape(path.stem) + ".%*")
        headers = sorted(h for h in found if h.stem == path.stem and SUFFIX.fullmatch(h.suffix))
    else:
        header = path.with_suffix(".%" + path.suffix[2:])
        headers = [header] if header.is_file() else []
    if not headers:
        raise InputError(
            f"{path} has no header such as {path.stem}.%41 beside it. Keep all the files of a "
            "Bladed run in one folder."
        )
    return headers


def _recording(path: Path, groups: list[Group]) -> Recording:
    origins = [(at, column) for at, g in enumerate(groups) for column in range(len(g.names))]

    def decode(channels: Sequence[int]) -> Decoded:
        wanted: dict[int, list[int]] = {}
        for at, column in (origins[channel] for channel in channels):
            wanted.setdefault(at, []).append(column)
        values = {
            (at, column): row
            for at, columns in wanted.items()
            for column, row in zip(columns, _values(groups[at], columns), strict=True)
        }
        return groups[0].time, [values[origins[channel]] for channel in channels]

    return Recording(
        path=path,
        format="Bladed",
        names=[name for group in groups for name in group.names],
        units=[unit for group in groups for unit in group.units],
        descriptions=[variable for group in groups for variable in group.variables],
        decode=decode,
    )


def _values(group: Group, columns: list[int]) -> Floats:
    path, shape = data_path(group.header_path), (len(group.time), len(group.names))
    if group.value_type is not None:
        file = Cursor(path)
        file.expect_remaining(shape[0] * shape[1] * np.dtype(group.value_type).itemsize)
        return channel_rows(file.array(group.value_type, *shape), columns)
    # A line of text holds the variables of one station at one time.
    width = group.variable_count
    values = NumberRows(path, read_lines(path), 0, width).columns(range(width)).T
    if values.size != shape[0] * shape[1]:
        raise size_error(path, shape[0] * shape[1], values.size, "values")
    return channel_rows(values.reshape(shape), columns)
