"""The units that a user's DataFrame states, after the user has worked on it.

pandas keeps the units of a table that was read when a column is converted or renamed. A few of the
values that were read travel with them, and show what has happened since.
"""

import warnings
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.tables import Table, numbers
from siteloads.core.units import conversion_factor

SAMPLE = "sample"  # its key in a table's `about`
SAMPLE_ROWS = 16
FAR = 30.0  # between units this far apart, the size of the values tells which they are in


class Sample(dict[str, Any]):
    """The `values` of each column that has a unit, in the `rows` of these labels.

    Any two are equal, since `pandas.concat` drops all units if its frames' `attrs` differ.
    """

    @classmethod
    def of(cls, table: Table) -> Self:
        count = len(table.rows)
        rows = np.unique(np.linspace(0, count - 1, min(count, SAMPLE_ROWS)).astype(int))
        stated = table.rows.iloc[rows][list(table.units)].select_dtypes("number").fillna(0)
        return cls(rows=rows.tolist(), values=stated.astype(float).to_dict("list"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, dict)

    def __deepcopy__(self, _: object) -> Self:
        return self

    __hash__ = None


def follow_renaming(table: Table, names: list[str]) -> None:
    """Give each of these columns the unit of a column that is gone, if it has that one's values."""
    for gone in table.about.get(SAMPLE, {}).get("values", {}).keys() - set(table.rows):
        for name in (name for name in names if name in table.rows):
            if _scaled_by(1.0, table, name, gone):
                table.units[name] = table.units[gone]


def converted(table: Table, units: Mapping[str, str]) -> pd.DataFrame:
    """The rows in these units, as far as the table states others. Its notes say what was done."""
    rows = table.rows
    follow_renaming(table, list(units))
    for name, unit in units.items():
        if not (name in rows and unit and (stated := table.units.get(name))):
            continue
        try:
            factor = conversion_factor(stated, unit)
        except InputError as error:
            raise InputError(f"The table states a unit for {name!r}. {error}") from None
        if factor == 1:
            continue
        numbers(rows[rows[name].notna()], [name], "the table")
        done = _is_converted(table, name, factor)
        if done:
            table.findings.notes.append(f"{name} was read in {stated}, and is now in {unit}.")
            continue
        rows = rows.assign(**{name: factor * rows[name].astype(float)})
        table.findings.notes.append(f"{name} was converted from {stated} to {unit}.")
        if done is None:
            warnings.warn(
                f"{name} is converted from {stated} to {unit}, since it was read in {stated}. If "
                f"it is in {unit} by now, set the frame's attrs['units'][{name!r}] to that.",
                stacklevel=2,
            )
    return rows


def _is_converted(table: Table, name: str, factor: float) -> bool | None:
    """Whether the user has applied the factor. None where the values do not tell."""
    read = np.abs(table.about.get(SAMPLE, {}).get("values", {}).get(name, []))
    if not read.any() or _scaled_by(1.0, table, name, name):
        return False
    if _scaled_by(factor, table, name, name):
        return True
    size = pd.to_numeric(table.rows[name]).abs().max()
    if abs(np.log(factor)) < np.log(FAR) or not size > 0:
        return None
    return bool(abs(np.log(size / read.max() / factor)) < abs(np.log(size / read.max())))


def _scaled_by(factor: float, table: Table, name: str, read_as: str) -> bool:
    """Whether the sample's rows, as far as they are left, are `factor` times what was read."""
    sample, column = table.about[SAMPLE], table.rows[name]
    if isinstance(column, pd.DataFrame) or column.dtype.kind not in "fiu":
        return False
    now = column[~column.index.duplicated()].reindex(sample["rows"]).to_numpy(dtype=float)
    read = np.array(sample["values"][read_as])
    known = np.isfinite(now) & (read != 0)
    return bool(known.any() and np.allclose(now[known], factor * read[known], rtol=2e-3, atol=0))
