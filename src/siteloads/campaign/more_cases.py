"""Cases that are added to a campaign later, such as those that an assessment advises."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.user_tables import SEEDS, read_cases
from siteloads.core.errors import InputError, listing
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.weighted import WEIGHTS


def read_more_cases(
    workspace: Path, settings: CampaignSettings, features: Sequence[str]
) -> Table | None:
    """The lists of `more_cases` as one. They have our own columns, whatever the first list has."""
    joined = None
    for name in settings.more_cases:
        cases = read_cases(workspace / name, CampaignSettings(), features)
        joined = with_more(joined, cases) if joined else cases
    return joined


def with_more(cases: Table, more: Table | None) -> Table:
    """The added cases stand for no time, so that a weighted sum over the list stays as it is.

    A number that all cases share is no feature, so an advised list lacks it. They get that too.
    """
    if more is None:
        return cases
    if len(twice := more.rows["case_id"][more.rows["case_id"].isin(cases.rows["case_id"])]):
        raise InputError(
            f"`campaign.more_cases` has cases that the campaign has already: {listing(twice)}. "
            "Name each list once, and keep each under a file name of its own."
        )
    added = more.rows.assign(**{x: 0.0 for x in WEIGHTS if x in cases.rows and x not in more.rows})
    findings = cases.findings.copy()
    findings.extend(more.findings)
    lacking = cases.rows.select_dtypes("number").drop(columns=[*added, *SEEDS], errors="ignore")
    fixed = {str(x): own.iloc[0] for x, own in lacking.items() if (own == own.iloc[0]).all()}
    if fixed:
        added = added.assign(**fixed)
        said = listing((f"{name} = {value:g}" for name, value in fixed.items()), most=20)
        findings.notes.append(f"The cases of `more_cases` are taken to have the others' {said}.")
    return replace(cases, rows=pd.concat([cases.rows, added], ignore_index=True), findings=findings)
