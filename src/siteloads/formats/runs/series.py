"""Plain series in a CSV, text, Excel or Parquet table: a column of time, and channels."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.units import conversion_factor, split_heading, split_unit
from siteloads.formats.runs.recording import Decoded, Recording
from siteloads.formats.runs.restarts import resumed
from siteloads.formats.tables import TableOptions, open_table
from siteloads.formats.tables.names import loose_key, without_number

_TIME_NAMES = (
    *("time", "times", "timesec", "timeseconds", "simulationtime", "elapsedtime", "elapsed"),
    *("timefromstartofoutput", "zeit", "tid", "t", "ts", "seconds", "timestamp", "datetime"),
)


def find_time(labels: list[str], stated: str | None, path: Path, dated: Sequence[str] = ()) -> str:
    """The label that the user named as time, or that is most plainly called so, or has dates."""
    keys = [_key(label) for label in labels]
    if stated is not None and stated in labels:
        return stated
    for name in _TIME_NAMES if stated is None else (_key(stated),):
        # A lone "T" further right is more likely a tension or a temperature.
        if name in (keys[:1] if stated is None and name in ("t", "ts") else keys):
            return labels[keys.index(name)]
    if stated is not None:
        raise InputError(f"{path} has no `time` column {stated!r}. {suggestion(stated, labels)}")
    if not dated:
        raise InputError(
            f"{path} has no column of time among {listing(map(repr, labels))}. Call it 'time', or "
            "name it with the option `time`."
        )
    return dated[0]


def _key(label: str) -> str:
    return loose_key(split_heading(without_number(label), "s")[0])


def seconds_per(unit: str, path: Path, notes: list[str]) -> float:
    """The factor from the time axis's unit to s."""
    if unit in ("", "-"):
        notes.append("Time has no unit, and was taken to be in s.")
        return 1.0
    try:
        return conversion_factor(unit, "s")
    except InputError:
        raise InputError(
            f"{path}: time has the unit {unit!r}. Use s, ms, min or h, or name the right `time`."
        ) from None


def open_series(path: Path, time: str | None, options: dict[str, Any]) -> Recording:
    table = open_table(path, TableOptions.parse(options, f"the options for {path}"))
    notes = table.findings.notes
    labels = list(table.rows)
    dated = [label for label in labels if table.rows[label].dtype.kind in "mM"]
    time_label = find_time(labels, time, path, dated)

    seconds: Floats
    if time_label in dated:
        stamps = table.rows[time_label]
        elapsed = stamps if stamps.dtype.kind == "m" else stamps - stamps.iloc[0]
        seconds = elapsed.dt.total_seconds().to_numpy(dtype=np.float64)
    else:
        factor = seconds_per(table.unit(time_label, "s"), path, notes)
        seconds = table.numbers(time_label) * factor

    others = [label for label in labels if label != time_label]
    channels = [
        label
        for label in others
        if table.rows[label].dtype.kind in "fiub" or label in table.not_numbers
    ]
    if left_out := [label for label in others if label not in channels]:
        notes.append(f"Columns without numbers were left out: {listing(map(repr, left_out))}.")

    def decode(wanted: Sequence[int]) -> Decoded:
        return seconds, [np.array(table.numbers(channels[at])) for at in wanted]

    recording = Recording(
        path=path,
        format="table",
        names=[split_unit(without_number(label))[0] for label in channels],
        units=[table.unit(label) for label in channels],
        numbers=[labels.index(label) + 1 for label in channels],
        decode=decode,
        place=lambda sample: f"data row {sample + 1}",
        notes=notes,
    )
    return resumed(recording) if path.suffix.lower() == ".out" else recording
