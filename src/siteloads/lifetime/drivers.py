"""Which conditions and which times do the damage."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.damage_rates import Exposure

BIN_WIDTHS = {"wind_speed": 1.0, "hs": 0.5, "tp": 1.0}
SECTOR = 30.0


def damage_drivers(exposure: Exposure, damage: Mapping[str, Floats]) -> pd.DataFrame:
    """Shares of time and of damage in the bins of each driver, from each row's damage by channel.

    `bin` is a centre, a month or a year. The driver `sea_state` has Hs there and Tp in `bin_2`.
    Records without a direction are in the bin NaN.
    """
    by_record = {name: exposure.by_record(rows / rows.sum()) for name, rows in damage.items()}
    tables = []
    for driver, first, second in _bins(exposure):
        codes, bins = pd.factorize(first, sort=True, use_na_sentinel=False)
        other = np.array([np.nan])
        if second is not None:
            within, other = pd.factorize(second, sort=True, use_na_sentinel=False)
            codes = codes * len(other) + within
        size = len(bins) * len(other)
        time = np.bincount(codes, exposure.site.weight, size)
        common = {"bin": np.repeat(bins, len(other)), "bin_2": np.tile(other, len(bins))}
        for channel, shares in by_record.items():
            found = {"time_share": time, "damage_share": np.bincount(codes, shares, size)}
            table = pd.DataFrame({"channel": channel, "driver": driver, **common, **found})
            tables.append(table[time > 0])
    columns = ["channel", "driver", "bin", "bin_2", "time_share", "damage_share"]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)


def _bins(exposure: Exposure) -> Iterator[tuple[str, Floats, Floats | None]]:
    conditions = exposure.site.rows
    centres = {
        name: (np.floor(conditions[name].to_numpy(dtype=float) / width) + 0.5) * width
        for name, width in BIN_WIDTHS.items()
        if name in conditions
    }
    for name, values in centres.items():
        yield name, values, None
    if {"hs", "tp"} <= centres.keys():
        yield "sea_state", centres["hs"], centres["tp"]
    for name, start in (("wind_direction", 0.0), ("wave_misalignment", -150.0)):
        if name in conditions:
            sector = np.round(conditions[name].to_numpy(dtype=float) / SECTOR) * SECTOR
            yield name, (sector - start) % 360 + start, None
    if (time := exposure.site.time) is not None:
        yield "month", time.month.to_numpy(dtype=float), None
        yield "year", time.year.to_numpy(dtype=float), None
