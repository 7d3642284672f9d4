"""Rows with their notes, and reading numbers and states from a user's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats, Integers
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings
from siteloads.core.quantities import OPERATING, STATES


@dataclass(frozen=True, eq=False)
class Table:
    """Rows that were read or worked out, with the unit of each column that has one.

    `about` is plain JSON that says how they were made: settings, seeds and fingerprints.
    """

    rows: pd.DataFrame
    units: dict[str, str] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    about: dict[str, Any] = field(default_factory=dict)


def as_table(table: object, what: str) -> pd.DataFrame:
    """A DataFrame, from one or from a mapping of column names to values."""
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, Mapping):
        try:
            single = all(np.ndim(values) == 0 for values in table.values())
            return pd.DataFrame(dict(table), index=[0] if single else None)
        except ValueError as error:
            raise InputError(f"The columns of {what} do not form a table: {error}.") from None
    raise InputError(f"Give {what} as a pandas DataFrame, not as a {type(table).__name__}.")


def numbers(
    table: pd.DataFrame, columns: Sequence[str], what: str, order: Literal["C", "F"] = "C"
) -> Floats:
    """Finite values of shape (rows, columns). The `order` "F" is quicker to make."""
    values = np.empty((len(columns), len(table)))
    for position, name in enumerate(columns):
        if name not in table.columns:
            raise InputError(f"There is no column {name!r} in {what}. {suggestion(name, table)}")
        column = table[name]
        if isinstance(column, pd.DataFrame):
            raise InputError(f"There are {column.shape[1]} columns {name!r} in {what}. Keep one.")
        if column.dtype.kind in "mMc":
            raise InputError(f"{name!r} in {what} holds {column.dtype} values. Give real numbers.")
        found = column if column.dtype == float else pd.to_numeric(column, errors="coerce")
        values[position] = found.to_numpy(float, na_value=np.nan)
        faulty = np.flatnonzero(~np.isfinite(values[position]))
        if len(faulty):
            first = column.iloc[faulty[0]]
            held = "a missing value (NaN)" if pd.isna(first) else f"'{first}'"
            raise InputError(
                f"{name!r} in {what} is not a finite number in {len(faulty)} of {len(table)} rows "
                f"({listing(row_names(table.iloc[faulty]), most=5)}); the first holds {held}. "
                "Correct or remove those rows."
            )
    return np.asarray(values.T, order=order)


def row_names(table: pd.DataFrame) -> list[str]:
    """What to call each row in a message."""
    if "case_id" in table:
        return [str(name) for name in table["case_id"]]
    return [f"row {label}" for label in table.index]


def rows_by_state(table: pd.DataFrame, what: str) -> dict[str, Integers]:
    """The row numbers of each state that occurs. Without a `state` column all are operating."""
    if "state" not in table:
        return {OPERATING: np.arange(len(table))} if len(table) else {}
    rows = {str(state): np.flatnonzero(_is(table["state"], state)) for state in STATES}
    if sum(map(len, rows.values())) < len(table):
        unknown = table["state"][~table["state"].isin(STATES)]
        raise InputError(
            f"The column 'state' of {what} holds {listing(map(repr, unknown.unique()))} in "
            f"{len(unknown)} rows. Write {' or '.join(map(repr, STATES))} in every row."
        )
    return {state: found for state, found in rows.items() if len(found)}


def _is(column: pd.Series, state: str) -> pd.Series:
    return (
        column == state if isinstance(column.dtype, pd.CategoricalDtype) else column.isin([state])
    )


def condition_groups(table: pd.DataFrame, features: Sequence[str]) -> Integers:
    """A number for each row's condition, counted from 0 in order of appearance.

    Rows of one state are one condition if they share a `condition_id` or all feature values.
    """
    state = ["state"] if "state" in table else []
    keys = [list(features)] if len(features) else []
    keys += [["condition_id"]] if "condition_id" in table else []
    labels = [
        table.groupby([*state, *key], sort=False, observed=True).ngroup().to_numpy(dtype=float)
        for key in keys
    ]
    groups = pd.Series(np.arange(len(table)))
    # The two kinds of link can form chains, so the lowest row number spreads until it settles.
    while True:
        before = groups
        for label in labels:
            groups = groups.groupby(label).transform("min").fillna(groups).astype(int)
        if groups.equals(before):
            return pd.factorize(groups)[0]


def check_training_rows(
    rows: pd.DataFrame, features: Sequence[str], targets: Sequence[str]
) -> None:
    """Refuse a table from which nothing can be learnt."""
    groups = condition_groups(rows, features)
    states = rows_by_state(rows, "the load table")
    needed = max(10, 2 * len(features))
    for state, own in (states or {OPERATING: np.arange(0)}).items():
        found = len(np.unique(groups[own]))
        if found < needed:
            raise InputError(
                f"The load table has too few rows: {len(own)} {state} rows at {found} different "
                f"conditions, where {len(features)} features need at least {needed} conditions, "
                "and a good surrogate some hundreds. Simulate more cases."
            )
    for name in features:
        if rows[name].nunique() == 1:
            raise InputError(
                f"The feature {name!r} is constant: {rows[name].iloc[0]:g} in every row, so its "
                "effect cannot be learnt. Leave it out of the features."
            )
    for state, own in states.items():
        for name in targets:
            if rows[name].iloc[own].nunique() == 1:
                raise InputError(
                    f"The target {name!r} is constant: {rows[name].iloc[own[0]]:g} in every "
                    f"{state} row. Check that channel, or leave it out of the targets."
                )


def state_column(operating: Flags) -> pd.Categorical:
    """As categories, which are far quicker to make, take and compare than text."""
    return pd.Categorical.from_codes((~operating).astype(np.int8), pd.Index(STATES))
