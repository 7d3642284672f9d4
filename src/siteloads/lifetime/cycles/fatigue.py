"""Miner damage over a life, under an S-N curve of any form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import PARTS, Exposure
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.quantities import SECONDS_PER_YEAR, Z_95
from siteloads.lifetime.climate_error import YearResampler
from siteloads.lifetime.cycles.doubts import outside_share, size_half_width
from siteloads.lifetime.cycles.settings import CyclicDetail
from siteloads.lifetime.settings import Life
from siteloads.surrogates.cycles.model import HOUR, CyclicModel
from siteloads.surrogates.cycles.spectrum import Spectra

NUDGE = 0.02  # of the logarithm of all ranges, for the curve's slope where the damage is done


@dataclass(frozen=True)
class FatigueResult:
    """`damage` is per hour in each row of the exposure."""

    answers: dict[str, Any]
    damage: Floats
    findings: Findings


def assess_detail(
    model: CyclicModel, exposure: Exposure, spectra: Spectra, detail: CyclicDetail, life: Life
) -> FatigueResult:
    """`spectra` are those of the detail's channel in the exposure's rows."""
    findings, curve = Findings(), detail.sn_curve
    stress, seconds = (
        detail.stress_per_load(model.unit(detail.channel)),
        life.years * SECONDS_PER_YEAR,
    )

    def rates(factor: float) -> Floats:
        return spectra.rate(lambda ranges: curve.damage_per_cycle(factor * stress * ranges))

    rate = rates(1.0)
    parts = seconds * exposure.weight * rate
    damage, rows = float(parts.sum()), np.arange(len(rate))
    if not 0 < damage < np.inf:
        raise InputError(f"The damage on {detail.channel} is {damage}. Check the curve's units.")
    slope = np.log(seconds * exposure.weight @ rates(np.exp(NUDGE)) / damage) / NUDGE
    scatter = seconds * exposure.weight @ (rate**2 * np.expm1((slope * spectra.scatter) ** 2))
    climate = None
    if exposure.site.time is not None:
        years = YearResampler(exposure.site.time, exposure.site.weight)
        climate = years.half_width(
            exposure.by_record(parts / damage), life.years, float(slope), findings
        )
    if climate is None:
        (findings.notes if exposure.site.time is None else findings.warnings).append(
            "Without two years of records in time, the interval leaves out how years differ."
        )
    widths: dict[str, Any] = {
        "seeds": Z_95 * np.sqrt(scatter * model.run_seconds) / damage,
        "surrogate": slope
        * size_half_width(model, detail.channel, exposure, rows, parts, findings),
        "climate": np.nan if climate is None else climate,
    }
    factor = np.exp(np.sqrt(np.nansum(np.square(list(widths.values())))))
    life_years = life.years / (detail.design_fatigue_factor * damage)
    by_part = np.bincount(exposure.part, parts / damage, len(PARTS))
    answers = {
        "channel": detail.channel,
        "curve": curve.source or _formula(detail),
        "years": life.years,
        "damage": damage,
        "damage_low": damage / factor,
        "damage_high": damage * factor,
        "design_fatigue_factor": detail.design_fatigue_factor,
        "life_years": life_years,
        "life_years_low": life_years / factor,
        "life_years_high": life_years * factor,
        "effective_slope": slope,
        **{f"{name}_half_width": width for name, width in widths.items()},
        "outside_damage_share": outside_share(exposure, rows, parts, life, "the damage", findings),
        "uncovered_time_share": exposure.uncovered,
        **{f"{part}_damage_share": share for part, share in zip(PARTS, by_part, strict=True)},
    }
    return FatigueResult(answers, HOUR * rate, findings)


def _formula(detail: CyclicDetail) -> str:
    curve = detail.sn_curve
    second = f", {curve.m2:g} past {curve.knee_cycles:.3g} cycles" if curve.m2 else ""
    return f"log a {curve.log_a:g}, m {curve.m:g}{second}"
