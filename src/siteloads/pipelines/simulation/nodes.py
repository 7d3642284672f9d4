import pandas as pd

from siteloads.campaign.builtin import check_cases, with_seeds
from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import builtin_source, chosen_cases, file_source
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner, run_cases
from siteloads.campaign.external.settings import RunnerSettings
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.core.frames import frame_of, table_of
from siteloads.formats.console import progress
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.facts import TurbineFacts


def simulate_cases(
    designed: pd.DataFrame | None,
    users: pd.DataFrame | None,
    turbine: TurbineFacts | None,
    runner: Runner | None,
    settings: RunnerSettings | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    execution: ExecutionSettings,
) -> pd.DataFrame:
    """The cases with their seeds, and their files. The built-in simulator keeps no series."""
    if campaign.outputs:
        raise InputError(
            "The study's runs are the files in `campaign.outputs`, so there is nothing to "
            "simulate. Use `--pipelines from_outputs`."
        )
    cases = chosen_cases(designed, users).drop(columns="file", errors="ignore")
    if runner and settings:
        files = file_source(channels, campaign)
        with progress("Simulating") as advance:
            done = run_cases(
                table_of(cases), runner, execution, advance, features=features, source=files
            )
        return frame_of(done)
    source = builtin_source(channels, turbine, simulation)
    with progress("Linearising") as advance:
        checked = check_cases(with_seeds(cases), source, execution, advance)
    return checked.assign(found_duration=simulation.duration)
