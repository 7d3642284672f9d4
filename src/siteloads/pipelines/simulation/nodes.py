from dataclasses import replace

from siteloads.campaign.builtin import simulate_runs, with_seeds
from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.choice import builtin_source, chosen_cases, file_source
from siteloads.campaign.counting import Counter
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner, run_cases
from siteloads.campaign.external.settings import RunnerSettings
from siteloads.campaign.failures import causes_in, judge_failures
from siteloads.campaign.more_cases import with_more
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.core.tables import Table
from siteloads.formats.console import progress, say
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.facts import TurbineFacts


def simulate_cases(
    designed: Table | None,
    users: Table | None,
    more: Table | None,
    turbine: TurbineFacts | None,
    runner: Runner | None,
    kept: list[str],
    settings: RunnerSettings | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> Table:
    """The cases with their seeds, and their files. The built-in simulator keeps only counts."""
    if campaign.outputs:
        raise InputError(
            "The study's runs are the files in `campaign.outputs`, so there is nothing to "
            "simulate. Use `--pipelines from_outputs`."
        )
    cases = chosen_cases(designed, users)
    if more:  # a list without seeds keeps those that it was run with
        cases = with_more(replace(cases, rows=with_seeds(cases.rows)), more)
    cases = replace(cases, rows=cases.rows.drop(columns="file", errors="ignore"))
    with progress("Simulating") as advance:
        if runner and settings:
            files = file_source(channels, campaign)
            runs = run_cases(cases, runner, execution, advance, features=features, source=files)
        else:
            source = builtin_source(channels, turbine, simulation)
            counter = Counter(source, fatigue, tuple(kept), execution)
            runs = simulate_runs(replace(cases, rows=with_seeds(cases.rows)), counter, advance)
    for text in judge_failures(causes_in(runs.rows), len(runs.rows), campaign.max_failed_share):
        say(f"  {text}", style="yellow")
    return runs
