"""SIMA's HDF5 exports of SIMO and RIFLEX results.

Groups nest as task, condition, analysis and part. A signal is a vector with the attributes `start`,
`delta`, `xunit` and `yunit`, and is named here by its path.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from siteloads.core.errors import InputError, listing
from siteloads.core.units import are_of_one_kind, conversion_factor
from siteloads.formats import limits
from siteloads.formats.runs.hdf5 import member, opened
from siteloads.formats.runs.recording import Decoded, Recording, with_companions
from siteloads.formats.text import decode_label

Axis = tuple[float, float, int]
"""The first time and the step in s, and the number of samples."""


def open_sima(path: Path) -> Recording | None:
    """The signals along time, or None for an HDF5 file of another kind."""
    by_axis: dict[Axis, dict[str, str]] = {}
    left_out: list[str] = []

    def visit(name: str, item: Any) -> None:
        is_even = "start" in item.attrs and "delta" in item.attrs and len(item.shape) == 1
        # A spectrum has even steps too, of frequency.
        if is_even and are_of_one_kind(unit := _text(item, "xunit") or "s", "s"):
            start, step = (float(np.ravel(item.attrs[key])[0]) for key in ("start", "delta"))
            factor = conversion_factor(unit, "s")
            axis = (factor * start, factor * step, len(member(file, name, path)))
            by_axis.setdefault(axis, {})[name] = _text(item, "yunit")
        elif "yunit" in item.attrs:
            left_out.append(name)

    with opened(path) as file:
        if "_NCProperties" not in file.attrs:
            file.visititems(visit)
    if not by_axis:
        if left_out:
            raise InputError(f"{path} holds no signal in even steps of time. Export those too.")
        return None
    values = sum(axis[2] * len(units) for axis, units in by_axis.items())
    limits.check_expansion(path.stat().st_size, limits.check_array_size([values], path), path)
    run = with_companions([(_recording(path, axis, x), list(x)) for axis, x in by_axis.items()])
    if left_out:
        run.notes.append(f"Results that are no time series were left out: {listing(left_out, 3)}.")
    return run


def _text(item: Any, key: str) -> str:
    value = np.ravel(item.attrs.get(key, ""))[0]
    return decode_label(value) if isinstance(value, bytes) else str(value)


def _recording(path: Path, axis: Axis, units: dict[str, str]) -> Recording:
    names, (start, step, length) = list(units), axis

    def decode(channels: Sequence[int]) -> Decoded:
        with opened(path) as file:
            values = [file[names[at]][()].astype(np.float64) for at in channels]
        return start + step * np.arange(length), values

    return Recording(path, "SIMA HDF5", names, list(units.values()), decode)
