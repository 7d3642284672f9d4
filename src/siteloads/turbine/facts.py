"""What every study knows of its turbine, whichever simulator made its loads."""

from typing import Self

from pydantic import PositiveFloat, model_validator

from siteloads.core.schema import Schema


class TurbineFacts(Schema):
    """A turbine whose loads come from another simulator."""

    hub_height: PositiveFloat
    """Above the mean sea level or the ground, in m."""
    cut_in: PositiveFloat
    """The wind speed from which it operates, in m/s."""
    cut_out: PositiveFloat
    """The wind speed above which it idles, in m/s."""
    water_depth: PositiveFloat | None = None
    """That of the campaign, in m. A site's is compared with it."""

    @model_validator(mode="after")
    def _has_an_operating_range(self) -> Self:
        if self.cut_out <= self.cut_in:
            raise ValueError("`cut_out` must be above `cut_in`")
        return self

    @property
    def facts(self) -> dict[str, float]:
        """Those that are known, as a design's bounds read them and a surrogate stores them."""
        return self.model_dump(include=set(TurbineFacts.model_fields), exclude_none=True)
