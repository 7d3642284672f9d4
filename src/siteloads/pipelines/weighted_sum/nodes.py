from siteloads.campaign.channels import Channels
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.exports import as_files
from siteloads.lifetime.estimators.weighted import weighted_loads
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.report.studies.weighted import weighted_page


def sum_weighted_cases(
    table: LoadTable, manifest: Table, channels: Channels, settings: LifetimeSettings
) -> Table:
    return weighted_loads(table, manifest.rows, channels.exponents_and_units, settings)


def report_weighted_sum(loads: Table) -> dict[str, bytes]:
    page = weighted_page(loads)
    return as_files({"weighted_sum.html": page, "weighted_loads.csv": loads})
