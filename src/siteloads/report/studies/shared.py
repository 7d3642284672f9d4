"""What several pages share."""

from collections.abc import Iterator

import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Heading, Items, Section
from siteloads.report.page.wording import sentences_of, stamp_of


def each_target(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """A title and the rows of each state and target. A lone state goes unnamed."""
    several = table["state"].nunique() > 1
    for (state, target), rows in table.groupby(["state", "target"], sort=False):
        yield (f"{target}, {state}" if several else str(target)), rows


def notes_by_site(findings: pd.DataFrame) -> Iterator[Block]:
    for site, own in findings.groupby("site", sort=False):
        if notes := sentences_of(own, "note"):
            yield from (Heading(str(site)), Items(notes))


def how_made(table: Table, *texts: Block, title: str = "How it was made") -> Section:
    about = table.about
    seed = f" with seed {about['seed']}" if "seed" in about else ""
    made = (
        f"Made by siteloads {about['package_version']}{seed}, fingerprint {about['fingerprint']}."
    )
    return Section(title, [*texts, Items(table.findings.notes), made], stamp_of(table))
