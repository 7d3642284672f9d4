from kedro.pipeline import Pipeline

from siteloads.pipelines import grouped, step
from siteloads.pipelines.lifetime_assessment import nodes


def create_pipeline() -> Pipeline:
    return grouped(
        "lifetime_assessment",
        step(
            nodes.assess_sites,
            [
                "surrogate",
                "user_surrogate",
                "site_conditions",
                "farm",
                "validation_scores",
                "event_runs",
                "params:farm",
                "params:channels",
                "params:gates",
                "params:lifetime",
                "params:execution",
            ],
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
            ],
        ),
        step(nodes.arrange_results, "lifetime_loads", "lifetime_results"),
    )
