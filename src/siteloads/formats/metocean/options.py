"""What a user asks of the readers and states about the files, and where the readers report."""

import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import Field, field_validator

from siteloads.core.errors import suggestion
from siteloads.core.findings import Findings
from siteloads.core.schema import Schema
from siteloads.formats.metocean.variables import QUANTITIES, Convention, Key, Position
from siteloads.formats.tables.options import TableLayout

COUNT = "<count>"


class Column(Schema):
    """A column or variable of the user's files, with whatever the files do not say about it."""

    name: str = Field(min_length=1)
    """Its name in the files."""
    unit: str | None = None
    """Its unit."""
    convention: Convention | None = None
    """Whether a direction is where it comes from or where it goes."""


class MetoceanOptions(TableLayout):
    """The keyword options of `read_metocean`. The known sources need none."""

    columns: dict[str, str | Column] = {}
    """The file's name for a quantity, as in `{wind_speed_90m: M90, hs: {name: H, unit: cm}}`. The
    quantity is any column of the result, or `eastward_wind`, `northward_wind`, `wind_speed_std`,
    `peak_frequency` or `peak_wave_direction`."""
    ignore: tuple[str, ...] = ()
    """Columns or variables to leave out."""
    missing_values: tuple[float | str, ...] = ()
    """Marks for a gap, beyond empty cells, n/a and impossible rows of nines."""
    wind_convention: Convention | None = None
    """What the files' wind directions mean. It overrules what they say themselves."""
    wave_convention: Convention | None = None
    """The same of their wave directions."""

    time: str | tuple[str, ...] | None = None
    """A table's column of time, or its date and its time of day, or year, month, day and so on."""
    time_format: str | None = None
    """As for `strptime`, such as '%d%m%Y %H%M'. Several columns are joined by a space."""
    time_zone: str | None = None
    """Of a table's times that state none: an offset such as 'UTC+01:00', or 'Europe/Oslo'."""

    max_distance_km: float = Field(default=150.0, gt=0)
    """The furthest that the point which is read may lie from the site, in km."""
    join_tolerance_minutes: float = Field(default=30.0, ge=0, le=360)
    """How far a wave record may move to meet a wind record, in minutes."""

    @field_validator("columns")
    @classmethod
    def _quantities_exist(cls, columns: dict[str, str | Column]) -> dict[str, str | Column]:
        for target in columns:
            key = Key.parse(target)
            if key.quantity not in QUANTITIES or key.height == 0:
                raise ValueError(
                    f"{target!r} is no quantity. The quantity comes first and the file's name "
                    f"second, as in wind_speed_90m: M90. {suggestion(target, QUANTITIES)}"
                )
        names = [_as_column(column).name for column in columns.values()]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{twice[0]!r} is given for two quantities")
        return columns

    @field_validator("time_zone")
    @classmethod
    def _zone_exists(cls, zone: str | None) -> str | None:
        from siteloads.formats.metocean.clock import parse_zone

        if zone is not None and (parse_zone(zone) is None or re.fullmatch(r"[\d.]+", zone)):
            raise ValueError(f"{zone!r} is no time zone. Write 'UTC+01:00' or 'Europe/Oslo'")
        return zone

    def mapping(self) -> dict[str, Column]:
        return {target: _as_column(column) for target, column in self.columns.items()}

    def for_tables(self) -> dict[str, object]:
        """Those options of `read_table` that are set."""
        return self.model_dump(include=set(TableLayout.model_fields), exclude_none=True)


def _as_column(column: str | Column) -> Column:
    return Column(name=column) if isinstance(column, str) else column


def counted(count: int, noun: str) -> str:
    """'1 record', '1,200 records'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Request:
    """The site if it was given, the user's options, and what was found in all files so far.

    Three are ordered sets: `offered` has the names of all columns and variables, `unread` those
    with no meaning here, and `unstated` the quantities that came without a unit. `carried`
    gathers further columns of tables by name, each file's on its UTC times.
    """

    site: Position | None
    options: MetoceanOptions
    findings: Findings = field(default_factory=Findings)
    offered: dict[str, None] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)
    unstated: dict[Key, None] = field(default_factory=dict)
    carried: dict[str, list[Any]] = field(default_factory=dict)
    _totals: dict[str, tuple[int, int]] = field(default_factory=dict)

    def note(self, sentence: str, count: int = 1, noun: str = "record") -> None:
        """Say it once, with the total of its counts for `COUNT`. Zero is not mentioned."""
        self._say(self.findings.notes, sentence, int(count), noun)

    def warn(self, sentence: str, count: int = 1, noun: str = "record") -> None:
        self._say(self.findings.warnings, sentence, int(count), noun)

    def _say(self, said: list[str], sentence: str, count: int, noun: str) -> None:
        if count:
            at, total = self._totals.get(sentence, (len(said), 0))
            self._totals[sentence] = at, total + count
            said[at : at + 1] = [sentence.replace(COUNT, counted(total + count, noun))]
