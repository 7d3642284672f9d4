"""FLEX results (.int, .res), with the names and units of a sensor file beside them.

After 76 bytes of date and title come the number of sensors, their numbers, a record mark, the
layout, the first time, the step and a scale factor for each sensor. The values are int16.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from siteloads.core.errors import InputError, listing
from siteloads.core.units import bare_unit
from siteloads.formats.limits import check_column_count
from siteloads.formats.runs.binary import Cursor, channel_rows
from siteloads.formats.runs.number_rows import fortran_number
from siteloads.formats.runs.recording import Decoded, Recording, scale_faults, sibling, size_error
from siteloads.formats.text import read_text

_BY_SAMPLE, _BY_SENSOR = (0, 2), 3


class Sensor(NamedTuple):
    name: str
    unit: str = ""
    description: str = ""
    is_calibrated: bool = False


def open_flex(path: Path) -> Recording:
    file = Cursor(path)
    file.array("u1", 76)
    count = file.integer()
    check_column_count(count, path)
    numbers = file.array("<i4", count).tolist()
    file.integer()
    layout = file.integer()
    if not count or layout not in (*_BY_SAMPLE, _BY_SENSOR):
        raise InputError(
            f"{path} declares {count} sensors in the FLEX layout {layout}, and only the layouts 0, "
            "2 and 3 can be read. Check that it is a FLEX result, or export it as text."
        )
    # The shortest decimal of a float32 is what the user typed: 0.02, not 0.0199999996.
    start, step = (float(str(value)) for value in file.array("<f4", 2))
    scales = file.floats("<f4", count)
    length, rest = divmod(file.remaining, 2 * count)
    if rest:
        raise size_error(path, len(file.data) + 2 * count - rest, len(file.data))
    is_by_sensor = layout == _BY_SENSOR
    packed = (
        file.array("<i2", count, length).T if is_by_sensor else file.array("<i2", length, count)
    )
    notes: list[str] = []
    sensors = _sensors(path, numbers, notes)

    def decode(channels: Sequence[int]) -> Decoded:
        values = channel_rows(packed, list(channels))
        values *= scales[list(channels), None]
        return start + step * np.arange(length), values

    return Recording(
        path=path,
        format="FLEX",
        names=[sensor.name for sensor in sensors],
        units=[sensor.unit for sensor in sensors],
        descriptions=[sensor.description for sensor in sensors],
        numbers=numbers if len(set(numbers)) == count else list(range(1, count + 1)),
        decode=decode,
        faults=scale_faults(scales),
        notes=notes,
    )


def _sensors(path: Path, numbers: list[int], notes: list[str]) -> list[Sensor]:
    listing_path = sibling(path, f"{path.stem}.sensor", f"sensor_{path.stem}", "sensor")
    if listing_path is None:
        notes.append("There is no file 'sensor' beside it, so channels have no names or units.")
        return [Sensor(f"sensor_{number}") for number in numbers]
    listed = {}
    for line in read_text(listing_path).split("\n"):
        # The number, gain, offset, correction and voltage, then the unit, name and description.
        fields = line.split(maxsplit=7)
        values = [fortran_number(field.encode()) for field in fields[:5]]
        if len(fields) >= 7 and None not in values:
            description = " ".join(fields[7:]).strip()
            listed[values[0]] = Sensor(
                fields[6], bare_unit(fields[5]), description, values[1:3] != [1, 0]
            )
    if absent := [number for number in numbers if number not in listed]:
        raise InputError(
            f"{listing_path} does not list sensor {listing(absent)} of {path.name}. Put the sensor "
            "file of that run beside it."
        )
    sensors = [listed[number] for number in numbers]
    if calibrated := [sensor.name for sensor in sensors if sensor.is_calibrated]:
        notes.append(
            f"The sensor file's gain and offset were not applied to {listing(calibrated)}."
        )
    return sensors
