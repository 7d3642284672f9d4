"""Giving back the damage that smoothing takes from the sizes of the cycles.

A surrogate of few and noisy runs rounds off the peaks of the load. That hardly moves its mean, but
damage goes with the m-th power, so what it takes from the peaks outweighs what it adds beside them.
The runs themselves tell how much is lost:

    factor = Σ counted DEL^m / Σ predicted DEL^m,  where each run is new to the model.

To the model of all runs none is new, and a fold's model, with fewer runs, loses more than it does.
So the folds give only the ratio of their predictions for new runs to those for all runs, and that
ratio scales the sum of the whole model.

The factor's error joins the intervals. A loss of over 10 % gives a warning, since it may lie in
other conditions than the site's.
"""

from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings, percent
from siteloads.core.tables import condition_groups, rows_by_state
from siteloads.surrogates.fitting import refit
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.scores import deal_folds

FOLDS = 3
NOTABLE_LOSS = 0.1


class Balance(NamedTuple):
    """A `factor` on DEL^m, and the standard `error` that it adds to the logarithm of a damage."""

    factor: float = 1.0
    error: float = 0.0


def balances(
    sizes: Surrogate, findings: Findings, progress: Progress
) -> dict[str, dict[str, Balance]]:
    """By target and state."""
    runs, m = sizes.training, np.array([sizes.exponents[name] for name in sizes.targets])
    groups = condition_groups(runs, sizes.features)
    counted, whole = runs[sizes.targets].to_numpy().T ** m[:, None], _predicted(sizes, sizes)
    try:
        fold, by_fold = deal_folds(runs, groups, FOLDS, sizes.seed), []
        for number in range(FOLDS):
            by_fold.append(_predicted(refit(sizes, runs[fold != number]), sizes))
            progress((number + 1) / FOLDS)
        unseen, usual = np.choose(fold, by_fold), np.mean(by_fold, axis=0)
    except InputError:
        unseen = usual = whole
        findings.warnings.append(
            "The runs are too few to hold any out, so the cycles have the damage of the runs that "
            "they were learnt from, and may have less elsewhere. Simulate more cases."
        )

    found: dict[str, dict[str, Balance]] = {name: {} for name in sizes.targets}
    for state, rows in rows_by_state(runs, "the runs").items():
        condition = np.unique(groups[rows], return_inverse=True)[1]
        for name, *values in zip(sizes.targets, counted, whole, unseen, usual, strict=True):
            # A condition counts once, however many seeds it has.
            means = (np.bincount(condition, x[rows]) / np.bincount(condition) for x in values)
            found[name][state] = balance_of(*means)
            _report(found[name][state], name.removesuffix("_del"), state, findings)
    return found


def balance_of(counted: Floats, whole: Floats, unseen: Floats, usual: Floats) -> Balance:
    """From each condition's DEL^m: by the whole model, the fold without it, and all folds' mean.

    It never lowers the damage: an excess comes from a few wild corners, and is no reason to take
    from the rest. Its error is that of a ratio of sums, and at most the correction itself.
    """
    factor = max(counted.sum() / (whole.sum() * unseen.sum() / usual.sum()), 1.0)
    error = np.linalg.norm(counted / counted.sum() - unseen / unseen.sum())
    return Balance(float(factor), float(min(error, np.log(factor))))


def _predicted(model: Surrogate, sizes: Surrogate) -> Floats:
    """E[DEL^m] at all the runs of `sizes`, shape (targets, runs)."""
    orders = {name: [sizes.exponents[name]] for name in sizes.targets}
    return np.vstack(list(model.moments(sizes.training, orders).values()))


def _report(balance: Balance, channel: str, state: str, findings: Findings) -> None:
    if (lost := 1 - 1 / balance.factor) > NOTABLE_LOSS:
        findings.warnings.append(
            f"{channel}: The surrogate of the cycles' sizes misses {percent(lost)} of the damage "
            f"of {state} runs that are new to it. That is made up for evenly, and widens the "
            "intervals, but may lie in other conditions than this site's. Simulate more cases."
        )
    elif lost:
        findings.notes.append(
            f"{channel}: The {state} cycles are raised to make up for the {percent(lost)} of the "
            "damage that the surrogate of their sizes misses on new runs."
        )
