"""The mooring line that `fairlead_tension` or `anchor_tension` without a number stands for.

Every line is counted, each under a name of its own, and the campaign then decides between them.
"""

import re
from collections.abc import Mapping

import pandas as pd

from siteloads.campaign.channels import Channel
from siteloads.core.errors import listing
from siteloads.core.findings import Findings
from siteloads.fatigue.equivalent import power_mean
from siteloads.formats.runs.presets import LINE_ENDS


def line_name(channel: str, line: int | None) -> str:
    """What a line's signal is called until the choice is made."""
    return channel if line is None else f"{channel} of line {line}"


def channel_of(signal: str) -> str:
    """The reverse of `line_name`."""
    channel = signal.partition(" of line ")[0]
    return channel if channel in LINE_ENDS else signal


def with_largest_lines(
    loads: pd.DataFrame,
    channels: Mapping[str, Channel],
    findings: Findings,
    settled: Mapping[str, int] | None = None,
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The loads with one line under each tension's own name, and the numbers of those lines.

    It is the line with the largest (Σ T DEL^m / Σ T)^(1/m) over the rows, T being their `duration`
    if they have one, unless it was `settled` before.
    """
    chosen = {}
    for name in (name for name in channels if name in LINE_ENDS):
        if not (found := _equivalent_loads(loads, name, channels[name].m)):
            continue
        largest = max(found, key=found.__getitem__)
        line = chosen[name] = (settled or {}).get(name, largest)
        each = listing((f"{load:.4g} in line {n}" for n, load in found.items()), most=20)
        each = f"Its equivalent load over the campaign is, in {channels[name].unit}: {each}."
        if line == largest:
            findings.notes.append(
                f"{name} is line {line}, the most loaded. {each} At a site another line may "
                f"govern: name each as a channel, such as {name}_{line}, to see them all."
            )
        else:
            findings.warnings.append(
                f"{name} is line {line}, as the first runs decided, but line {largest} now has "
                f"the larger load. {each} Name it as the channel {name}_{largest}."
            )
        if len(found) < max(2, *found):
            findings.warnings.append(
                f"The runs hold {name} only for line {listing(found)}. Another line may have a "
                "larger load: have the simulator write them all."
            )
        prefix = f"{line_name(name, line)}_"
        every = [x for x in loads.columns if x.startswith(f"{name} of line ")]
        own = {x: f"{name}_{x.removeprefix(prefix)}" for x in every if x.startswith(prefix)}
        others = [x for x in every if x not in own]
        # Runs that hold a tension of no known line are not mixed with these.
        loads = loads.drop(columns=[*others, *own.values()], errors="ignore").rename(columns=own)
    return loads, chosen


def _equivalent_loads(loads: pd.DataFrame, name: str, m: float) -> dict[int, float]:
    found = {}
    for column in map(str, loads):
        match = re.fullmatch(rf"{name} of line (\d+)_del", column)
        if match and (held := loads[column].notna()).any():
            weights = loads["duration"][held] if "duration" in loads else None
            found[int(match[1])] = power_mean(loads[column][held], m, weights)
    return dict(sorted(found.items()))
