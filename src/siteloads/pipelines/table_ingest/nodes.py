from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import some
from siteloads.campaign.load_table import described
from siteloads.campaign.settings import TableSettings
from siteloads.core.errors import InputError
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table


def import_load_table(
    table: Table | None, features: list[str], channels: Channels, settings: TableSettings | None
) -> LoadTable:
    if table is None or settings is None:
        raise InputError("The study has no `table`. Name your load table as `table: {path: ...}`.")
    duration = table.rows["duration"].median() if "duration" in table.rows else settings.duration
    return described(table, features, some(channels), float(duration))
