from siteloads.analysis.curves import learning_curves, runs_needed
from siteloads.analysis.refits import Refits
from siteloads.analysis.settings import AnalysisSettings
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.formats.exports import as_files
from siteloads.planning.design import DesignSettings
from siteloads.report.studies.learning_curves import curves_page
from siteloads.study.recipe import recipe_of
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def trace_learning_curves(
    table: LoadTable,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
    analysis: AnalysisSettings,
) -> tuple[Table, ...]:
    study = Refits.of(table, recipe_of(surrogate, turbine, physics, design), surrogate.exclude)
    settings = analysis.learning_curves
    with progress("Learning from parts of the table") as advance:
        curves = learning_curves(
            study.first.training,
            study.fit(surrogate.method, surrogate.options),
            table.features,
            study.tests,
            sizes=settings.sizes,
            repeats=settings.repeats,
            seed=analysis.seed,
            progress=advance,
        )
    about = {"method": surrogate.method, "seed": analysis.seed}
    return tuple(
        Table(rows.assign(unit=rows["target"].map(table.units)), about=about)
        for rows in (curves, runs_needed(curves, settings.goal))
    )


def report_learning_curves(curves: Table, needs: Table) -> dict[str, bytes]:
    tables = {"learning_curves.csv": curves, "runs_needed.csv": needs}
    return as_files({"learning_curves.html": curves_page(curves, needs.rows), **tables})
