"""The rows of a load table that a surrogate learns from, and those that it is tested on."""

from collections.abc import Collection, Sequence

import pandas as pd

from siteloads.core.errors import InputError, suggestion


def rows_of(table: pd.DataFrame, role: str, exclude: Sequence[str]) -> pd.DataFrame:
    """The rows of one role, without the cases that the user has named."""
    cases = set(table["case_id"])
    for name in exclude:
        if name not in cases and name not in table.attrs.get("failed", {}):
            raise InputError(
                f"`surrogate.exclude` names {name!r}, which is no case of the load table. "
                f"{suggestion(name, sorted(cases))}"
            )
    rows = table[(table["role"] == role) & ~table["case_id"].isin(exclude)]
    rows.attrs = {}  # pandas copies them in every operation
    return rows.reset_index(drop=True)


def with_repeated_seeds(tests: pd.DataFrame, states: Collection[str]) -> pd.DataFrame:
    """The test rows in one of these states whose condition has a second seed."""
    return tests[tests["state"].isin(states) & tests.duplicated("condition_id", keep=False)]
