"""What the API reference shows, which is the public surface. The tests hold it to `__all__`."""

import pkgutil

# By heading, in the order of the job. A result's class follows the function that makes it.
API = {
    "Load tables": ["tabulate_runs", "simulate"],
    "Surrogates": [
        *("fit_surrogate", "save_surrogate", "load_surrogate"),
        *("surrogates.model.Surrogate", "surrogates.distribution.LoadDistribution"),
        *("validate", "api.surrogates.Validation"),
    ],
    "Sites and farms": [
        *("site_conditions", "Farm", "read_farm", "effective_turbulence", "write_site_conditions"),
    ],
    "Loads and life": [
        *("assess", "api.assessment.Assessment", "api.planning.NextCases"),
        *("lifetime_load", "lifetime.load.LifetimeLoad", "lifetime.load.Uncertainty"),
        *("damage_history", "fatigue_reliability"),
    ],
    "Rainflow counting": [
        *("count_cycles", "fatigue.cycles.Cycles", "damage_equivalent_load", "soil_damage"),
    ],
    "Readers": ["read_run", "read_table", "read_metocean"],
    "Errors": ["InputError"],
}

# Members that the package itself uses, and that may change in any release.
INTERNAL = {
    "Farm": ["as_json", "seen_from", "surveyed", "thrust"],
    "Surrogate": [
        *("channels", "evidence", "layouts", "main_targets", "means_and_stddevs", "range_of"),
        *("rise_by_error", "run_seconds", "summary"),
    ],
}

# Modules whose docstrings hold rules that a user may have to look up.
READERS = {
    "Each simulator's files": "formats.runs",
    "Spellings in tables": "formats.tables",
    "WEIS and pCrunch": "formats.tables.case_matrix",
    "MLife": "formats.tables.mlife",
    "Each source of records": "formats.metocean",
    "Joining and checking records": "formats.metocean.reader",
    "Downloading ERA5": "formats.era5_download",
    "Bins of scatter tables": "formats.scatter",
    "Farm files and wind climates": "formats.farms",
    "Turbine files": "formats.turbine",
    "The built-in simulator's channels": "simulator.channels",
    "Its errors and cautions": "simulator.validity",
    "The cache of physics trends": "formats.cache",
}
IMPORTERS = {
    "What it takes from a windIO file": "formats.turbines.windio",
    "What it takes from an OpenFAST deck": "formats.turbines.openfast",
}


def readers() -> str:
    return modules(READERS)


def modules(named: dict[str, str]) -> str:
    options = "members: false, show_root_heading: false, show_root_toc_entry: false"
    return "\n\n".join(
        f"### {heading}\n\n::: siteloads.{module}\n    options: {{{options}}}"
        for heading, module in named.items()
    )


def anchors() -> set[str]:
    """Those that other pages may link to."""
    shown = [f"siteloads.{name}" for names in API.values() for name in names]
    return {*shown, *(f"{x}.{member}" for x in shown for member in vars(pkgutil.resolve_name(x)))}


def api() -> str:
    """Directives for mkdocstrings."""
    parts = []
    for heading, names in API.items():
        parts.append(f"## {heading}")
        for name in names:
            hidden = "|".join(["_.*", *INTERNAL.get(name.rpartition(".")[2], [])])
            # Users call no result's class, so its arguments are not shown.
            options = f"filters: ['!^({hidden})$'], merge_init_into_class: {name == 'Farm'}"
            parts.append(f"::: siteloads.{name}\n    options: {{{options}}}")
    return "\n\n".join(parts)
