from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.validation import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "validation",
        step(
            nodes.validate_surrogate,
            ["surrogate", "load_table", "params:validation"],
            ["cross_validation", "seed_comparison", "validation_scores", "suspect_runs"],
        ),
    )
