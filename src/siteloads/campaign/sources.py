"""The signals of a case, from its file or from the built-in simulator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from siteloads.campaign import tower_axes
from siteloads.campaign.agreement import WITNESSES, compare
from siteloads.campaign.channels import Channel, in_the_runs
from siteloads.campaign.lines import channel_of, line_name
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, suggestion
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import FEATURES
from siteloads.core.units import conversion_factor
from siteloads.fatigue.signals import Signals
from siteloads.fatigue.statistics import between, require_no_hole
from siteloads.formats.runs.lookup import ChannelFinder
from siteloads.formats.runs.presets import LINE_ENDS, lines_among, names_of
from siteloads.formats.runs.reader import signals_in
from siteloads.formats.runs.recording import INVALID_UNIT, Recording
from siteloads.formats.runs.registry import open_run
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.description import Turbine

if TYPE_CHECKING:
    from siteloads.simulator.model import Simulator

Case = Mapping[Any, Any]
_OTHER = "\0"  # begins the key of a signal that is read for another's sake; no channel's name does


@dataclass
class Remarks:
    """What a source saw in one run. `cautions` are fixed texts, so that they can be counted.

    `notes` are what the reader assumed, and `turned` the channels now in the nacelle's axes.
    `contradiction` and `unchecked` are from the comparison of the run with its case.
    """

    cautions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    turned: list[str] = field(default_factory=list)
    contradiction: str = ""
    unchecked: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Run(Signals):
    """A case's channels in their units, with every line of a tension that has no number.

    Unless it `follows_case`, no feature of the case has had a part in it or in its `remarks`.
    """

    remarks: Remarks
    follows_case: bool = True


@dataclass(frozen=True)
class FileSource:
    """Reads the file in a case's column `file`, and discards its start-up.

    A file may lack the channels that are `optional`.
    """

    channels: Mapping[str, Channel]
    settings: CampaignSettings
    optional: frozenset[str] = frozenset()

    @property
    def fingerprint(self) -> str:
        """Of everything but the file and the case that decides what its signals are."""
        reading = self.settings.model_dump(include={"simulator", "discard_before", "read_outputs"})
        return fingerprint(self.channels, reading, bool(self.settings.outputs))

    @cached_property
    def _options(self) -> dict[str, Any]:
        return self.settings.read_outputs.model_dump(exclude_defaults=True)

    def signals(self, case: Case) -> Run:
        """The file is decoded once, for the channels and for all that is read beside them."""
        options = dict(self._options)
        finder = ChannelFinder(open_run(Path(case["file"]), options.pop("time", None), options))
        wanted, remarks = self.wanted(finder), Remarks()
        moments = self._to_turn(finder, wanted, remarks) if "wind_heading" in case else {}
        # The runner has compared its own runs with their cases.
        useful = WITNESSES if self.settings.outputs else {}
        seen = held(finder.main, useful | ({"yaw": tower_axes.NACELLE_YAW} if moments else {}))
        others = {_OTHER + key: names for key, names in (moments | seen).items()}
        read = signals_in(finder, wanted | others, spare=[_OTHER + key for key in seen])
        keys = {key.removeprefix(_OTHER): key for key in others if key in read.values}
        beside = Signals(
            read.time,
            {name: read.values[key] for name, key in keys.items()},
            {name: read.units[key] for name, key in keys.items()},
        )
        start = self.settings.discard_before or float(read.time[0])
        try:
            values = {key: _in_unit(read, key, self.channels[channel_of(key)]) for key in wanted}
            values |= self._turned(beside, case, remarks) if moments else {}
            units = {key: self.channels[channel_of(key)].unit for key in values}
            kept = between(Signals(read.time, values, units), start)
            require_no_hole(kept)
        except InputError as error:
            raise InputError(f"{case['file']}: {error}") from None
        remarks.notes = list(dict.fromkeys(read.notes))
        if self.settings.outputs:
            remarks.contradiction, remarks.unchecked = compare(case, beside, start)
        return Run(kept.time, kept.values, kept.units, remarks=remarks, follows_case=bool(others))

    def wanted(self, finder: ChannelFinder) -> dict[str, Sequence[str]]:
        """The signals to read from a run, each with the names that it may have there."""
        simulator, wanted = self.settings.simulator, dict[str, Sequence[str]]()
        for name, channel in in_the_runs(self.channels).items():
            names = channel.sources or names_of(name, simulator)
            if name in LINE_ENDS and not channel.sources:
                # MoorDyn's own file repeats the main file's lines, so it is opened only for none.
                files = (lines_among(_valid(one), name, simulator) for one in finder.recordings())
                if lines := next(filter(None, files), None):
                    wanted |= {
                        line_name(name, n): names_of(f"{name}_{n}", simulator) for n in lines
                    }
                    continue
            if name not in self.optional or finder.holds(names):
                wanted[name] = names
        return wanted

    def _to_turn(
        self, finder: ChannelFinder, wanted: dict[str, Sequence[str]], remarks: Remarks
    ) -> dict[str, Sequence[str]]:
        """The moments that the tower's channels are formed from. It amends `wanted`."""
        moments: dict[str, Sequence[str]] = {}
        for name in [name for name in wanted if name in tower_axes.TOWER_FIXED]:
            fixed, top = tower_axes.TOWER_FIXED[name], tower_axes.TOP_IN_NACELLE_AXES
            recording, position = finder.find(name, wanted[name])
            found = recording.names[position]
            if found.casefold() != fixed.own.casefold():
                if found.casefold() not in (name, top.casefold()):
                    remarks.cautions.append(
                        f"{name} is {found!r} as the file has it. With a wind_heading that is "
                        "right only if its axes turn with the nacelle: check that they do."
                    )
            elif name == "tower_top_fa" and finder.holds([top]):
                wanted[name] = [top]
            elif lacking := [one for one in (fixed.m_y, fixed.m_x) if not finder.holds([one])]:
                fault = (
                    f"{found} is fixed to the tower, so with a wind_heading {name} needs "
                    f"{lacking[0]} too. Add that to ElastoDyn's outputs, or leave {name} out."
                )
                if name not in self.optional:
                    raise InputError(f"{recording.path}: {fault}")
                remarks.cautions.append(fault)
                del wanted[name]
            else:
                moments |= {one: [one] for one in (fixed.m_y, fixed.m_x)}
                remarks.turned.append(name)
        return moments

    def _turned(self, beside: Signals, case: Case, remarks: Remarks) -> dict[str, Floats]:
        """By the nacelle's angle in the file, or else by the case's."""
        stated = tower_axes.stated_yaw(case)
        yaw: Floats | float = stated
        if "yaw" in beside.values:
            yaw = beside.values["yaw"] * conversion_factor(beside.units["yaw"] or "deg", "deg")
            remarks.cautions += tower_axes.yaw_cautions(yaw, stated)
        turned = {}
        for name in remarks.turned:
            fixed = tower_axes.TOWER_FIXED[name]
            m_y, m_x = (_in_unit(beside, x, self.channels[name]) for x in (fixed.m_y, fixed.m_x))
            turned[name] = tower_axes.in_nacelle_axes(name, m_y, m_x, yaw)
        return turned


@dataclass(frozen=True)
class BuiltinSource:
    """Generates a case's signals from its conditions and its two seeds."""

    channels: Mapping[str, Channel]
    turbine: Turbine
    settings: SimulatorSettings

    @property
    def fingerprint(self) -> str:
        """Of everything but the case that decides what its signals are."""
        return fingerprint(self.channels, self.turbine, self.settings)

    @cached_property
    def simulator(self) -> "Simulator":
        from siteloads.simulator.model import Simulator

        simulator = Simulator(self.turbine, self.settings)
        for name in self.names.values():
            if name not in simulator.channels:
                raise InputError(
                    f"The built-in simulator has no channel {name!r}. "
                    f"{suggestion(name, simulator.channels)}"
                )
        return simulator

    @cached_property
    def names(self) -> dict[str, str]:
        """The simulator's name for each signal."""
        names, lines = dict[str, str](), range(1, len(self.turbine.mooring) + 1)
        for name, channel in in_the_runs(self.channels).items():
            if name in LINE_ENDS and not channel.sources and not self.settings.mooring_line:
                names |= {line_name(name, line): f"{name}_{line}" for line in lines}
            else:
                names[name] = (*channel.sources, name)[0]
        return names

    def __getstate__(self) -> dict[str, Any]:
        """A worker of a cluster builds its own simulator."""
        return {name: one for name, one in vars(self).items() if name != "simulator"}

    def signals(self, case: Case) -> Run:
        """The cautions and the series share one linearisation."""
        condition = {name: case[name] for name in (*FEATURES, "state") if name in case}
        remarks = Remarks(list(self.simulator.cautions(condition)))
        seeds = int(case["wind_seed"]), int(case["wave_seed"])
        made = self.simulator.time_series(condition, *seeds, list(self.names.values()))
        channels = {key: self.channels[channel_of(key)] for key in self.names}
        values = {key: _in_unit(made, self.names[key], one) for key, one in channels.items()}
        return Run(
            made.time, values, {key: one.unit for key, one in channels.items()}, remarks=remarks
        )


Source = FileSource | BuiltinSource


def _valid(recording: Recording) -> list[str]:
    pairs = zip(recording.names, recording.units, strict=True)
    return [name for name, unit in pairs if unit.upper() != INVALID_UNIT]


def held(recording: Recording, wanted: Mapping[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    """The label of each of these signals that the file has."""
    labels = dict(zip(map(str.casefold, recording.names), recording.labels, strict=True))
    found = {k: [labels[x] for x in map(str.casefold, n) if x in labels] for k, n in wanted.items()}
    return {key: names for key, names in found.items() if names}


def _in_unit(signals: Signals, key: str, channel: Channel) -> Floats:
    unit = signals.units[key] or channel.source_unit
    if not unit:
        raise InputError(f"It gives {key} no unit. State the channel's `source_unit`.")
    try:
        factor = conversion_factor(unit, channel.unit)
    except InputError as error:
        raise InputError(f"Channel {key}: {error}") from None
    return signals.values[key] if factor == 1 else factor * signals.values[key]
