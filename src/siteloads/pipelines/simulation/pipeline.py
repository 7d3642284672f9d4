from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.simulation import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "simulation",
        step(
            nodes.simulate_cases,
            [
                "design_cases",
                "user_cases",
                "more_cases",
                "turbine",
                "runner",
                "kept_channels",
                "params:runner",
                "params:features",
                "params:channels",
                "params:simulation",
                "params:campaign",
                "params:fatigue",
                "params:execution",
            ],
            "simulated_cases",
        ),
    )
