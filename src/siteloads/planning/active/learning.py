"""The loop of active learning: name a batch, get its loads, learn, and decide."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.sampling import distinct_seeds
from siteloads.planning.active.learner import Estimate, Learner

Status = Literal["converged", "max_runs", "waiting"]
# The cases with `<channel>_del`, which is NaN where one failed. None if some have not run yet.
Simulate = Callable[[pd.DataFrame], pd.DataFrame | None]


@dataclass
class Outcome:
    """`estimates` are by the number of runs made, failed ones too. `waiting` is the open batch."""

    runs: pd.DataFrame = field(default_factory=pd.DataFrame)
    estimates: dict[int, Estimate] = field(default_factory=dict)
    waiting: pd.DataFrame = field(default_factory=pd.DataFrame)
    status: Status = "converged"
    reason: str = ""


def learn(
    learner: Learner,
    candidates: pd.DataFrame,
    simulate: Simulate,
    max_runs: int,
    seed: int,
    earlier: pd.DataFrame | None = None,
    report: Callable[[int, Estimate], None] | None = None,
) -> Outcome:
    """Go through the batches of the `earlier` cases, and then new ones from `candidates`."""
    planned = [] if earlier is None else [batch for _, batch in earlier.groupby("batch")]
    outcome = Outcome()
    while True:
        made = len(outcome.runs)
        stop = _stop(learner, made, max_runs)
        if planned:
            cases = planned.pop(0).reset_index(drop=True)
        elif stop:
            break
        elif len(rows := learner.propose()) == 0:
            stop = "converged", "Every condition has been simulated."
            break
        elif not made and len(rows) > max_runs:
            raise InputError(
                f"The first batch has {len(rows)} runs, and `active_learning.max_runs` allows "
                f"{max_runs}. Raise it."
            )
        else:
            chosen = candidates.iloc[rows[: max_runs - made]]
            cases = _named(chosen, made, len(outcome.estimates) + 1, seed)
        runs = simulate(cases)
        if runs is None:
            if stop is None:
                outcome.waiting = cases
                stop = "waiting", f"Batch {len(outcome.estimates) + 1} waits for its output files."
            break
        outcome.runs = pd.concat([outcome.runs, runs], ignore_index=True) if made else runs
        outcome.estimates[len(outcome.runs)] = estimate = learner.update(outcome.runs)
        if report:
            report(len(outcome.runs), estimate)
    assert stop is not None
    outcome.status, outcome.reason = stop
    return outcome


def _stop(learner: Learner, made: int, max_runs: int) -> tuple[Status, str] | None:
    if reason := learner.reason_to_stop():
        return "converged", reason
    if made >= max_runs:
        return "max_runs", f"It reached `max_runs`, {max_runs}, before its stopping rule was met."
    return None


def _named(conditions: pd.DataFrame, first: int, batch: int, seed: int) -> pd.DataFrame:
    """A name ends in a digest of the case, so that no other case's file can pass for its own."""
    numbers = first + np.arange(len(conditions))
    cases = conditions.reset_index(drop=True).assign(
        wind_seed=distinct_seeds(2 * numbers, seed), wave_seed=distinct_seeds(2 * numbers + 1, seed)
    )
    names = [
        f"active_{number:04d}_{fingerprint(case)[:6]}"
        for number, case in zip(numbers, cases.to_dict("records"), strict=True)
    ]
    return pd.concat([pd.DataFrame({"case_id": names, "batch": batch}), cases], axis=1)
