from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.choice import chosen_cases, file_source
from siteloads.campaign.counting import Counter
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.manifest import match_files, read_runs, with_signatures, with_status
from siteloads.campaign.more_cases import with_more
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.core.tables import Table
from siteloads.formats.console import progress


def ingest_runs(
    simulated: Table | None,
    designed: Table | None,
    users: Table | None,
    more: Table | None,
    files: RunFiles | None,
    previous: Table | None,
    kept: list[str],
    channels: Channels,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> Table:
    if files is not None:
        matched = match_files(with_more(chosen_cases(designed, users), more), files)
    elif simulated is None:
        raise InputError(
            "The study has no runs. Name the folder of your output files as `campaign.outputs`, "
            "or first run the pipeline simulation."
        )
    elif "file" in simulated.rows:
        matched = with_signatures(simulated)
    else:
        return with_status(simulated, campaign)
    counter = Counter(file_source(channels, campaign), fatigue, tuple(kept), execution)
    with progress("Counting cycles") as advance:
        return read_runs(matched, counter, campaign, previous, advance)
