import pandas as pd

from siteloads.analysis import comparison
from siteloads.analysis.settings import AnalysisSettings
from siteloads.campaign.study_rows import StudyRows
from siteloads.formats.console import progress
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.planning.design import DesignSettings
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def compare_methods(
    table: pd.DataFrame,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
    validation: ValidationSettings,
    analysis: AnalysisSettings,
) -> pd.DataFrame:
    study = StudyRows.of(table, turbine, physics, design, surrogate)
    settings = analysis.method_comparison
    options = {surrogate.method: surrogate.options} | settings.options
    fits = {name: study.fit(name, options.get(name, {})) for name in settings.methods}
    folds = {"folds": validation.folds, "seed": validation.seed}
    with progress("Comparing methods") as advance:
        scores = comparison.compare_methods(
            study.rows, fits, study.features, study.tests, **folds, progress=advance
        )
    scores.insert(3, "unit", scores["target"].map(study.units))
    scores.attrs |= folds
    return scores


def report_comparison(scores: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.method_comparison import comparison_page

    return {
        "method_comparison.html": comparison_page(scores),
        "method_comparison.csv": csv_bytes(stamped(scores)),
    }
