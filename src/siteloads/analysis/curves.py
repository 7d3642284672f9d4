"""How the error falls with the number of runs, and how many more a goal would take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.analysis.comparison import Fit
from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.tables import condition_groups, rows_by_state
from siteloads.surrogates.method import Progress, part_of
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation import scores as validation

FOLDS = 5
# The rates b that are thought possible: from a rough function in many dimensions to a smooth one.
RATES = np.linspace(0.3, 1.5, 25)
# The possible shares of today's squared error that are the model's own. The rest is seed scatter.
SHARES = ((np.arange(200) + 0.5) / 200) ** 2
# No curve of a few sizes is trusted to follow the law more closely than this, in its logarithm.
LAW_ERROR = 0.02
LEVELS = (0.05, 0.5, 0.95)
FURTHEST = 100


def learning_curves(
    rows: pd.DataFrame,
    fit: Fit,
    features: Sequence[str],
    tests: pd.DataFrame,
    *,
    sizes: int = 6,
    repeats: int = 3,
    seed: int = 0,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Held-out scores of each state, target, repeat and number of runs.

    Each repeat holds out another fifth of the conditions, and learns from growing random parts of
    the rest. `tests` are repeated seeds, and may be empty. `all_runs` counts the state's runs.
    """
    generator, jobs = np.random.default_rng(seed), []
    groups = condition_groups(rows, features)
    for state, own in rows_by_state(rows, "the load table").items():
        conditions, of_row = np.unique(groups[own], return_inverse=True)
        fold_of_condition = generator.permutation(len(conditions)) % FOLDS
        counts = _counts(len(conditions), len(features), sizes, state)
        for repeat in range(repeats):
            pool = generator.permutation(np.flatnonzero(fold_of_condition != repeat))
            held = own[fold_of_condition[of_row] == repeat]
            for count in counts:
                about = {"repeat": repeat, "conditions": count, "all_runs": len(own)}
                jobs.append((state, own[np.isin(of_row, pool[:count])], held, about))

    found = []
    for number, (state, learnt, held, about) in enumerate(jobs):
        try:
            model = fit(rows.iloc[learnt])
        except InputError as error:
            raise InputError(f"With {len(learnt)} of the {state} runs: {error}") from None
        scores = pd.DataFrame(_scores(model, rows.iloc[held], target) for target in model.targets)
        own_tests = rows_by_state(tests, "the test table").get(state)
        if own_tests is not None:
            against = validation.compare_with_seeds(model, tests.iloc[own_tests], seed)
            scores = scores.merge(validation.score_seeds(against)[["target", "d_w2"]])
        labels = pd.DataFrame({"state": state, **about, "runs": len(learnt)}, index=scores.index)
        found.append(pd.concat([labels, scores], axis=1))
        part_of(progress, 0, 1)((number + 1) / len(jobs))
    return pd.concat(found, ignore_index=True)


def runs_needed(curves: pd.DataFrame, goal: float) -> pd.DataFrame:
    """What the curve of each state and target says about more runs.

    The mean squared error at n runs is taken as scatter² + error² (n / N)^-b, where N is today's
    number of runs. Seed scatter stays however many runs there are. The model's own error, here as
    a share of `mean_load`, falls; `runs_needed` brings it to `goal`. Columns `*_low` and `*_high`
    bound 90 % of the posterior of the two unknowns. Beyond 100 N, the need is infinite.
    """
    lines = []
    for (state, target), curve in curves.groupby(["state", "target"], sort=False):
        now, mean_load = int(curve["all_runs"].iloc[0]), curve["mean_load"].mean()
        shares, rates, squares, weights = _posterior(curve, now)
        error = np.sqrt(shares * squares) / mean_load
        needed = now * np.exp(np.minimum(2 / rates * np.log(error / goal), 50))
        line = {"state": state, "target": target, "runs": now, "mean_load": mean_load}
        for name, values in {
            "rmse": np.sqrt(squares),
            "rmse_2x": np.sqrt(squares * (1 - shares + shares * 2**-rates)),
            "rmse_4x": np.sqrt(squares * (1 - shares + shares * 4**-rates)),
            "scatter": np.sqrt(squares * (1 - shares)),
            "model_error": error,
            "runs_needed": np.where(needed > FURTHEST * now, np.inf, np.ceil(needed)),
        }.items():
            low, middle, high = np.quantile(values, LEVELS, weights=weights, method="inverted_cdf")
            line |= {name: middle, f"{name}_low": low, f"{name}_high": high}
        lines.append(line | {"goal": goal})
    return pd.DataFrame(lines)


def _posterior(curve: pd.DataFrame, now: int) -> tuple[Floats, Floats, Floats, Floats]:
    """On a grid: the model's share, the rate, today's mean squared error, and their weight."""
    shares, rates = (grid.ravel() for grid in np.meshgrid(SHARES, RATES))
    points = curve.assign(square=curve["rmse"] ** 2 + 1e-300).groupby("conditions")
    runs, observed = points["runs"].mean().to_numpy(), np.log(points["square"].mean().to_numpy())
    shape = np.log(1 - shares[:, None] + shares[:, None] * (runs / now) ** -rates[:, None])
    # A fit to few runs depends more on which they are, and says less about many.
    trust = np.sqrt(runs / runs.max())
    level = np.average(observed - shape, axis=1, weights=trust)
    misfit = (observed - shape - level[:, None]) ** 2 @ trust + len(runs) * LAW_ERROR**2
    weights = (misfit / misfit.min()) ** (-(len(runs) - 1) / 2)
    return shares, rates, np.exp(level), weights


def _counts(conditions: int, features: int, sizes: int, state: str) -> Integers:
    """Evenly spaced in the logarithm, up to all conditions that are not held out."""
    most = conditions - -(-conditions // FOLDS)
    fewest = max(16, 3 * features)
    if most < 2 * fewest:
        raise InputError(
            f"The load table has {conditions} {state} conditions, and a learning curve in "
            f"{features} features needs at least {-(-2 * fewest * FOLDS // (FOLDS - 1))}. With so "
            "few, more simulations are certain to help."
        )
    return np.unique(np.geomspace(max(fewest, most / 16), most, sizes).round().astype(np.int64))


def _scores(model: Surrogate, held: pd.DataFrame, target: str) -> dict[str, object]:
    loads, simulated = model.predict(held, target), held[target].to_numpy(dtype=float)
    m = None if target in model.signed else model.exponents.get(target)
    return {
        "target": target,
        "rmse": np.sqrt(np.mean((loads.mean() - simulated) ** 2)),
        "load_error": (loads.moment(m).sum() / np.sum(simulated**m)) ** (1 / m) - 1
        if m
        else np.nan,
        "mean_load": np.abs(simulated).mean(),
    }
