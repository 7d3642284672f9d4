"""OpenFAST's and FAST's .outb, as WrBinFAST of the NWTC Library writes it.

| Kind | Time | Values | Width of a name |
|---|---|---|---|
| 1 | packed as int32 | packed as int16 | 10 |
| 2 | start and step | packed as int16 | 10 |
| 3 | start and step | float64 | 10 |
| 4 | start and step | packed as int16 | stated |

A packed number p stands for (p - offset) / scale.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.units import bare_unit
from siteloads.formats.limits import check_array_size, check_column_count
from siteloads.formats.runs.binary import Cursor, channel_rows
from siteloads.formats.runs.openfast_text import invalid_channels, module_outputs
from siteloads.formats.runs.recording import Decoded, Recording
from siteloads.formats.text import decode_labels

_WITH_TIME, _UNCOMPRESSED, _STATED_WIDTH = 1, 3, 4
SIGNATURES = tuple(bytes([kind, 0]) for kind in (1, 2, 3, 4))


def open_openfast_binary(path: Path) -> Recording:
    file = Cursor(path)
    kind = file.integer(2)
    if not 1 <= kind <= 4:
        raise InputError(
            f"{path} is no OpenFAST binary output: it begins with kind {kind}, not 1 to 4. Check "
            "that it is the right file, and that it was not copied as text."
        )
    width = file.integer(2) if kind == _STATED_WIDTH else 10
    count, length = file.integer(), file.integer()
    check_column_count(count, path)
    check_array_size((length, count + 1), path)
    if width < 1 or count < 1:
        raise InputError(f"{path} declares no channels or no names. Run the simulation again.")
    time_fields = file.array("<f8", 2).tolist()
    faults: dict[int, str] = {}
    if kind != _UNCOMPRESSED:
        offsets, factors, faults = _packing(file.array("<f4", 2 * count).tolist())
    file.array("u1", file.integer())  # the description

    value_type = "<f8" if kind == _UNCOMPRESSED else "<i2"
    data_bytes = length * (count * np.dtype(value_type).itemsize + 4 * (kind == _WITH_TIME))
    label_bytes = 2 * (count + 1)
    if kind == _UNCOMPRESSED:
        width = _true_width(file, data_bytes, label_bytes)
    notes = []
    if (surplus := file.remaining - label_bytes * width - data_bytes) > 0:
        notes.append(f"{surplus:,} bytes after the last declared sample were not read.")
    else:
        file.expect_remaining(label_bytes * width + data_bytes)
    names, units = _names_and_units(file.array(f"S{width}", label_bytes).tobytes(), width)
    packed_time = file.array("<i4", length) if kind == _WITH_TIME else None
    packed = file.array(value_type, length, count)

    def decode(channels: Sequence[int]) -> Decoded:
        chosen = list(channels)
        if kind == _UNCOMPRESSED:
            values = channel_rows(packed, chosen)
        else:
            values = _unpack(packed, chosen, offsets, factors)
        if packed_time is None:
            return time_fields[0] + time_fields[1] * np.arange(length, dtype=float), values
        return (packed_time - time_fields[1]) / time_fields[0], values

    return Recording(
        path=path,
        format=f"OpenFAST binary, kind {kind}",
        names=list(names),
        units=list(units),
        decode=decode,
        faults=invalid_channels(units) | faults,
        finite=kind != _UNCOMPRESSED,
        notes=notes,
        companions=lambda: module_outputs(path),
    )


def _packing(fields: list[float]) -> tuple[Floats, Floats, dict[int, str]]:
    """Each channel's offset and 1 / scale, and the faults, from the scales and then the offsets."""
    scales, offsets = fields[: len(fields) // 2], fields[len(fields) // 2 :]
    faults = {
        at: f"its scale factor is {scale:g} and its offset {offset:g}, so every sample is lost"
        for at, (scale, offset) in enumerate(zip(scales, offsets, strict=True))
        if not (scale and math.isfinite(scale + offset))
    }
    factors = [math.nan if at in faults else 1 / scale for at, scale in enumerate(scales)]
    return np.array(offsets), np.array(factors), faults


def _unpack(packed: np.ndarray, chosen: list[int], offsets: Floats, factors: Floats) -> Floats:
    """A campaign reads a few channels of many files. One whole file is not worth loading numba."""
    if len(chosen) < packed.shape[1] and packed.flags.aligned:
        from siteloads.formats.runs.unpacking import unpacked

        return unpacked(packed, np.array(chosen, np.int64), offsets, factors)
    values = channel_rows(packed, chosen)
    values -= offsets[chosen, None]
    values *= factors[chosen, None]
    return values


@lru_cache(maxsize=8)  # the runs of a campaign have the same labels
def _names_and_units(labels: bytes, width: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Of the channels. Time's come first in each half."""
    texts = decode_labels(np.frombuffer(labels, f"S{width}").tolist())
    half = len(texts) // 2
    return tuple(texts[1:half]), tuple(map(bare_unit, texts[half + 1 :]))


def _true_width(file: Cursor, data_bytes: int, label_count: int) -> int:
    """Kind 3 does not state the width of its names, and some versions write 20, not 10."""
    wide_unit = file.position + 20 * label_count // 2
    is_wide = file.remaining == data_bytes + 20 * label_count
    return 20 if is_wide or bytes(file.data[wide_unit : wide_unit + 4]) == b"(s) " else 10
