"""A run that fails is a row with its cause. Only too many of them stop a campaign."""

from collections.abc import Mapping

import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import percent

SHOWN = 5


def judge_failures(causes: Mapping[str, str], total: int, most: float) -> list[str]:
    """The warning for these failed cases, if there is any, or an error past the share `most`."""
    if not causes:
        return []
    share = len(causes) / total
    count = f"{len(causes):,} of {total:,} cases failed ({percent(share)})"
    lines = [f"{case}: {cause}" for case, cause in list(causes.items())[:SHOWN]]
    if len(causes) > SHOWN:
        lines.append(f"And {len(causes) - SHOWN:,} more.")
    if share > most or len(causes) == total:
        raise InputError(
            f"{count}; `campaign.max_failed_share` allows {percent(most)}. Mend them, or raise "
            "that share.\n  " + "\n  ".join(lines)
        )
    return [
        f"{count} and are left out. If they are the harshest ones, loads come out too low. "
        + " ".join(lines)
    ]


def causes_in(runs: pd.DataFrame) -> dict[str, str]:
    """The `cause` of each case that has one."""
    failed = runs[["case_id", "cause"]][runs["cause"] != ""]
    return dict(zip(failed["case_id"], failed["cause"], strict=True))
