from siteloads.campaign.channels import Channels
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.estimators.weighted import weighted_loads
from siteloads.lifetime.settings import LifetimeSettings


def sum_weighted_cases(
    table: LoadTable, manifest: Table, channels: Channels, settings: LifetimeSettings
) -> Table:
    return weighted_loads(table, manifest.rows, channels.exponents_and_units, settings)


def report_weighted_sum(loads: Table) -> dict[str, bytes]:
    from siteloads.report.weighted import weighted_page

    return {
        "weighted_sum.html": weighted_page(loads),
        "weighted_loads.csv": csv_bytes(stamped(loads)),
    }
