import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import chosen_cases, file_source
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.manifest import inspect_files, match_files, with_signatures, with_status
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.formats.console import progress


def ingest_runs(
    simulated: pd.DataFrame | None,
    designed: pd.DataFrame | None,
    users: pd.DataFrame | None,
    files: RunFiles | None,
    previous: pd.DataFrame | None,
    channels: Channels,
    campaign: CampaignSettings,
    execution: ExecutionSettings,
) -> pd.DataFrame:
    if files is not None:
        matched = match_files(chosen_cases(designed, users), files)
    elif simulated is None:
        raise InputError(
            "The study has no runs. Name the folder of your output files as `campaign.outputs`, "
            "or first run the pipeline simulation."
        )
    elif "file" in simulated:
        matched = with_signatures(simulated)
    else:
        return with_status(simulated, campaign)
    with progress("Reading runs") as advance:
        return inspect_files(matched, file_source(channels, campaign), previous, execution, advance)
