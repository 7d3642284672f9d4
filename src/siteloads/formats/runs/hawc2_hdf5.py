"""HAWC2's HDF5 results, in the General Time Series Data Format (GTSDF).

Groups block0000, block0001, ... each hold `data` (samples, channels). Integers stand for
data * gains + offsets, the largest for a missing value. Time is `time_start` + `time_step` times
the block's `time`, or else times the sample's position.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.units import bare_unit
from siteloads.formats import limits
from siteloads.formats.runs.binary import channel_rows
from siteloads.formats.runs.hdf5 import member, opened
from siteloads.formats.runs.recording import Decoded, Recording
from siteloads.formats.text import decode_label


def open_hawc2_hdf5(path: Path) -> Recording | None:
    """The run, or None for an HDF5 file of another kind."""
    with opened(path) as file:
        if "no_blocks" not in file.attrs and "block0000" not in file:
            return None
        blocks = _block_names(file, path)
        shapes = [member(member(file, block, path), "data", path).shape for block in blocks]
        count = shapes[0][-1]
        if any(shape[1:] != (count,) for shape in shapes):
            raise ValueError("its blocks differ in their channels")
        limits.check_column_count(count, path)
        values = limits.check_array_size((sum(shape[0] for shape in shapes), count + 1), path)
        limits.check_expansion(path.stat().st_size, values, path)
        names, units, descriptions = (
            _labels(file, f"attribute_{kind}", count, path)
            for kind in ("names", "units", "descriptions")
        )
        timed = all("time" in file[b] or "time_step" in file[b].attrs for b in blocks)
    if not timed:
        raise InputError(f"{path} states no time. Write it again with its `time` or `time_step`.")

    def decode(channels: Sequence[int]) -> Decoded:
        with opened(path) as file:
            times, values = zip(
                *(_read_block(file[block], list(channels), path) for block in blocks), strict=True
            )
        return np.concatenate(times), np.concatenate(values, axis=1)

    return Recording(
        path=path,
        format="HAWC2 HDF5",
        names=names,
        units=[bare_unit(unit) for unit in units],
        descriptions=descriptions,
        decode=decode,
    )


def _block_names(file: Any, path: Path) -> list[str]:
    present = sum(name.startswith("block") for name in file if isinstance(name, str))
    declared = int(np.ravel(file.attrs.get("no_blocks", present))[0])
    if not 0 < declared <= present:
        raise InputError(
            f"{path} was cut short: expected {declared:,} blocks of samples, found {present:,}. "
            "Run the simulation again."
        )
    return [f"block{number:04d}" for number in range(declared)]


def _labels(file: Any, name: str, count: int, path: Path) -> list[str]:
    if name not in file:
        return [""] * count
    labels = np.ravel(member(file, name, path)[()]).tolist()
    if len(labels) != count or not all(isinstance(label, bytes) for label in labels):
        raise ValueError(f"{name} does not hold {count} texts")
    return [decode_label(label) for label in labels]


def _read_block(block: Any, channels: list[int], path: Path) -> tuple[Floats, Floats]:
    stored = member(block, "data", path)[()]

    def vector(name: str, length: int) -> Floats:
        return member(block, name, path)[()].astype(np.float64).reshape(length)

    values = channel_rows(stored, channels)
    if stored.dtype.kind in "iu":
        values[values == np.iinfo(stored.dtype).max] = np.nan
    if "gains" in block:
        values *= vector("gains", stored.shape[1])[channels, None]
    if "offsets" in block:
        values += vector("offsets", stored.shape[1])[channels, None]
    time = vector("time", len(stored)) if "time" in block else np.arange(len(stored))
    start, step = (
        float(np.ravel(block.attrs.get(name, default))[0])
        for name, default in (("time_start", 0), ("time_step", 1))
    )
    return start + step * time, values
