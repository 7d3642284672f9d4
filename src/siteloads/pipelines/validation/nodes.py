import pandas as pd

from siteloads.campaign.training_rows import rows_of, with_repeated_seeds
from siteloads.formats.console import progress
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import ValidationSettings
from siteloads.surrogates.validation import scores as validation
from siteloads.surrogates.validation.refit import held_out_predictions
from siteloads.surrogates.validation.suspects import suspect_runs


def validate_surrogate(
    model: Surrogate, table: pd.DataFrame, settings: ValidationSettings
) -> tuple[pd.DataFrame, ...]:
    """Each training run's held-out prediction, each test condition's seeds, scores and suspects."""
    with progress("Cross-validating") as advance:
        predictions = held_out_predictions(model, settings.folds, settings.seed, advance)
    scores = validation.score_cross_validation(predictions, settings.seed)

    tests = rows_of(table, "test", model.metadata["exclude"])
    comparison, notes = pd.DataFrame(), []
    usable = with_repeated_seeds(tests, model.states)
    if len(usable):
        comparison = validation.compare_with_seeds(model, usable, settings.seed)
        scores = scores.merge(validation.score_seeds(comparison), how="left")
    if unused := len(tests) - len(usable):
        notes.append(f"{unused} test runs have no second seed or no trained state, and are unused.")

    about = {"surrogate": model.fingerprint, "folds": settings.folds, "seed": settings.seed}
    suspects = suspect_runs(predictions)
    for result in (predictions, comparison, scores, suspects):
        result.attrs = {**about, "units": model.units, "notes": notes}
    scores.attrs["suspects"] = suspects["case_id"].unique().tolist()
    return predictions, comparison, scores, suspects
