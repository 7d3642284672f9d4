"""A site's conditions at hub height, and the share of a life that each row stands for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, get_args

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings, percent
from siteloads.core.fingerprint import fingerprint
from siteloads.core.limits import Limits, feature_limits, require_stated_units, require_within
from siteloads.core.quantities import FEATURES
from siteloads.core.tables import rows_by_state
from siteloads.core.weights import life_shares

REMEDIES = {
    "wind_speed": "Add a source of wind to the site's `records`",
    "turbulence_intensity": "State the site's `turbulence_class` (A+, A, B or C) or `turbulence`",
    "shear_exponent": "State the site's `shear_exponent`",
    "hs": "Add a source of waves to the site's `records`",
    "wave_misalignment": "Add the directions of wind and waves to the site's `records`",
    "wind_heading": "State the site's `platform_bearing`, with a wind direction in the source",
}

# Where values come from, best first: the site's files; the user; a model of the sea; an IEC
# class; and our own choice, as of a class's shear or a synthetic climate.
Origin = Literal["records", "stated", "model", "class", "default"]
ORIGINS: tuple[Origin, ...] = get_args(Origin)


@dataclass(frozen=True, eq=False)
class SiteConditions:
    """A row for each record or quadrature point, with features within their physical limits.

    `rows` has the features, and perhaps `state` and the compass `wind_direction`. Records have a
    time index. A feature is NaN where the source lacks it, until `having` has left such rows out.
    `weight` sums to 1. `turbine` has those of `hub_height`, `water_depth`, `cut_in` and `cut_out`
    that the conditions were made for, in m and m/s.

    Where each turbine of a farm has its own conditions, the text column `turbine` says whose a row
    is, and all turbines weigh the same. `about["origins"]` has the `Origin` of each variable.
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

    def described(self) -> str:
        """Its source, extent and fingerprint, for a report's list of inputs."""
        extent, time = f"{len(self.rows):,} weighted conditions", self.time
        if time is not None:
            extent = f"{len(time):,} records from {time.min():%Y-%m-%d} to {time.max():%Y-%m-%d}"
        values = self.rows[sorted(self.units)].assign(weight=self.weight)
        source = self.about.get("from", "Given as a table")
        return f"{source}: {extent}, with the fingerprint {fingerprint(values)}."

    def by_turbine(self) -> dict[str, Self]:
        """Each turbine's own conditions, in order. Empty where the rows name no turbine."""
        if "turbine" not in self.rows:
            return {}
        number, names = pd.factorize(self.rows["turbine"], use_na_sentinel=False)
        rows, found = self.rows.drop(columns="turbine"), {}
        each = np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1])
        for at, name in enumerate(map(str, names)):
            own = each[at]
            if pd.isna(names[at]) or not (weight := self.weight[own]).any():
                raise InputError(
                    f"The turbine {name!r} of {self.what} has no name or no weight. Give every row "
                    "its `turbine`, and every turbine some time."
                )
            found[name] = replace(
                self,
                rows=rows.iloc[own],
                weight=weight / weight.sum(),
                findings=self.findings.copy(),
            )
        return found

    def of_one_place(self) -> Self:
        """Itself, unless a sum over its rows would be an average over several turbines."""
        if "turbine" in self.rows and len(names := self.rows["turbine"].unique()) > 1:
            raise InputError(
                f"Each of {len(names)} turbines has its own rows in {self.what} "
                f"({listing(names)}), and their average is no turbine's. Choose one with the "
                f"site's key `location: '{names[0]}'`, or use `assess`, which answers for each."
            )
        return self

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
        if "turbine" in self.rows:
            turbines = self.rows["turbine"].to_numpy()
            if lost := sorted(map(str, set(turbines) - set(turbines[~gaps][weight > 0]))):
                raise InputError(
                    f"No row of the turbines {listing(lost)} has every feature. Missing are "
                    f"{counts}. State the missing ones under `assume`."
                )
            weight = weight / pd.Series(weight).groupby(turbines[~gaps]).transform("sum").to_numpy()
        elif self.time is not None and np.allclose(self.weight, life_shares(self.time), 1e-9, 0):
            weight = life_shares(self.time[~gaps], findings)
        return replace(
            self, rows=self.rows[~gaps], weight=weight / weight.sum(), findings=findings.copy()
        )


# Sites by name, each made or read when it is called, so that one is in memory at a time.
LazySites = Mapping[str, Callable[[], SiteConditions]]
