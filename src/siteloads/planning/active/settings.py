"""A campaign that chooses its own runs."""

from typing import Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from siteloads.core.schema import Schema
from siteloads.planning.active.wind_bins import WindBins


class ActiveLearningSettings(Schema):
    """`tolerance` is the 95 % half-width, as a share, to which every equivalent load is wanted.

    `loads` are counted from series, or come from the built-in simulator's spectra by Dirlik.
    Without `wind_bins` the sum is over the site's records; Liu's method always has bins.
    """

    method: Literal["variance", "liu"] = "variance"
    loads: Literal["counted", "dirlik"] = "counted"
    wind_bins: WindBins | None = None
    batch: int = Field(default=16, ge=1, le=256)
    tolerance: float = Field(default=0.02, gt=0, lt=1)
    max_runs: int = Field(default=400, ge=8, le=2000)
    seed: NonNegativeInt = 0

    @property
    def bins(self) -> WindBins | None:
        return self.wind_bins or (WindBins() if self.method == "liu" else None)

    @model_validator(mode="after")
    def _liu_has_its_own_rules(self) -> Self:
        for name in ("batch", "tolerance") if self.method == "liu" else ():
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(
                    f"`{name}` has no effect on Liu's method, which adds one run to each wind bin "
                    "and has its own stopping rule. Remove it, or use `method: variance`"
                )
        return self
