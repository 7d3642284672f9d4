"""A campaign that chooses its own runs."""

from typing import Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from siteloads.core.schema import Schema
from siteloads.planning.active.wind_bins import WindBins


class ActiveLearningSettings(Schema):
    """Runs that are chosen batch by batch, until the lifetime loads are known well enough.

    It needs `features`, `channels` and `sites`, and no `design`. One campaign serves all sites and
    channels. Runs are taken whole, so `fatigue.window` and tower sections do not apply. Results
    whose `status` is `max_runs` or `waiting`, and not `converged`, are provisional.

    With a `runner` or `campaign.outputs`, the campaign goes on from its stored cases. You may
    change `tolerance`, `batch`, `max_runs` and the channels on the way, and without wind bins also
    the sites. Another method, seed, set of features or bins starts it anew, with a warning. A file
    that is unreadable or too short is a failed run; to give up a case, leave an empty file such as
    `<case_id>.out`.

    A tension without a number stays the line that was most loaded in the first batch.
    """

    method: Literal["variance", "liu"] = "variance"
    """`variance` takes the runs that narrow the intervals most; `liu` is the rule of Liu et al."""
    loads: Literal["counted", "dirlik"] = "counted"
    """Counted from time series, or from the built-in simulator's spectra by Dirlik's method."""
    wind_bins: WindBins | None = None
    """Sum over wind bins and not over the site's records. `liu` always does."""
    batch: int = Field(default=16, ge=1, le=256)
    """The number of runs at a time, for `variance`. The first batch may be larger."""
    tolerance: float = Field(default=0.02, gt=0, lt=1)
    """The 95 % half-width wanted on every load, as a share of it, for `variance`."""
    max_runs: int = Field(default=400, ge=8, le=2000)
    """The most runs, failed ones included."""
    seed: NonNegativeInt = 0
    """Of the candidates and of the runs' seeds."""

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
