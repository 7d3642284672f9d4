"""The one pass over a campaign's runs: each is read or simulated once, and counted at once.

What the pass finds travels with the case, as text in the column `COUNTS`. So a later stage, even
in another process, only selects from it. Counts that do not fit its settings are made anew.
"""

import base64
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads import __version__
from siteloads.campaign.channels import Channel, FatigueSettings
from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.lines import channel_of
from siteloads.campaign.sources import Case, FileSource, Remarks, Run, Source
from siteloads.campaign.tower_axes import TOWER_FIXED
from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.load_table import del_at
from siteloads.core.quantities import FEATURES, STATISTICS
from siteloads.fatigue.corrections import racetrack
from siteloads.fatigue.cycles import Cycles, count_cycles
from siteloads.fatigue.directions import moment_at
from siteloads.fatigue.signals import Signals
from siteloads.fatigue.statistics import (
    Counting,
    duration_of,
    has_start_up,
    load_statistics,
    windows_of,
)
from siteloads.surrogates.cycles.runs import condense

COUNTS = "rainflow_counts"
LAYOUT = 1  # of `Counts`. It is part of their recipe, so those of another layout are never used.
_DECIDING = (*FEATURES, "state", "blade_pitch")  # the columns of a case that a source reads
FEWEST_TASKS, LARGEST_TASK = 128, 16
Progress = Callable[[float], None] | None


@dataclass
class Counts:
    """All that is kept of one run. Without a `duration` in s, it could not be read or simulated.

    `recipe` is the fingerprint of the settings, and `case` that of the features if they had a part.
    `loads` has a row for each window: its duration, `STATISTICS` of each of `signals`, and then
    the DELs that are named in `further`.
    `cycles` has those of each kept signal in each window. Arrays are packed as text.
    """

    recipe: str = ""
    case: str = ""
    cause: str = ""
    duration: float | None = None
    starts_up: bool = False
    remarks: Remarks = field(default_factory=Remarks)
    signals: list[str] = field(default_factory=list)
    further: list[str] = field(default_factory=list)
    loads: str = ""
    kept: list[str] = field(default_factory=list)
    cycles: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, text: str) -> Self:
        fields = json.loads(text)
        return cls(**fields | {"remarks": Remarks(**fields["remarks"])})

    def as_text(self) -> str:
        return json.dumps(vars(self), default=vars, separators=(",", ":"))

    def statistics(self) -> Floats:
        columns = 1 + len(STATISTICS) * len(self.signals) + len(self.further)
        return _unpacked(self.loads, "<f8").reshape(-1, columns)

    def cycles_of(self, signal: str) -> list[Cycles]:
        return [Cycles(*_unpacked(one, "<f4").reshape(3, -1)) for one in self.cycles[signal]]


@dataclass(frozen=True)
class Counter:
    """How a campaign's runs are counted. The cycles of the channels in `kept` are kept too."""

    method: ClassVar[str] = "counted by ASTM E1049, unbinned, with the residue as half cycles"
    source: Source
    fatigue: FatigueSettings = field(default_factory=FatigueSettings)
    kept: tuple[str, ...] = ()
    execution: ExecutionSettings = field(default_factory=ExecutionSettings)

    @cached_property
    def channels(self) -> dict[str, Channel]:
        """The source's, and those between the axes of its tower sections."""
        return self.fatigue.counted(self.source.channels)

    @cached_property
    def _counting(self) -> dict[str, Counting]:
        return {name: channel.counting for name, channel in self.channels.items()}

    def recipe(self, runs: pd.DataFrame) -> str:
        """The fingerprint of all that decides the counts, but for a run's own file and features."""
        turns = "wind_heading" in runs
        return fingerprint(__version__, LAYOUT, self.source.fingerprint, self.fatigue, turns)

    def count(
        self, runs: pd.DataFrame, earlier: pd.DataFrame | None = None, progress: Progress = None
    ) -> tuple[pd.DataFrame, int]:
        """The runs with their `COUNTS`, and how many had to be read or simulated for that.

        Those that they have are used again, or those of the same `signature` among `earlier` runs.
        """
        recipe, stored = self.recipe(runs), runs.get(COUNTS, pd.Series("", runs.index))
        if earlier is not None and {COUNTS, "signature"} <= set(earlier):
            known = earlier.drop_duplicates("signature").set_index("signature")[COUNTS]
            stored = known.reindex(runs["signature"], fill_value="")
        given = runs.filter([*_DECIDING, "file", "wind_seed", "wave_seed"])
        # Tuples and Arrow's strings, since dictionaries and Python's would double the memory.
        columns, cases = list(given), list(given.itertuples(index=False, name=None))
        fits = map(partial(self._fits, recipe, columns), stored, cases)
        new = np.flatnonzero(~np.fromiter(fits, bool, len(cases)))
        counts = stored.astype("str").reset_index(drop=True)
        if len(new):
            found = self._count_all(recipe, columns, [cases[at] for at in new], progress)
            batches = iter(lambda: list(islice(found, 1024)), [])
            made = pd.concat(pd.Series(batch, dtype="str") for batch in batches).set_axis(new)
            counts = pd.concat([counts.drop(new), made]).sort_index()
        return runs.assign(**{COUNTS: counts.array}), len(new)

    def _count_all(
        self, recipe: str, columns: list[Any], cases: list[tuple[Any, ...]], progress: Progress
    ) -> Iterator[str]:
        """A file takes little longer than handing it to a thread, so many go several at a time."""
        quick = isinstance(self.source, FileSource) and not self.execution.cluster
        size = min(1 + len(cases) // FEWEST_TASKS, LARGEST_TASK) if quick else 1
        tasks = [cases[at : at + size] for at in range(0, len(cases), size)]
        count = partial(self._count_some, recipe, columns)
        return chain.from_iterable(map_in_order(count, tasks, self.execution, progress))

    def _count_some(
        self, recipe: str, columns: list[Any], cases: list[tuple[Any, ...]]
    ) -> list[str]:
        return [self.count_one(recipe, columns, values) for values in cases]

    def _fits(self, recipe: str, columns: list[Any], text: str, values: tuple[Any, ...]) -> bool:
        found = json.loads(text or "{}")
        return (
            found.get("recipe") == recipe
            and set(self.kept) <= set(found["kept"])
            and found["case"] in ("", _digest(dict(zip(columns, values, strict=True))))
        )

    def count_one(self, recipe: str, columns: list[Any], values: tuple[Any, ...]) -> str:
        """The `Counts` of the case with these values, as text."""
        case, counts = dict(zip(columns, values, strict=True)), Counts(kept=list(self.kept))
        try:
            run = self.source.signals(case)
            # A run that cannot be read gets no recipe, so that it is tried again.
            counts.recipe, counts.case = recipe, _digest(case) if run.follows_case else ""
            counts.duration, counts.remarks = duration_of(run), run.remarks
            counts.starts_up = has_start_up(run)
            signals = _with_made_moments(run, self.source.channels, self.fatigue)
            windows = windows_of(signals, self.fatigue.window) if self.fatigue.window else [signals]
            counting = {key: self._counting[channel_of(key)] for key in signals.values}
            rows = [[duration_of(x), *load_statistics(x, counting).values()] for x in windows]
            counts.signals, counts.loads = list(counting), packed(rows, "<f8")
            counts.further = [del_at(key, m) for key, one in counting.items() for m in one.also_m]
            for key in (key for key in counting if channel_of(key) in self.kept):
                counts.cycles[key] = [_cycles(x.values[key], counting[key]) for x in windows]
        except (InputError, OSError) as error:
            counts.cause = str(error)
        return counts.as_text()


def counts_in(runs: pd.DataFrame) -> Iterator[Counts]:
    """One at a time, so that memory stays flat."""
    return map(Counts.of, runs[COUNTS])


def _digest(case: Case) -> str:
    return fingerprint([str(case.get(name)) for name in _DECIDING])


def _with_made_moments(
    signals: Run, channels: Mapping[str, Channel], settings: FatigueSettings
) -> Signals:
    """With those between two heights, and then those between the axes of a section."""
    values, units = dict(signals.values), dict(signals.units)
    for name, own in channels.items():
        if own.between.keys() & signals.remarks.turned and own.between.keys() - TOWER_FIXED:
            raise InputError(
                f"{name} lies between a moment that is turned to the nacelle's axes and one that "
                "is not. Give both standard names, or both names of your own."
            )
        if own.between:
            values[name] = np.add(*(weight * values[end] for end, weight in own.blend.items()))
            units[name] = own.unit
    for name, (section, angle) in settings.between_axes().items():
        values[name] = moment_at(values[section.fore_aft], values[section.side_side], angle)
        units[name] = units[section.fore_aft]
    return Signals(signals.time, values, units)


def _cycles(signal: Floats, channel: Counting) -> str:
    """After any racetrack filter, and before Goodman's correction."""
    filtered = racetrack(signal, channel.racetrack) if channel.racetrack else signal
    cycles = condense(count_cycles(filtered))
    return packed([cycles.range, cycles.mean, cycles.count], "<f4")


def packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.asarray(values, kind).tobytes()).decode()


def _unpacked(text: str, kind: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), kind).astype(float)
