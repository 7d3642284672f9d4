"""The manifest: one row for each case, with its file and counts, or the cause of its failure."""

from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.campaign.counting import COUNTS, Counter, Progress, counts_in
from siteloads.campaign.failures import causes_in, judge_failures
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.tables import Table

SHORT = 0.995  # of the expected duration: a file's last time stamp may fall a step early


def match_files(cases: Table, files: RunFiles) -> Table:
    """The cases with `file` and `signature`, or with the `cause` why they have none."""
    if not files.folder.is_dir():
        raise InputError(
            f"`campaign.outputs` names {files.folder}, which is not a folder. Correct it; a "
            "relative path starts at the workspace."
        )
    named = cases.rows.filter(["case_id", "file", "cause"]).to_dict("records")
    rows = [_match(case, files) for case in named]
    matched = cases.rows.assign(**pd.DataFrame(rows, index=cases.rows.index, dtype="str"))
    found = matched[matched["file"] != ""]
    if (shared := found[found.duplicated("file", keep=False)]).size:
        raise InputError(
            f"The cases {listing(shared['case_id'])} share output files, such as "
            f"{shared['file'].iloc[0]}. Give each case a file of its own."
        )
    findings = cases.findings.copy()
    if unused := files.unused(set(map(Path, found["file"]))):
        names = listing((path.name for path in unused), most=4)
        findings.notes.append(
            f"{len(unused):,} files belong to no case, and are not read: {names}."
        )
    return Table(matched, findings=findings)


def with_signatures(runs: Table) -> Table:
    """The runner's cases with the `signature` of each `file`, which has a folder to itself."""
    paths = [Path(file) if file else None for file in runs.rows["file"]]
    signatures = [RunFiles(path.parent).signature(path) if path else "" for path in paths]
    return Table(runs.rows.assign(signature=signatures), findings=runs.findings)


def read_runs(
    matched: Table,
    counter: Counter,
    settings: CampaignSettings,
    previous: Table | None = None,
    progress: Progress = None,
) -> Table:
    """Count each file that is new or changed since the `previous` manifest, and judge the runs."""
    cases, findings = matched.rows.drop(columns=COUNTS, errors="ignore"), matched.findings.copy()
    read, new = counter.count(cases[cases["cause"] == ""], previous and previous.rows, progress)
    manifest = with_outcomes(cases, read)
    findings.notes.append(
        f"The time before {settings.discard_before:g} s is discarded."
        if settings.discard_before
        else "No time is discarded, so a start-up that the files hold counts as load."
    )
    expected = _expected_durations(manifest, settings, findings)
    for row in manifest.index[manifest["found_duration"] < SHORT * expected]:
        manifest.loc[row, "cause"] = (
            f"{manifest['file'][row]} lasts {manifest['found_duration'][row]:g} s after its "
            f"start-up, not {expected[row]:g} s. Run it again, or state its length in a column "
            "`duration` of the case list."
        )
    about = {"source": counter.source.fingerprint, "counted": new}
    return with_status(Table(manifest, findings=findings, about=about), settings)


def with_outcomes(cases: pd.DataFrame, counted: pd.DataFrame) -> pd.DataFrame:
    """With `found_duration`, `cause` and `COUNTS` of those among them that were counted.

    A run that was read but could not be counted fails in the load table, whose settings decide it.
    """
    found = [(x.duration, x.cause if x.duration is None else "") for x in counts_in(counted)]
    outcome = pd.DataFrame(found, counted.index, ["duration", "cause"]).reindex(cases.index)
    return cases.assign(
        found_duration=outcome["duration"].astype(float),
        cause=outcome["cause"].fillna(cases.get("cause", "")).astype("str"),
        **{COUNTS: counted[COUNTS].reindex(cases.index, fill_value="")},
    )


def with_status(runs: Table, settings: CampaignSettings) -> Table:
    """With `status` 'ok' or 'failed' by each row's `cause`. Too many failures are an error."""
    judge_failures(causes_in(runs.rows), len(runs.rows), settings.max_failed_share)
    rows = runs.rows.assign(status=np.where(runs.rows["cause"] != "", "failed", "ok"))
    return Table(rows, findings=runs.findings, about=runs.about)


def _match(case: Case, files: RunFiles) -> dict[str, str]:
    if case.get("cause"):
        return {"file": "", "signature": "", "cause": case["cause"]}
    named = case.get("file")
    try:
        path = files.find(case["case_id"], named if isinstance(named, str) else None)
    except InputError as error:
        return {"file": "", "signature": "", "cause": str(error)}
    return {"file": str(path), "signature": files.signature(path), "cause": ""}


def _expected_durations(
    manifest: pd.DataFrame, settings: CampaignSettings, findings: Findings
) -> pd.Series:
    usual = settings.duration
    if usual is None:
        usual = manifest["found_duration"].quantile(0.5, interpolation="higher")
        findings.notes.append(f"Runs are expected to last {usual:g} s after it, as most do.")
    return manifest.get("duration", pd.Series(np.nan, index=manifest.index)).fillna(usual)
