from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.metocean import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "metocean",
        step(
            nodes.make_site_conditions,
            ["site_sources", "turbine", "params:features", "params:sites"],
            "site_conditions",
        ),
    )
