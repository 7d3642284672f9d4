from kedro.pipeline import Pipeline

from siteloads.pipelines import RECIPE, grouped, step
from siteloads.pipelines.surrogate_training import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "surrogate_training",
        step(
            nodes.train_surrogate,
            ["load_table", *RECIPE],
            "surrogate",
        ),
    )
