from kedro.pipeline import Pipeline

from siteloads.pipelines import RECIPE, grouped, step
from siteloads.pipelines.learning_curves import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "learning_curves",
        step(
            nodes.trace_learning_curves,
            ["load_table", *RECIPE, "params:analysis"],
            ["learning_curve_scores", "runs_needed"],
        ),
        step(
            nodes.report_learning_curves,
            ["learning_curve_scores", "runs_needed"],
            "learning_curves_report",
        ),
    )
