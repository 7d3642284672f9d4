from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.short_case_list import nodes


def create_pipeline() -> Pipeline:
    results = ["short_list_states", "short_list_loads"]
    return grouped(
        "short_case_list",
        step(
            nodes.choose_states,
            [
                "surrogate",
                "user_surrogate",
                "site_conditions",
                "validation_scores",
                "params:channels",
                "params:gates",
                "params:lifetime",
                "params:estimators",
            ],
            results,
        ),
        step(nodes.export_short_lists, results, "short_list_report"),
    )
