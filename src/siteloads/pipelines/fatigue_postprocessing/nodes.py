from dataclasses import replace

import pandas as pd

from siteloads.campaign.channels import Channels, FatigueSettings
from siteloads.campaign.choice import source_of
from siteloads.campaign.counting import Counter
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.load_table import kept_cycles, tabulate
from siteloads.campaign.settings import CampaignSettings
from siteloads.core.fingerprint import fingerprint
from siteloads.core.frames import load_table_of, table_of
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.simulator.settings import SimulatorSettings
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.turbine.facts import TurbineFacts


def count_cycles(
    manifest: Table,
    turbine: TurbineFacts | None,
    previous: pd.DataFrame | None,
    features: list[str],
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> LoadTable:
    """Runs are read only if neither the manifest nor the `previous` table has their counts."""
    source = source_of(manifest.rows, channels, turbine, simulation, campaign)
    counter = Counter(source, fatigue, execution=execution)
    recipe = fingerprint(counter.recipe(manifest.rows), manifest.about["fingerprint"], features)
    if previous is not None and table_of(previous).about.get("recipe") == recipe:
        return replace(load_table_of(previous), about={"recipe": recipe, "counted": 0})
    with progress("Counting cycles") as advance:
        table = tabulate(manifest, counter, features, campaign.max_failed_share, advance)
    return replace(table, about=table.about | {"recipe": recipe})


def condense_cycles(
    kept: list[str],
    manifest: Table,
    loads: LoadTable,
    turbine: TurbineFacts | None,
    channels: Channels,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
    fatigue: FatigueSettings,
    execution: ExecutionSettings,
) -> CountedRuns:
    """The cycles that `cyclic` needs. Without that section nothing is stored."""
    if not kept:
        return CountedRuns(pd.DataFrame(), {}, {}, [])
    source = source_of(manifest.rows, channels, turbine, simulation, campaign)
    with progress("Keeping cycles") as advance:
        return kept_cycles(
            manifest, loads, Counter(source, fatigue, tuple(kept), execution), advance
        )
