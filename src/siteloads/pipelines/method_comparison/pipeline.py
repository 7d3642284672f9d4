from kedro.pipeline import Pipeline

from siteloads.pipelines import RECIPE, grouped, step
from siteloads.pipelines.method_comparison import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "method_comparison",
        step(
            nodes.compare_methods,
            ["load_table", *RECIPE, "params:validation", "params:analysis"],
            "method_scores",
        ),
        step(nodes.report_comparison, ["method_scores"], "method_comparison_report"),
    )
