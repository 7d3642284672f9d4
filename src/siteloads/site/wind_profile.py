"""Wind speed, shear and turbulence at the hub, from measurements at other heights."""

import re
from collections.abc import Callable, Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import FEATURES
from siteloads.site.settings import ClimateSettings

CALM = 0.5  # m/s; below it the ratio of two speeds is rounding noise
_MOST_TURBULENT = FEATURES["turbulence_intensity"].highest


def hub_wind(
    records: pd.DataFrame, hub_height: float, settings: ClimateSettings, findings: Findings
) -> dict[str, Floats]:
    """`wind_speed` at the hub, with `shear_exponent` and `turbulence_intensity` where known.

    U(z) = U(z_ref) (z / z_ref)^α (Singh et al. 2025, Eq. 2). The reference is the height nearest
    the hub. Without any wind speed in the records, the result is empty.
    """
    speeds = _speeds_by_height(records, settings, findings)
    if not speeds:
        return {}
    shear = _shear(records, speeds, hub_height, settings, findings)
    nearest = _nearest_first(speeds, hub_height)[0]
    wind = {"wind_speed": speeds[nearest]} | ({} if shear is None else {"shear_exponent": shear})

    def speed_at(height: float) -> Floats:
        if height in speeds:
            return speeds[height]
        if shear is None:
            raise InputError(
                f"The wind speed is at {nearest:g} m alone, and is needed at {height:g} m for a "
                f"hub at {hub_height:g} m. State the site's `shear_exponent`; IEC 61400-3 takes "
                "0.14 at sea."
            )
        return speeds[nearest] * (height / nearest) ** shear

    if nearest != hub_height:
        wind["wind_speed"] = speed_at(hub_height)
        findings.notes.append(
            f"The wind speed at {nearest:g} m is taken to the hub at {hub_height:g} m by the power "
            "law."
        )
    own_height = settings.wind_height or (nearest if len(speeds) == 1 else hub_height)
    if measured := _turbulence_by_height(records, own_height, findings):
        wind["turbulence_intensity"] = _hub_turbulence(measured, speed_at, hub_height, findings)
    return wind


def _nearest_first(heights: Iterable[float], hub_height: float) -> list[float]:
    return sorted(heights, key=lambda height: abs(np.log(height / hub_height)))


def _by_height(records: pd.DataFrame, quantity: str) -> dict[float, Floats]:
    return {
        float(found[1]): records[column].to_numpy(dtype=float)
        for column in records
        if (found := re.fullmatch(rf"{quantity}_(\d+(?:\.\d+)?)m", str(column)))
        and records[column].notna().any()
    }


def _turbulence_by_height(
    records: pd.DataFrame, own_height: float, findings: Findings
) -> dict[float, Floats]:
    """Where `turbulence_intensity` is no copy of one height's, it was measured at `own_height`."""
    measured = _by_height(records, "turbulence_intensity")
    if "turbulence_intensity" not in records:
        return measured
    given = records["turbulence_intensity"].to_numpy(dtype=float)
    is_copy = np.any([given == values for values in measured.values()], axis=0)
    measured = {height: np.where(is_copy, values, np.nan) for height, values in measured.items()}
    if np.any(~is_copy & ~np.isnan(given)):
        findings.notes.append(
            f"turbulence_intensity has no height, and is taken to be at {own_height:g} m. If it is "
            "at another, name it like turbulence_intensity_80m."
        )
        measured[own_height] = np.where(is_copy, measured.get(own_height, np.nan), given)
    return measured


def _hub_turbulence(
    measured: dict[float, Floats],
    speed_at: Callable[[float], Floats],
    hub_height: float,
    findings: Findings,
) -> Floats:
    """TI_hub = TI(z) U(z) / U_hub, from each record's nearest height that has a value.

    The standard deviation is the same at every height, as in IEC 61400-1's turbulence models.
    """
    hub_speed = speed_at(hub_height)
    intensity = np.full(len(hub_speed), np.nan)
    for height in _nearest_first(measured, hub_height):
        if not (np.isnan(intensity) & ~np.isnan(measured[height])).any():
            continue
        carried = measured[height]
        if height != hub_height:
            with np.errstate(all="ignore"):
                carried = carried * speed_at(height) / hub_speed
            # Near a calm at the hub the ratio has no limit.
            carried[carried > np.maximum(measured[height], _MOST_TURBULENT)] = np.nan
        if (used := np.isnan(intensity) & ~np.isnan(carried)).any():
            intensity[used] = carried[used]
            findings.notes.append(
                f"The wind's standard deviation at the hub is that at {height:g} m in "
                f"{used.sum():,} records."
            )
    return intensity


def _speeds_by_height(
    records: pd.DataFrame, settings: ClimateSettings, findings: Findings
) -> dict[float, Floats]:
    speeds = _by_height(records, "wind_speed")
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
    if (absurd := np.abs(shear) > FEATURES["shear_exponent"].highest).any():
        findings.warnings.append(
            f"The wind speeds at {low:g} and {high:g} m differ too much to give a shear exponent "
            f"in {absurd.sum():,} records. Look for an iced or failed anemometer, or choose other "
            "`shear_heights`."
        )
    return np.where(absurd, np.nan, shear)
