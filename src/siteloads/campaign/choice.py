"""Which cases, signals and surrogate a study uses, where it may have its own or the user's."""

import pandas as pd

from siteloads.campaign.channels import Channel, Channels
from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.sources import BuiltinSource, FileSource, Source
from siteloads.core.errors import InputError
from siteloads.core.tables import Table
from siteloads.simulator.settings import SimulatorSettings
from siteloads.surrogates.model import Surrogate
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def chosen_cases(designed: Table | None, users: Table | None) -> Table:
    """The user's case list, or else the design's."""
    cases = designed if users is None else users
    if cases is None:
        raise InputError(
            "The study has no case list. Name yours as `campaign.cases`, or first run the "
            "pipeline design_of_experiments."
        )
    return cases


def builtin_source(
    channels: Channels, turbine: TurbineFacts | None, settings: SimulatorSettings
) -> BuiltinSource:
    if not isinstance(turbine, Turbine):
        raise InputError(
            "The built-in simulator needs `turbine: {model: ...}`, such as oc3_spar. If you have "
            "run the cases yourself, give `campaign.outputs` and use `--pipelines from_outputs`."
        )
    return BuiltinSource(some(channels), turbine, settings)


def file_source(channels: Channels, campaign: CampaignSettings) -> FileSource:
    if campaign.discard_before is None:
        raise InputError(
            "Give `campaign.discard_before`: the simulation time in s at which the start-up of "
            "your runs is over, or 0 if their files hold none."
        )
    return FileSource(some(channels), campaign)


def source_of(
    manifest: pd.DataFrame,
    channels: Channels,
    turbine: TurbineFacts | None,
    simulation: SimulatorSettings,
    campaign: CampaignSettings,
) -> Source:
    """Where the signals of a manifest's runs are."""
    if "file" in manifest:
        return FileSource(some(channels), campaign)
    return builtin_source(channels, turbine, simulation)


def some(channels: Channels) -> dict[str, Channel]:
    if not channels.root:
        raise InputError(
            "The study has no `channels`. List them in its parameters, as in "
            "`channels: [tower_base_fa, blade_root_flap]`."
        )
    return channels.root


def chosen_surrogate(trained: Surrogate | None, users: Surrogate | None) -> Surrogate:
    """The one in `surrogate.file`, or else the study's own."""
    model = users or trained
    if model is None:
        raise InputError(
            "The study has no surrogate that is up to date. First run `--pipelines from_outputs` "
            "or `--pipelines from_table`, or name a stored one as `surrogate.file`."
        )
    return model
