import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import some
from siteloads.campaign.training_rows import rows_of
from siteloads.campaign.turbine import design_spaces
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.quantities import OPERATING
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import progress, say
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.estimators import extremes
from siteloads.lifetime.estimators.extremes_conditions import extreme_conditions, features_from_site
from siteloads.planning.design import DesignSettings
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.fitting import fit_surrogate
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.surrogates.validation import scores as validation
from siteloads.surrogates.validation.refit import held_out_predictions
from siteloads.turbine.facts import TurbineFacts


def state_load_case(
    table: pd.DataFrame, sites: LazyTables | None, settings: EstimatorSettings
) -> pd.DataFrame:
    features, own, site = table.attrs["features"], settings.extremes, None
    if sites and features_from_site(features, own):
        name = own.site or next(iter(sites))
        if name not in sites:
            raise InputError(
                f"`estimators.extremes.site` names {name!r}, which is not a site. "
                f"{suggestion(name, sites)}"
            )
        site = name, sites[name]()
    return extreme_conditions(features, own, site)


def train_on_extremes(
    table: pd.DataFrame,
    conditions: pd.DataFrame,
    turbine: TurbineFacts | None,
    design: DesignSettings | None,
    channels: Channels,
    settings: SurrogateSettings,
) -> Surrogate:
    """A surrogate of the operating runs' extremes. The load case comes first, to fail early."""
    about, runs = table.attrs, rows_of(table, "train", settings.exclude)
    runs, findings = runs[runs["state"] == OPERATING], Findings(warnings=list(about["warnings"]))
    features = list(conditions.columns.drop("design_class"))
    targets = extremes.extreme_targets(runs, some(channels), findings)
    with progress("Training") as advance:
        model = fit_surrogate(
            runs,
            features,
            targets,
            settings.method,
            settings.seed,
            units={name: x for name, x in about["units"].items() if name in features + targets},
            space=design_spaces(design, turbine)[OPERATING] if design else None,
            options=settings.options,
            progress=advance,
        )
    return model.with_metadata({"duration": about["duration"], **findings.as_attrs()})


def predict_extremes(
    model: Surrogate, conditions: pd.DataFrame, settings: ValidationSettings
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The mean extremes, the scores of their cross-validation, and the runs near the load case."""
    loads = extremes.mean_extremes(model, conditions)
    with progress("Cross-validating") as advance:
        predictions = held_out_predictions(model, settings.folds, settings.seed, advance)
    near = extremes.near_the_load_case(predictions, model.training, loads)
    overall = validation.score_cross_validation(predictions, settings.seed)
    scores = extremes.judge_extremes(overall, near, loads)

    findings = Findings.of(loads.attrs)
    for other in (Findings.of(scores.attrs), Findings.of(model.metadata), Findings(model.notes)):
        findings.extend(other)
    about = {"seed": model.seed, "method": model.method, "folds": settings.folds}
    loads.attrs, scores.attrs, near.attrs = about | findings.as_attrs(), dict(about), dict(about)
    return loads, scores, near


def report_extremes(
    loads: pd.DataFrame, scores: pd.DataFrame, near: pd.DataFrame
) -> dict[str, bytes]:
    from siteloads.report.extremes import extremes_page

    for text in loads.attrs["warnings"]:
        say(f"Warning: {text}", style="yellow")
    return {
        "extreme_loads.html": extremes_page(loads, scores, near),
        "extreme_loads.csv": csv_bytes(stamped(loads)),
        "extreme_scores.csv": csv_bytes(stamped(scores)),
    }
