"""The load channels of a study, and the tower sections that pairs of them describe."""

import re
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import ConfigDict, PositiveFloat, RootModel, field_validator, model_validator

from siteloads.core.errors import InputError, suggestion
from siteloads.core.load_table import del_at
from siteloads.core.quantities import CHANNELS, STATISTICS
from siteloads.core.schema import Schema
from siteloads.fatigue.directions import ANGLES
from siteloads.fatigue.statistics import Counting
from siteloads.formats.runs.presets import LINE_ENDS


class Channel(Schema):
    """One load. A standard channel, or a numbered mooring line, needs no `m` or `unit`."""

    m: PositiveFloat
    """The Wöhler exponent. A standard channel has a default."""
    unit: str
    """The unit of all its results. A standard channel has a default."""
    source: str | tuple[str, ...] | None = None
    """Its name in the simulator's files, or several names to try."""
    source_unit: str | None = None
    """Its unit in files that state none."""
    ultimate_load: PositiveFloat | None = None
    """In the channel's unit. It turns on Goodman's correction to zero mean."""
    racetrack: PositiveFloat | None = None
    """Cycles with a smaller range, in the channel's unit, are filtered out."""
    also_m: tuple[PositiveFloat, ...] = ()
    """Further exponents to count it with. S-N curves of two slopes need some within 1 of both
    slopes; `[3, 4, 5]` serves every built-in weld curve."""
    height: float | None = None
    """The height of a tower moment that the runs lack, in m."""
    between: dict[str, float] = {}
    """The two channels from which that moment is interpolated in each time step, each with its
    height. It takes `m`, `unit` and `also_m` from the first. This leaves out how the tower's own
    inertia and drag are spread, so prefer a gauge where the tower is heavy."""

    @model_validator(mode="after")
    def _height_lies_between_two(self) -> Self:
        ends = sorted(self.between.values())
        if (ends or self.height is not None) and (
            self.source
            or self.height is None
            or len(ends) != 2
            or not ends[0] < self.height < ends[1]
        ):
            raise ValueError(
                "give a `height` that lies `between` those of two channels, and no `source`, as in "
                "{height: 40, between: {tower_base_fa: 10, tower_top_fa: 87.6}}"
            )
        return self

    @property
    def blend(self) -> dict[str, float]:
        """The weight of each channel that it lies between."""
        span = max(self.between.values()) - min(self.between.values())
        return {
            name: 1 - abs(at - (self.height or 0.0)) / span for name, at in self.between.items()
        }

    @property
    def sources(self) -> tuple[str, ...]:
        return (self.source,) if isinstance(self.source, str) else self.source or ()

    @property
    def counting(self) -> Counting:
        further = tuple(sorted(set(self.also_m) - {self.m}))
        return Counting(self.m, self.ultimate_load, self.racetrack, further)

    def further_dels(self, name: str) -> dict[str, float]:
        """The exponent of each DEL beside its own, if the channel is called `name`."""
        return {del_at(name, m): m for m in self.counting.also_m}


class Channels(RootModel[dict[str, Channel]]):
    """Channels by name. A standard one, or a numbered line of one, needs no `m` or `unit`.

    One that lies between two others is counted as the first of them is, unless it says otherwise.
    """

    model_config = ConfigDict(frozen=True)

    @field_validator("root", mode="before")
    @classmethod
    def _with_standard_defaults(cls, given: Any) -> Any:
        if isinstance(given, list):
            given = dict.fromkeys(map(str, given))
        if not isinstance(given, dict):
            return given
        filled = {}
        for name, own in given.items():
            standard = CHANNELS.get(re.sub(r"_\d+$", "", str(name)))
            defaults = standard._asdict() if standard else {}
            filled[name] = defaults | (own or {}) if isinstance(own, dict | None) else own
        for name, own in filled.items():
            if isinstance(own, dict) and isinstance(ends := own.get("between"), dict):
                for end in (end for end in ends if end not in filled):
                    raise ValueError(
                        f"{name}.between: {end!r} is not a channel. {suggestion(end, filled)}"
                    )
                if isinstance(first := filled.get(next(iter(ends), None)), dict):
                    filled[name] = {
                        x: first[x] for x in ("m", "unit", "also_m") if x in first
                    } | own
        return filled

    @model_validator(mode="after")
    def _heights_lie_between_like_channels(self) -> Self:
        for name, own in self.root.items():
            for end in own.between:
                if self.root[end].between or self.root[end].unit != own.unit or end in LINE_ENDS:
                    raise ValueError(
                        f"{name}.between: {end} is no moment in {own.unit} that the runs hold"
                    )
        return self

    @property
    def exponents_and_units(self) -> dict[str, tuple[float, str]]:
        return {name: (channel.m, channel.unit) for name, channel in self.root.items()}


def in_the_runs(channels: Mapping[str, Channel]) -> dict[str, Channel]:
    """Without those that are interpolated between others."""
    return {name: own for name, own in channels.items() if not own.between}


def units_of(channels: Mapping[str, Channel]) -> dict[str, str]:
    """Of the columns that the channels have in a load table."""
    return {
        column: own.unit
        for name, own in channels.items()
        for column in (*(f"{name}_{one}" for one in STATISTICS), *own.further_dels(name))
    }


def exponents_of(channels: Mapping[str, Channel]) -> dict[str, float]:
    """Of the DELs that the channels have in a load table, their own first."""
    further = (item for name, own in channels.items() for item in own.further_dels(name).items())
    return {f"{name}_del": own.m for name, own in channels.items()} | dict(further)


class ChannelList(Schema):
    """A function's argument `channels`, so that a fault in it is named as in a study."""

    channels: Channels


class TowerSection(Schema):
    """Two channels that are M_y and M_x of one circular section."""

    fore_aft: str
    """The channel of M_y."""
    side_side: str
    """The channel of M_x."""
    axes: Literal["wind", "platform"] | None = None
    """Whether their x axis points downwind or along the platform's. It is required where
    `wind_heading` is a feature, and not used for moments that were turned to the nacelle's axes."""

    def channel_at(self, name: str, angle: int) -> str:
        """The channel that holds the moment at one of `ANGLES`, for the section called `name`."""
        return {0: self.fore_aft, 90: self.side_side}.get(angle, f"{name}_{angle:03d}")


class FatigueSettings(Schema):
    """How the time series are counted."""

    window: PositiveFloat | None = None
    """Each run is cut into windows of this length, in s, which count as seeds."""
    tower_sections: dict[str, TowerSection] = {}
    """By any name, the sections to give loads around, at twelve bearings."""

    def between_axes(self) -> dict[str, tuple[TowerSection, int]]:
        """The section and the angle of each channel that is made from a section's two moments."""
        return {
            section.channel_at(name, angle): (section, angle)
            for name, section in self.tower_sections.items()
            for angle in ANGLES
            if angle % 90
        }

    def counted(self, channels: Mapping[str, Channel]) -> dict[str, Channel]:
        """The study's channels, and then those between the axes of its tower sections."""
        return dict(channels) | {
            name: channels[section.fore_aft] for name, (section, _) in self.between_axes().items()
        }

    def check(self, channels: Mapping[str, Channel], has_heading: bool) -> None:
        """Refuse a tower section that does not pair two like channels."""
        for name, section in self.tower_sections.items():
            place = f"fatigue.tower_sections.{name}"
            for one in (section.fore_aft, section.side_side):
                if one not in channels:
                    raise InputError(
                        f"{place}: {one!r} is not a channel. {suggestion(one, channels)}"
                    )
                if one in LINE_ENDS:
                    raise InputError(f"{place}: {one} is no bending moment. Name the tower's")
            first, second = channels[section.fore_aft], channels[section.side_side]
            if (first.counting, first.unit) != (second.counting, second.unit):
                raise InputError(
                    f"{place}: give both channels the same m, unit and corrections, and `also_m`"
                )
            if has_heading and section.axes is None:
                raise InputError(
                    f"{place}: with `wind_heading` a feature, state `axes`: 'wind' if the fore-aft "
                    "direction turns with the wind, as the standard channels do, else 'platform'"
                )
        for name in self.between_axes().keys() & channels.keys():
            raise InputError(f"channels: a tower section makes a channel {name!r}. Rename yours")
