"""Where a study's loads come from: the turbine, its runs, or a finished load table."""

from os import PathLike
from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from siteloads.core.errors import suggestion
from siteloads.core.schema import Schema
from siteloads.formats.runs.presets import PRESETS
from siteloads.formats.tables import TableOptions


class SeriesOptions(TableOptions):
    """The options of `read_run`, for output files that are plain series."""

    time: str | None = None
    """The name of the column of time."""


class CampaignSettings(Schema):
    """A case list, and the folder of its output files."""

    cases: str | None = None
    """The path of the case list. By default the cases are the design's."""
    more_cases: list[str] = []
    """The paths of further case lists, such as a copy of a report's `next_case_list.csv`. Their
    cases are added to the campaign's. `columns` and `read` do not apply to them."""
    columns: dict[str, str] = {}
    """The case list's name for each of the study's, as in `{hs: Hm0}`."""
    read: TableOptions = TableOptions()
    """How the case list is written."""
    outputs: str | None = None
    """The folder of the output files. It stays unset with a `runner`."""
    read_outputs: SeriesOptions = SeriesOptions()
    """How output files that are plain tables are written."""
    simulator: str = "openfast"
    """Whose channel names to try: `openfast`, `moordyn`, `hawc2`, `bladed` or `qblade`."""
    discard_before: NonNegativeFloat | None = None
    """The simulation time at which the start-up is over, in s. It is required with `outputs` or a
    `runner`."""
    duration: PositiveFloat | None = None
    """What must be left of a run after the start-up, in s; by default the median. A run that is
    over 0.5 % shorter has failed."""
    max_failed_share: float = Field(default=0.05, ge=0, le=1)
    """The study stops if a larger share of the cases fails."""

    @field_validator("more_cases", mode="before")
    @classmethod
    def _as_paths(cls, given: object) -> object:
        paths = given if isinstance(given, list | tuple) else [given]
        return [str(path) if isinstance(path, PathLike) else path for path in paths]

    @field_validator("simulator")
    @classmethod
    def _has_a_preset(cls, name: str) -> str:
        if name not in PRESETS:
            raise ValueError(
                f"no channel names are known for {name!r}. {suggestion(name, PRESETS)}"
            )
        return name

    @model_validator(mode="after")
    def _start_up_is_stated(self) -> Self:
        if self.outputs and self.discard_before is None:
            raise ValueError(
                "give `discard_before`: the simulation time in s at which the start-up is over, "
                "or 0 if the files hold none"
            )
        return self


class TableSettings(Schema):
    """A load table that you bring.

    A table cannot show the exponent that its DELs were counted with, so check each channel's `m`.
    """

    path: str
    """The file, with a column for each feature and `<channel>_del` for each channel."""
    test_path: str | None = None
    """A further table, of test conditions with repeated seeds."""
    columns: dict[str, str] = {}
    """The table's name for each of the study's, as in `{wind_speed: URef}`."""
    read: TableOptions = TableOptions()
    """How the table is written."""
    del_frequency: PositiveFloat = 1.0
    """The equivalent cycles of its DELs over a run's length, in Hz."""
    duration: PositiveFloat = 600.0
    """The length of its runs, in s."""
