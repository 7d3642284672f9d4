"""From a manifest to the load table, one run in memory at a time for each worker."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd

from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.failures import judge_failures
from siteloads.campaign.sources import Case, FileSource, Source
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings, percent
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import FEATURES, STATISTICS
from siteloads.fatigue.directions import ANGLES, moment_at
from siteloads.fatigue.signals import Signals
from siteloads.fatigue.statistics import duration_of, load_statistics, windows_of

BOOKKEEPING = ["file", "status", "cause", "found_duration", "duration"]

Rows = list[dict[str, float]]


def count_runs(
    manifest: pd.DataFrame,
    source: Source,
    settings: FatigueSettings,
    max_failed_share: float,
    previous: pd.DataFrame | None,
    execution: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """One row for each run, or for each of its windows: the case, and each channel's statistics.

    Files that have not changed since the `previous` table are not counted again. The attribute
    "failed" has the cause for each case without a row.
    """
    failed = manifest[manifest["status"] != "ok"]
    causes = dict(zip(failed["case_id"], failed["cause"], strict=True))
    runs = manifest[manifest["status"] == "ok"]
    channels = Channels(dict(source.channels))
    columns = [f"{name}_{one}" for name in settings.counted(channels) for one in STATISTICS]
    columns = ["window"] * bool(settings.window) + ["duration", *columns]
    recipe = fingerprint(source.fingerprint, settings) if isinstance(source, FileSource) else None

    parts = []
    if recipe and previous is not None and previous.attrs.get("recipe") == recipe:
        kept = previous[["signature", *columns]].merge(runs[["case_id", "signature"]])
        parts.append(kept.drop(columns="signature"))
    new = runs[~runs["case_id"].isin(parts[0]["case_id"])] if parts else runs
    results = map_in_order(
        partial(_count, source, settings), new.to_dict("records"), execution, progress
    )
    rows = []
    for case_id, (found, cause) in zip(new["case_id"], results, strict=True):
        rows += [(case_id, *(row[column] for column in columns)) for row in found]
        if cause:
            causes[case_id] = cause
    if rows:
        parts.append(pd.DataFrame(rows, columns=["case_id", *columns]))

    findings = Findings.of(manifest.attrs)
    findings.warnings += judge_failures(causes, len(manifest), max_failed_share)
    cases = runs.drop(columns=[*BOOKKEEPING, *columns], errors="ignore")
    table = cases.merge(pd.concat(parts), on="case_id", sort=False)
    _note_settings(table, runs, channels, settings, findings)
    table.attrs = {
        "recipe": recipe,
        "counted": len(new),
        "failed": causes,
        "duration": float(table["duration"].median()),
        **findings.as_attrs(),
    }
    return table


def described(
    table: pd.DataFrame, features: Sequence[str], channels: Channels, settings: FatigueSettings
) -> pd.DataFrame:
    """The load table with `attrs` that say what its columns are, so that it stands alone."""
    counted, result = settings.counted(channels), table.copy(deep=False)
    units = {name: FEATURES[name].unit for name in features if name in FEATURES}
    units |= {f"{name}_{one}": c.unit for name, c in counted.items() for one in STATISTICS}
    result.attrs |= {
        "features": list(features),
        "units": {name: unit for name, unit in units.items() if name in table},
        "exponents": {f"{name}_del": channel.m for name, channel in counted.items()},
        "del_frequency": 1.0,
        "tower_sections": {
            name: {
                "fore_aft": section.fore_aft,
                "axes": section.axes or "wind",
                "targets": [f"{section.channel_at(name, angle)}_del" for angle in ANGLES],
            }
            for name, section in settings.tower_sections.items()
        },
    }
    return result


def with_section_moments(signals: Signals, settings: FatigueSettings) -> Signals:
    """The signals, and the moments between the axes of each tower section."""
    values, units = dict(signals.values), dict(signals.units)
    for name, (section, angle) in settings.between_axes().items():
        values[name] = moment_at(values[section.fore_aft], values[section.side_side], angle)
        units[name] = units[section.fore_aft]
    return Signals(signals.time, values, units)


def _count(source: Source, settings: FatigueSettings, case: Case) -> tuple[Rows, str]:
    channels = settings.counted(Channels.model_construct(dict(source.channels)))
    counting = {name: channel.counting for name, channel in channels.items()}
    try:
        signals = with_section_moments(source.signals(case), settings)
        windows = windows_of(signals, settings.window) if settings.window else [signals]
        return [
            {"window": number, "duration": duration_of(one), **load_statistics(one, counting)}
            for number, one in enumerate(windows, start=1)
        ], ""
    except (InputError, OSError) as error:
        return [], str(error)


def _note_settings(
    table: pd.DataFrame,
    runs: pd.DataFrame,
    channels: Channels,
    settings: FatigueSettings,
    findings: Findings,
) -> None:
    findings.notes.append(
        "Cycles are counted by ASTM E1049, unbinned, with the residue as half cycles. DELs are "
        "ranges at 1 Hz."
    )
    for name, channel in channels.root.items():
        if channel.racetrack:
            findings.notes.append(
                f"{name} loses its cycles below {channel.racetrack:g} {channel.unit} to the "
                "racetrack filter."
            )
        if channel.ultimate_load:
            findings.notes.append(
                f"{name} has Goodman's correction to zero mean, for an ultimate load of "
                f"{channel.ultimate_load:g} {channel.unit}."
            )
    if settings.window:
        whole = runs["found_duration"][runs["case_id"].isin(table["case_id"])].sum()
        left = max(1 - table["duration"].sum() / whole, 0.0)
        findings.notes.append(
            f"Runs are cut into {len(table):,} windows of {settings.window:g} s. Their ends, "
            f"{percent(round(left, 9))} of the time, fill no window and are left out."
        )
    elif table["duration"].max() > 1.1 * table["duration"].min():
        findings.warnings.append(
            f"Runs last from {table['duration'].min():g} to {table['duration'].max():g} s, and "
            "short ones scatter more. For a surrogate, cut them to one length by `fatigue.window`."
        )
