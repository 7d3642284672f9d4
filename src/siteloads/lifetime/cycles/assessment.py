"""Every answer that a cyclic model gives for one site."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.frames import site_of
from siteloads.core.quantities import SECONDS_PER_YEAR
from siteloads.core.weights import hours_covered
from siteloads.fatigue.corrections import at_zero_mean
from siteloads.lifetime.cycles.anchor import assess_anchor
from siteloads.lifetime.cycles.fatigue import assess_detail
from siteloads.lifetime.cycles.settings import SOIL, AnchorCheck, CyclicDetail
from siteloads.lifetime.cycles.totals import life_cycles
from siteloads.lifetime.drivers import damage_drivers
from siteloads.lifetime.rates import expose
from siteloads.lifetime.settings import Life
from siteloads.surrogates.cycles.model import CyclicModel


def assess_cycles(
    model: CyclicModel,
    conditions: pd.DataFrame,
    life: Life,
    anchor: AnchorCheck | None,
    details: Mapping[str, CyclicDetail],
    ultimate_loads: Mapping[str, float],
) -> dict[str, pd.DataFrame]:
    """The site's tables by name. `conditions` are those of `climate.conditions`.

    In `records`, each has the damage of its own hours, or of one hour if it has no time, and NaN in
    a state that the model has not learnt. Channels in `ultimate_loads` get Goodman's correction.
    """
    _require_learnt(model, anchor, details)
    exposure = expose(model.sizes, site_of(conditions), life)
    findings = {"": _of_the_site(model, exposure)}
    hours = (
        np.ones(len(conditions))
        if exposure.site.time is None
        else hours_covered(exposure.site.time)
    )
    records = pd.DataFrame({"hours": hours}, index=conditions.index)
    tables: dict[str, pd.DataFrame] = {}
    rates: dict[str, Floats] = {}
    cycles, fatigue = [], []
    for channel in model.channels:
        spectra = model.spectra(exposure.rows, channel)
        whole = life_cycles(spectra, life.years * SECONDS_PER_YEAR * exposure.weight)
        cycles.append(whole.assign(channel=channel, unit=model.unit(channel)))
        if anchor and anchor.channel == channel:
            found = assess_anchor(model, exposure, spectra, anchor, life)
            tables |= {"anchors": pd.DataFrame([found.answers]), **found.tables}
            rates, findings[SOIL] = {SOIL: found.dose, **rates}, found.findings
            soil, capacity = model.the_anchor.soil, found.answers["capacity"]
            own = hours[exposure.record] * found.dose
            records["soil_dose"] = _of_records(exposure, own)
            records["soil_damage"] = _of_records(exposure, soil.damage(own, found.mean, capacity))
        own_details = {name: one for name, one in details.items() if one.channel == channel}
        if own_details and channel in ultimate_loads:
            size = at_zero_mean(spectra.size, spectra.mean, ultimate_loads[channel])
            spectra = replace(spectra, size=size)
            findings[""].notes.append(
                f"{channel} has Goodman's correction at each record's mean level."
            )
        for name, detail in own_details.items():
            result = assess_detail(model, exposure, spectra, detail, life)
            fatigue.append({"detail": name, **result.answers})
            rates[name], findings[name] = result.damage, result.findings
            records[f"{name}_damage"] = hours * _of_records(exposure, result.damage)
    damage = {name: exposure.weight * rate for name, rate in rates.items() if rate.any()}
    texts = [
        (name, level, text)
        for name, own_findings in findings.items()
        for level in ("warning", "note")
        for text in own_findings.as_attrs()[f"{level}s"]
    ]
    return tables | {
        "fatigue": pd.DataFrame(fatigue),
        "life_cycles": pd.concat(cycles, ignore_index=True),
        "drivers": damage_drivers(exposure, damage),
        "findings": pd.DataFrame(texts, columns=["channel", "level", "text"]),
        "records": records,
    }


def _require_learnt(
    model: CyclicModel, anchor: AnchorCheck | None, details: Mapping[str, CyclicDetail]
) -> None:
    for name, detail in details.items():
        if detail.channel not in model.channels:
            raise InputError(
                f"The model has no cycles of {detail.channel!r} for {name!r}. "
                f"{suggestion(detail.channel, model.channels)}"
            )
    if anchor and (anchor.channel, anchor.soil) != (
        model.the_anchor.channel,
        model.the_anchor.soil,
    ):
        raise InputError("The model was trained for another anchor channel or soil. Train again.")


def _of_records(exposure: Exposure, values: Floats) -> Floats:
    """The mean over the states that each record can be in."""
    weight = exposure.by_record(exposure.weight)
    summed = exposure.by_record(exposure.weight * values)
    return np.divide(summed, weight, out=np.full(len(weight), np.nan), where=weight > 0)


def _of_the_site(model: CyclicModel, exposure: Exposure) -> Findings:
    findings = exposure.findings.copy()
    findings.extend(Findings.of(model.sizes.metadata))
    if "wind_heading" not in model.sizes.features and any("tension" in x for x in model.channels):
        findings.warnings.append(
            "Tensions are for wind that always comes from the simulated heading, since "
            "`wind_heading` is no feature. Under the site's wind rose, lines see other loads."
        )
    findings.notes.append(
        f"The runs last {model.run_seconds:g} s, so longer cycles, such as those from one sea "
        "state to the next, are left out. All cycles of a record lie about its mean level."
    )
    return findings
