from typing import Any

import pandas as pd

from siteloads.api.events import with_event_runs
from siteloads.api.farms import FarmSettings
from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import chosen_surrogate
from siteloads.campaign.execution.maps import spread_by
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.lifetime import assessment
from siteloads.lifetime.arrays import as_arrays
from siteloads.lifetime.farm.assessment import assess_farms
from siteloads.lifetime.rates import targets_of
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.site.farm.layout import Farm
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import Gates, gate_findings


def assess_sites(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazySites,
    layouts: dict[str, Farm] | None,
    scores: Table | None,
    event_runs: pd.DataFrame | None,
    farm: FarmSettings | None,
    channels: Channels,
    gates: Gates,
    settings: LifetimeSettings,
    execution: ExecutionSettings,
) -> tuple[Table | dict[str, Table], ...]:
    """The tables of `Results`. Last, with a farm, these and its `FarmTables` by name."""
    model = chosen_surrogate(trained, users)
    targets = targets_of(model, channels.exponents_and_units)
    settings = with_event_runs(settings, event_runs, model, list(targets.values()))
    doubts = gate_findings(model, scores, gates)
    with progress("Assessing turbines" if farm else "Assessing sites") as advance:
        how = (targets, settings, doubts, advance, spread_by(execution))
        if not (layouts and farm):
            return *assessment.assess_sites(model, sites, *how), {}
        results, tables = assess_farms(model, sites, layouts, farm.wake_model, *how)
    return *results, results._asdict() | tables._asdict()


def arrange_results(loads: Table) -> Any:
    return as_arrays(loads)
