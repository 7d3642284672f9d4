"""An estimate at each site in turn, gathered into tables with a column `site`."""

from collections.abc import Callable, Mapping

import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings


def for_each_site(
    sites: Mapping[str, Callable[[], pd.DataFrame]],
    estimate: Callable[[pd.DataFrame], tuple[pd.DataFrame, ...]],
    findings: Findings,
) -> list[pd.DataFrame]:
    """What the tables' `attrs` hold goes to `findings`: once if it holds at every site."""
    tables, found = {}, {}
    for name, read in sites.items():
        try:
            tables[name] = estimate(read())
        except InputError as error:
            raise InputError(f"Site {name!r}: {error}") from None
        found[name] = Findings()
        for table in tables[name]:
            found[name].extend(Findings.of(table.attrs))
            table.attrs = {}
    for kind in ("notes", "warnings"):
        texts = [(name, text) for name, own in found.items() for text in getattr(own, kind)]
        everywhere = set.intersection(*(set(getattr(own, kind)) for own in found.values()))
        getattr(findings, kind).extend(
            [text for _, text in texts if text in everywhere]
            + [f"{name}: {text}" for name, text in texts if text not in everywhere]
        )
    return [
        by_site(dict(zip(tables, of_sites, strict=True)))
        for of_sites in zip(*tables.values(), strict=True)
    ]


def by_site(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The sites' tables as one, with a first column `site`."""
    return pd.concat(tables, names=["site"]).reset_index(level="site").reset_index(drop=True)
