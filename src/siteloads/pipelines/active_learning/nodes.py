import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import builtin_source, file_source
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.errors import InputError
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.formats.console import say, show_table, warn_of
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.active.settings import ActiveLearningSettings
from siteloads.report.page.wording import answer_table
from siteloads.report.studies.active_learning import active_learning_files, summary
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.facts import TurbineFacts


def choose_and_run_cases(
    sites: LazySites,
    turbine: TurbineFacts | None,
    runner: Runner | None,
    files: RunFiles | None,
    previous: Table | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    life: LifetimeSettings,
    settings: ActiveLearningSettings,
    execution: ExecutionSettings,
) -> tuple[Table, pd.DataFrame, Table]:
    from siteloads.campaign.active import learn_sites
    from siteloads.campaign.active_runs import BatchRuns, DirlikCounter
    from siteloads.campaign.counting import Counter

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
    if origin:
        counter = Counter(file_source(channels, campaign), execution=execution)
    else:
        source = builtin_source(channels, turbine, simulation)
        counter = (DirlikCounter if dirlik else Counter)(source, execution=execution)
    runs = BatchRuns(origin, counter, features, campaign)
    return learn_sites(sites, runs, previous, channels, life, settings)


def report_active_learning(cases: Table, history: pd.DataFrame, loads: Table) -> dict[str, bytes]:
    if len(loads.rows):
        show_table(*answer_table(loads.rows))
    warn_of(loads.findings.warnings)
    say(summary(cases.rows, loads.about))
    return active_learning_files(cases.rows, history, loads)
