"""The signals of a case, from its file or from the built-in simulator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from siteloads import __version__
from siteloads.campaign.channels import Channel
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError, suggestion
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import FEATURES
from siteloads.core.units import conversion_factor
from siteloads.fatigue.signals import Signals
from siteloads.fatigue.statistics import between
from siteloads.formats.runs import read_signals
from siteloads.formats.runs.presets import PRESETS
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.description import Turbine

if TYPE_CHECKING:
    from siteloads.simulator.model import Simulator

Case = Mapping[Any, Any]


@dataclass(frozen=True)
class FileSource:
    """Reads the file in a case's column `file`, and discards its start-up."""

    channels: Mapping[str, Channel]
    settings: CampaignSettings

    @property
    def fingerprint(self) -> str:
        """Of everything but the file that decides what its signals are."""
        reading = self.settings.model_dump(include={"simulator", "discard_before", "read_outputs"})
        return fingerprint(__version__, self.channels, reading)

    def signals(self, case: Case) -> Signals:
        preset = PRESETS[self.settings.simulator]
        names = {
            name: _source_names(name, channel, preset) for name, channel in self.channels.items()
        }
        options = self.settings.read_outputs.model_dump(exclude_defaults=True)
        signals = read_signals(case["file"], names, **options)
        try:
            signals = between(signals, self.settings.discard_before or float(signals.time[0]))
            return _in_units(signals, self.channels)
        except InputError as error:
            raise InputError(f"{case['file']}: {error}") from None


@dataclass(frozen=True)
class BuiltinSource:
    """Regenerates a case's signals from its conditions and its two seeds."""

    channels: Mapping[str, Channel]
    turbine: Turbine
    settings: SimulatorSettings

    @cached_property
    def simulator(self) -> "Simulator":
        from siteloads.simulator.model import Simulator

        simulator = Simulator(self.turbine, self.settings)
        for name in self._names.values():
            if name not in simulator.channels:
                raise InputError(
                    f"The built-in simulator has no channel {name!r}. "
                    f"{suggestion(name, simulator.channels)}"
                )
        return simulator

    def __getstate__(self) -> dict[str, Any]:
        """A worker of a cluster builds its own simulator."""
        return {name: one for name, one in vars(self).items() if name != "simulator"}

    def cautions(self, case: Case) -> Sequence[str]:
        return self.simulator.cautions(_condition(case))

    def signals(self, case: Case) -> Signals:
        seeds = int(case["wind_seed"]), int(case["wave_seed"])
        made = self.simulator.time_series(_condition(case), *seeds, list(self._names.values()))
        values = {name: made.values[own] for name, own in self._names.items()}
        units = {name: made.units[own] for name, own in self._names.items()}
        return _in_units(Signals(made.time, values, units), self.channels)

    @cached_property
    def _names(self) -> dict[str, str]:
        return {name: _source_names(name, one, {})[0] for name, one in self.channels.items()}


Source = FileSource | BuiltinSource


def _condition(case: Case) -> dict[str, Any]:
    return {name: case[name] for name in (*FEATURES, "state") if name in case}


def _source_names(
    name: str, channel: Channel, preset: Mapping[str, Sequence[str]]
) -> Sequence[str]:
    if channel.source is None:
        return (*preset.get(name, ()), name)
    return (channel.source,) if isinstance(channel.source, str) else channel.source


def _in_units(signals: Signals, channels: Mapping[str, Channel]) -> Signals:
    values = {}
    for name, channel in channels.items():
        unit = signals.units[name] or channel.source_unit
        if not unit:
            raise InputError(f"It gives {name} no unit. State the channel's `source_unit`.")
        try:
            factor = conversion_factor(unit, channel.unit)
        except InputError as error:
            raise InputError(f"Channel {name}: {error}") from None
        values[name] = signals.values[name] if factor == 1 else factor * signals.values[name]
    return Signals(signals.time, values, {name: one.unit for name, one in channels.items()})
