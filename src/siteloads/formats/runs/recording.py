"""A run file whose header is read, and whose channels are decoded only when asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.formats.tables.names import number_repeats

Columns = Sequence[Floats] | Floats
Decoded = tuple[Floats, Columns]
"""Time in s, and one array of the same length for each channel that was asked for."""
INVALID_UNIT = "INVALID"
"""What OpenFAST writes for the unit of an output that it could not compute."""


def by_sample(sample: int) -> str:
    return f"sample {sample + 1}"


@dataclass(frozen=True)
class Recording:
    """Channels on one time axis. Lists run over the channels, without time, in file order."""

    path: Path
    format: str
    names: list[str]
    units: list[str]
    decode: Callable[[Sequence[int]], Decoded]
    descriptions: list[str] | None = None
    numbers: list[int] | None = None
    """Each channel's number in the file, where time is not number 1 with the rest following."""
    faults: dict[int, str] = field(default_factory=dict)
    """Why a channel has no usable value at all."""
    finite: bool = False
    """Whether the format leaves no way for a value of another channel to be missing."""
    place: Callable[[int], str] = by_sample
    """Where a sample stands in the file, for messages."""
    notes: list[str] = field(default_factory=list)
    companions: Callable[[], list["Recording"]] = list
    """Opens the other files that the simulator wrote for the same run."""

    @cached_property
    def channel_numbers(self) -> Sequence[int]:
        return self.numbers or range(2, len(self.names) + 2)

    @cached_property
    def labels(self) -> list[str]:
        """Unique names. Repeats get '#' and their channel number."""
        names = [name or "unnamed" for name in self.names]
        return number_repeats(["time", *names], [0, *self.channel_numbers])[1:]

    def read(self, channels: Sequence[int]) -> Decoded:
        """Decode these channels, and check that time is known and never runs backwards."""
        with np.errstate(all="ignore"):  # damaged scales give NaN or infinity, which is reported
            time, values = self.decode(channels)
        if not time.size:
            raise InputError(f"{self.path} holds no samples. Run the simulation again.")
        # A NaN fails the comparison, and in a time that never falls an infinity is at an end.
        if (time[1:] >= time[:-1]).all() and math.isfinite(time[0]) and math.isfinite(time[-1]):
            return time, values
        if not np.isfinite(time).all():
            place = self.place(int(np.argmin(np.isfinite(time))))
            raise InputError(
                f"{self.path}, {place}: the time is missing. Correct it, or write the file again."
            )
        sample = int(np.argmax(time[1:] < time[:-1])) + 1
        raise InputError(
            f"{self.path}, {self.place(sample)}: time runs back from {time[sample - 1]:g} s to "
            f"{time[sample]:g} s. Keep one run to a file, in order of time."
        )


def with_companions(parts: list[tuple[Recording, list[str]]]) -> Recording:
    """Of a run's channels on several time axes the most, with the others as their companions.

    Each part comes with what a note should call its contents.
    """
    (main, _), *others = sorted(parts, key=lambda part: -len(part[0].names))
    if apart := [name for _, names in others for name in names]:
        main.notes.append(f"These have other time stamps, and are read by name: {listing(apart)}.")
    return replace(main, companions=lambda: [other for other, _ in others])


def scale_faults(scales: Floats) -> dict[int, str]:
    """The fault of each packed channel whose scale factor is lost."""
    lost = np.flatnonzero(~np.isfinite(scales)).tolist()
    return dict.fromkeys(lost, "its scale factor is no number")


def header_error(path: Path, cause: str) -> InputError:
    """The error for a file that should describe a run's channels, and does not."""
    return InputError(f"{path} is no complete header: {cause}. Run the simulation again.")


def size_error(path: Path, expected: int, found: int, unit: str = "bytes") -> InputError:
    """The error for a file that holds less, or more, than its header declares."""
    cause = "was cut short" if found < expected else "does not match its header"
    return InputError(
        f"{path} {cause}: expected {expected:,} {unit}, found {found:,}. Copy it again, or run "
        "the simulation again."
    )


def sibling(path: Path, *names: str) -> Path | None:
    """The first of these files that lies beside `path`, in any letter case, as on Windows."""
    for name in names:
        if (path.parent / name).is_file():
            return path.parent / name
    folded = {other.name.casefold(): other for other in path.parent.iterdir()}
    found = (folded.get(name.casefold()) for name in names)
    return next((other for other in found if other is not None and other.is_file()), None)
