"""A site's cycles and their results as CSV, for geotechnical and structural tools."""

import re
from collections.abc import Mapping

from siteloads.core.tables import Table
from siteloads.formats.exports import as_files
from siteloads.lifetime.cycles.totals import range_mean_matrix

STAMPED = {"anchors": "anchors.csv", "fatigue": "cyclic_fatigue.csv"}
PLAIN = {
    "drivers": "cyclic_drivers.csv",
    "worst_storm": "worst_storm.csv",
    "storm_cycles": "worst_storm_cycles.csv",
}


def files(results: Mapping[str, Table]) -> dict[str, bytes]:
    tables: dict[str, object]
    tables = {file: results[name] for name, file in STAMPED.items() if name in results}
    tables |= {file: results[name].rows for name, file in PLAIN.items() if name in results}
    cycles = results["life_cycles"].rows
    tables["life_cycles.csv"] = cycles[["site", "channel", "unit", "range", "mean", "count"]]
    pairs = cycles.groupby(["site", "channel"], sort=False)
    for number, ((site, channel), own) in enumerate(pairs, start=1):
        matrix = range_mean_matrix(own).rename(index=_rounded, columns=_rounded)
        corner = f"range down and mean across ({own['unit'].iloc[0]})"
        # The number keeps the file's name unique on any system.
        name = re.sub(r"[^A-Za-z0-9]+", "_", f"{site}_{channel}")[:80]
        tables[f"range_mean_{number}_{name}.csv"] = matrix.reset_index(names=corner)
    return as_files(tables)


def _rounded(centre: float) -> float:
    return float(f"{centre:.10g}")
