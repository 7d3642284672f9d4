import pandas as pd

from siteloads.analysis.curves import learning_curves, runs_needed
from siteloads.analysis.settings import AnalysisSettings
from siteloads.campaign.study_rows import StudyRows
from siteloads.formats.console import progress
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.planning.design import DesignSettings
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def trace_learning_curves(
    table: pd.DataFrame,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
    analysis: AnalysisSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    study = StudyRows.of(table, turbine, physics, design, surrogate)
    settings = analysis.learning_curves
    with progress("Learning from parts of the table") as advance:
        curves = learning_curves(
            study.rows,
            study.fit(surrogate.method, surrogate.options),
            study.features,
            study.tests,
            sizes=settings.sizes,
            repeats=settings.repeats,
            seed=analysis.seed,
            progress=advance,
        )
    needs = runs_needed(curves, settings.goal)
    for result in (curves, needs):
        result["unit"] = result["target"].map(study.units)
        result.attrs = {"method": surrogate.method, "seed": analysis.seed}
    return curves, needs


def report_learning_curves(curves: pd.DataFrame, needs: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.learning_curves import curves_page

    return {
        "learning_curves.html": curves_page(curves, needs),
        "learning_curves.csv": csv_bytes(stamped(curves)),
        "runs_needed.csv": csv_bytes(stamped(needs)),
    }
