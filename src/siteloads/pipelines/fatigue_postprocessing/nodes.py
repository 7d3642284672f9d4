import pandas as pd

from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.choice import source_of
from siteloads.campaign.cycles import keep_cycles
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.load_table import count_runs, described
from siteloads.campaign.settings import CampaignSettings
from siteloads.formats.console import progress
from siteloads.simulator.settings import SimulatorSettings
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.turbine.facts import TurbineFacts


def count_cycles(
    manifest: pd.DataFrame,
    turbine: TurbineFacts | None,
    previous: pd.DataFrame | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> pd.DataFrame:
    source = source_of(manifest, channels, turbine, simulation, campaign)
    with progress("Counting cycles") as advance:
        table = count_runs(
            manifest, source, fatigue, campaign.max_failed_share, previous, execution, advance
        )
    return described(table, features, channels, fatigue)


def condense_cycles(
    kept: list[str],
    manifest: pd.DataFrame,
    loads: pd.DataFrame,
    turbine: TurbineFacts | None,
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> CountedRuns:
    """The cycles that `cyclic` needs. Without that section no run is read, and nothing stored."""
    if not kept:
        return CountedRuns(pd.DataFrame(), {}, {}, [])
    own = Channels({name: channels.root[name] for name in kept})
    source = source_of(manifest, own, turbine, simulation, campaign)
    with progress("Keeping cycles") as advance:
        return keep_cycles(manifest, loads, source, fatigue.window, execution, advance)
