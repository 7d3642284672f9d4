from dataclasses import replace

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import some
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.load_table import LoadTable
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import progress, warn_of
from siteloads.formats.exports import as_files
from siteloads.lifetime.estimators import extremes, extremes_checks
from siteloads.lifetime.estimators.extremes_conditions import extreme_conditions, features_from_site
from siteloads.planning.design import DesignSettings
from siteloads.report.studies.extremes import extremes_page
from siteloads.study.estimators import EstimatorSettings
from siteloads.study.recipe import recipe_of
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.surrogates.validation.scores import score_cross_validation
from siteloads.surrogates.validation.unseen import held_out_predictions
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def state_load_case(
    table: LoadTable, sites: LazySites | None, settings: EstimatorSettings
) -> Table:
    own, site = settings.extremes, None
    if sites and features_from_site(table.features, own):
        name = own.site or next(iter(sites))
        if name not in sites:
            raise InputError(
                f"`estimators.extremes.site` names {name!r}, which is not a site. "
                f"{suggestion(name, sites)}"
            )
        site = name, sites[name]().of_one_place()
    return extreme_conditions(table.features, own, site)


def train_on_extremes(
    table: LoadTable,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    settings: SurrogateSettings,
    conditions: Table,
    channels: Channels,
) -> Surrogate:
    """The load case is an input so that a fault in it shows before the training."""
    with progress("Training") as advance:
        recipe = recipe_of(settings, turbine, physics, design)
        return extremes.fit_extremes(table, some(channels), recipe, settings.exclude, advance)


def predict_extremes(
    model: Surrogate, conditions: Table, settings: ValidationSettings
) -> tuple[Table, Table, Table]:
    """The mean extremes, the scores of their cross-validation, and the runs near the load case."""
    loads = extremes.mean_extremes(model, conditions)
    with progress("Cross-validating") as advance:
        predictions = held_out_predictions(model, settings, advance)
    near = extremes_checks.near_the_load_case(predictions, model.training, loads.rows)
    loads = extremes_checks.borne_out(loads, near)
    overall = score_cross_validation(predictions, settings.seed)
    scores = extremes_checks.judge_extremes(overall, near, loads.rows)
    for other in (scores.findings, Findings.of(model.metadata), Findings(model.notes)):
        loads.findings.extend(other)
    about = {"seed": model.seed, "method": model.method, "folds": settings.folds}
    return replace(loads, about=about), Table(scores.rows, about=about), Table(near, about=about)


def report_extremes(loads: Table, scores: Table, near: Table) -> dict[str, bytes]:
    warn_of(loads.findings.warnings)
    tables = {"extreme_loads.csv": loads, "extreme_scores.csv": scores}
    return as_files({"extreme_loads.html": extremes_page(loads, scores.rows, near.rows), **tables})
