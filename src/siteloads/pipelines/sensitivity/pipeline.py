from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.sensitivity import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "sensitivity",
        step(
            nodes.find_sobol_indices,
            [
                "surrogate",
                "user_surrogate",
                "site_conditions",
                "params:design",
                "params:lifetime",
                "params:analysis",
            ],
            "sobol_indices",
        ),
        step(nodes.report_sensitivity, ["sobol_indices"], "sensitivity_report"),
    )
