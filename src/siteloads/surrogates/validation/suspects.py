"""Runs that may have gone numerically wrong although they ended normally.

They are listed for the user to look at. Nothing here removes a run.
"""

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats

# A suspect lies at least this many standard deviations from its cross-validated prediction.
FAR = 5.0
# What recurs in this many runs is the turbine's own behaviour. A tail also needs this share of all.
MODE_RUNS, TAIL_SHARE = 6, 0.002

COLUMNS = {
    "case_id": "str",
    "state": "str",
    "target": "str",
    "simulated": "float",
    "predicted": "float",
    "distance": "float",
    "load_effect": "float",
}


def suspect_runs(predictions: pd.DataFrame) -> pd.DataFrame:
    """One row for each suspect case and target in the result of `cross_validate`, worst first.

    `distance` is (simulated - predicted) in predicted standard deviations, which are widened if the
    table as a whole scatters more than predicted. A run is suspect if it is far off and has little
    company. In a second mode, such as a shutdown, other runs have both a like prediction and a like
    load. In a heavy tail, many are at least half as far off on the same side.

    `load_effect` is the relative change in the m-th power mean of the state's runs if that run were
    left out, and NaN where m is not known.
    """
    if "case_id" not in predictions:
        predictions = predictions.assign(case_id="row " + predictions["row"].astype("str"))
    found = [pd.DataFrame(columns=list(COLUMNS)).astype(COLUMNS)]
    for _, runs in predictions.groupby(["state", "target"], sort=False):
        simulated, predicted = runs[["simulated", "mean"]].to_numpy(dtype=float).T
        distance = _distances(((simulated - predicted) / runs["stddev"]).to_numpy())
        scored = runs.assign(
            predicted=predicted,
            distance=distance,
            load_effect=_effect_of_leaving_out(simulated, runs["m"].iloc[0]),
        )
        suspect = _alone_and_far(distance, simulated, predicted)
        found.append(scored.loc[suspect, list(COLUMNS)].astype(COLUMNS))
    return pd.concat(found).sort_values(
        "distance", key=np.abs, ascending=False, kind="stable", ignore_index=True
    )


def effect_on_damage(predictions: pd.DataFrame, suspects: pd.DataFrame) -> float | None:
    """The largest share of a target's damage over all runs by which its suspects miss.

    That is Σ |y^m − predicted^m| over them, by Σ y^m over all runs with theirs as predicted.
    """
    effects = []
    for target, own in suspects.groupby("target"):
        runs = predictions[predictions["target"] == target]
        if pd.isna(m := runs["m"].iloc[0]):
            continue
        loads, scale = runs["simulated"].clip(lower=0), own["predicted"].abs().max() or 1.0
        found, expected = ((own[x].clip(lower=0) / scale) ** m for x in ("simulated", "predicted"))
        others = ((loads[~loads.isin(own["simulated"])] / scale) ** m).sum()
        effects.append(float((found - expected).abs().sum() / (others + expected.sum())))
    return min(max(effects), 1e6) if effects else None


def _distances(scores: Floats) -> Floats:
    """Standard scores, shrunk until the median size is no more than a Gaussian's 0.6745."""
    scores = np.nan_to_num(scores, nan=0.0, posinf=1e6, neginf=-1e6)
    return scores / max(1.0, float(np.median(np.abs(scores))) / 0.6745)


def _alone_and_far(distance: Floats, simulated: Floats, predicted: Floats) -> np.ndarray:
    suspect = np.abs(distance) >= FAR
    for run in np.flatnonzero(suspect):
        near = abs(simulated[run] - predicted[run]) / 4
        apart = np.maximum(np.abs(simulated - simulated[run]), np.abs(predicted - predicted[run]))
        in_mode = np.sum(apart <= near) >= MODE_RUNS
        in_tail = np.sum(distance / distance[run] >= 0.5) >= max(
            MODE_RUNS, TAIL_SHARE * len(distance)
        )
        suspect[run] = not (in_mode or in_tail)
    return suspect


def _effect_of_leaving_out(loads: Floats, m: float) -> Floats:
    """(mean of the others' y^m / mean of all y^m)^(1/m) - 1."""
    if pd.isna(m):
        return np.full(len(loads), np.nan)
    powers = (np.maximum(loads, 0.0) / loads.max()) ** m
    # The total less one run would lose the others to rounding when that run is far too high.
    before, after = np.cumsum(powers), np.cumsum(powers[::-1])[::-1]
    others = np.r_[0.0, before[:-1]] + np.r_[after[1:], 0.0]
    return (others / (len(loads) - 1) / powers.mean()) ** (1 / m) - 1
