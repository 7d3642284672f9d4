"""What the pages of the studies share."""

from collections.abc import Iterator

import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page import Block, Items, Section


def each_target(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """A title and the rows of each state and target. A lone state goes unnamed."""
    several = table["state"].nunique() > 1
    for (state, target), rows in table.groupby(["state", "target"], sort=False):
        yield (f"{target}, {state}" if several else str(target)), rows


def target_cells(table: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns of text that name each row's target, and its state if there are two."""
    return {"Target": table["target"]} | (
        {"State": table["state"]} if table["state"].nunique() > 1 else {}
    )


def how_made(table: Table, *texts: Block, title: str = "How it was made") -> Section:
    about = table.about
    seed = f" with seed {about['seed']}" if "seed" in about else ""
    made = (
        f"Made by siteloads {about['package_version']}{seed}, fingerprint {about['fingerprint']}."
    )
    blocks: list[Block] = [*texts, Items(table.findings.notes), made]
    return Section(title, blocks)
