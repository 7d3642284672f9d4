"""The pipelines, and the routes that join them."""

from importlib import import_module

from kedro.pipeline import Pipeline

PIPELINES = (
    "metocean",
    "design_of_experiments",
    "simulation",
    "simulation_ingest",
    "fatigue_postprocessing",
    "table_ingest",
    "surrogate_training",
    "validation",
    "lifetime_assessment",
    "weighted_sum",
    "method_comparison",
    "learning_curves",
    "sweeps",
    "sensitivity",
    "importance_sampling",
    "extreme_loads",
    "short_case_list",
    "cyclic_loads",
    "active_learning",
    "site_exchange",
    "reporting",
)

_RUNS = ("simulation_ingest", "fatigue_postprocessing")
_SURROGATE = ("surrogate_training", "validation")
_SITES = ("metocean", "lifetime_assessment", "reporting")

ROUTES = {
    "__default__": ("design_of_experiments", "simulation", *_RUNS, *_SURROGATE, *_SITES),
    "from_outputs": (*_RUNS, *_SURROGATE, *_SITES),
    "from_table": ("table_ingest", *_SURROGATE, *_SITES),
    "from_weighted_cases": (*_RUNS, "weighted_sum"),
    "assess_sites": _SITES,
    "farm_assessment": ("lifetime_assessment",),
}


def register_pipelines() -> dict[str, Pipeline]:
    single = {
        name: import_module(f"siteloads.pipelines.{name}.pipeline").create_pipeline()
        for name in PIPELINES
    }
    routes = {route: Pipeline([single[name] for name in names]) for route, names in ROUTES.items()}
    return single | routes
