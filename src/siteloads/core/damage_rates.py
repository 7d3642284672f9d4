"""Damage rates over the life at a site. Every lifetime result is a weighted sum of these."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar, cast

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import SiteConditions

PARTS = ("operating", "below_cut_in", "above_cut_out", "unavailable")

Made = TypeVar("Made")


@dataclass(frozen=True, eq=False)
class Exposure:
    """Each row is one record in one state, with its `weight` as a share of the whole life.

    `record` is its position in the site, and `part` its position in `PARTS`. Time in a state that
    the surrogate has not learnt has no rows: it is `uncovered`, and does no damage here.

    A farm's turbines `in_wakes` use again what was worked out for its free one: that is `shared`.
    `wakes_clamped` is the share of the life in which clamping takes away a wake's turbulence.
    `unvaried` names the features that lie outside where their bounds leave them just one value.
    """

    site: SiteConditions
    rows: pd.DataFrame
    record: Integers
    weight: Floats
    part: Integers
    outside: Flags
    outside_by_feature: str
    time_by_part: Floats
    uncovered: float
    findings: Findings
    shared: dict[Any, Any] | None = None
    in_wakes: bool = False
    wakes_clamped: float = 0.0
    unvaried: str = ""

    def once(self, key: str, make: Callable[[], Made]) -> Made:
        """What is the same at every turbine of a farm, made for the first that asks."""
        if self.shared is None:
            return make()
        if key not in self.shared:
            self.shared[key] = make()
        return cast(Made, self.shared[key])

    def by_record(self, values: Floats) -> Floats:
        """The sum over each record's rows."""
        return np.bincount(self.record, values, len(self.site.rows)).astype(float)


@dataclass(frozen=True, eq=False)
class Rates:
    """One channel's damage in a second, which goes with the power `m` of its load ranges.

    `mean` is E[DEL^m] in each row, and `variance` that of DEL^m from seed to seed. The model's own
    uncertainty is kept apart: given each row's share of the damage, `model_error` is the standard
    deviation of the logarithm of their sum. `at_bounds` has the mean of the rows outside the
    training bounds, were they clamped. `added` has the parts of `mean` that are no run's DEL, such
    as events and long cycles, by name.
    """

    m: float
    unit: str | None
    mean: Floats
    variance: Floats
    model_error: Callable[[Floats], float]
    at_bounds: Floats | None = None
    added: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class DamageRates:
    """Finite rates that do some damage, by name, from runs that last `run_seconds`.

    For long cycles, `extremes` has a run's lowest and highest load by the name of its DEL: the mean
    and the standard deviation of each, shape (2, 2, rows). `added_sums` has, by a channel and an
    added part, any multiple of that part's Σ n S^m by exponent: how large its ranges are.
    """

    exposure: Exposure
    channels: dict[str, Rates]
    run_seconds: float
    extremes: dict[str, Floats] = field(default_factory=dict)
    added_sums: dict[tuple[str, str], dict[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, rates in self.channels.items():
            if not (np.isfinite([rates.mean, rates.variance]).all() and self.total(name) > 0):
                raise InputError(
                    f"The damage of {name!r} at m = {rates.m:g} is 0 or past the range of floating "
                    "point. Check the exponent, and give the loads in a unit that brings them "
                    "nearer to 1."
                )

    def total(self, name: str) -> float:
        """Σ w E[DEL^m]: the mean rate over the life."""
        return float(self.exposure.weight @ self.channels[name].mean)

    def shares(self, name: str) -> Floats:
        """Each row's share of the damage."""
        return self.exposure.weight * self.channels[name].mean / self.total(name)

    def plus(self, name: str, part: str, by_record: Floats, error: float) -> Self:
        """With a further `part` of a channel's damage: what each record adds to the `total`.

        `error` is its own relative standard error, beyond the surrogate's on the whole.
        """
        exposure, own = self.exposure, self.channels[name]
        weight = exposure.by_record(exposure.weight)
        # A record in a state that the surrogate has not learnt has no row: a neighbour takes over.
        covered = np.flatnonzero(weight)
        taker = covered[np.maximum(np.cumsum(weight > 0) - 1, 0)]
        rate = np.bincount(taker, by_record, len(weight))[exposure.record] / weight[exposure.record]
        mean = own.mean + rate

        def model_error(shares: Floats) -> float:
            added = shares @ np.divide(rate, mean, out=np.zeros(len(rate)), where=mean > 0)
            return float(np.hypot(own.model_error(shares), error * added))

        more = replace(own, mean=mean, model_error=model_error, added=own.added | {part: rate})
        if own.at_bounds is not None:
            more = replace(more, at_bounds=own.at_bounds + rate[exposure.outside])
        return replace(self, channels=self.channels | {name: more})
