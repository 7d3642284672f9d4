from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import warn_of
from siteloads.lifetime.each_site import by_site, each_site, gathered
from siteloads.lifetime.rates import targets_of
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.lumped.short_list import short_list
from siteloads.report.studies.short_list import short_list_files
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import Gates, gate_findings


def choose_states(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazySites,
    scores: Table | None,
    channels: Channels,
    gates: Gates,
    life: LifetimeSettings,
    settings: EstimatorSettings,
) -> tuple[Table, Table]:
    model = chosen_surrogate(trained, users)
    targets = targets_of(model, channels.exponents_and_units)
    findings = Findings(warnings=list(model.metadata.get("warnings", [])))
    for target, text in gate_findings(model, scores, gates):
        channel = target.removesuffix("_del")
        if channel in targets or not channel:
            findings.warnings.append(f"{channel}: {text}" if channel else text)
    found = each_site(
        sites, lambda site: short_list(model, site, targets, life, settings.short_list)
    )
    about = settings.short_list.model_dump() | {
        "surrogate": model.fingerprint,
        "features": model.features,
        "availability": life.availability,
    }
    states = by_site({name: one for name, (one, _) in found.items()})
    loads = gathered({name: one for name, (_, one) in found.items()}, findings, about)
    return Table(states, model.units, about=about), loads


def export_short_lists(states: Table, loads: Table) -> dict[str, bytes]:
    warn_of(loads.findings.warnings)
    return short_list_files(states, loads)
