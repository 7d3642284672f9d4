from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.table_ingest import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "table_ingest",
        step(
            nodes.import_load_table,
            ["user_load_table", "params:features", "params:channels", "params:table"],
            "load_table",
        ),
    )
