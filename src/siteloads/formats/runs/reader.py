"""Read a whole run for a person, or a few of its channels for a campaign."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.fatigue.signals import Signals
from siteloads.formats.runs.alignment import common_time, resampled
from siteloads.formats.runs.lookup import ChannelFinder
from siteloads.formats.runs.recording import Columns, Recording
from siteloads.formats.runs.registry import open_run

if TYPE_CHECKING:
    import xarray as xr


def read_run(
    path: str | Path,
    channels: Sequence[str] | None = None,
    *,
    time: str | None = None,
    **options: Any,
) -> xr.Dataset:
    """Read the time series of a simulator's output file, or of a plain table.

    Args:
        path: The file.
        channels: Those to read; by default all. A channel is found by its name in any letter case,
            by `#` and its number in the file, or by the first three or more words of its
            description.
        time: The name of the column of time, for a plain table.
        **options: Those of `read_table`, for a plain table.

    Returns:
        A variable for each channel on the coordinate `time` in s, in the file's order and unit,
        which is in its `attrs["units"]`. Channels of one name are all kept, as `name#number`.
        Missing values are NaN, and the variable then has an `attrs["fault"]`. The dataset's
        `attrs["notes"]` list the faults and all that was assumed.

    Examples:
        >>> run = siteloads.read_run("runs/operating_00000.outb")
        >>> moment = run["TwrBsMyt"].sel(time=slice(100, 700))
        >>> load = siteloads.damage_equivalent_load(moment, m=4, n_eq=600)
        >>> moment.attrs["units"]
        'kN-m'
    """
    from siteloads.formats.runs.dataset import as_dataset

    recording = open_run(Path(path), time, options)
    positions = list(range(len(recording.names)))
    if channels is not None:
        finder = ChannelFinder(recording)
        found = [finder.find(name, [name]) for name in _as_names(channels)]
        recording, positions = found[0][0] if found else recording, [at for _, at in found]
        if apart := [other.labels[at] for other, at in found if other is not recording]:
            raise InputError(
                f"{path}: {listing(map(repr, apart))} and {recording.labels[positions[0]]!r} are "
                "not on one time axis. Read them one after the other."
            )
    seconds, columns = recording.read(positions)
    notes = list(recording.notes)
    if repeated := np.count_nonzero(seconds[1:] == seconds[:-1]):
        notes.append(f"{repeated} time stamps repeat the one before. Every sample was kept.")

    labels = [recording.labels[position] for position in positions]
    attributes = [{"units": recording.units[position]} for position in positions]
    if recording.descriptions:
        for position, own in zip(positions, attributes, strict=True):
            if recording.descriptions[position]:
                own["description"] = recording.descriptions[position]
    for at, fault in _faults(recording, positions, seconds, columns).items():
        attributes[at]["fault"] = fault
        notes.append(f"Channel {labels[at]!r}: {fault}.")
    return as_dataset(
        seconds,
        zip(labels, columns, attributes, strict=True),
        {"source": str(path), "format": recording.format, "notes": notes},
    )


def signals_in(
    finder: ChannelFinder, channels: Mapping[str, Sequence[str]], spare: Collection[str] = ()
) -> Signals:
    """Read only some channels of a run, in the file's units. Each must have all its values.

    `channels` maps the caller's names to names in the file, of which the first that exists is
    used. A name that the file lacks is looked for in the run's other files, such as MoorDyn's. If
    those have other time stamps, all channels are interpolated to the stamps of all the files.
    A channel in `spare` that has a fault is left out.
    """
    main = finder.main
    found = {key: finder.find(key, _as_names(names)) for key, names in channels.items()}
    recordings = {id(main): main} | {id(other): other for other, _ in found.values()}

    read: dict[str, tuple[Floats, Floats]] = {}
    axis = None
    for recording in recordings.values():
        wanted = {key: position for key, (own, position) in found.items() if own is recording}
        positions = list(wanted.values())
        seconds, columns = recording.read(positions)
        axis = seconds if axis is None else common_time(axis, seconds, recording.path)
        for at, fault in _faults(recording, positions, seconds, columns).items():
            if (key := list(wanted)[at]) in spare:
                del found[key]
                continue
            raise InputError(
                f"{recording.path}, channel {recording.labels[positions[at]]!r}: {fault}. Run the "
                "simulation again, or leave this channel out."
            )
        read |= {key: (seconds, values) for key, values in zip(wanted, columns, strict=True)}
    assert axis is not None
    return Signals(
        time=axis,
        values={
            key: read[key][1] if read[key][0] is axis else resampled(*read[key][::-1], axis)
            for key in found
        },
        units={key: recording.units[position] for key, (recording, position) in found.items()},
        notes=tuple(note for recording in recordings.values() for note in recording.notes),
    )


def _as_names(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _faults(
    recording: Recording, positions: list[int], time: Floats, columns: Columns
) -> dict[int, str]:
    """What is wrong with each channel that has a fault, by its place in `positions`."""
    if recording.finite or (isinstance(columns, np.ndarray) and np.isfinite(columns).all()):
        complete = [True] * len(columns)
    else:
        complete = [bool(np.isfinite(values).all()) for values in columns]
    faults = {}
    for at, position in enumerate(positions):
        if position in recording.faults:
            faults[at] = recording.faults[position]
        elif not complete[at]:
            missing = np.flatnonzero(~np.isfinite(columns[at]))
            faults[at] = (
                f"missing or infinite in {len(missing)} of {len(time)} samples, first in "
                f"{recording.place(int(missing[0]))} (at {time[missing[0]]:g} s)"
            )
    return faults
