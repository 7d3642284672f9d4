import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import builtin_source, file_source
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import say, show_table
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.active.settings import ActiveLearningSettings
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.facts import TurbineFacts


def choose_and_run_cases(
    sites: LazyTables,
    turbine: TurbineFacts | None,
    runner: Runner | None,
    files: RunFiles | None,
    previous: pd.DataFrame | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    life: LifetimeSettings,
    settings: ActiveLearningSettings,
    execution: ExecutionSettings,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    from siteloads.campaign.active import learn_sites
    from siteloads.campaign.active_runs import BuiltinRuns, FileRuns

    origin, dirlik = runner or files, settings.loads == "dirlik"
    if not features:
        raise InputError("The study has no `features`. List those that the loads depend on.")
    if runner and files:
        raise InputError(
            "The study has both a `runner` and `campaign.outputs`. Keep the first to have the "
            "cases run for you, or the second to run them yourself."
        )
    if origin and dirlik:
        raise InputError(
            "`active_learning.loads: dirlik` needs the built-in simulator's spectra, and this "
            "study's runs are files. Set it to counted."
        )
    simulate: BuiltinRuns | FileRuns
    if origin:
        simulate = FileRuns(origin, file_source(channels, campaign), features, execution)
    else:
        source = builtin_source(channels, turbine, simulation)
        simulate = BuiltinRuns(source, dirlik, campaign.max_failed_share, execution)
    return learn_sites(sites, simulate, previous, features, channels, life, settings)


def report_active_learning(
    cases: pd.DataFrame, history: pd.DataFrame, loads: pd.DataFrame
) -> dict[str, bytes]:
    from siteloads.report.active_learning import active_learning_files, summary
    from siteloads.report.wording import answer_table

    if len(loads):
        show_table(*answer_table(loads))
    for text in loads.attrs["warnings"]:
        say(f"Warning: {text}", style="yellow")
    say(summary(cases, loads))
    return active_learning_files(cases, history, loads)
