"""A site's cycles and their results as CSV, for geotechnical and structural tools."""

from collections.abc import Mapping

import pandas as pd

from siteloads.core.frames import table_of
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.cycles.totals import range_mean_matrix
from siteloads.report.cyclic import matrix_files

STAMPED = {"anchors": "anchors.csv", "fatigue": "cyclic_fatigue.csv"}
PLAIN = {
    "drivers": "cyclic_drivers.csv",
    "worst_storm": "worst_storm.csv",
    "storm_cycles": "worst_storm_cycles.csv",
}


def files(results: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    tables = {
        file: stamped(table_of(results[name])) for name, file in STAMPED.items() if name in results
    }
    tables |= {file: results[name] for name, file in PLAIN.items() if name in results}
    cycles = results["life_cycles"]
    tables["life_cycles.csv"] = cycles[["site", "channel", "unit", "range", "mean", "count"]]
    names = matrix_files(cycles)
    for key, own in cycles.groupby(["site", "channel"], sort=False):
        matrix = range_mean_matrix(own).rename(columns=lambda mean: float(f"{mean:.10g}"))
        corner = f"range down and mean across ({own['unit'].iloc[0]})"
        tables[names[key]] = matrix.rename(index=lambda x: float(f"{x:.10g}")).reset_index(
            names=corner
        )
    return {file: csv_bytes(table) for file, table in tables.items()}
