"""Which conditions and which times do the damage."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import Exposure
from siteloads.core.site_conditions import SiteConditions
from siteloads.site.angles import sector_of

BIN_WIDTHS = {"wind_speed": 1.0, "hs": 0.5, "tp": 1.0}
SECTOR = 30.0
TAIL = 0.1  # of the damage, on either side of the conditions that govern it


def damage_drivers(exposure: Exposure, damage: Mapping[str, Floats]) -> pd.DataFrame:
    """Shares of time and of damage in the bins of each driver, from each row's damage by channel.

    `bin` is a centre, a month or a year. The driver `sea_state` has Hs there and Tp in `bin_2`.
    Records without a direction are in the bin NaN.
    """
    by_record = {name: exposure.by_record(rows / rows.sum()) for name, rows in damage.items()}
    weight, tables = exposure.site.weight, []
    for driver, bins in _drivers(exposure).items():
        time = np.bincount(bins.codes, weight, len(bins.first))
        seen = np.flatnonzero(time > 0)
        shares = [np.bincount(bins.codes, one, len(time))[seen] for one in by_record.values()]
        common = {"bin": bins.first, "bin_2": bins.second, "time_share": time}
        columns = {"channel": np.repeat(list(by_record), len(seen)), "driver": driver}
        columns |= {name: np.tile(x[seen], len(by_record)) for name, x in common.items()}
        tables.append(pd.DataFrame({**columns, "damage_share": np.concatenate(shares)}))
    names = ["channel", "driver", "bin", "bin_2", "time_share", "damage_share"]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=names)


def governing_conditions(exposure: Exposure, shares: Iterable[Floats]) -> list[dict[str, float]]:
    """For each damage, from its rows' shares: the winds and seas that do most of it.

    Each span is the whole bins that hold all but `TAIL` of the damage on either side, and is NaN
    where the site lacks the variable. The `governing` shares are those within all spans at once.
    """
    drivers, found = dict[str, _Bins](), []
    for rows in shares:
        drivers, damage = drivers or _drivers(exposure), exposure.by_record(rows)
        spans, within = dict[str, float](), np.ones(len(damage), dtype=bool)
        for name, width in BIN_WIDTHS.items():
            low = high = np.nan
            if (bins := drivers.get(name)) and (known := np.isfinite(bins.first).sum()):
                below = np.cumsum(np.bincount(bins.codes, damage, len(bins.first))[:known])
                first, last = np.searchsorted(below, below[-1] * np.array([TAIL, 1 - TAIL]))
                within &= (bins.codes >= first) & (bins.codes <= last)
                low, high = bins.first[first] - width / 2, bins.first[last] + width / 2
            spans |= {f"{name}_from": low, f"{name}_to": high}
        spans["governing_time_share"] = float(exposure.site.weight @ within)
        found.append(spans | {"governing_damage_share": float(damage @ within)})
    return found


class _Bins(NamedTuple):
    """Each record's bin, and each bin's one or two labels."""

    codes: Integers
    first: Floats
    second: Floats

    @classmethod
    def of(cls, first: Floats, second: Floats | None = None) -> "_Bins":
        codes, labels = pd.factorize(first, sort=True, use_na_sentinel=False)
        other = np.array([np.nan])
        if second is not None:
            within, other = pd.factorize(second, sort=True, use_na_sentinel=False)
            codes = codes * len(other) + within
        return cls(codes, np.repeat(labels, len(other)), np.tile(other, len(labels)))


def _drivers(exposure: Exposure) -> dict[str, _Bins]:
    drivers = exposure.once("drivers", lambda: dict(_bins(exposure.site)))
    if exposure.in_wakes and "wind_speed" in drivers:
        return drivers | {"wind_speed": _Bins.of(_centres(exposure.site, "wind_speed"))}
    return drivers


def _centres(site: SiteConditions, name: str) -> Floats:
    width = BIN_WIDTHS[name]
    return (np.floor(site.rows[name].to_numpy(dtype=float) / width) + 0.5) * width


def _bins(site: SiteConditions) -> Iterator[tuple[str, _Bins]]:
    centres = {name: _centres(site, name) for name in BIN_WIDTHS if name in site.rows}
    for name, values in centres.items():
        yield name, _Bins.of(values)
    if {"hs", "tp"} <= centres.keys():
        yield "sea_state", _Bins.of(centres["hs"], centres["tp"])
    for name, start in (("wind_direction", 0.0), ("wave_misalignment", -150.0)):
        if name in site.rows:
            sector = SECTOR * sector_of(site.rows[name].to_numpy(dtype=float), round(360 / SECTOR))
            yield name, _Bins.of((sector - start) % 360 + start)
    if (time := site.time) is not None:
        yield "month", _Bins.of(time.month.to_numpy(dtype=float))
        yield "year", _Bins.of(time.year.to_numpy(dtype=float))
