from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.design_of_experiments import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "design_of_experiments",
        step(nodes.design_campaign, ["turbine", "params:design"], "design_cases"),
        step(nodes.export_case_list, ["design_cases"], "case_list"),
    )
