from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.reporting import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "reporting",
        step(
            nodes.write_report,
            [
                "lifetime_loads",
                "lifetime_findings",
                "damage_drivers",
                "section_loads",
                "site_samples",
                "detail_fatigue",
                "detail_reliability",
                "damage_history",
                "storms",
                "damage_points",
                "suitability_checks",
                "farm_results",
                "params:farm",
                "surrogate",
                "user_surrogate",
                "cross_validation",
                "seed_comparison",
                "validation_scores",
                "suspect_runs",
                "cyclic_results",
                "cyclic_validation",
            ],
            "report",
        ),
    )
