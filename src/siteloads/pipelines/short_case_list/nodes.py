import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.findings import Findings
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import say
from siteloads.lifetime.each_site import for_each_site
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.lifetime.targets import targets_of
from siteloads.planning.lumped.short_list import short_list
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import Gates, gate_findings


def choose_states(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazyTables,
    scores: pd.DataFrame | None,
    channels: Channels,
    gates: Gates,
    life: LifetimeSettings,
    settings: EstimatorSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    model = chosen_surrogate(trained, users)
    targets = targets_of(model, channels.exponents_and_units)
    findings = Findings(warnings=list(model.metadata.get("warnings", [])))
    for target, text in gate_findings(model, scores, gates):
        channel = target.removesuffix("_del")
        if channel in targets or not channel:
            findings.warnings.append(f"{channel}: {text}" if channel else text)
    states, loads = for_each_site(
        sites, lambda site: short_list(model, site, targets, life, settings.short_list), findings
    )
    about = settings.short_list.model_dump() | {
        "surrogate": model.fingerprint,
        "features": model.features,
        "units": model.units,
        "availability": life.availability,
    }
    states.attrs, loads.attrs = dict(about), about | findings.as_attrs()
    return states, loads


def export_short_lists(states: pd.DataFrame, loads: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.short_list import short_list_files

    for text in loads.attrs["warnings"]:
        say(f"Warning: {text}", style="yellow")
    return short_list_files(states, loads)
