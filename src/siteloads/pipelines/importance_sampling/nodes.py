import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import some
from siteloads.campaign.training_rows import rows_of
from siteloads.campaign.turbine import design_spaces
from siteloads.campaign.user_tables import ROLES
from siteloads.core.findings import Findings
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import say, show_table
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.each_site import for_each_site
from siteloads.lifetime.estimators.importance import runs_by_state, sample_site
from siteloads.lifetime.results import with_load_index
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.report.wording import answer_table
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.facts import TurbineFacts


def weigh_runs(
    table: pd.DataFrame,
    sites: LazyTables,
    turbine: TurbineFacts | None,
    design: DesignSettings | None,
    channels: Channels,
    surrogate: SurrogateSettings,
    life: LifetimeSettings,
    settings: EstimatorSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Test runs count too, since nothing is trained. Excluded cases stay out."""
    rows = pd.concat([rows_of(table, role, surrogate.exclude) for role in ROLES], ignore_index=True)
    spaces = design_spaces(design, turbine) if design else {}
    runs = runs_by_state(rows, table.attrs["features"], list(some(channels)), spaces)
    findings = Findings.of(table.attrs)
    findings.notes += [
        f"The {state} bounds are estimated from the runs, since no design gives them."
        for state in runs
        if state not in spaces
    ]
    loads, balance = for_each_site(
        sites,
        lambda site: sample_site(
            runs, site, channels.exponents_and_units, life, settings.importance
        ),
        findings,
    )
    about = settings.importance.model_dump() | {"availability": life.availability}
    loads = with_load_index(loads, life.reference)
    loads.attrs, balance.attrs = about | findings.as_attrs(), dict(about)
    return loads, balance


def report_importance(loads: pd.DataFrame, balance: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.importance import importance_page

    title, cells = answer_table(loads)
    show_table(f"{title}, by importance sampling", cells)
    for text in loads.attrs["warnings"]:
        say(f"Warning: {text}", style="yellow")
    return {
        "importance_sampling.html": importance_page(loads, balance),
        "importance_loads.csv": csv_bytes(stamped(loads)),
    }
