import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.lifetime.estimators.weighted import weighted_loads
from siteloads.lifetime.settings import LifetimeSettings


def sum_weighted_cases(
    table: pd.DataFrame, manifest: pd.DataFrame, channels: Channels, settings: LifetimeSettings
) -> pd.DataFrame:
    return weighted_loads(table, manifest, channels.exponents_and_units, settings)


def report_weighted_sum(loads: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.weighted import weighted_page

    return {
        "weighted_sum.html": weighted_page(loads),
        "weighted_loads.csv": csv_bytes(stamped(loads)),
    }
