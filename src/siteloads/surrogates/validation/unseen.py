"""A whole validation: held-out predictions, repeated seeds, scores and suspects."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.findings import Findings
from siteloads.core.quantities import OPERATING
from siteloads.core.tables import Table, condition_groups
from siteloads.surrogates.fitting import refit
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import ValidationSettings
from siteloads.surrogates.validation import scores
from siteloads.surrogates.validation.suspects import effect_on_damage, suspect_runs


class ValidationTables(NamedTuple):
    """Each says in `about` which surrogate it is of, and in how many `folds`: 0 for new runs."""

    predictions: Table
    comparison: Table
    scores: Table
    suspects: Table


def validation_tables(
    model: Surrogate,
    runs: pd.DataFrame,
    settings: ValidationSettings,
    progress: Progress | None = None,
) -> ValidationTables:
    """By cross-validation if any of the `runs` is a training run, else on the runs alone."""
    runs, notes = runs.reset_index(drop=True), []
    trained = scores.were_trained(model, runs)
    # Single precision, since a table may have been through a text file.
    loads = [rows[model.targets[0]].astype("float32") for rows in (runs, model.training)]
    seen = trained & loads[0].isin(loads[1]).to_numpy()
    if count := int((seen & (runs.get("role") == "test")).sum()):
        notes.append(f"{count} test runs were trained on, so they count as training runs.")
    if model.summary:
        notes.append("A shareable surrogate cannot tell whether it was trained on these runs.")
    if seen.any():
        predictions = held_out_predictions(model, settings, progress)
        repeated = with_repeated_seeds(runs[~seen], model.features, model.states)
        if seen.sum() != len(model.training):
            notes.append(
                f"{seen.sum():,} of the table's runs were trained on. The cross-validation is that "
                f"of the surrogate's own {len(model.training):,} runs."
            )
        if unused := int((~seen).sum()) - len(repeated):
            notes.append(
                f"{unused} test runs have no second seed or no trained state, and are unused."
            )
    else:
        predictions = scores.predict_runs(model, runs)
        repeated = with_repeated_seeds(runs[~trained], model.features, model.states)
        if trained.any():
            notes.append(
                f"{trained.sum():,} runs are new, but of trained conditions. They say nothing of "
                "the gaps between those."
            )

    found, comparison = scores.score_cross_validation(predictions, settings.seed), pd.DataFrame()
    if len(repeated):
        comparison = scores.compare_with_seeds(model, repeated, settings.seed)
        found = found.merge(scores.score_seeds(comparison), how="left")
    suspects = suspect_runs(predictions)
    about = {"surrogate": model.fingerprint, "seed": settings.seed}
    about |= {"folds": settings.folds if seen.any() else 0}
    about |= {"suspects": suspects["case_id"].unique().tolist()}
    about |= {"suspects_effect": effect_on_damage(predictions, suspects)}
    tables = (predictions, comparison, found, suspects)
    return ValidationTables(*(Table(one, model.units, Findings(notes), about) for one in tables))


def held_out_predictions(
    model: Surrogate, settings: ValidationSettings, progress: Progress | None = None
) -> pd.DataFrame:
    """`cross_validate` of the model's own training rows, by refits of it."""
    rows, fit = model.training, partial(refit, model)
    return scores.cross_validate(rows, fit, model.features, settings.folds, settings.seed, progress)


def with_repeated_seeds(
    runs: pd.DataFrame, features: list[str], states: Collection[str]
) -> pd.DataFrame:
    """The runs in one of these states whose condition has a second seed."""
    groups = condition_groups(runs, features)
    state = runs.get("state", pd.Series(OPERATING, runs.index))
    return runs[state.isin(states) & (np.bincount(groups)[groups] > 1)]
