from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.importance_sampling import nodes


def create_pipeline() -> Pipeline:
    results = ["importance_loads", "importance_balance"]
    return grouped(
        "importance_sampling",
        step(
            nodes.weigh_runs,
            [
                "load_table",
                "site_conditions",
                "turbine",
                "params:design",
                "params:channels",
                "params:surrogate",
                "params:lifetime",
                "params:estimators",
            ],
            results,
        ),
        step(nodes.report_importance, results, "importance_report"),
    )
