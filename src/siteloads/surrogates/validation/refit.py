"""The same surrogate from other rows."""

from functools import partial

import pandas as pd

from siteloads.surrogates.fitting import fit_surrogate
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.scores import cross_validate


def refit(model: Surrogate, rows: pd.DataFrame) -> Surrogate:
    """With the model's method, options, seed, columns, bounds and trend."""
    return fit_surrogate(
        rows,
        model.features,
        model.targets,
        model.method,
        model.seed,
        units=model.units,
        exponents=model.exponents,
        space=model.spaces,
        wind_speed=model.wind_speed,
        options=model.options,
        physics=model if model.has_physics else None,
    )


def held_out_predictions(
    model: Surrogate, folds: int, seed: int, progress: Progress | None = None
) -> pd.DataFrame:
    """`cross_validate` of the model's own training rows, by refits of it."""
    fit = partial(refit, model)
    return cross_validate(
        model.training, fit, folds=folds, seed=seed, progress=progress, features=model.features
    )
