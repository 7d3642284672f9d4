"""Scores of a surrogate on runs that it has never seen."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats, Integers
from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import OPERATING
from siteloads.core.tables import as_table, condition_groups, numbers, rows_by_state
from siteloads.surrogates.distribution import LoadDistribution
from siteloads.surrogates.method import Progress, part_of
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation import metrics

STATISTICS = ("mean", "stddev", "q05", "q95")


def cross_validate(
    table: pd.DataFrame,
    fit: Callable[[pd.DataFrame], Surrogate],
    features: Sequence[str],
    folds: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Predict every row with a model that `fit` made from the other folds.

    Rows with one `condition_id` or with the same feature values stay in one fold.

    The result has one line for each target and row, in that order. `row` is the position in the
    table, `cdf` is taken at the simulated load, and `moment` is E[max(Y, 0)^m] where m is known.
    An unseen run misses by the model's error too, so `stddev`, `q05`, `q95` and `cdf` include it.
    `mean` and `moment` are those of the seeds alone, from which lifetime loads are summed.
    """
    groups = condition_groups(table, features)
    fold_of_row = deal_folds(table, groups, folds, seed)
    labels = _labels(table, groups).assign(fold=fold_of_row)
    pieces: dict[str, list[pd.DataFrame]] = {}
    for fold in range(folds):
        held = fold_of_row == fold
        try:
            model = fit(table[~held])
        except InputError as error:
            raise InputError(
                f"In cross-validation, with {held.sum()} of {len(table)} rows held out: {error}"
            ) from None
        for target in model.targets:
            predicted = labels[held].assign(**_predictions(model, table[held], target))
            pieces.setdefault(target, []).append(predicted)
        part_of(progress, 0, 1)((fold + 1) / folds)
    return pd.concat([pd.concat(own).sort_index() for own in pieces.values()], ignore_index=True)


def predict_runs(model: Surrogate, runs: pd.DataFrame) -> pd.DataFrame:
    """As `cross_validate`, for runs that the model itself has not seen."""
    labels = _labels(runs, condition_groups(runs, model.features)).assign(fold=0)
    found = [labels.assign(**_predictions(model, runs, target)) for target in model.targets]
    return pd.concat(found, ignore_index=True)


def were_trained(model: Surrogate, runs: pd.DataFrame) -> Flags:
    """Whether each run has the features or the `condition_id` of a training row in its state."""
    both = [
        one.filter([*model.features, "condition_id"]).assign(state=one.get("state", OPERATING))
        for one in (model.training, runs)
    ]
    if "condition_id" in runs:
        both[1]["condition_id"] = runs["condition_id"].astype("str")
    groups = condition_groups(pd.concat(both, ignore_index=True), model.features)
    return np.isin(groups[len(both[0]) :], groups[: len(both[0])])


def score_cross_validation(predictions: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """Scores of each state and target, from the result of `cross_validate`.

    `simulated_load` is the m-th power mean of the rows and `predicted_load` that of their
    predictions. `load_error` is their ratio less 1. These are NaN where m is not known.
    """
    scores = []
    for (state, target), rows in predictions.groupby(["state", "target"], sort=False):
        simulated, mean = rows["simulated"].to_numpy(), rows["mean"].to_numpy()
        m = float(rows["m"].iloc[0]) if rows["m"].notna().all() else np.nan
        loads = metrics.power_mean_error(
            simulated, rows["moment"].to_numpy(), pd.factorize(rows["condition"])[0], m, seed
        )
        scores.append(
            {
                "state": state,
                "target": target,
                "rows": len(rows),
                "r2": metrics.r_squared(simulated, mean),
                "rmse": float(np.sqrt(np.mean((simulated - mean) ** 2))),
                "coverage_90": rows["simulated"].between(rows["q05"], rows["q95"]).mean(),
                "m": m,
                **loads._asdict(),
            }
        )
    return pd.DataFrame(scores)


def compare_with_seeds(model: Surrogate, test_table: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """Predicted and simulated distributions at each test condition that has two or more seeds.

    `reference_*` are the seeds' statistics, with 95 % bounds `*_low` and `*_high` on their mean and
    standard deviation. `w2` and `w2_floor` are in units of `reference_stddev`.
    """
    table = as_table(test_table, "the test table").reset_index(drop=True)
    values = pd.DataFrame(numbers(table, model.features, "the test table"), columns=model.features)
    loads = numbers(table, model.targets, "the test table")
    groups = condition_groups(table, model.features)
    labels = _labels(table, groups)
    if (seen := were_trained(model, table)).any():
        shared = listing(labels["condition"][seen].unique())
        raise InputError(
            f"The surrogate was trained on test conditions ({shared}): they share their feature "
            "values or their condition_id with training rows, so their scores would flatter it. "
            "Take them out of one of the two tables."
        )
    repeated = [rows for rows in table.groupby(groups).indices.values() if len(rows) > 1]
    if not repeated:
        raise InputError(
            "No condition of the test table has more than one seed. Repeat conditions with other "
            "seeds, or use cross-validation."
        )
    first = [rows[0] for rows in repeated]
    conditions = pd.concat([labels[["condition", "state"]], values], axis=1).iloc[first]
    counts, lines = np.array([len(rows) for rows in repeated]), []
    for position, target in enumerate(model.targets):
        found: dict[int, dict[str, float]] = {}
        for count in np.unique(counts):  # conditions with equally many seeds are predicted at once
            alike = np.flatnonzero(counts == count).tolist()
            seeds = np.array([loads[repeated[number], position] for number in alike])
            predicted = model.predict(conditions.iloc[alike], target)
            found |= zip(alike, _against_seeds(predicted, seeds, seed), strict=True)
        each = enumerate(conditions.to_dict("records"))
        lines += [{"target": target} | condition | found[number] for number, condition in each]
    return pd.DataFrame(lines)


def score_seeds(comparison: pd.DataFrame) -> pd.DataFrame:
    """Scores of each state and target, from the result of `compare_with_seeds`."""
    return pd.DataFrame(
        {
            "state": state,
            "target": target,
            "conditions": len(rows),
            "seeds": int(rows["seeds"].median()),
            **{
                f"r2_{name}": metrics.r_squared(
                    rows[f"reference_{name}"].to_numpy(), rows[f"predicted_{name}"].to_numpy()
                )
                for name in STATISTICS
            },
            "d_w2": rows["w2"].mean(),
            "d_w2_floor": rows["w2_floor"].mean(),
        }
        for (state, target), rows in comparison.groupby(["state", "target"], sort=False)
    )


def deal_folds(table: pd.DataFrame, groups: Integers, folds: int, seed: int) -> Integers:
    """The fold of each row. The conditions of each state are dealt out evenly."""
    generator = np.random.default_rng(seed)
    fold_of_row = np.zeros(len(table), dtype=np.int64)
    for state, rows in rows_by_state(table, "the load table").items():
        conditions, of_row = np.unique(groups[rows], return_inverse=True)
        if len(conditions) < folds:
            raise InputError(
                f"The load table has {len(conditions)} {state} conditions, too few for {folds} "
                "folds. Simulate more cases."
            )
        fold_of_row[rows] = generator.permutation(len(conditions))[of_row] % folds
    return fold_of_row


def _labels(table: pd.DataFrame, groups: Integers) -> pd.DataFrame:
    """Row, case, condition and state. A condition is named by its first `condition_id`."""
    labels = pd.DataFrame({"row": np.arange(len(table))})
    if "case_id" in table:
        labels["case_id"] = table["case_id"].to_numpy()
    labels["condition"] = [f"condition {number}" for number in groups]
    if "condition_id" in table:
        named = table["condition_id"].astype("str").groupby(groups).transform("first")
        labels["condition"] = named.reset_index(drop=True).fillna(labels["condition"])
    labels["state"] = ""
    for state, rows in rows_by_state(table, "the table").items():
        labels.loc[rows, "state"] = state
    return labels


def _predictions(model: Surrogate, rows: pd.DataFrame, target: str) -> dict[str, object]:
    loads, simulated = model.predict(rows, target), rows[target].to_numpy(dtype=float)
    m = None if target in model.signed else model.exponents.get(target)
    unseen = model.predict(rows, target, model_error=True)
    low, high = unseen.quantile([0.05, 0.95])
    return {
        "target": target,
        "m": np.nan if m is None else m,
        "simulated": simulated,
        "mean": loads.mean(),
        "stddev": unseen.stddev(),
        "q05": low,
        "q95": high,
        "cdf": unseen.cdf(simulated),
        "moment": np.nan if m is None else loads.moment(m),
    }


def _against_seeds(
    loads: LoadDistribution, by_condition: Floats, seed: int
) -> Iterator[dict[str, float]]:
    """A line for each condition, from its seeds' loads of shape (conditions, seeds)."""
    statistics = np.column_stack([loads.mean(), loads.stddev(), *loads.quantile([0.05, 0.95])])
    distances = metrics.wasserstein(by_condition, lambda levels: loads.quantile(levels).T)
    for seeds, predicted, distance in zip(by_condition, statistics, distances, strict=True):
        stddev = float(seeds.std(ddof=1))
        reference = (seeds.mean(), stddev, *np.quantile(seeds, [0.05, 0.95]))
        # Seeds that all agree have no scatter in which to measure a distance.
        unit = stddev if np.ptp(seeds) > 0 else np.nan
        yield {
            "seeds": len(seeds),
            **{f"reference_{name}": x for name, x in zip(STATISTICS, reference, strict=True)},
            **{f"predicted_{name}": x for name, x in zip(STATISTICS, predicted, strict=True)},
            **{f"reference_{name}": x for name, x in metrics.seed_bounds(seeds)._asdict().items()},
            "w2": distance / unit,
            "w2_floor": metrics.wasserstein_floor(seeds, seed) / unit,
        }
