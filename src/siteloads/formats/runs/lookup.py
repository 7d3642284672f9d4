"""Find a channel by the names that a user or a preset gives for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.units import split_heading, split_unit
from siteloads.formats.runs.recording import INVALID_UNIT, Recording


def _squeezed(text: str) -> str:
    return "".join(text.replace("~", " ").split()).casefold()  # QBlade writes '~' for a space


class ChannelFinder:
    """Looks in a run's main file, and opens its other files only for a name that is not there."""

    def __init__(self, main: Recording) -> None:
        self.main = main

    @cached_property
    def _companions(self) -> list[Recording]:
        return self.main.companions()

    def recordings(self) -> Iterator[Recording]:
        yield self.main
        yield from self._companions

    def holds(self, candidates: Sequence[str]) -> bool:
        """Whether any of the run's files has a usable channel of one of these names."""
        return any(
            recording.units[position].upper() != INVALID_UNIT
            for recording in self.recordings()
            for name in candidates
            for position in _fitting(recording, name)
        )

    def find(self, key: str, candidates: Sequence[str]) -> tuple[Recording, int]:
        """The file and the position of the first candidate that exists."""
        invalid = []
        for recording in self.recordings():
            for name in candidates:
                fitting = _fitting(recording, name)
                if len(fitting) > 1:
                    raise _ambiguous(recording, name, fitting)
                if fitting and recording.units[fitting[0]].upper() != INVALID_UNIT:
                    return recording, fitting[0]
                invalid += [(recording, position) for position in fitting]
        if invalid:
            return invalid[0]
        labels = [label for recording in self.recordings() for label in recording.labels]
        hints = [suggestion(name, labels) for name in candidates or [key]]
        hint = next((hint for hint in hints if hint.startswith("Did")), hints[0])
        purpose = "" if list(candidates) == [key] else f" for {key}"
        wanted = " or ".join(map(repr, candidates))
        raise InputError(f"{self.main.path} has no channel {wanted}{purpose}. {hint}")


def _fitting(recording: Recording, name: str) -> list[int]:
    """The channels that fit `name` in the strictest way in which any does."""
    if name in recording.labels:
        return [recording.labels.index(name)]
    if name in recording.names:
        return [at for at, own in enumerate(recording.names) if own == name]
    columns = (recording.labels, recording.names, recording.units, recording.channel_numbers)
    return _alike(name, *map(tuple, columns), tuple(recording.descriptions or ()))


@lru_cache(maxsize=256)  # the runs of a campaign have the same channels
def _alike(name: str, *columns: tuple[Any, ...]) -> list[int]:
    labels, names, units, numbers, descriptions = columns
    key = _squeezed(name)
    tests: list[Callable[[int], bool]] = [
        lambda at: key in (_squeezed(labels[at]), _squeezed(names[at])),
        lambda at: key == f"#{numbers[at]}",
        lambda at: split_unit(name) == (names[at], units[at]),
        lambda at: bool(key and descriptions) and _begins(descriptions[at], key),
        lambda at: _is_loosely(names[at], key),
    ]
    return next(filter(None, (list(filter(test, range(len(names)))) for test in tests)), [])


def _is_loosely(name: str, key: str) -> bool:
    """Whether `key` is the name but for its breaks or its unit, or the end of SIMA's path.

    QBlade shortens a long name to 'its start...its end' in HAWC2's format.
    """
    name, bare = _squeezed(name), _squeezed(split_heading(name)[0])
    name, bare, key = (text.replace("_", "") for text in (name, bare, key.replace("\\", "/")))
    start, cut, end = name.partition("...")
    if cut and start and len(key) > len(start + end):
        return key.startswith(start) and key.endswith(end)
    return key in (name, bare) or name.endswith(f"/{key}")


def _begins(description: str, key: str) -> bool:
    """Whether `key` is the first three or more words of a description, or all of it."""
    words = description.casefold().replace(":", ": ").split()
    if not "".join(words).startswith(key):
        return False
    return any("".join(words[:end]) == key for end in range(min(3, len(words)), len(words) + 1))


def _ambiguous(recording: Recording, name: str, fitting: list[int]) -> InputError:
    described = recording.descriptions
    choices = [
        repr(recording.labels[at])
        + (f" ({' '.join(described[at].split())})" if described and described[at] else "")
        for at in fitting
    ]
    return InputError(
        f"{recording.path} has {len(fitting)} channels that fit {name!r}. Name one of these: "
        f"{listing(choices, most=30)}."
    )
