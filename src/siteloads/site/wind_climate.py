"""Conditions from a wind climate: how often each speed and sector occurs, and its turbulence.

A climate is a table of cells, in which speed rises within each sector. Its columns are `weight`,
the edges `wind_speed_min`, `_max`, `wind_direction_min` and `_max`, and `height` in m, which may be
NaN. It may have `weibull_a` and `weibull_k`, those of `CARRIED`, and a `turbine` that has the cell.

Each cell becomes Sobol points, the same at every turbine. Over five seeds, lifetime loads from the
IEC's example and from the IEA's 740 MW plant had standard deviations of 0.05 % at the tower base
and 0.5 % at the blade root.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import ORIGINS, SiteConditions
from siteloads.core.tables import Table
from siteloads.site.conditions import points_per_cell, site_of_variables, sobol_columns
from siteloads.site.settings import ClimateSettings
from siteloads.site.turbulence import MOMENTS
from siteloads.site.variables import SiteVariables
from siteloads.turbine.facts import TurbineFacts

CARRIED = [*MOMENTS, "shear_exponent", "air_density", "inflow_angle", "extreme_wind_speed"]
STORM_SHEAR = 0.11  # of the extreme wind model of IEC 61400-1


def from_wind_climate(
    table: Table,
    features: Sequence[str] | None,
    settings: ClimateSettings,
    turbine: TurbineFacts,
    what: str = "the site",
) -> SiteConditions:
    """A cell has the same Sobol points at every turbine, so these differ by their data alone."""
    each = "turbine" in table.rows
    climates = dict(iter(table.rows.groupby("turbine", sort=False))) if each else {"": table.rows}
    cells = max(map(len, climates.values()))
    points = points_per_cell(cells)
    draw = sobol_columns(cells * points, settings.seed)
    sites = {
        str(name): _one_place(own, points, draw, features, settings, turbine, what)
        for name, own in climates.items()
    }
    findings, common = table.findings.copy(), Findings.common(x.findings for x in sites.values())
    findings.notes.append(f"Each occupied cell of speed and sector is {points} Sobol points.")
    findings.extend(common)
    for name, site in sites.items():
        findings.extend(site.findings.without(common), f"Turbine {name}: ")
    if (factor := table.about.get("structure_correction", 1)) > 1 and (
        "turbulence_intensity" not in settings.bias
    ):
        findings.warnings.append(
            f"The file corrects for the structure of turbulence in complex terrain by a CcT of up "
            f"to {factor:g}, which is not applied. State `bias: {{turbulence_intensity: "
            f"{factor:g}}}` to apply it, or a factor of 1 to do without."
        )
    first = next(iter(sites.values()))
    if not each:
        return replace(first, findings=findings)
    origins = pd.DataFrame([site.about["origins"] for site in sites.values()])
    weakest = {name: max(origins[name].dropna(), key=ORIGINS.index) for name in origins}
    return replace(
        first,
        rows=pd.concat({name: site.rows for name, site in sites.items()}, names=["turbine"])
        .reset_index("turbine")
        .reset_index(drop=True),
        weight=np.concatenate([site.weight for site in sites.values()]) / len(sites),
        findings=findings,
        about=first.about | {"origins": weakest},
    )


def _one_place(
    cells: pd.DataFrame,
    points: int,
    draw: Callable[[str], Floats],
    features: Sequence[str] | None,
    settings: ClimateSettings,
    turbine: TurbineFacts,
    what: str,
) -> SiteConditions:
    findings = Findings()
    cells = _held_below_cut_in(_at_hub(cells, settings, turbine, findings), turbine.cut_in)
    cell = np.repeat(np.arange(len(cells)), points)
    used = np.flatnonzero(cells["weight"].to_numpy()[cell] > 0)
    rows = cells.iloc[cell[used]].reset_index(drop=True)

    def own_draw(name: str) -> Floats:
        return draw(name)[used]

    source = rows.filter(CARRIED).dropna(axis="columns", how="all")
    for name in ("wind_speed", "wind_direction"):
        low, high = rows[f"{name}_min"], rows[f"{name}_max"]
        source[name] = low + own_draw(name) * (high - low)
    if "weibull_a" in rows:
        scale, shape = rows["weibull_a"], rows["weibull_k"]
        low, high = ((rows[f"wind_speed_{end}"] / scale) ** shape for end in ("min", "max"))
        within = -np.log1p(own_draw("wind_speed") * np.expm1(low - high))
        source["wind_speed"] = scale * (low + within) ** (1 / shape)
    variables = SiteVariables(source, settings, turbine, own_draw, findings)
    site = site_of_variables(variables, features, what)
    weight = rows["weight"].to_numpy()[site.rows.index]
    return replace(site, weight=weight / weight.sum())


def _at_hub(
    cells: pd.DataFrame, settings: ClimateSettings, turbine: TurbineFacts, findings: Findings
) -> pd.DataFrame:
    """Speeds follow the power law, and the wind's standard deviation is that of every height."""
    height, hub = float(cells["height"].iloc[0]), turbine.hub_height
    if settings.shear_heights or (settings.wind_height and not np.isnan(height)):
        raise InputError(
            "The file gives its own heights. Remove `wind_height` and `shear_heights`."
        )
    if np.isnan(height) and settings.wind_height is None:
        findings.notes.append("The file gives no height, so its wind is taken to be at the hub.")
        return cells
    if (height := settings.wind_height or height) == hub:
        return cells
    shear = cells.reindex(columns=["shear_exponent"])["shear_exponent"]
    shear = shear if settings.shear_exponent is None else shear.fillna(settings.shear_exponent)
    if shear[cells["weight"] > 0].isna().any():
        raise InputError(
            f"The file has the wind at {height:g} m and no shear to take it to the hub at {hub:g} "
            "m. State the site's `shear_exponent`; IEC 61400-3 takes 0.14 at sea."
        )
    powers = dict.fromkeys(["wind_speed_min", "wind_speed_max", "weibull_a"], shear)
    powers |= dict.fromkeys(MOMENTS, -shear)
    scaled = {x: cells[x] * (hub / height) ** power for x, power in powers.items() if x in cells}
    said = ["the wind speed by the power law", "turbulence with its standard deviation kept"]
    if "extreme_wind_speed" in cells and cells["extreme_wind_speed"].notna().any():
        scaled["extreme_wind_speed"] = cells["extreme_wind_speed"] * (hub / height) ** STORM_SHEAR
        said.append(f"the extreme wind with an exponent of {STORM_SHEAR}")
    findings.notes.append(f"From {height:g} m to the hub at {hub:g} m go {listing(said)}.")
    return cells.assign(**scaled)


def _held_below_cut_in(cells: pd.DataFrame, cut_in: float) -> pd.DataFrame:
    """An intensity grows without limit as the wind falls to nothing, where it loads nothing."""
    given = cells.filter(MOMENTS)
    light = cells["wind_speed_max"] < min(cut_in, cells["wind_speed_max"].max())
    held = given[~light].reindex(given.index).groupby(cells["wind_direction_min"]).bfill()
    return cells.assign(**{name: held[name] for name in given})
