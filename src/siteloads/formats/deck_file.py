"""One input file of OpenFAST or TurbSim, whose lines read `value  Key  - description`.

Only the values that are set change. Every other byte stays, so a file of any version survives.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from siteloads.core.errors import InputError, suggestion
from siteloads.formats.limits import read_bytes

_QUOTED = r""""[^"\n]*"|'[^'\n]*'"""
_ENTRY = re.compile(
    rf"""^[ \t]*(?![#!%=]|--)
    (?P<value>(?:{_QUOTED}|[^\s,"']+)(?:[ \t,]+(?:{_QUOTED}|[-+.]*\d[^\s,]*))*)
    [ \t,]+(?P<key>[A-Za-z]\w*(?:\(\d+\))?)(?![^\s:!-])""",
    re.MULTILINE | re.VERBOSE,
)
_OUTPUTS = re.compile(
    r"^(?:[ \t]*OutList\b|[-=].*OUTPUT CHANNELS).*\n(?P<listed>(?:.*\n)*?)(?=[ \t]*\"?END)",
    re.MULTILINE | re.IGNORECASE,
)
_TITLE_LINES = 2


@dataclass(frozen=True)
class DeckFile:
    """Keys match in any case. A key without its index, as `BlPitch`, stands for all indices."""

    path: Path
    text: str

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(path, read_bytes(path).decode("utf-8", errors="surrogateescape"))

    def __contains__(self, key: str) -> bool:
        return _plain(key) in self._entries

    def value(self, key: str) -> str:
        """The key's first value, without its quotes."""
        first = re.match(rf"{_QUOTED}|[^\s,]+", self._find(key)[0].value)
        assert first is not None
        return first[0].strip("\"'")

    def number(self, key: str) -> float:
        text = self.value(key)
        try:
            return float(text.upper().replace("D", "E"))
        except ValueError:
            raise InputError(f"{self.path}: {key} is {text!r}. Give it a number.") from None

    def spelled_out(self, key: str) -> list[str]:
        """The keys that `key` stands for, as the file spells them."""
        return [entry.key for entry in self._find(key)]

    def with_values(self, values: Mapping[str, str]) -> Self:
        spans = {entry.span: value for key, value in values.items() for entry in self._find(key)}
        text = self.text
        for (start, stop), value in sorted(spans.items(), reverse=True):
            text = text[:start] + value.ljust(stop - start) + text[stop:]
        return type(self)(self.path, text)

    def with_outputs(self, channels: Sequence[str]) -> Self:
        """With those of `channels` that it lacks at the end of its list of outputs, if any."""
        found = _OUTPUTS.search(self.text)
        if found is None:
            return self
        names = re.findall(rf"^[ \t]*({_QUOTED}|\S+)", found["listed"], re.MULTILINE)
        listed = re.split(r"""[\s,;"']+""", " ".join(names).casefold())
        end = "\r\n" if found[0].endswith("\r\n") else "\n"
        added = "".join(f'"{name}"{end}' for name in channels if name.casefold() not in listed)
        return type(self)(self.path, self.text[: found.end()] + added + self.text[found.end() :])

    def as_bytes(self) -> bytes:
        return self.text.encode("utf-8", errors="surrogateescape")

    def _find(self, key: str) -> list["_Entry"]:
        found = self._entries.get(_plain(key))
        if not found:
            known = [entry.key for entries in self._entries.values() for entry in entries]
            raise InputError(
                f"{self.path} has no line for {key}. {suggestion(key, dict.fromkeys(known))}"
            )
        if len({entry.key.casefold() for entry in found}) < len(found):
            raise InputError(f"{self.path} has {key} on more than one line. Rename the others.")
        return found

    @cached_property
    def _entries(self) -> dict[str, list["_Entry"]]:
        start = sum(len(line) + 1 for line in self.text.split("\n")[:_TITLE_LINES])
        entries = defaultdict(list)
        for match in _ENTRY.finditer(self.text, start):
            entry = _Entry(match["key"], match["value"], match.span("value"))
            for name in {_plain(entry.key), _plain(entry.key.partition("(")[0])}:
                entries[name].append(entry)
        return dict(entries)


@dataclass(frozen=True)
class _Entry:
    key: str
    value: str
    span: tuple[int, int]


def _plain(key: str) -> str:
    return key.replace("(", "").replace(")", "").casefold()
