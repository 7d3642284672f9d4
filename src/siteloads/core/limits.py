"""The limits of a table's values and of a job's size, which Python and the pipelines share."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import FEATURES

Limits = dict[str, tuple[float, float]]
LARGEST = float(np.finfo(np.float32).max)  # beyond any load, and short of infinity
FINITE = (-LARGEST, LARGEST)
TURBULENCE = re.compile(r"turb|^ti($|[_ \[(])", re.IGNORECASE)

MOST_TURBINES = 2_000
MOST_HISTORY_RECORDS = 15_000_000
MOST_FARM_RECORDS = 3_000_000  # each thread holds a turbine's: 57 years of 10 minutes
MOST_TURBINE_RECORDS = 2_000_000_000  # their product, which takes most of an hour


def require_history_size(records: int) -> None:
    if records > MOST_HISTORY_RECORDS:
        raise InputError(
            f"A history may have {MOST_HISTORY_RECORDS:,} records, and this has {records:,}. Give "
            "one turbine's records, as means over 10 minutes or an hour."
        )


def require_farm_size(turbines: int, records: int) -> None:
    """`records` are those of one turbine."""
    most = min(MOST_FARM_RECORDS, MOST_TURBINE_RECORDS // turbines)
    if records > most:
        raise InputError(
            f"A farm of {turbines:,} may have {most:,} records, and this site has {records:,}. "
            "Give hourly means or fewer whole years, or split the layout where no wakes cross."
        )


def feature_limits(names: Iterable[str]) -> Limits:
    """A standard feature's own limits. Any other need only be finite."""
    return {
        name: (FEATURES[name].lowest, FEATURES[name].highest) if name in FEATURES else FINITE
        for name in names
    }


def require_within(
    rows: pd.DataFrame, limits: Limits, what: str, remedy: str, gaps: bool = False
) -> None:
    """Refuse an empty table, a value outside its limits, and NaN unless there may be `gaps`."""
    if missing := [name for name in limits if name not in rows]:
        raise InputError(f"There is no column {listing(missing)} in {what}. Add it.")
    faults = [] if len(rows) else ["It has no rows."]
    labels = rows["case_id"].to_numpy() if "case_id" in rows else rows.index
    for name, (low, high) in limits.items():
        values = rows[name].to_numpy(dtype=float)
        for wrong, found in (
            ("is missing", np.isnan(values) & (not gaps)),
            (f"does not lie {_between(low, high)}", (values < low) | (values > high)),
        ):
            if (faulty := np.flatnonzero(found)).size:
                places = listing(f"{values[row]:g} at {labels[row]}" for row in faulty[:3])
                faults.append(f"{name} {wrong} in {faulty.size:,} rows: {places}.")
                if name in FEATURES and wrong != "is missing":
                    faults.append(f"Those are its physical limits, in {FEATURES[name].unit}.")
    if faults:
        raise InputError(f"The checks of {what} failed. {' '.join(faults)} {remedy}")


def require_stated_units(
    rows: pd.DataFrame, units: Mapping[str, str | None], what: str, slack: float
) -> None:
    """Refuse features that cannot be in their unit: a turn of 2π ± `slack` is in radians."""
    for name, unit in units.items():
        low, high, standard = rows[name].min(), rows[name].max(), FEATURES.get(name)
        seen = f"{name!r} in {what} runs from {low:.4g} to {high:.4g}"
        if unit == "%" and TURBULENCE.search(name) and 0 < high < 1 + slack:
            raise InputError(
                f"{seen}, which looks like a fraction, but its unit is percent (%). "
                "Multiply it by 100."
            )
        if standard and unit != standard.unit:
            raise InputError(
                f"The standard feature {name!r} is in {standard.unit}, as site conditions are, "
                f"not in {unit}. Convert the column, or give it another name."
            )
        turn = abs(high - low - 2 * np.pi) < slack and low > -3.15 and high < 6.29
        if standard and standard.period and turn:
            raise InputError(f"{seen}, which looks like radians. Convert it to degrees.")


def passed(limits: Limits, what: str) -> list[str]:
    """The record of a table's checks, each as '<table>: <what holds>'."""
    return [f"{what}: {name} {_between(*ends)}" for name, ends in limits.items()]


def _between(low: float, high: float) -> str:
    if high == LARGEST:
        return "in the finite range" if low == -LARGEST else f"between {low:g} and infinity"
    return f"between {low:g} and {high:g}"
