"""Lifetime fatigue loads of a wind turbine at any site, from one simulation campaign.

The names in `__all__` are the public surface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from siteloads.api.assessment import assess, lifetime_load
    from siteloads.api.history import damage_history
    from siteloads.api.plants import read_farm, write_site_conditions
    from siteloads.api.reliability import fatigue_reliability
    from siteloads.api.runs import simulate, tabulate_runs
    from siteloads.api.sites import site_conditions
    from siteloads.api.surrogates import fit_surrogate, validate
    from siteloads.core.errors import InputError
    from siteloads.fatigue.cycles import count_cycles
    from siteloads.fatigue.equivalent import damage_equivalent_load
    from siteloads.fatigue.soil import soil_damage
    from siteloads.formats.metocean import read_metocean
    from siteloads.formats.model_file import load_surrogate, save_surrogate
    from siteloads.formats.runs import read_run
    from siteloads.formats.tables import read_table
    from siteloads.site.farm.frandsen import effective_turbulence
    from siteloads.site.farm.layout import Farm

__version__ = "0.2.0"

__all__ = [
    "Farm",
    "InputError",
    "assess",
    "count_cycles",
    "damage_equivalent_load",
    "damage_history",
    "effective_turbulence",
    "fatigue_reliability",
    "fit_surrogate",
    "lifetime_load",
    "load_surrogate",
    "read_farm",
    "read_metocean",
    "read_run",
    "read_table",
    "save_surrogate",
    "simulate",
    "site_conditions",
    "soil_damage",
    "tabulate_runs",
    "validate",
    "write_site_conditions",
]

_HOMES = {
    "Farm": "site.farm.layout",
    "InputError": "core.errors",
    "assess": "api.assessment",
    "count_cycles": "fatigue.cycles",
    "damage_equivalent_load": "fatigue.equivalent",
    "damage_history": "api.history",
    "effective_turbulence": "site.farm.frandsen",
    "fatigue_reliability": "api.reliability",
    "fit_surrogate": "api.surrogates",
    "lifetime_load": "api.assessment",
    "load_surrogate": "formats.model_file",
    "read_farm": "api.plants",
    "read_metocean": "formats.metocean",
    "read_run": "formats.runs",
    "read_table": "formats.tables",
    "save_surrogate": "formats.model_file",
    "simulate": "api.runs",
    "site_conditions": "api.sites",
    "soil_damage": "fatigue.soil",
    "tabulate_runs": "api.runs",
    "validate": "api.surrogates",
    "write_site_conditions": "api.plants",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'siteloads' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"siteloads.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
