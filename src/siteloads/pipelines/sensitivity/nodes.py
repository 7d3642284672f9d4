from functools import partial

import pandas as pd

from siteloads.analysis.sensitivity import design_indices, site_indices
from siteloads.analysis.settings import AnalysisSettings
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.formats.exports import as_files
from siteloads.lifetime.each_site import each_site
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.report.studies.sensitivity import sensitivity_page
from siteloads.surrogates.model import Surrogate


def find_sobol_indices(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazySites | None,
    design: DesignSettings | None,
    life: LifetimeSettings,
    analysis: AnalysisSettings,
) -> Table:
    model, settings, sites = chosen_surrogate(trained, users), analysis.sensitivity, sites or {}
    names = list(sites if settings.sites is None else settings.sites)
    for name in (name for name in names if name not in sites):
        raise InputError(
            f"`analysis.sensitivity.sites` names {name!r}, which has no stored conditions. "
            f"{suggestion(name, sites)} The pipeline metocean stores them."
        )
    sampling, findings = (model.main_targets, settings.samples, analysis.seed), Findings()
    with progress("Sobol indices") as advance:
        found = [design_indices(model, design.states if design and not users else (), *sampling)]
        at_a_site = partial(site_indices, model, life, *sampling)
        for name, own in each_site(
            {name: sites[name] for name in names}, at_a_site, advance
        ).items():
            found.append(own.rows.assign(site=name))
            findings.extend(own.findings, prefix=f"{name}: ")
    rows = pd.concat(found, ignore_index=True)
    about = {"method": model.method, "samples": settings.samples, "seed": analysis.seed}
    return Table(rows.assign(unit=rows["target"].map(model.units)), {}, findings, about)


def report_sensitivity(indices: Table) -> dict[str, bytes]:
    page = sensitivity_page(indices)
    return as_files({"sensitivity.html": page, "sobol_indices.csv": indices})
