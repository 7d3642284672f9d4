"""Means of the 10-minute extremes under extreme turbulence (Dimitrov et al. 2018, Sect. 6.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable
from siteloads.core.quantities import OPERATING
from siteloads.core.tables import Table
from siteloads.surrogates.fitting import Recipe, fit
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import RUN_SECONDS, Surrogate

EXTREMES = {"max": 1, "min": -1}  # the sign of the more extreme
# Of a feature's range. Bounds that are estimated from the runs stop just short of the design's.
EDGE = 0.005


def fit_extremes(
    table: LoadTable,
    channels: Iterable[str],
    recipe: Recipe,
    exclude: Sequence[str],
    progress: Progress | None = None,
) -> Surrogate:
    """A surrogate of the maxima and minima of the operating training runs."""
    runs, findings = table.of_role("train", exclude), Findings(warnings=[*table.findings.warnings])
    runs = runs[runs["state"] == OPERATING]
    targets = extreme_targets(runs, channels, findings)
    return fit(replace(table, rows=runs, findings=findings), recipe, targets, progress)


def extreme_targets(runs: pd.DataFrame, channels: Iterable[str], findings: Findings) -> list[str]:
    """The columns of maxima and minima that the runs have, and that vary."""
    wanted = [f"{channel}_{extreme}" for channel in channels for extreme in EXTREMES]
    present = [name for name in wanted if name in runs]
    targets = [name for name in present if runs[name].nunique(dropna=False) > 1]
    if not targets:
        raise InputError(
            f"The load table has no operating runs with extremes. It needs columns such as "
            f"{listing(wanted, most=2)}: map yours to those names under `table.columns`."
        )
    if absent := [name for name in wanted if name not in present]:
        findings.warnings.append(f"The load table has no {listing(absent)}, so they are left out.")
    findings.notes += [
        f"{name} is {runs[name].iloc[0]:g} in every run, so it is left out."
        for name in present
        if name not in targets
    ]
    return targets


def mean_extremes(model: Surrogate, load_case: Table) -> Table:
    """One row for each target and row of `extreme_conditions`, with `stddev` and `median` of seeds.

    `outside` names the features that lie outside the table. There `mean` is missing, and what the
    surrogate makes of the condition is in `extrapolated_mean` instead.
    """
    conditions, findings = load_case.rows, load_case.findings.copy()
    space = model.spaces[OPERATING]
    beyond = np.abs(space.to_unit(conditions) - 0.5) > 0.5 + EDGE
    outside = np.array([", ".join(np.array(space.names)[row]) for row in beyond])
    inside, tables = outside == "", []
    for target in model.targets:
        channel, _, extreme = target.rpartition("_")
        loads = model.predict(conditions, target)
        mean = loads.mean()
        tables.append(
            conditions.assign(
                channel=channel,
                extreme=extreme,
                mean=np.where(inside, mean, np.nan),
                stddev=np.where(inside, loads.stddev(), np.nan),
                median=np.where(inside, loads.quantile(0.5), np.nan),
                unit=model.units.get(target, ""),
                outside=outside,
                extrapolated_mean=np.where(inside, np.nan, mean),
            )
        )
    for name, rows in conditions.groupby("design_class", sort=False).indices.items():
        if (own := ~inside[rows]).any():
            speeds = speeds_of(conditions.iloc[rows][own])
            faulty = np.array(space.names)[beyond[rows].any(axis=0)]
            findings.warnings.append(
                f"Class {name} lies outside the load table at {own.sum()} of {len(rows)} wind "
                f"speeds ({speeds} m/s), in {listing(faulty)}. It has no mean extremes there, and "
                "the governing one may be among them. Simulate cases that reach those conditions."
            )
    duration = model.run_seconds
    if abs(duration / RUN_SECONDS - 1) > 0.02:
        findings.warnings.append(
            f"The runs last {duration:g} s, so these are extremes over that time and not over 10 "
            "minutes. Longer runs can be cut by `fatigue.window: 600`."
        )
    return Table(pd.concat(tables, ignore_index=True), findings=findings)


def speeds_of(rows: pd.DataFrame) -> str:
    return listing((f"{speed:g}" for speed in rows["wind_speed"]), most=25)
