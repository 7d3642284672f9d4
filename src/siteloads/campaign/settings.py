"""Where a study's loads come from: the turbine, its runs, or a finished load table."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from siteloads.core.errors import suggestion
from siteloads.core.schema import Schema
from siteloads.formats.runs.presets import PRESETS
from siteloads.formats.tables import TableOptions


class SeriesOptions(TableOptions):
    """The options of `read_run`, for output files that are plain series."""

    time: str | None = None


class CampaignSettings(Schema):
    """A case list, by default the design's, and the folder of its output files.

    `discard_before` is the simulation time in s at which the start-up is over. `duration` is what
    must be left of a run after it, by default what most runs have.
    """

    cases: str | None = None
    columns: dict[str, str] = {}
    read: TableOptions = TableOptions()
    outputs: str | None = None
    read_outputs: SeriesOptions = SeriesOptions()
    simulator: str = "openfast"
    discard_before: NonNegativeFloat | None = None
    duration: PositiveFloat | None = None
    max_failed_share: float = Field(default=0.05, ge=0, le=1)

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
    """A load table, and perhaps one of test conditions with repeated seeds.

    `columns` maps the study's names to the table's. `del_frequency` in Hz is that of its DELs,
    and `duration` the length of its runs in s.
    """

    path: str
    test_path: str | None = None
    columns: dict[str, str] = {}
    read: TableOptions = TableOptions()
    del_frequency: PositiveFloat = 1.0
    duration: PositiveFloat = 600.0
