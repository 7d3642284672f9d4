from kedro.pipeline import Pipeline

from siteloads.pipelines import RECIPE, grouped, step
from siteloads.pipelines.extreme_loads import nodes


def create_pipeline() -> Pipeline:
    results = ["mean_extremes", "extreme_scores", "extreme_runs"]
    return grouped(
        "extreme_loads",
        step(
            nodes.state_load_case,
            ["load_table", "site_conditions", "params:estimators"],
            "extreme_conditions",
        ),
        step(
            nodes.train_on_extremes,
            ["load_table", *RECIPE, "extreme_conditions", "params:channels"],
            "extreme_surrogate",
        ),
        step(
            nodes.predict_extremes,
            ["extreme_surrogate", "extreme_conditions", "params:validation"],
            results,
        ),
        step(nodes.report_extremes, results, "extremes_report"),
    )
