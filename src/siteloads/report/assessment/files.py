"""An assessment's results as CSV and NetCDF, the same from Python and from a pipeline."""

from collections.abc import Sequence
from typing import Any

from siteloads.core.tables import Table
from siteloads.formats.exports import STAMP, as_files, netcdf_bytes
from siteloads.lifetime.arrays import as_arrays
from siteloads.lifetime.assessment import Results
from siteloads.lifetime.suitability.verdicts import verdicts_of
from siteloads.planning.next_cases import Plan
from siteloads.report.assessment.next_cases import CASE_LIST, INTERVALS

# The tables of `Results` that are written where they have rows.
OPTIONAL = {
    "sections": "section_loads",
    "details": "detail_fatigue",
    "reliability": "detail_reliability",
    "history": "damage_history",
    "storms": "storms",
    "checks": "suitability_checks",
}
OF_FARMS = ("farm_turbines", "farm_wakes", "farm_stops")


def result_files(
    results: Results, farm: Sequence[Table] | None = None, plan: Plan | None = None
) -> dict[str, bytes]:
    """By file name. `farm` are the `FarmTables`."""
    loads, checks = results.loads, results.checks
    tables = {name: getattr(results, field) for field, name in OPTIONAL.items()}
    by_turbine = [farm[0].rows] if farm else []
    if len(checks.rows):
        verdicts = verdicts_of(checks.rows)
        tables["verdicts"] = Table(verdicts, about=checks.about)
        by_turbine.append(verdicts.drop(columns=verdicts.filter(regex="^channel|^load_index")))
    tables |= dict(zip(OF_FARMS, farm or (), strict=False))
    arrays = as_arrays(loads, *by_turbine)
    stamp = {key: loads.about[key] for key in STAMP if key in loads.about}
    files: dict[str, Any] = {
        "lifetime_loads.csv": loads,
        "lifetime_loads.nc": netcdf_bytes(arrays.assign_attrs(stamp)),
        "damage_drivers.csv": results.drivers.rows,
    }
    if plan:
        files |= {CASE_LIST: plan.cases, INTERVALS: Table(plan.table, about=stamp)}
    return as_files(files | {f"{name}.csv": one for name, one in tables.items() if len(one.rows)})
