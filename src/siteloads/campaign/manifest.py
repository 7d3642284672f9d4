"""The manifest: one row for each case, with its file and duration, or the cause of its failure."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.failures import judge_failures
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.sources import Case, FileSource
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.fatigue.statistics import duration_of

SHORT = 0.995  # of the expected duration: a file's last time stamp may fall a step early


def match_files(cases: pd.DataFrame, files: RunFiles) -> pd.DataFrame:
    """The cases with `file` and `signature`, or with the `cause` why they have none."""
    if not files.folder.is_dir():
        raise InputError(
            f"`campaign.outputs` names {files.folder}, which is not a folder. Correct it; a "
            "relative path starts at the workspace."
        )
    rows = [_match(case, files) for case in cases.to_dict("records")]
    matched = cases.assign(**pd.DataFrame(rows, index=cases.index, dtype="str"))
    found = matched[matched["file"] != ""]
    if (shared := found[found.duplicated("file", keep=False)]).size:
        raise InputError(
            f"The cases {listing(shared['case_id'])} share output files, such as "
            f"{shared['file'].iloc[0]}. Give each case a file of its own."
        )
    findings = Findings.of(cases.attrs)
    if unused := files.unused(set(map(Path, found["file"]))):
        names = listing((path.name for path in unused), most=4)
        findings.notes.append(
            f"{len(unused):,} files belong to no case, and are not read: {names}."
        )
    matched.attrs = findings.as_attrs()
    return matched


def with_signatures(runs: pd.DataFrame) -> pd.DataFrame:
    """The runner's cases with the `signature` of each `file`, which has a folder to itself."""
    paths = [Path(file) if file else None for file in runs["file"]]
    return runs.assign(signature=[RunFiles(p.parent).signature(p) if p else "" for p in paths])


def inspect_files(
    matched: pd.DataFrame,
    source: FileSource,
    previous: pd.DataFrame | None,
    execution: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """Read each file that is new or changed since the `previous` manifest, and judge the runs."""
    known: dict[str, tuple[float, str]] = {}
    if previous is not None and previous.attrs.get("source") == source.fingerprint:
        whole = previous[previous["found_duration"].notna()]
        known = {row.signature: (row.found_duration, "") for row in whole.itertuples()}
    new = matched[(matched["cause"] == "") & ~matched["signature"].isin(list(known))]
    results = map_in_order(partial(_inspect, source), new.to_dict("records"), execution, progress)
    known |= dict(zip(new["signature"], results, strict=True))
    found = [known.get(row.signature, (np.nan, row.cause)) for row in matched.itertuples()]
    manifest = matched.assign(**pd.DataFrame(found, matched.index, ["found_duration", "cause"]))

    findings = Findings.of(matched.attrs)
    findings.notes.append(
        f"The time before {source.settings.discard_before or 0:g} s is discarded."
    )
    expected = _expected_durations(manifest, source.settings, findings)
    for row in manifest.index[manifest["found_duration"] < SHORT * expected]:
        manifest.loc[row, "cause"] = (
            f"{manifest['file'][row]} lasts {manifest['found_duration'][row]:g} s after its "
            f"start-up, not {expected[row]:g} s. Run it again, or state its length in a column "
            "`duration` of the case list."
        )
    manifest.attrs = {"source": source.fingerprint, **findings.as_attrs()}
    return with_status(manifest, source.settings)


def with_status(manifest: pd.DataFrame, settings: CampaignSettings) -> pd.DataFrame:
    """With `status` 'ok' or 'failed' by each row's `cause`. Too many failures are an error."""
    failed = manifest["cause"] != ""
    causes = dict(zip(manifest["case_id"][failed], manifest["cause"][failed], strict=True))
    judge_failures(causes, len(manifest), settings.max_failed_share)
    return manifest.assign(status=np.where(failed, "failed", "ok"))


def _match(case: Case, files: RunFiles) -> dict[str, str]:
    if case.get("cause"):
        return {"file": "", "signature": "", "cause": case["cause"]}
    named = case.get("file")
    try:
        path = files.find(case["case_id"], named if isinstance(named, str) else None)
    except InputError as error:
        return {"file": "", "signature": "", "cause": str(error)}
    return {"file": str(path), "signature": files.signature(path), "cause": ""}


def _inspect(source: FileSource, case: Case) -> tuple[float, str]:
    try:
        return duration_of(source.signals(case)), ""
    except (InputError, OSError) as error:
        return np.nan, str(error)


def _expected_durations(
    manifest: pd.DataFrame, settings: CampaignSettings, findings: Findings
) -> pd.Series:
    usual = settings.duration
    if usual is None:
        usual = manifest["found_duration"].quantile(0.5, interpolation="higher")
        findings.notes.append(f"Runs are expected to last {usual:g} s after it, as most do.")
    return manifest.get("duration", pd.Series(np.nan, index=manifest.index)).fillna(usual)
