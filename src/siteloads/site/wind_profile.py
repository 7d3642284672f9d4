"""Wind speed at the hub and its shear, from speeds at other heights."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.site.settings import ClimateSettings

CALM = 0.5  # m/s; below it the ratio of two speeds is rounding noise


def hub_wind(
    records: pd.DataFrame, hub_height: float, settings: ClimateSettings, findings: Findings
) -> dict[str, Floats]:
    """`wind_speed` at the hub, and `shear_exponent` where it is known, by the power law.

    U(z) = U(z_ref) (z / z_ref)^α (Singh et al. 2025, Eq. 2). The reference is the height nearest
    the hub. Without any wind speed in the records, the result is empty.
    """
    speeds = _speeds_by_height(records, settings, findings)
    if not speeds:
        return {}
    shear = _shear(records, speeds, hub_height, settings, findings)
    nearest = min(speeds, key=lambda height: abs(np.log(height / hub_height)))
    if nearest == hub_height:
        return {"wind_speed": speeds[nearest]} | (
            {} if shear is None else {"shear_exponent": shear}
        )
    if shear is None:
        raise InputError(
            f"The wind speed is at {nearest:g} m alone and the hub is at {hub_height:g} m. State "
            "the site's `shear_exponent`; IEC 61400-3 takes 0.14 at sea."
        )
    findings.notes.append(
        f"The wind speed at {nearest:g} m is taken to the hub at {hub_height:g} m by the power law."
    )
    return {
        "wind_speed": speeds[nearest] * (hub_height / nearest) ** shear,
        "shear_exponent": shear,
    }


def _speeds_by_height(
    records: pd.DataFrame, settings: ClimateSettings, findings: Findings
) -> dict[float, Floats]:
    speeds = {
        float(found[1]): records[column].to_numpy(dtype=float)
        for column in records
        if (found := re.fullmatch(r"wind_speed_(\d+(?:\.\d+)?)m", column))
        and records[column].notna().any()
    }
    unplaced = "wind_speed" in records and records["wind_speed"].notna().any()
    if settings.wind_height is not None:
        if not unplaced:
            raise InputError(
                "`wind_height` is for a wind speed of unknown height, and the source has none "
                f"(its heights in m: {listing(f'{h:g}' for h in speeds) or 'none'}). Remove it."
            )
        if settings.wind_height in speeds:
            raise InputError(
                f"The source has another wind speed at {settings.wind_height:g} m. "
                "Correct `wind_height`."
            )
        speeds[settings.wind_height] = records["wind_speed"].to_numpy(dtype=float)
        findings.notes.append(f"The wind speed is at {settings.wind_height:g} m, as stated.")
    elif unplaced:
        raise InputError(
            "The source does not say at what height its wind speed is. State the site's "
            "`wind_height` in m; for a buoy, that of its anemometer."
        )
    return speeds


def _shear(
    records: pd.DataFrame,
    speeds: dict[float, Floats],
    hub_height: float,
    settings: ClimateSettings,
    findings: Findings,
) -> Floats | None:
    shear = np.full(len(records), np.nan)
    if "shear_exponent" in records and not settings.shear_heights:
        shear = records["shear_exponent"].to_numpy(dtype=float)
    elif len(speeds) > 1 or settings.shear_heights:
        shear = _shear_between(speeds, hub_height, settings, findings)
    missing = np.isnan(shear)
    if settings.shear_exponent is None:
        return None if missing.all() else shear
    count = int((missing & np.any([np.isfinite(speed) for speed in speeds.values()], axis=0)).sum())
    findings.notes.append(
        f"The shear exponent is {settings.shear_exponent:g}, as stated, in the {count:,} records "
        "that give none of their own."
    )
    return np.where(missing, settings.shear_exponent, shear)


def _shear_between(
    speeds: dict[float, Floats], hub_height: float, settings: ClimateSettings, findings: Findings
) -> Floats:
    """α = ln(U_2 / U_1) / ln(z_2 / z_1), between the two heights that best span a rotor."""

    def misfit(pair: tuple[float, float]) -> float:
        return float(np.abs(np.log(np.array(pair) / (hub_height * np.array([0.5, 1.5])))).sum())

    low, high = sorted(settings.shear_heights or min(combinations(sorted(speeds), 2), key=misfit))
    if not {low, high} <= speeds.keys():
        raise InputError(
            f"`shear_heights` are {low:g} and {high:g} m, but the source has wind speeds at "
            f"{listing(f'{height:g}' for height in speeds)} m. Choose two of those."
        )
    calm = np.minimum(speeds[low], speeds[high]) < CALM
    with np.errstate(all="ignore"):
        shear = np.where(calm, 0.0, np.log(speeds[high] / speeds[low]) / np.log(high / low))
    findings.notes.append(
        f"The shear exponent follows from the wind speeds at {low:g} and {high:g} m"
        + (f"; it is 0 in {calm.sum():,} records calmer than {CALM} m/s." if calm.any() else ".")
    )
    return shear
