from dataclasses import replace

import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import some
from siteloads.campaign.turbine import design_spaces
from siteloads.core.load_table import ROLES, LoadTable
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import show_table, warn_of
from siteloads.formats.exports import as_files
from siteloads.lifetime.each_site import by_site, each_site, gathered
from siteloads.lifetime.estimators.importance import runs_by_state, sample_site
from siteloads.lifetime.results import with_load_index
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.report.page.wording import answer_table
from siteloads.report.studies.importance import importance_page
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.facts import TurbineFacts


def weigh_runs(
    table: LoadTable,
    sites: LazySites,
    turbine: TurbineFacts | None,
    design: DesignSettings | None,
    channels: Channels,
    surrogate: SurrogateSettings,
    life: LifetimeSettings,
    settings: EstimatorSettings,
) -> tuple[Table, Table]:
    """Test runs count too, since nothing is trained. Excluded cases stay out."""
    rows = pd.concat([table.of_role(role, surrogate.exclude) for role in ROLES], ignore_index=True)
    spaces = design_spaces(design, turbine) if design else {}
    runs = runs_by_state(rows, table.features, list(some(channels)), spaces)
    findings = table.findings.copy()
    findings.notes += [
        f"The {state} bounds are estimated from the runs, since no design gives them."
        for state in runs
        if state not in spaces
    ]
    wanted, own = channels.exponents_and_units, settings.importance
    found = each_site(sites, lambda site: sample_site(runs, site.of_one_place(), wanted, life, own))
    about = own.model_dump() | {"availability": life.availability}
    loads = gathered({name: one for name, (one, _) in found.items()}, findings, about)
    balance = by_site({name: one for name, (_, one) in found.items()})
    indexed = with_load_index(loads.rows, life.reference)
    return replace(loads, rows=indexed), Table(balance, about=about)


def report_importance(loads: Table, balance: Table) -> dict[str, bytes]:
    title, cells = answer_table(loads.rows)
    show_table(f"{title}, by importance sampling", cells)
    warn_of(loads.findings.warnings)
    page = importance_page(loads, balance.rows)
    return as_files({"importance_sampling.html": page, "importance_loads.csv": loads})
