from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.active_learning import nodes

_RESULTS = ["active_runs", "active_history", "active_loads"]


def create_pipeline() -> Pipeline:
    return grouped(
        "active_learning",
        step(
            nodes.choose_and_run_cases,
            [
                "site_conditions",
                "turbine",
                "runner",
                "run_files",
                "previous_active_runs",
                "params:features",
                "params:channels",
                "params:simulation",
                "params:campaign",
                "params:lifetime",
                "params:active_learning",
                "params:execution",
            ],
            _RESULTS,
        ),
        step(nodes.report_active_learning, _RESULTS, "active_report"),
    )
