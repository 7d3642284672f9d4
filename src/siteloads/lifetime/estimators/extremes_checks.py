"""Whether held-out runs near the load case bear out its mean extremes."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from siteloads.core.errors import listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import Z_95
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.extremes import EXTREMES, speeds_of
from siteloads.lifetime.estimators.extremes_conditions import BIN_WIDTH
from siteloads.site.iec import extreme_turbulence

NEAR = 0.15  # runs within this share of the model's turbulence are those that test it
FEWEST_NEAR_RUNS = 20
NOTABLE_BIAS = 0.05  # of the channel's largest mean extreme
FALSE_ALARMS = 0.05  # the chance that a sound surrogate has any of its means withheld
LOWEST_R2 = 0.8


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


def borne_out(extremes: Table, near: pd.DataFrame) -> Table:
    """Without the means that held-out runs at their wind speed contradict.

    `bias` is the mean of predicted less simulated in those runs. Where it is both notable and
    beyond chance, the surrogate's value moves from `mean` to `extrapolated_mean`.
    """
    loads, findings = extremes.rows.reset_index(drop=True), extremes.findings.copy()
    targets = loads["channel"] + "_" + loads["extreme"]
    errors = [
        _error(near[(near["design_class"] == name) & (near["target"] == target)], speed)
        for name, target, speed in zip(
            loads["design_class"], targets, loads["wind_speed"], strict=True
        )
    ]
    bias, scatter, count = np.array([(x.mean(), x.std(), len(x)) for x in errors]).T
    # A few runs may all lack a rare mode, so their scatter counts as at least the predicted one.
    chance = np.maximum(scatter, loads["stddev"]) / np.sqrt(np.maximum(count, 1))
    chance *= stdtrit(count - 1, 1 - FALSE_ALARMS / 2 / len(loads))
    notable = NOTABLE_BIAS * loads["mean"].abs().groupby(loads["channel"]).transform("max")
    wrong = np.abs(bias) > np.maximum(chance, notable)
    loads = loads.assign(bias=bias)
    loads.loc[wrong, "extrapolated_mean"] = loads["mean"]
    loads.loc[wrong, ["mean", "stddev", "median"]] = np.nan
    for (name, target), own in loads[wrong].groupby(["design_class", targets], sort=False):
        findings.warnings.append(
            f"{target} has no mean for class {name} at {speeds_of(own)} m/s, where it misses the "
            f"held-out runs by up to {_two_digits(own['bias'].abs().max())}. The surrogate lacks "
            "something there, such as runs that shut down. Simulate that load case itself."
        )
    findings.warnings += _milder_modes(loads.assign(target=targets, notable=notable))
    return replace(extremes, rows=loads, findings=findings)


def _milder_modes(loads: pd.DataFrame) -> list[str]:
    """Warnings where seeds that shut down keep the mean well short of what the others reach."""
    warnings = []
    for (name, target), own in loads.groupby(["design_class", "target"], sort=False):
        sign = EXTREMES[own["extreme"].iloc[0]]
        beyond = own[sign * own["median"] - (sign * own["mean"]).max() > own["notable"]]
        if len(beyond):
            worst = sign * (sign * beyond["median"]).max()
            warnings.append(
                f"For class {name} at {speeds_of(beyond)} m/s, some seeds have a far milder "
                f"{target} than the rest, as when the turbine has shut down. They are in the mean. "
                f"Half the seeds pass {worst:,.5g}, which is beyond every mean: see `median`."
            )
    return warnings


def _error(runs: pd.DataFrame, speed: float | None = None) -> pd.Series:
    """Predicted less simulated, of all the runs or of those at one wind speed."""
    if speed is not None:
        runs = runs[(runs["wind_speed"] - speed).abs() <= BIN_WIDTH / 2]
    return runs["mean"] - runs["simulated"]


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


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
            for kind, error, place in (
                ("near", _error(own), ""),
                ("governing", _error(own, speed), f" at {speed:g} m/s"),
            ):
                bias, half_width = error.mean(), Z_95 * error.sem()
                row |= {f"{kind}_runs": len(error), f"{kind}_bias": bias}
                row[f"{kind}_half_width"] = half_width
                if abs(bias) > max(half_width, NOTABLE_BIAS * largest[channel]):
                    findings.warnings.append(
                        f"{score['target']} is predicted {_two_digits(abs(bias))} too "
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
