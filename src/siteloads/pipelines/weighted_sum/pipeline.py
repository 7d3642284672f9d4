from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.weighted_sum import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "weighted_sum",
        step(
            nodes.sum_weighted_cases,
            ["load_table", "run_manifest", "params:channels", "params:lifetime"],
            "weighted_loads",
        ),
        step(nodes.report_weighted_sum, ["weighted_loads"], "weighted_report"),
    )
