import pandas as pd

from siteloads.analysis.sensitivity import design_indices, site_indices
from siteloads.analysis.settings import AnalysisSettings
from siteloads.campaign.choice import chosen_surrogate
from siteloads.campaign.study_rows import main_targets
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import progress
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.surrogates.model import Surrogate


def find_sobol_indices(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazyTables | None,
    design: DesignSettings | None,
    life: LifetimeSettings,
    analysis: AnalysisSettings,
) -> pd.DataFrame:
    model, settings, sites = chosen_surrogate(trained, users), analysis.sensitivity, sites or {}
    names = list(sites if settings.sites is None else settings.sites)
    for name in (name for name in names if name not in sites):
        raise InputError(
            f"`analysis.sensitivity.sites` names {name!r}, which has no stored conditions. "
            f"{suggestion(name, sites)} The pipeline metocean stores them."
        )
    sampling, findings = (main_targets(model), settings.samples, analysis.seed), Findings()
    with progress("Sobol indices") as advance:
        found = [design_indices(model, design.states if design and not users else (), *sampling)]
        for number, name in enumerate(names, start=1):
            advance(number / (len(names) + 1))
            try:
                indices, own = site_indices(model, sites[name](), life, *sampling)
            except InputError as error:
                raise InputError(f"Site {name!r}: {error}") from None
            found.append(indices.assign(site=name))
            findings.extend(own, prefix=f"{name}: ")
    table = pd.concat(found, ignore_index=True)
    table["unit"] = table["target"].map(model.units)
    about = {"method": model.method, "samples": settings.samples, "seed": analysis.seed}
    table.attrs = about | findings.as_attrs()
    return table


def report_sensitivity(indices: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.sensitivity import sensitivity_page

    return {
        "sensitivity.html": sensitivity_page(indices),
        "sobol_indices.csv": csv_bytes(stamped(indices)),
    }
