"""The same work at each site in turn, gathered into tables with a column `site`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import LazySites, SiteConditions
from siteloads.core.tables import Table

Result = TypeVar("Result")


def each_site(
    sites: LazySites,
    work: Callable[[SiteConditions], Result],
    progress: Callable[[float], None] | None = None,
    spread: Callable[..., Iterable[Any]] = map,
) -> dict[str, Result]:
    """The result at each site. `spread` is a `map` that may use other processes."""
    found = {}
    results = spread(partial(read_and_work, work), list(sites.items()))
    for name, result in zip(sites, results, strict=True):
        found[name] = result
        if progress:
            progress(len(found) / len(sites))
    return found


def at_site(name: str, work: Callable[[], Result]) -> Result:
    """The work's result, or its error under the site's name."""
    try:
        return work()
    except InputError as error:
        named = f"site {name!r}" in str(error)
        raise InputError(str(error) if named else f"Site {name!r}: {error}") from None


def by_site(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The sites' tables as one, with a first column `site`."""
    return _as_one(tables, ["site"])


def stacked(
    found: Mapping[tuple[str, ...], Sequence[pd.DataFrame]], place: list[str]
) -> list[pd.DataFrame]:
    """The like tables of several places as one each, which begins with the columns `place`.

    Where some have a column `turbine`, a lone turbine is "1".
    """
    tables = []
    for like in zip(*found.values(), strict=True):
        each = dict(zip(found, like, strict=True))
        if any("turbine" in table for table in like):
            each = {key: with_turbine(table, 0) for key, table in each.items()}
        tables.append(_as_one(each, place))
    return tables


def _as_one(tables: Mapping[Any, pd.DataFrame], place: list[str]) -> pd.DataFrame:
    """With their keys as the first columns. Empty ones are left out, unless all are."""
    filled = {key: table for key, table in tables.items() if len(table)} or tables
    whole, lengths = pd.concat(filled.values(), ignore_index=True), [*map(len, filled.values())]
    keys = [key if isinstance(key, tuple) else (key,) for key in filled]
    for at, (name, labels) in enumerate(zip(place, zip(*keys, strict=True), strict=True)):
        whole.insert(at, name, pd.Index(labels).repeat(lengths))
    return whole


def with_turbine(table: pd.DataFrame, position: int) -> pd.DataFrame:
    """With a column `turbine`, which for a lone one is "1"."""
    if "turbine" not in table:
        table = table.copy(deep=False)
        table.insert(position, "turbine", "1")
    return table


def gathered(tables: Mapping[str, Table], first: Findings, about: dict[str, Any]) -> Table:
    """As `by_site`, with their findings after `first`: once if they hold at every site."""
    findings, common = first.copy(), Findings.common(table.findings for table in tables.values())
    findings.extend(common)
    for name, table in tables.items():
        findings.extend(table.findings.without(common), f"{name}: ")
    rows = by_site({name: table.rows for name, table in tables.items()})
    return Table(rows, findings=findings.copy(), about=about)


def read_and_work(
    work: Callable[[SiteConditions], Result], site: tuple[str, Callable[[], SiteConditions]]
) -> Result:
    """The work at a site that is given by its name and what reads it."""
    name, read = site

    def named() -> SiteConditions:
        conditions = read()
        about = {"name": name, "source": conditions.described()}
        return replace(conditions, about=conditions.about | about)

    return at_site(name, lambda: work(named()))
