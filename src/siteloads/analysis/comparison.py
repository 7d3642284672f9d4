"""Several methods on the same folds of one table."""

import time
from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from siteloads.analysis.refits import Fit
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.tables import Table
from siteloads.surrogates.method import Progress, part_of
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation import scores as validation


def compare_methods(
    rows: pd.DataFrame,
    fits: Mapping[str, Fit],
    features: Sequence[str],
    tests: pd.DataFrame,
    *,
    folds: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Table:
    """The validation scores of each method, state and target.

    `tests` are repeated seeds, and may be empty. `relative_rmse` is over the lowest of any method,
    and `seconds` is the fastest fit of all targets. The notes name methods that failed.
    """
    found, notes = [], []
    for number, (name, fit) in enumerate(fits.items()):
        timed = partial(_timed, fit, seconds := list[float]())
        step = part_of(progress, number / len(fits), (number + 1) / len(fits))
        try:
            predictions = validation.cross_validate(rows, timed, features, folds, seed, step)
        except InputError as error:
            notes.append(f"The method {name} is left out. {error}")
            continue
        scores = validation.score_cross_validation(predictions, seed)
        if len(tests):
            against = validation.compare_with_seeds(fit(rows), tests, seed)
            scores = scores.merge(validation.score_seeds(against), how="left")
        scores.insert(2, "method", name)
        found.append(scores.assign(seconds=min(seconds)))
    if not found:
        raise InputError(notes[0].partition(". ")[2])
    table = pd.concat(found, ignore_index=True)
    groups = table.groupby(["state", "target"], sort=False)
    table["relative_rmse"] = table["rmse"] / groups["rmse"].transform("min")
    table = table.iloc[groups.ngroup().argsort(kind="stable")].reset_index(drop=True)
    return Table(table, findings=Findings(notes), about={"folds": folds, "seed": seed})


def _timed(fit: Fit, seconds: list[float], rows: pd.DataFrame) -> Surrogate:
    start = time.perf_counter()
    model = fit(rows)
    seconds.append(time.perf_counter() - start)
    return model
