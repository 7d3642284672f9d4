"""The predicted distribution along one feature at a time, beside repeated seeds on that line."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, suggestion
from siteloads.core.tables import condition_groups, rows_by_state
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation import metrics

LEVELS = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
FEWEST_SEEDS, MOST_BASES = 3, 3
# Conditions within this share of a feature's trained range have the same value of it.
SAME = 1e-4


def sweep(
    model: Surrogate,
    runs: pd.DataFrame,
    targets: Sequence[str],
    features: Sequence[str],
    through: Mapping[str, Mapping[str, float]],
    points: int = 41,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The curves, and the statistics of the repeated seeds among `runs` that lie on them.

    A curve passes through a base: each of `through`, whose other features are in the middle of
    their bounds; or else a few conditions with repeated seeds; or else the middle of the runs. Both
    tables have every feature's value. `outside` marks points beyond the training bounds.
    """
    for name in (*features, *(name for base in through.values() for name in base)):
        if name not in model.features:
            raise InputError(
                f"The sweeps name {name!r}, which is not a feature. "
                f"{suggestion(name, model.features)}"
            )
    curves, seeds = [], []
    for state, own in rows_by_state(model.evidence, "the training rows").items():
        trained = model.evidence.iloc[own][model.features]
        repeated = _repeated(model, runs, state)
        places = pd.DataFrame(
            [rows[model.features].iloc[0] for rows in repeated.values()],
            index=list(repeated),
            columns=model.features,
            dtype=float,
        )
        span = trained.max() - trained.min()
        bases = {name: _middle(model, state, trained, given) for name, given in through.items()}
        bases = bases or _seeded_bases(places, span, model.wind_speed)
        for base, at in (bases or {"middle": _middle(model, state, trained, {})}).items():
            for feature in features:
                about = {"state": state, "base": base, "feature": feature}
                line = _line(model, state, at, feature, points)
                curves += [_curve(model, line, target, about) for target in targets]
                apart = ((places - at).abs() > SAME * span).drop(columns=feature).any(axis=1)
                seeds += [
                    {**about, "target": target, "condition": name, **places.loc[name]}
                    | _statistics(repeated[name], target)
                    for name in places.index[~apart]
                    for target in targets
                    if target in runs
                ]
    return pd.concat(curves, ignore_index=True), pd.DataFrame(seeds)


def _repeated(model: Surrogate, runs: pd.DataFrame, state: str) -> dict[str, pd.DataFrame]:
    """The runs of each condition with enough seeds. Test conditions, if there are any."""
    if not set(model.features) <= set(runs.columns):
        return {}
    own = runs.iloc[rows_by_state(runs, "the runs").get(state, [])]
    groups = pd.Series(condition_groups(own, model.features), index=own.index)
    own = own[groups.map(groups.value_counts()) >= FEWEST_SEEDS]
    if "role" in own and (own["role"] == "test").any():
        own = own[own["role"] == "test"]
    return {
        str(rows["condition_id"].iloc[0]) if "condition_id" in rows else f"condition {number}": rows
        for number, rows in own.groupby(groups)
    }


def _seeded_bases(
    places: pd.DataFrame, span: pd.Series, wind_speed: str | None
) -> dict[str, pd.Series]:
    """Among conditions that share lines with the most others, a few from light to strong wind."""
    if places.empty:
        return {}
    values, tolerance = places.to_numpy(), SAME * span.to_numpy()
    company = np.array([np.sum((np.abs(values - at) > tolerance).sum(1) == 1) for at in values])
    best = places[company == company.max()].sort_values(wind_speed or places.columns[0])
    chosen = np.unique(((np.arange(MOST_BASES) + 0.5) / MOST_BASES * len(best)).astype(int))
    return {str(name): at for name, at in best.iloc[chosen].iterrows()}


def _middle(
    model: Surrogate, state: str, trained: pd.DataFrame, given: Mapping[str, float]
) -> pd.Series:
    """The given values, and each other feature at the runs' median place within its bounds."""
    space = model.spaces[state]
    unit = np.median(space.to_unit(trained), axis=0, keepdims=True).clip(0, 1)
    for position, name in enumerate(space.names):
        if name in given:
            at = space.from_unit(unit).assign(**{name: given[name]})
            unit[0, position] = np.clip(space.to_unit(at)[0, position], 0, 1)
    return space.from_unit(unit).assign(**given)[model.features].iloc[0].astype(float)


def _line(model: Surrogate, state: str, at: pd.Series, feature: str, points: int) -> pd.DataFrame:
    """The base with one feature running between its bounds there."""
    lower, upper = model.spaces[state].bounds(at.to_frame().T)
    steps = np.linspace(lower[feature].iloc[0], upper[feature].iloc[0], points)
    return pd.DataFrame({**at, feature: np.union1d(steps, [at[feature]]), "state": state})


def _curve(
    model: Surrogate, line: pd.DataFrame, target: str, about: Mapping[str, str]
) -> pd.DataFrame:
    loads = model.predict(line, target)
    return pd.DataFrame(
        {
            **about,
            "target": target,
            **line[model.features],
            "outside": model.outside(line).any(axis=1),
            "mean": loads.mean(),
            "stddev": loads.stddev(),
            **dict(zip(LEVELS, loads.quantile(list(LEVELS.values())), strict=True)),
        }
    )


def _statistics(rows: pd.DataFrame, target: str) -> dict[str, object]:
    loads = rows[target].to_numpy(dtype=float)
    return {
        "role": rows["role"].iloc[0] if "role" in rows else "",
        "seeds": len(loads),
        "mean": loads.mean(),
        "stddev": loads.std(ddof=1),
        **metrics.seed_bounds(loads)._asdict(),
        **dict(zip(LEVELS, np.quantile(loads, list(LEVELS.values())), strict=True)),
    }
