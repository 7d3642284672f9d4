from kedro.pipeline import Pipeline

from siteloads.pipelines import RECIPE, grouped, step
from siteloads.pipelines.cyclic_loads import nodes


def create_pipeline() -> Pipeline:
    """The tag `assess` runs a stored model on new capacities, curves or sites."""
    return grouped(
        "cyclic_loads",
        step(
            nodes.train_cyclic_model,
            ["cyclic_training", "run_cycles", *RECIPE],
            "cyclic_model",
        ),
        step(
            nodes.validate_cyclic_model,
            [
                "cyclic_training",
                "cyclic_model",
                "run_cycles",
                "params:surrogate",
                "params:validation",
            ],
            "cyclic_validation",
        ),
        step(
            nodes.assess_cyclic_loads,
            [
                "cyclic_model",
                "cyclic_validation",
                "site_conditions",
                "params:cyclic",
                "params:channels",
                "params:lifetime",
            ],
            ["cyclic_results", "cyclic_records"],
            tags="assess",
        ),
        step(
            nodes.write_cyclic_report,
            ["cyclic_results", "cyclic_validation"],
            "cyclic_report",
            tags="assess",
        ),
    )
