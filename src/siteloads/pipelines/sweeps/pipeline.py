from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.sweeps import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "sweeps",
        step(
            nodes.sweep_features,
            ["surrogate", "user_surrogate", "load_table", "params:analysis"],
            ["sweep_curves", "sweep_seeds"],
        ),
        step(nodes.report_sweeps, ["sweep_curves", "sweep_seeds"], "sweeps_report"),
    )
