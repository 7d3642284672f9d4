"""Data checks with Great Expectations. A table that passes keeps a record of them in `attrs`."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import FEATURES
from siteloads.core.space import ROUNDING, VariableSpace
from siteloads.datasets.results import LazyTables

Limits = Mapping[str, tuple[float, float]]

LARGEST = float(np.finfo(np.float32).max)  # beyond any load, and short of infinity


class LoadTableValidator:
    """Features within their physical limits, and DELs finite and not negative."""

    def validate(self, table: pd.DataFrame) -> pd.DataFrame:
        limits = _physical_limits(table)
        limits |= {
            name: (-LARGEST, LARGEST)
            for name in table.attrs.get("features", ())
            if name not in limits
        }
        limits |= {name: (0.0, LARGEST) for name in table.attrs.get("exponents", ())}
        remedy = "Check its unit and its missing-value markers, or remove those cases."
        return _recorded(table, expect_within(table, limits, "the load table", remedy))


class SiteConditionsValidator:
    """Every site's features within their physical limits, checked as each is made."""

    def validate(self, sites: LazyTables) -> LazyTables:
        return {name: partial(self._checked, name, sites) for name in sites}

    @staticmethod
    def _checked(name: str, sites: LazyTables) -> pd.DataFrame:
        table = sites[name]()
        limits = _physical_limits(table) | {"weight": (0.0, 1.0)}
        remedy = "Check the source's units and missing-value markers, and what the site states."
        return _recorded(table, expect_within(table, limits, f"the site {name!r}", remedy))


def check_design(cases: pd.DataFrame, spaces: Mapping[Any, VariableSpace]) -> pd.DataFrame:
    """The cases, if each lies within the bounds of its state and within physical limits."""
    remedy = "Correct the bounds under `design`."
    checks = expect_within(cases, _physical_limits(cases), "the design", remedy)
    for state, space in spaces.items():
        own = cases[cases["state"] == state]
        names = [f"{name} as a share of its bounds" for name in space.names]
        shares = pd.DataFrame(space.to_unit(own), index=own.index, columns=names)
        limits = dict.fromkeys(names, (-ROUNDING, 1 + ROUNDING))
        checks += expect_within(
            shares.assign(case_id=own["case_id"]), limits, f"the {state} design", remedy
        )
    return _recorded(cases, checks)


def expect_within(table: pd.DataFrame, limits: Limits, what: str, remedy: str) -> list[str]:
    """The checks that passed, or an `InputError` with the rows that fail.

    A range expectation passes on nulls and on no rows at all, so each has its own.
    """
    import great_expectations as gx
    from great_expectations import expectations

    wanted: list[Any] = [expectations.ExpectTableRowCountToBeBetween(min_value=1)]
    for name, (low, high) in limits.items():
        wanted.append(expectations.ExpectColumnValuesToNotBeNull(column=name))
        wanted.append(
            expectations.ExpectColumnValuesToBeBetween(column=name, min_value=low, max_value=high)
        )
    if missing := [name for name in limits if name not in table]:
        raise InputError(f"There is no column {listing(missing)} in {what}. Add it.")
    values = table[list(limits)].astype(float).reset_index(drop=True)
    batch = _batches().get_batch({"dataframe": values})
    outcome = batch.validate(gx.ExpectationSuite(name="limits", expectations=wanted))
    if not outcome.success:
        faults = [_fault(result, table) for result in outcome.results if not result.success]
        raise InputError(f"The checks of {what} failed. {' '.join(faults)} {remedy}")
    return [f"{what}: {name} {_range(*limits[name])}" for name in limits]


@cache
def _batches() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("siteloads").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _fault(result: Any, table: pd.DataFrame) -> str:
    arguments = result.expectation_config.kwargs
    if "column" not in arguments:
        return "It has no rows."
    name, rows = arguments["column"], result.result.get("partial_unexpected_index_list", [])[:3]
    labels = table["case_id"] if "case_id" in table else table.index.to_series()
    places = listing(f"{table[name].iloc[row]:g} at {labels.iloc[row]}" for row in rows)
    wrong = "is missing"
    if "min_value" in arguments:
        wrong = f"does not lie {_range(arguments['min_value'], arguments['max_value'])}"
    return f"{name} {wrong} in {result.result.get('unexpected_count', 0):,} rows: {places}."


def _range(low: float, high: float) -> str:
    if high == LARGEST:
        return "in the finite range" if low == -LARGEST else f"between {low:g} and infinity"
    return f"between {low:g} and {high:g}"


def _physical_limits(table: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """Of the standard features; where the table names its features, of those alone."""
    names = table.attrs.get("features", table.columns)
    return {n: (FEATURES[n].lowest, FEATURES[n].highest) for n in names if n in FEATURES}


def _recorded(table: pd.DataFrame, checks: list[str]) -> pd.DataFrame:
    checked = table.copy(deep=False)
    checked.attrs["checks"] = [*table.attrs.get("checks", []), *checks]
    return checked
