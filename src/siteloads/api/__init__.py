"""The public functions that join the science to the formats."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from siteloads.core.errors import InputError as InputError
from siteloads.core.quantities import CHANNELS
from siteloads.core.tables import as_table


def simulate(
    conditions: pd.DataFrame,
    turbine: str | PathLike[str] = "oc3_spar",
    seed: int = 0,
    *,
    channels: Sequence[str] | dict[str, Any] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """The conditions with the statistics and the 1 Hz DEL of each channel, from one run a row.

    The built-in simulator is linear: it is for screening. Its cautions are in the column
    `cautions`, and are issued as one `UserWarning`.

    Args:
        turbine: `oc3_spar`, `oc4_semi`, or the path of a turbine file.
        seed: Gives each row its `wind_seed` and `wave_seed`. At 0, rows that have them keep them.
        channels: As in a study's parameters; by default the standard ones.
        settings: Those of a study's `simulation`, such as `duration` and `wave_spectrum`.
    """
    from siteloads.campaign.builtin import simulate_table
    from siteloads.campaign.channels import ChannelList
    from siteloads.campaign.sources import BuiltinSource
    from siteloads.formats.turbine import read_turbine
    from siteloads.simulator.settings import SimulatorSettings

    wanted = channels if isinstance(channels, dict) else list(channels or CHANNELS)
    source = BuiltinSource(
        ChannelList.parse({"channels": wanted}, "the arguments").channels.root,
        read_turbine(turbine if isinstance(turbine, str) else Path(turbine)),
        SimulatorSettings.parse(settings, "the arguments"),
    )
    table = simulate_table(as_table(conditions, "the conditions"), source, seed)
    if table.attrs["warnings"]:
        warnings.warn(" ".join(table.attrs["warnings"]), stacklevel=2)
    return table
