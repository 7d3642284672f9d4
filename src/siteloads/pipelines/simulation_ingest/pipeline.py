from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.simulation_ingest import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "simulation_ingest",
        step(
            nodes.ingest_runs,
            [
                "simulated_cases",
                "design_cases",
                "user_cases",
                "more_cases",
                "run_files",
                "previous_run_manifest",
                "kept_channels",
                "params:channels",
                "params:campaign",
                "params:fatigue",
                "params:execution",
            ],
            "run_manifest",
        ),
    )
