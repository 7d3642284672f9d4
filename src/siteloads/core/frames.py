"""Values as the DataFrames that users hold and pipelines store, and back.

No other module reads or writes `DataFrame.attrs`. Their keys are part of the stored format.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core import columns
from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable
from siteloads.core.quantities import RECORD_UNITS
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table, as_table, numbers
from siteloads.core.units import conversion_factor
from siteloads.core.weights import row_weights

Value = Table | LoadTable | SiteConditions
_OF_LOAD_TABLES = ("features", "exponents", "duration", "tower_sections", "failed", "mooring_lines")


def frame_of(value: Value) -> pd.DataFrame:
    """The rows, with all else that the value holds in their `attrs`."""
    frame, own = value.rows.copy(deep=False), dict[str, Any]()
    if isinstance(value, LoadTable):
        own = {name: getattr(value, name) for name in _OF_LOAD_TABLES} | {"del_frequency": 1.0}
    elif isinstance(value, SiteConditions):
        frame["weight"], own = value.weight, {"site": value.turbine}
    frame.attrs = deepcopy(value.about | own | {"units": value.units} | value.findings.as_attrs())
    return frame


def table_of(frame: pd.DataFrame) -> Table:
    """Any frame. One without `attrs` has no units and no findings."""
    about, rows = deepcopy({str(key): x for key, x in frame.attrs.items()}), frame.copy(deep=False)
    rows.attrs = {}  # pandas would copy them in every operation
    findings = Findings(list(about.pop("notes", [])), list(about.pop("warnings", [])))
    return Table(rows, about.pop("units", {}), findings, about)


def frame_as_read(table: Table) -> pd.DataFrame:
    """`frame_of` a user's file, with the sizes by which `_changed_by` knows a stale unit."""
    stated = table.rows[list(table.units)].select_dtypes("number").abs().dropna(axis=1, how="all")
    sizes = {name: [float(x.min()), float(x.max()), int(x.count())] for name, x in stated.items()}
    return frame_of(replace(table, about=table.about | {"sizes": sizes}) if sizes else table)


def with_provenance(frame: pd.DataFrame, record: Mapping[str, Any]) -> pd.DataFrame:
    """The frame with more in its `about`."""
    stamped = frame.copy(deep=False)
    stamped.attrs = frame.attrs | dict(record)
    return stamped


def load_table_of(frame: pd.DataFrame) -> LoadTable:
    """A load table that `frame_of` made."""
    table, own = _with_fields(frame)
    return LoadTable(
        table.rows, units=table.units, findings=table.findings, about=table.about, **own
    )


def users_load_table(
    frame: pd.DataFrame,
    features: Iterable[str] | None,
    targets: Iterable[str] | None,
    units: Mapping[str, str] | None = None,
    exponents: Mapping[str, float] | None = None,
) -> tuple[LoadTable, list[str]]:
    """Any frame as a load table of these columns, by default its own; and the targets.

    What the arguments say of a column outranks what the frame says, and that outranks the defaults
    of a standard name. A standard column is converted from the frame's unit to the standard one.
    """
    table, own = _with_fields(as_table(frame, "the load table"))
    counted = own.get("exponents", {})
    features, targets = columns.names(
        own.get("features", ()) if features is None else features,
        counted if targets is None else targets,
    )
    used = features + targets
    given = columns.by_column(units, "units", used)
    wanted = columns.standard_units(features, targets)
    if "exponents" in own:  # we made it, in the units that the user asked for
        wanted |= {name: unit for name, unit in table.units.items() if name in targets}
    rows = _converted(table, {name: x for name, x in wanted.items() if name not in given})
    rows = rows.assign(**dict(zip(used, numbers(rows, used, "the load table").T, strict=True)))
    stated = {name: unit for name, unit in table.units.items() if name in used and unit}
    own |= {"features": features, "exponents": columns.exponents(counted, exponents, targets)}
    own["tower_sections"] = {
        name: section
        for name, section in own.get("tower_sections", {}).items()
        if set(section["targets"]) <= set(targets)
    }
    loads = LoadTable(
        rows,
        units=stated | wanted | {name: str(unit) for name, unit in given.items()},
        signed=frozenset(columns.signed(rows[targets], own["exponents"])),
        findings=table.findings,
        about=table.about,
        **own,
    )
    return loads, targets


def users_runs(
    frame: pd.DataFrame,
    features: list[str],
    targets: list[str],
    units: Mapping[str, str],
    exponents: Mapping[str, float],
) -> pd.DataFrame:
    """The checked rows of any frame, in the units of a surrogate that has these columns."""
    frame = as_table(frame, "the load table")
    for name, m in frame.attrs.get("exponents", {}).items():
        if exponents.get(name, m) != m:
            raise InputError(
                f"The table's {name} was counted with m = {m:g}, and the surrogate's with "
                f"{exponents[name]:g}. Count the runs with the surrogate's exponent."
            )
    return users_load_table(in_units(frame, units), features, targets, units, exponents)[0].rows


def records_of(frame: pd.DataFrame) -> Table:
    """Records as `read_metocean` gives them: numbers, in its units, on an index of times."""
    table = table_of(frame)
    if "site" in table.about:
        raise InputError("These are a site's conditions already. Give the records themselves.")
    if not isinstance(frame.index, pd.DatetimeIndex) or frame.empty:
        raise InputError(
            "The records need rows, on an index of their times. Make it with `set_index`, or give "
            "their file."
        )
    # A wind speed's name ends with its height.
    standard = {name: RECORD_UNITS.get(re.sub(r"_[\d.]+m$", "", str(name))) for name in frame}
    rows = _converted(table, {str(name): unit for name, unit in standard.items() if unit})
    for name in (name for name, unit in standard.items() if unit):
        numbers(rows[rows[name].notna()][[name]], [str(name)], "the records")
    return replace(table, rows=rows.rename(columns=str))


def site_of(frame: pd.DataFrame) -> SiteConditions:
    """Conditions that `frame_of` made."""
    table = table_of(frame)
    turbine = {name: x for name, x in table.about.pop("site", {}).items() if x}
    weight = table.rows.pop("weight").to_numpy(dtype=float)
    return SiteConditions(table.rows, weight / weight.sum(), turbine, table.findings, table.about)


def users_site(
    frame: pd.DataFrame,
    features: Sequence[str],
    units: Mapping[str, str],
    weights: ArrayLike | None = None,
    what: str = "the conditions",
) -> SiteConditions:
    """Any frame as conditions with these features, in these units.

    Conditions of our own making keep their weights, unless they are a part of a record in time.
    """
    table = table_of(as_table(frame, what))
    ours = "site" in table.about and "weight" in table.rows
    if table.rows.empty:
        raise InputError("The conditions have no rows. Give the site's records.")
    if "repeats" in table.about:
        remedy = "`site_conditions` takes them to the hub, and finds the turbine's state."
        if missing := [name for name in features if name not in table.rows]:
            raise InputError(f"These are records as read, with no {listing(missing)}. {remedy}")
        table.findings.warnings.append(f"Records as read are taken to be at hub height. {remedy}")
    rows = _converted(table, {name: units[name] for name in features if name in units})
    if not ours:
        rows = rows.assign(**dict(zip(features, numbers(rows, features, what).T, strict=True)))
    elif weights is None:
        whole = abs(rows["weight"].sum() - 1) < 1e-9
        weights = rows["weight"] if whole or not isinstance(rows.index, pd.DatetimeIndex) else None
    weight = row_weights(rows, weights, table.findings)
    kept = {*features, "state", "wind_direction", *["wind_speed"] * ours}
    turbine = {name: x for name, x in table.about.pop("site", {}).items() if x}
    rows = rows.loc[:, rows.columns.isin(kept)]
    return SiteConditions(rows, weight, turbine, table.findings, table.about, what)


def in_units(frame: pd.DataFrame, units: Mapping[str, str]) -> pd.DataFrame:
    """The rows, with each column whose unit the frame states converted to that in `units`."""
    return _converted(table_of(frame), units) if frame.attrs else frame


def _with_fields(frame: pd.DataFrame) -> tuple[Table, dict[str, Any]]:
    table = table_of(frame)
    return table, {name: table.about.pop(name) for name in _OF_LOAD_TABLES if name in table.about}


def _converted(table: Table, units: Mapping[str, str]) -> pd.DataFrame:
    """Each conversion is added to the table's notes."""
    rows = table.rows
    for name, unit in units.items():
        if not (name in rows and unit and (stated := table.units.get(name))):
            continue
        try:
            factor = conversion_factor(stated, unit)
        except InputError as error:
            raise InputError(f"The table states a unit for {name!r}. {error}") from None
        if factor == 1:
            continue
        values = numbers(rows[rows[name].notna()], [name], "the table")
        if _changed_by(factor, np.abs(values), table.about.get("sizes", {}).get(name)):
            table.findings.notes.append(f"{name} was read in {stated}, and is now in {unit}.")
        else:
            rows = rows.assign(**{name: factor * rows[name].astype(float)})
            table.findings.notes.append(f"{name} was converted from {stated} to {unit}.")
    return rows


def _changed_by(factor: float, sizes: Floats, read: Sequence[float] | None) -> bool:
    """Whether the user has converted a column since it was read: pandas keeps the old unit.

    `read` has its smallest and largest size then, and its length. No choice of its rows leaves
    that range, or has the same length and another largest size.
    """
    if not read or not sizes.any():
        return False
    (smallest, largest, length), now = read, sizes.max()
    if len(sizes) == length and np.isclose(now, factor * largest, rtol=1e-3, atol=0):
        return True
    return bool(now > largest * factor**0.5 if factor > 1 else now < smallest * factor**0.5)
