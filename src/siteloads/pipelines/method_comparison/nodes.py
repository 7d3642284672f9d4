from siteloads.analysis import comparison
from siteloads.analysis.refits import Refits
from siteloads.analysis.settings import AnalysisSettings
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.formats.exports import as_files
from siteloads.planning.design import DesignSettings
from siteloads.report.studies.method_comparison import comparison_page
from siteloads.study.recipe import recipe_of
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def compare_methods(
    table: LoadTable,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
    validation: ValidationSettings,
    analysis: AnalysisSettings,
) -> Table:
    study = Refits.of(table, recipe_of(surrogate, turbine, physics, design), surrogate.exclude)
    settings = analysis.method_comparison
    options = {surrogate.method: surrogate.options} | settings.options
    fits = {name: study.fit(name, options.get(name, {})) for name in settings.methods}
    folds = {"folds": validation.folds, "seed": validation.seed}
    with progress("Comparing methods") as advance:
        scores = comparison.compare_methods(
            study.first.training, fits, table.features, study.tests, **folds, progress=advance
        )
    scores.rows.insert(3, "unit", scores.rows["target"].map(table.units))
    return scores


def report_comparison(scores: Table) -> dict[str, bytes]:
    page = comparison_page(scores)
    return as_files({"method_comparison.html": page, "method_comparison.csv": scores})
