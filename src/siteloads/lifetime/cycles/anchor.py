"""An anchor at a site: its worst storm, the capacity that it needs, and a bound for its life."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import HOURS_PER_YEAR, Z_95
from siteloads.lifetime.cycles.fatigue import size_error
from siteloads.lifetime.cycles.settings import AnchorCheck
from siteloads.lifetime.cycles.storms import Storm, Storms, hourly_dose
from siteloads.lifetime.cycles.windows import Windows
from siteloads.lifetime.load import NOTABLE_DAMAGE_SHARE, WIDE
from siteloads.lifetime.settings import Life
from siteloads.surrogates.cycles.model import HOUR, CyclicModel
from siteloads.surrogates.cycles.spectrum import Spectra

NOTABLE_GAPS = 0.01  # of the records' span
OF_STORMS = (
    *("required_capacity", "required_capacity_low", "required_capacity_high"),
    *("storm_damage", "storm_damage_low", "storm_damage_high", "storm_outside_share"),
)


def assess_anchor(
    model: CyclicModel,
    exposure: Exposure,
    spectra: Spectra,
    check: AnchorCheck,
    life: Life,
    findings: Findings,
) -> tuple[dict[str, pd.DataFrame], Floats]:
    """The table `anchors` with those of the storms, and each row's dose per hour at its capacity.

    `spectra` are those of the anchor's channel in the exposure's rows.
    """
    soil, time = check.soil, exposure.site.time
    cycles = spectra if check.model == "spectrum" else model.tails(exposure.rows)
    if check.capacity:
        model.check_capacity(check.capacity, cycles.mean, "the site's harshest record")
    answers: dict[str, Any] = {
        "channel": check.channel,
        "unit": model.unit(check.channel),
        "model": check.model,
        "highest_mean": float(cycles.mean.max()),
        "damage_limit": check.damage_limit or np.nan,
        "storm_hours": check.storm_hours,
        "storm_start": "",
        **dict.fromkeys(OF_STORMS, np.nan),
        "capacity": check.capacity,
    }
    tables: dict[str, pd.DataFrame] = {}
    if time is not None:
        storms = Storms(Windows(time, check.storm_hours), exposure.record, cycles, soil)
        site = _Site(model, exposure, spectra, storms, life, findings)
        if check.damage_limit:
            answers |= site.sized(check.damage_limit)
        answers["capacity"] = check.capacity or answers["required_capacity"]
        found, tables = site.checked(answers["capacity"], check)
        answers |= found
        site.note_limits()
    elif check.capacity:
        findings.warnings.append(
            "The site has no records in time, so it has no storm window, and no anchor is sized."
        )
    else:
        raise InputError(
            "Sizing an anchor needs records in time, to find the worst storm. Give the site "
            "`records`, or state a `capacity` to get the damage of single hours."
        )
    capacity = answers["capacity"]
    dose = hourly_dose(cycles, soil, capacity)
    whole = life.years * HOURS_PER_YEAR * float(exposure.weight @ dose)
    if whole:
        _outside_share(exposure, exposure.weight * dose, life, "a life's soil dose", findings)
    answers |= {
        "largest_hourly_damage": float(soil.damage(dose, cycles.mean, capacity).max()),
        "years": life.years,
        "bound_without_recovery": float(soil.damage(whole, cycles.mean.max(), capacity)),
        "uncovered_time_share": exposure.uncovered,
    }
    return {"anchors": pd.DataFrame([answers]), **tables}, dose


def _outside_share(
    exposure: Exposure, doses: Floats, life: Life, what: str, findings: Findings
) -> float:
    """The share of the rows' `doses` that lies outside the training bounds, also reported."""
    if share := float(doses[exposure.outside].sum() / doses.sum()):
        each, treated = exposure.outside_by_feature, life.treatment
        (findings.warnings if share > NOTABLE_DAMAGE_SHARE else findings.notes).append(
            f"{percent(share)} of {what} is done outside the training bounds (of the site's time: "
            f"{each}). Those records are {treated}."
        )
    return share


@dataclass(frozen=True)
class _Site:
    model: CyclicModel
    exposure: Exposure
    spectra: Spectra
    storms: Storms
    life: Life
    findings: Findings
    reported: set[int] = field(default_factory=set)

    @property
    def least(self) -> float:
        """The smallest capacity that the model answers for."""
        return max(float(self.storms.cycles.mean.max()), self.model.smallest_capacity)

    def sized(self, limit: float) -> dict[str, float]:
        capacity, storm = self.storms.size(limit, self.least)
        if capacity == self.least:
            met = f"A capacity of {capacity:.6g} keeps the damage under {limit:g} already, and is"
            raise InputError(
                f"{met} the smallest that the threshold was fitted for. Train again with a lower "
                "`smallest_capacity`, or lower `damage_limit`."
                if capacity == self.model.smallest_capacity
                else f"{met} the site's highest mean tension, so cyclic damage does not size this "
                "anchor. Lower `damage_limit`, or remove it and state a `capacity`."
            )
        factor = self._dose_factor(storm, capacity)[0]
        return {
            "required_capacity": capacity,
            "required_capacity_low": storm.capacity_for(limit, self.least, 1 / factor),
            "required_capacity_high": storm.capacity_for(limit, self.least, factor),
        }

    def checked(
        self, capacity: float, check: AnchorCheck
    ) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
        """The worst storm at this capacity: its answers, and its tables."""
        damage, storm = self.storms.survey(capacity)
        if not storm.damage(capacity):
            self.findings.notes.append("No cycle is large enough to damage the soil.")
            return {f"storm_damage{end}": 0.0 for end in ("", "_low", "_high")}, {}
        starts = self.storms.windows.starts
        factor, outside = self._dose_factor(storm, capacity)
        answers = {
            "storm_start": f"{starts[storm.window]:%Y-%m-%d %H:%M}",
            "storm_damage": storm.damage(capacity),
            "storm_damage_low": storm.damage(capacity, 1 / factor),
            "storm_damage_high": storm.damage(capacity, factor),
            "storm_outside_share": outside,
        }
        yearly = pd.Series(damage).groupby(starts.year).max()
        capacities = np.geomspace(max(self.least, capacity / 3), 2 * capacity, 30)
        return answers, {
            "worst_storm": self._records(storm, capacity),
            "storm_cycles": self._cycles(storm, capacity, check),
            "yearly_storms": pd.DataFrame({"year": yearly.index, "damage": yearly.to_numpy()}),
            "capacities": pd.DataFrame(
                {"capacity": capacities, "damage": map(storm.damage, capacities)}
            ),
        }

    def note_limits(self) -> None:
        windows, findings = self.storms.windows, self.findings
        years = windows.record_hours.sum() / HOURS_PER_YEAR
        text = (
            f"The storm is the worst in {years:.3g} years of records, not one of a return period."
        )
        if years < 0.95 * self.life.years:
            findings.warnings.append(
                f"{text} A life of {self.life.years:g} years may hold a worse one."
            )
        else:
            findings.notes.append(text)
        if windows.missing_share > 1e-9:
            (findings.warnings if windows.missing_share > NOTABLE_GAPS else findings.notes).append(
                f"Gaps are {percent(windows.missing_share)} of the records' span and do no damage "
                "here. If instruments failed in storms, the worst one is missing."
            )
        if self.exposure.uncovered:
            findings.warnings.append(
                "Hours in a state that the campaign has no runs of do no damage in a storm window. "
                "They may be its worst, so the damage and the capacity may be far too low."
            )
        if self.life.availability < 1:
            findings.notes.append(
                "In a storm, each record counts as operating or as idling, whichever is worse."
            )

    def _dose_factor(self, storm: Storm, capacity: float) -> tuple[float, float]:
        """The 95 % factor on a storm's dose from surrogate and seeds, and its share outside."""
        doses, power, rows = storm.doses(capacity), storm.soil.k3, storm.rows
        channel, found = self.model.the_anchor.channel, Findings()
        shares = np.bincount(rows, doses / doses.sum(), len(self.exposure.rows)).astype(float)
        if (width := Z_95 * size_error(self.model, channel, self.exposure, shares)) > WIDE:
            found.warnings.append(
                f"The surrogate alone leaves the ranges open by ±{percent(width)}. Simulate more "
                "cases like those that do the damage."
            )
        runs = storm.hours * HOUR / self.model.run_seconds
        variance = doses**2 @ (np.expm1((power * self.spectra.scatter[rows]) ** 2) / runs)
        seeds = Z_95 * np.sqrt(np.log1p(variance / doses.sum() ** 2))
        outside = _outside_share(self.exposure, shares, self.life, "its dose", found)
        if storm.window not in self.reported:
            self.reported.add(storm.window)
            start = self.storms.windows.starts[storm.window]
            self.findings.extend(found, f"The storm of {start:%Y-%m-%d %H:%M}: ")
        return float(np.exp(np.hypot(power * width, seeds))), outside

    def _records(self, storm: Storm, capacity: float) -> pd.DataFrame:
        """The storm's records in order, with the damage at the end of each."""
        table = self.exposure.rows.iloc[storm.rows].astype({"state": "str"})
        table = table.assign(hours=storm.hours, mean=storm.cycles.mean, dose=storm.doses(capacity))
        table.insert(0, "time", self._times(storm))
        table = table.sort_values("time", kind="stable", ignore_index=True)
        dose = table["dose"].cumsum()
        mean = ((table["dose"] * table["mean"]).cumsum() / dose).fillna(0.0)
        return table.assign(damage=storm.soil.damage(dose, mean, capacity))

    def _cycles(self, storm: Storm, capacity: float, check: AnchorCheck) -> pd.DataFrame:
        """One seeded draw of the storm's cycles, record by record."""
        rows, seed = self.exposure.rows.iloc[storm.rows], self.model.sizes.seed
        drawn = self.model.sample(rows, check.channel, seed, HOUR * storm.hours, check.model)
        table = pd.DataFrame(
            {
                name: np.concatenate([getattr(one, name) for one in drawn])
                for name in ("range", "mean", "count")
            }
        )
        table.insert(0, "time", self._times(storm).repeat([len(one.range) for one in drawn]))
        peak = (table["mean"] + table["range"] / 2).max()
        if peak > capacity * (1 - storm.damage(capacity)):
            self.findings.warnings.append(
                f"The storm's tension reaches about {peak:.4g} {self.model.unit(check.channel)}, "
                "more than the capacity times 1 − damage. Check the anchor against extreme loads."
            )
        return table.sort_values("time", kind="stable", ignore_index=True)

    def _times(self, storm: Storm) -> pd.Index:
        return self.exposure.site.rows.index[self.exposure.record[storm.rows]]
