"""A site's conditions at hub height, and the share of a life that each row stands for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings, percent
from siteloads.core.limits import Limits, feature_limits, require_stated_units, require_within
from siteloads.core.quantities import FEATURES
from siteloads.core.tables import rows_by_state
from siteloads.core.weights import life_shares

REMEDIES = {
    "wind_speed": "Add a source of wind to the site's `records`",
    "turbulence_intensity": "State the site's `turbulence_class` (A+, A, B or C)",
    "shear_exponent": "State the site's `shear_exponent`",
    "hs": "Add a source of waves to the site's `records`",
    "wave_misalignment": "Add the directions of wind and waves to the site's `records`",
    "wind_heading": "State the site's `platform_bearing`, with a wind direction in the source",
}


@dataclass(frozen=True, eq=False)
class SiteConditions:
    """A row for each record or quadrature point, with features within their physical limits.

    `rows` has the features, and perhaps `state` and the compass `wind_direction`. Records have a
    time index. A feature is NaN where the source lacks it, until `having` has left such rows out.
    `weight` sums to 1. `turbine` has those of `hub_height`, `water_depth`, `cut_in` and `cut_out`
    that the conditions were made for, in m and m/s.
    """

    rows: pd.DataFrame
    weight: Floats
    turbine: dict[str, float] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    about: dict[str, Any] = field(default_factory=dict)
    what: str = "the conditions"

    def __post_init__(self) -> None:
        remedy = "Check the source's units and missing-value markers, and what the site states."
        require_within(self.rows, self.limits, self.what, remedy, gaps=True)
        angles = {name: unit for name, unit in self.units.items() if unit == "deg"}
        require_stated_units(self.rows, angles, self.what, slack=0.1)
        rows_by_state(self.rows, self.what)

    @property
    def units(self) -> dict[str, str]:
        return {name: FEATURES[name].unit for name in self.rows if name in FEATURES}

    @property
    def limits(self) -> Limits:
        return feature_limits(self.units)

    @property
    def time(self) -> pd.DatetimeIndex | None:
        return self.rows.index if isinstance(self.rows.index, pd.DatetimeIndex) else None

    def having(self, features: Sequence[str]) -> Self:
        """Without the rows that lack one of these features. They count as gaps."""
        for name in (name for name in features if name not in self.rows):
            remedy = f"{REMEDIES[name]}." if name in REMEDIES else suggestion(name, self.rows)
            raise InputError(
                f"There is no column {name!r} in {self.what}, and the surrogate needs it. {remedy} "
                f"Or give a constant, a formula or a distribution as `assume: {{{name}: ...}}`."
            )
        missing = self.rows[list(features)].isna()
        gaps = missing.any(axis=1).to_numpy()
        if not gaps.any():
            return self
        counts = listing(f"{name} in {count:,}" for name, count in missing.sum().items() if count)
        if not self.weight[~gaps].any():
            raise InputError(
                f"No record has every feature. Missing are {counts}. Check that the sources "
                "overlap in time, or state the missing ones under `assume`."
            )
        findings, weight = self.findings.copy(), self.weight[~gaps]
        (findings.warnings if gaps.mean() > 0.25 else findings.notes).append(
            f"{gaps.sum():,} of {len(gaps):,} records ({percent(gaps.mean())}) lack a feature and "
            f"count as gaps. Missing are {counts}."
        )
        if self.time is not None and np.allclose(self.weight, life_shares(self.time), 1e-9, 0):
            weight = life_shares(self.time[~gaps], findings)
        return replace(
            self, rows=self.rows[~gaps], weight=weight / weight.sum(), findings=findings.copy()
        )


# Sites by name, each made or read when it is called, so that one is in memory at a time.
LazySites = Mapping[str, Callable[[], SiteConditions]]
