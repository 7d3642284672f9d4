"""Every study's catalog. A workspace's own `catalog*.yml` replaces it entry by entry."""

from typing import Any

# What the user brings. Each dataset finds its files in the study's parameters.
INPUTS = {
    "turbine": "inputs.TurbineDataset",
    "physics": "physics.PhysicsDataset",
    "site_sources": "inputs.SiteSourcesDataset",
    "farm": "inputs.FarmDataset",
    "user_cases": "inputs.CaseListDataset",
    "more_cases": "inputs.MoreCasesDataset",
    "run_files": "inputs.RunFilesDataset",
    "runner": "inputs.RunnerDataset",
    "user_load_table": "inputs.LoadTableDataset",
    "user_surrogate": "inputs.SurrogateFileDataset",
    "event_runs": "inputs.EventRunsDataset",
    "kept_channels": "cyclic.KeptChannelsDataset",
    "cyclic_training": "cyclic.CyclicTrainingDataset",
}

# Results by the folder of their layer. Each is a Parquet table, unless it is among `NOT_TABLES`.
RESULTS = {
    "02_intermediate": ["design_cases", "simulated_cases", "run_manifest"],
    "03_primary": ["site_conditions"],
    "05_model_input": ["load_table", "run_cycles", "extreme_conditions", "active_runs"],
    "06_models": ["surrogate", "extreme_surrogate", "cyclic_model"],
    "07_model_output": [
        *("cross_validation", "seed_comparison", "validation_scores", "suspect_runs"),
        *("lifetime_loads", "lifetime_results", "lifetime_findings", "weighted_loads"),
        *("damage_drivers", "section_loads", "site_samples", "damage_history", "storms"),
        *("detail_fatigue", "detail_reliability", "damage_points", "suitability_checks"),
        "farm_results",
        *("method_scores", "learning_curve_scores", "runs_needed"),
        *("sweep_curves", "sweep_seeds", "sobol_indices"),
        *("importance_loads", "importance_balance", "short_list_states", "short_list_loads"),
        *("mean_extremes", "extreme_scores", "extreme_runs"),
        *("cyclic_validation", "cyclic_results", "cyclic_records"),
        *("active_history", "active_loads"),
    ],
}
NOT_TABLES = {
    "site_conditions": ("results.SiteTablesDataset", "json"),
    "surrogate": ("results.SurrogateDataset", "zip"),
    "extreme_surrogate": ("results.SurrogateDataset", "zip"),
    "lifetime_results": ("results.NetCDFDataset", "nc"),
    "run_cycles": ("cyclic.CyclesDataset", "parquet"),
    "cyclic_model": ("cyclic.CyclicModelDataset", "zip"),
    "cyclic_validation": ("cyclic.TablesDataset", "json"),
    "cyclic_results": ("cyclic.TablesDataset", "json"),
    "farm_results": ("cyclic.TablesDataset", "json"),
    "cyclic_records": ("results.SiteTablesDataset", "json"),
}
VALIDATORS = {"load_table": "LoadTableValidator", "site_conditions": "SiteConditionsValidator"}

# The last run's version of these is an input, `previous_<name>`, so that no work is done twice.
RESUMED = ("run_manifest", "load_table", "active_runs")

# Files for people.
PUBLISHED = [
    *("case_list", "report", "weighted_report", "cyclic_report", "active_report"),
    *("method_comparison_report", "learning_curves_report", "sweeps_report", "sensitivity_report"),
    *("importance_report", "extremes_report", "short_list_report", "site_forms"),
]


def catalog_of(study: str, parameters: str) -> dict[str, dict[str, Any]]:
    """Kedro's entries by name, from the study's name and its parameters as JSON."""
    entries = {
        name: _entry(kind, "raw", study=parameters, path=".") for name, kind in INPUTS.items()
    }
    entries["site_sources"]["credentials"] = "cds"
    for folder, names in RESULTS.items():
        for name in names:
            kind, suffix = NOT_TABLES.get(name, ("results.TableDataset", "parquet"))
            stored = {"filepath": f"data/{folder}/{study}/{name}.{suffix}", "versioned": True}
            entries[name] = _entry(kind, folder.partition("_")[2], **stored)
            if name in RESUMED:
                entries[f"previous_{name}"] = _entry(kind, "raw", **stored)
    for name, kind in VALIDATORS.items():
        entries[name]["validator"] = {"class": f"siteloads.datasets.checks.{kind}", "on": ["save"]}
    folder = f"data/08_reporting/{study}"
    for name in PUBLISHED:
        stored = {"filepath": f"{folder}/versions/{name}", "versioned": True, "path": folder}
        entries[name] = _entry("published.PublishedDataset", "reporting", **stored)
    return entries


def _entry(kind: str, layer: str, **arguments: Any) -> dict[str, Any]:
    metadata = {"kedro-viz": {"layer": layer}}
    return {"type": f"siteloads.datasets.{kind}", "metadata": metadata, **arguments}
