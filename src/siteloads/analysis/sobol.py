"""First-order and total Sobol indices of the mean load (Dimitrov et al. 2018, Sect. 4.1).

Conditions depend on one another, so the indices are those of their Rosenblatt coordinates: a
feature is credited with what it adds to those before it, and with what it moves in those after it.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from scipy import special

from siteloads.analysis.samplers import Sampler
from siteloads.core.arrays import Floats
from siteloads.core.sampling import unit_points
from siteloads.surrogates.model import Surrogate

REPLICATES = 8


def sobol_indices(
    function: Callable[[Floats], Floats], dimensions: int, samples: int = 8192, seed: int = 0
) -> tuple[Floats, Floats, Floats]:
    """The indices, the half widths of their 95 % sampling intervals, and the outputs' variances.

    `function` maps points of the unit cube, shape (rows, dimensions), to (outputs, rows). The first
    two results have shape (2, outputs, dimensions): first order by Saltelli's estimator, then total
    by Jansen's. The intervals come from independently scrambled parts of the sample.
    """
    from scipy import stats

    count, found, variances = -(-samples // REPLICATES), [], []
    for replicate in range(REPLICATES):
        a, b = np.hsplit(unit_points("sobol", count, 2 * dimensions, [seed, replicate]), 2)
        mixed = [np.where(own, b, a) for own in np.eye(dimensions, dtype=bool)]
        values = function(np.vstack([a, b, *mixed])).reshape(-1, dimensions + 2, count)
        f_a, f_b, *f_ab = values.swapaxes(0, 1)
        result = stats.sobol_indices(
            func={"f_A": f_a.copy(), "f_B": f_b.copy(), "f_AB": np.array(f_ab)}, n=count
        )
        found.append(np.reshape([result.first_order, result.total_order], (2, -1, dimensions)))
        variances.append(values[:, :2].var(axis=(1, 2)))
    error = np.std(found, axis=0, ddof=1) / np.sqrt(REPLICATES)
    half_width = special.stdtrit(REPLICATES - 1, 0.975) * error
    return np.mean(found, axis=0), half_width, np.mean(variances, axis=0)


def load_indices(
    model: Surrogate,
    state: str,
    sampler: Sampler,
    targets: Sequence[str],
    samples: int = 8192,
    seed: int = 0,
) -> pd.DataFrame:
    """One row for each target and feature, over the conditions that `sampler` gives.

    `stddev` is that of the mean load over those conditions. Seed scatter is no part of it.
    """
    names = model.spaces[state].names

    def mean_loads(unit: Floats) -> Floats:
        return _mean_loads(model, sampler(unit).assign(state=state), targets)

    (first, total), (first_error, total_error), variances = sobol_indices(
        mean_loads, len(names), samples, seed
    )
    return pd.DataFrame(
        {
            "state": state,
            "target": np.repeat(targets, len(names)),
            "feature": np.tile(names, len(targets)),
            "first": first.ravel(),
            "first_error": first_error.ravel(),
            "total": total.ravel(),
            "total_error": total_error.ravel(),
            "stddev": np.repeat(np.sqrt(variances), len(names)),
        }
    )


def load_spread(model: Surrogate, rows: pd.DataFrame, targets: Sequence[str]) -> dict[str, float]:
    """The standard deviation of each target's mean load over the rows."""
    return dict(zip(targets, _mean_loads(model, rows, targets).std(axis=1).tolist(), strict=True))


def _mean_loads(model: Surrogate, rows: pd.DataFrame, targets: Sequence[str]) -> Floats:
    positive = {target: [1] for target in targets if target not in model.signed}
    at_once = model.moments(rows, positive) if positive else {}
    return np.array(
        [at_once[t][0] if t in at_once else model.predict(rows, t).mean() for t in targets]
    )
