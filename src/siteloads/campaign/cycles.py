"""From a manifest to the condensed cycles of each row of the load table."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.sources import Case, Source
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.fatigue.corrections import racetrack
from siteloads.fatigue.cycles import Cycles, count_cycles
from siteloads.fatigue.statistics import windows_of
from siteloads.surrogates.cycles.runs import CountedRuns, condense

LABELS = ("case_id", "role", "condition_id", "state", "window", "duration")


def keep_cycles(
    manifest: pd.DataFrame,
    loads: pd.DataFrame,
    source: Source,
    window: float | None,
    execution: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> CountedRuns:
    """The cycles of the source's channels, after any racetrack filter and before Goodman's."""
    cases = manifest[manifest["case_id"].isin(loads["case_id"])]
    results = map_in_order(
        partial(_count, source, window), cases.to_dict("records"), execution, progress
    )
    by_case = dict(zip(cases["case_id"], results, strict=True))
    table = loads.filter([*LABELS, *loads.attrs["features"]]).reset_index(drop=True)
    places = table["window"].astype(int) - 1 if window else [0] * len(table)
    rows = [by_case[case][place] for case, place in zip(table["case_id"], places, strict=True)]
    table.attrs = {}
    return CountedRuns(
        table,
        {name: [row[name] for row in rows] for name in source.channels},
        {name: channel.unit for name, channel in source.channels.items()},
        loads.attrs["features"],
        loads.attrs["failed"],
        Findings.of(loads.attrs),
    )


def _count(source: Source, window: float | None, case: Case) -> list[dict[str, Cycles]]:
    try:
        signals = source.signals(case)
    except (InputError, OSError) as error:
        raise InputError(
            f"Case {case['case_id']} is in the load table, but its cycles cannot be kept: {error} "
            "Run the pipeline simulation_ingest again."
        ) from None
    found = []
    for one in windows_of(signals, window) if window else [signals]:
        filtered = {
            name: racetrack(one.values[name], own.racetrack) if own.racetrack else one.values[name]
            for name, own in source.channels.items()
        }
        found.append({name: condense(count_cycles(signal)) for name, signal in filtered.items()})
    return found
