"""Means of the 10-minute extremes under extreme turbulence (Dimitrov et al. 2018, Sect. 6.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable
from siteloads.core.quantities import OPERATING, Z_95
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.extremes_conditions import BIN_WIDTH
from siteloads.site.iec import extreme_turbulence
from siteloads.surrogates.fitting import Recipe, fit
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import RUN_SECONDS, Surrogate

EXTREMES = {"max": 1, "min": -1}  # the sign of the more extreme
# Of a feature's range. Bounds that are estimated from the runs stop just short of the design's.
EDGE = 0.005
NEAR = 0.15  # runs within this share of the model's turbulence are those that test it
FEWEST_NEAR_RUNS = 20
NOTABLE_BIAS = 0.05  # of the channel's largest mean extreme
LOWEST_R2 = 0.8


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
    """One row for each target and row of `extreme_conditions`, with the seeds' `stddev`.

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
                unit=model.units.get(target, ""),
                outside=outside,
                extrapolated_mean=np.where(inside, np.nan, mean),
            )
        )
    for name, rows in conditions.groupby("design_class", sort=False).indices.items():
        if (own := ~inside[rows]).any():
            speeds = listing((f"{u:g}" for u in conditions["wind_speed"].iloc[rows][own]), most=25)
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


def near_the_load_case(
    predictions: pd.DataFrame, runs: pd.DataFrame, extremes: pd.DataFrame
) -> pd.DataFrame:
    """The held-out predictions of those runs whose wind is like that of each `design_class`."""
    speed, intensity = (
        runs[name].to_numpy()[predictions["row"]] for name in ("wind_speed", "turbulence_intensity")
    )
    kept = predictions[["target", "simulated", "mean"]].assign(wind_speed=speed)
    first, last = extremes["wind_speed"].min(), extremes["wind_speed"].max()
    within = (speed >= first - BIN_WIDTH / 2) & (speed <= last + BIN_WIDTH / 2)
    parts = []
    for name in extremes["design_class"].unique():
        ratio = intensity / extreme_turbulence(np.maximum(speed, 1e-6), name)
        parts.append(kept[within & (np.abs(ratio - 1) <= NEAR)].assign(design_class=name))
    return pd.concat(parts, ignore_index=True)


def judge_extremes(scores: pd.DataFrame, near: pd.DataFrame, extremes: pd.DataFrame) -> Table:
    """For each class and target: the scores on all held-out runs, and the bias on those `near`.

    `near_bias` is the mean of predicted less simulated, with the 95 % `near_half_width`.
    `governing_bias` is that of those runs alone that lie at the most extreme load's wind speed.
    """
    findings, rows = Findings(), []
    extremes = extremes.assign(load=extremes["mean"].fillna(extremes["extrapolated_mean"]))
    largest = extremes["load"].abs().groupby(extremes["channel"]).max()
    for name, of_class in extremes.groupby("design_class", sort=False):
        for score in scores[["target", "rows", "r2", "rmse", "coverage_90"]].to_dict("records"):
            channel, _, extreme = score["target"].rpartition("_")
            line = of_class[(of_class["channel"] == channel) & (of_class["extreme"] == extreme)]
            speed = line["wind_speed"].iloc[(EXTREMES[extreme] * line["load"]).argmax()]
            own = near[(near["design_class"] == name) & (near["target"] == score["target"])]
            row = {"design_class": name, **score, "governing_wind_speed": speed}
            there = own[(own["wind_speed"] - speed).abs() <= BIN_WIDTH / 2]
            for kind, runs, place in (
                ("near", own, ""),
                ("governing", there, f" at {speed:g} m/s"),
            ):
                error = runs["mean"] - runs["simulated"]
                bias, half_width = error.mean(), Z_95 * error.sem()
                row |= {f"{kind}_runs": len(runs), f"{kind}_bias": bias}
                row[f"{kind}_half_width"] = half_width
                if abs(bias) > max(half_width, NOTABLE_BIAS * largest[channel]):
                    findings.warnings.append(
                        f"{score['target']} is predicted {float(f'{abs(bias):.2g}'):,g} too "
                        f"{'high' if bias > 0 else 'low'} in held-out runs near class {name}"
                        f"{place}. Simulate more cases there."
                    )
            rows.append(row)
        if rows[-1]["near_runs"] < FEWEST_NEAR_RUNS:
            findings.warnings.append(
                f"Only {rows[-1]['near_runs']} runs have a turbulence near that of class {name}, "
                "so cross-validation says little about it. Simulate more cases there."
            )
    if len(weak := scores["target"][scores["r2"] < LOWEST_R2]):
        findings.warnings.append(
            f"The cross-validated R² is below {LOWEST_R2:g} for {listing(weak)}. Either the seeds "
            "scatter widely, or the surrogate needs more runs."
        )
    return Table(pd.DataFrame(rows), findings=findings)
