"""What every study knows of its turbine, whichever simulator made its loads."""

from typing import Self

from pydantic import PositiveFloat, model_validator

from siteloads.core.schema import Schema


class TurbineFacts(Schema):
    """Hub height and water depth in m, and the wind speeds in m/s between which it operates."""

    hub_height: PositiveFloat
    cut_in: PositiveFloat
    cut_out: PositiveFloat
    water_depth: PositiveFloat | None = None

    @model_validator(mode="after")
    def _has_an_operating_range(self) -> Self:
        if self.cut_out <= self.cut_in:
            raise ValueError("`cut_out` must be above `cut_in`")
        return self

    @property
    def facts(self) -> dict[str, float]:
        """Those that are known, as a design's bounds read them and a surrogate stores them."""
        return self.model_dump(include=set(TurbineFacts.model_fields), exclude_none=True)
