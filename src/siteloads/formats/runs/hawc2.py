"""HAWC2, BHawC and QBlade results: a .sel file that lists the channels, and a .dat file of values.

Binary values are int16, one whole channel after another, each times its scale factor.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from siteloads.core.errors import InputError
from siteloads.core.units import bare_unit, is_unit
from siteloads.formats.limits import check_array_size, check_column_count
from siteloads.formats.runs.binary import Cursor
from siteloads.formats.runs.number_rows import NumberRows, fortran_number, read_lines
from siteloads.formats.runs.recording import (
    Columns,
    Decoded,
    Recording,
    by_sample,
    header_error,
    scale_faults,
    sibling,
    size_error,
)
from siteloads.formats.text import read_text

_SIZES = re.compile(r"Scans\s+Channels.*\n\s*(\d{1,18})\s+(\d{1,18})\s+(\S+)[ \t]*(\w*)")
_CHANNEL = re.compile(r"\s*(\d{1,9})\s+\S")
Channel = tuple[str, str, str]
"""Name, unit and description."""


def open_hawc2(path: Path) -> Recording:
    """The run that `path` belongs to, whether that is the .sel or the .dat file."""
    listing_path, data_path = (sibling(path, path.stem + suffix) for suffix in (".sel", ".dat"))
    if listing_path is None or data_path is None:
        raise InputError(f"{path} is half of a pair. Put its .sel and .dat files in one folder.")
    text = read_text(listing_path)
    sizes = _SIZES.search(text)
    if sizes is None:
        raise header_error(listing_path, "it has no line of scans and channels")
    length, count = int(sizes[1]), int(sizes[2])
    check_column_count(count, listing_path)
    check_array_size((length, count), listing_path)
    listed, _, scale_text = text[sizes.end() :].partition("Scale factors:")
    lines = [line for line in listed.split("\n")[1:] if _CHANNEL.match(line)]
    if len(lines) != count or not count:
        raise header_error(listing_path, f"it lists {len(lines)} of {count} channels")

    is_bhawc = "bhawc" in text[: sizes.start()].lstrip().partition("\n")[0].lower()
    channels = [(_bhawc_channel if is_bhawc else _hawc2_channel)(line) for line in lines]
    scales = np.ones(count)
    place: Callable[[int], str] = by_sample
    is_binary = sizes[4].upper() == "BINARY"
    if is_binary:
        scales = _scales(scale_text, count, listing_path)
        read_columns = _binary_columns(data_path, scales, length)
    else:
        rows = NumberRows(data_path, read_lines(data_path), 0, count)
        read_columns, place = rows.columns, rows.place

    # Time is an output like any other, so it may stand anywhere or be left out.
    times = [c for c, (name, _, _) in enumerate(channels) if name.lower() in ("time", "t")]
    others = [column for column in range(count) if column not in times[:1]]
    duration = fortran_number(sizes[3].encode()) or np.nan

    def decode(wanted: Sequence[int]) -> Decoded:
        time, *values = read_columns([(times or [0])[0], *(others[channel] for channel in wanted)])
        if len(time) != length:
            raise size_error(data_path, length, len(time), "samples")
        return time if times else np.arange(1, length + 1) * duration / length, values

    return Recording(
        path=data_path,
        format="BHawC" if is_bhawc else f"HAWC2 {'binary' if is_binary else 'ASCII'}",
        names=[channels[column][0] for column in others],
        units=[bare_unit(channels[column][1]) for column in others],
        descriptions=[channels[column][2] for column in others],
        numbers=[column + 1 for column in others],
        decode=decode,
        faults=scale_faults(scales[others]),
        notes=[] if times else ["There is no time channel: time is from the stated duration."],
        place=place,
    )


def _hawc2_channel(line: str) -> Channel:
    """HAWC2 gives the name 30 columns and the unit 10, each followed by a space.

    QBlade fills that space too with a long name.
    """
    is_parted = not line[42:43].strip() or is_unit(line[43:54])
    if not line[6:12].strip() and is_parted and not line[53:54].strip():
        return line[12:43].strip(), line[43:54].strip(), line[54:].strip()
    # An editor or another program has moved the columns.
    name, *rest = re.split(r"\s{2,}|\t", line.split(maxsplit=1)[1].strip())
    at = next((at for at, field in enumerate(rest) if is_unit(field)), None)
    if at is None:
        return name, "", " ".join(rest)
    return " ".join([name, *rest[:at]]), rest[at], " ".join(rest[at + 1 :])


def _bhawc_channel(line: str) -> Channel:
    """A description, a label and a unit. Both texts hold spaces, but a wider gap parts them."""
    text = line.split(maxsplit=1)[1].strip()
    unit = re.search(r"\[[^\[\]]*\]$", text)
    text = text[: unit.start()].strip() if unit else text
    gaps = list(re.finditer(r" *\t\s*| {3,}", text)) or list(re.finditer(r" +", text))
    description, label = (text[: gaps[-1].start()], text[gaps[-1].end() :]) if gaps else ("", text)
    return label.replace(" ", ""), unit[0] if unit else "", description


def _scales(text: str, count: int, path: Path) -> np.ndarray:
    tokens = text.split()
    scales = [fortran_number(token.encode()) for token in tokens]
    if len(scales) != count or None in scales or not re.search(r"(?i)(\d\d|nan|\*|y)$", tokens[-1]):
        raise header_error(path, f"it does not hold {count} scale factors")
    if "E" in tokens[0].upper() and "E" not in tokens[-1].upper() and tokens[-1][-1].isdigit():
        raise header_error(path, "its last scale factor is cut short")
    return np.where(np.isfinite(np.array(scales)), np.array(scales), np.nan)


def _binary_columns(
    path: Path, scales: np.ndarray, length: int
) -> Callable[[Sequence[int]], Columns]:
    file = Cursor(path)
    file.expect_remaining(2 * len(scales) * length)
    packed = file.array("<i2", len(scales), length)
    return lambda columns: [packed[column] * scales[column] for column in columns]
