from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.fatigue_postprocessing import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "fatigue_postprocessing",
        step(
            nodes.count_cycles,
            [
                "run_manifest",
                "turbine",
                "previous_load_table",
                "params:features",
                "params:channels",
                "params:simulation",
                "params:campaign",
                "params:fatigue",
                "params:execution",
            ],
            "load_table",
        ),
        step(
            nodes.condense_cycles,
            [
                "kept_channels",
                "run_manifest",
                "load_table",
                "turbine",
                "params:channels",
                "params:simulation",
                "params:campaign",
                "params:fatigue",
                "params:execution",
            ],
            "run_cycles",
        ),
    )
