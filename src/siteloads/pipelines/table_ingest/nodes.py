import pandas as pd

from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.choice import some
from siteloads.campaign.load_table import described
from siteloads.campaign.settings import TableSettings
from siteloads.core.errors import InputError


def import_load_table(
    table: pd.DataFrame | None,
    features: list[str],
    channels: Channels,
    settings: TableSettings | None,
) -> pd.DataFrame:
    if table is None or settings is None:
        raise InputError("The study has no `table`. Name your load table as `table: {path: ...}`.")
    some(channels)
    return described(table, features, channels, FatigueSettings())
