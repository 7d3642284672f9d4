"""The wind of a farm at a site, in the surrogate's own features, and what is assumed of it."""

from collections.abc import Iterator

import numpy as np

from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.limits import TURBULENCE, require_farm_size
from siteloads.core.quantities import OPERATING
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.rates import SAME_SIZE
from siteloads.site.farm.inflow import Inflow, Wind, ambient_by_speed
from siteloads.site.farm.layout import Curve, Farm
from siteloads.site.farm.wakes import REACH, WAKE_MODELS, WakeModel, table_speeds, wake_table
from siteloads.surrogates.model import Surrogate

NEAR_WAKE = 3.0  # diameters, within which neither the wake models nor Annex E hold
# From tests/benchmarks/fast_farm.py, over the three wake models.
UNSAFE = (
    "Added turbulence simplifies a wake. Against FAST.Farm, for a 5 MW spar at 7 diameters, loads "
    "in the wake were too low by up to 11 % for blade flap and 14 % for line tension below rated "
    "wind, 6 % for tower side-side near rated, and 2 % for blade edge in a half wake. Tower "
    "fore-aft loads were too high."
)


def inflows(
    model: Surrogate, site: SiteConditions, farm: Farm, wake_model: WakeModel, findings: Findings
) -> list[Inflow]:
    """The free wind of each turbine: one and the same, unless the site has each one's own."""
    if "scada" in site.rows:
        raise InputError(
            "SCADA records hold one turbine's wind, which is in wakes already. Assess that site "
            "without `farm`."
        )
    places = site.rows["turbine"].nunique(dropna=False) if "turbine" in site.rows else 1
    require_farm_size(len(farm), len(site.rows) // places)
    wind, site = wind_features(model), site.having(model.features)
    facts = model.metadata.get("turbine", {}) | site.turbine
    speeds = table_speeds(*_operating_range(model, facts, wind, findings))
    hub_height = facts.get("hub_height") or farm.hub_height
    if hub_height is None and wake_model == "turbopark":
        raise InputError("TurbOPark mirrors wakes in the sea. Give the farm its `hub_height`.")
    own = site.by_turbine()
    if missing := [name for name in farm.names if own and name not in own]:
        raise InputError(
            f"The turbines {listing(missing)} of the farm have no conditions in {site.what}, which "
            f"has those of {listing(own)}. Name them alike, or choose one by the site's `location`."
        )
    ambient = ambient_by_speed(site, wind, speeds)
    table = wake_table(farm, wake_model, speeds, ambient, hub_height or farm.rotor_diameter)

    findings.notes += farm.notes
    if others := [name for name in own if name not in farm.names]:
        findings.notes.append(f"The site's turbines {listing(others)} are not in the farm.")
    if len(farm) > 1:
        findings.notes.append(
            f"Wind speeds are reduced by {WAKE_MODELS[wake_model]}, in PyWake. Turbulence is added "
            f"after Frandsen, by neighbours within {REACH:g} diameters, and has its standard "
            "deviation over the turbine's own wind speed as intensity. Neighbours are always "
            "available, and stay at their positions. Waves are those of the open sea."
        )
    is_quantile = site.about.get("origins", {}).get("turbulence_intensity") == "class"
    if is_quantile and len(farm) > 1 and wake_model != "jensen":
        findings.notes.append(
            "Wakes widen with the turbulence of an IEC class, which is high for the sea. So they "
            "end early, and the wake loss of energy is on the low side."
        )
    findings.warnings += _doubts(farm, site, facts, speeds)
    if not own:
        return [Inflow.of(site, wind, table, findings)] * len(farm)
    return [Inflow.of(own[name], wind, table, findings) for name in farm.names]


def wind_features(model: Surrogate) -> Wind:
    """The features through which wakes act."""
    named = [name for name in model.features if TURBULENCE.search(name)]
    in_percent = [x for x in named if model.units.get(x, "%") == "%" and model.range_of(x)[1] > 2]
    turbulence = ["turbulence_intensity"] if "turbulence_intensity" in named else in_percent
    if model.wind_speed is None or len(turbulence) != 1:
        raise InputError(
            f"Wakes act through the wind speed and its turbulence intensity in %, and the "
            f"surrogate's features are {listing(model.features, 12)}. Without both, wakes would "
            "seem to lower the loads. Simulate a range of turbulence at each speed, and name the "
            "two features wind_speed and turbulence_intensity."
        )
    return Wind(model.wind_speed, turbulence[0])


def _operating_range(
    model: Surrogate, facts: dict[str, float], wind: Wind, findings: Findings
) -> tuple[float, float]:
    if {"cut_in", "cut_out"} <= facts.keys():
        return facts["cut_in"], facts["cut_out"]
    if OPERATING not in model.states:
        raise InputError("A farm needs a surrogate with operating runs. Train it on such runs.")
    layout, at = model.layouts[OPERATING], model.features.index(wind.speed)
    low, high = max(np.floor(layout.lowest[at]), 1.0), np.ceil(layout.highest[at])
    findings.notes.append(
        f"Cut-in and cut-out are not stated, so the wakes take them from the runs: {low:g} and "
        f"{high:g} m/s. `site_conditions` states them."
    )
    return float(low), float(high)


def _doubts(
    farm: Farm, site: SiteConditions, facts: dict[str, float], speeds: np.ndarray
) -> Iterator[str]:
    if farm.spacing.min() <= REACH:
        yield UNSAFE
    if site.about.get("waked"):
        yield (
            "The site's own `wakes` add to the farm's. Keep them only for turbines that are not in "
            "the farm."
        )
    here = facts.get("hub_height")
    if here and farm.hub_height and abs(farm.hub_height / here - 1) > SAME_SIZE:
        yield (
            f"The farm's turbines have a hub height of {farm.hub_height:g} m, and the assessed one "
            f"{here:g} m. Wakes and energy are those of the farm's type, and loads those of the "
            "simulated one."
        )
    if here and farm.rotor_diameter > 2 * here:
        yield (
            f"A rotor of {farm.rotor_diameter:g} m does not fit the assessed hub at {here:g} m. "
            "Give the farm the rotor of the simulated turbine."
        )
    if close := [name for name, s in zip(farm.names, farm.spacing, strict=True) if s < NEAR_WAKE]:
        yield (
            f"Turbines {listing(close)} are within {NEAR_WAKE:g} diameters of a neighbour, where "
            "the wake models do not hold."
        )
    for name, curve in (("thrust coefficient", farm.thrust_coefficient), ("power", farm.power)):
        if (
            isinstance(curve, Curve)
            and np.ptp([*curve.speeds, *speeds]) > np.ptp(curve.speeds) + 0.1
        ):
            yield (
                f"The farm's {name} is given from {curve.speeds[0]:g} to {curve.speeds[-1]:g} m/s "
                f"and is 0 beyond, but the turbine operates from {speeds[0]:g} to {speeds[-1]:g}."
            )
