"""Values as the DataFrames that users hold and pipelines store, and back.

No other module reads or writes `DataFrame.attrs`. Their keys are part of the stored format.
"""

from copy import deepcopy
from typing import Any

import pandas as pd

from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table

Value = Table | LoadTable | SiteConditions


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


def load_table_of(frame: pd.DataFrame) -> LoadTable:
    """A load table that `frame_of` made."""
    table = table_of(frame)
    own = {name: table.about.pop(name) for name in _OF_LOAD_TABLES if name in table.about}
    return LoadTable(
        table.rows, units=table.units, findings=table.findings, about=table.about, **own
    )


def site_of(frame: pd.DataFrame) -> SiteConditions:
    """Conditions that `frame_of` made."""
    table = table_of(frame)
    turbine = {name: x for name, x in table.about.pop("site", {}).items() if x}
    weight = table.rows.pop("weight").to_numpy(dtype=float)
    return SiteConditions(table.rows, weight / weight.sum(), turbine, table.findings, table.about)


_OF_LOAD_TABLES = ("features", "exponents", "duration", "tower_sections", "failed")
