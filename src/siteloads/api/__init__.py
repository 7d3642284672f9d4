"""The public functions that join the science to the formats."""

import warnings
from collections.abc import Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core.errors import InputError
from siteloads.core.quantities import CHANNELS
from siteloads.core.tables import as_table
from siteloads.lifetime.exposure import expose
from siteloads.lifetime.load import LifetimeLoad, exponent_of, lifetime_loads
from siteloads.lifetime.settings import Life, OutsidePolicy
from siteloads.surrogates import fitting
from siteloads.surrogates.model import Surrogate


@wraps(fitting.fit_surrogate)
def fit_surrogate(*arguments: Any, physics: Any = None, **keywords: Any) -> Surrogate:
    if physics is not None and not isinstance(physics, Surrogate):
        from siteloads.formats.turbine import read_turbine

        physics = read_turbine(physics)
    return fitting.fit_surrogate(*arguments, physics=physics, **keywords)


def lifetime_load(
    model: Surrogate,
    conditions: pd.DataFrame,
    target: str,
    m: float | None = None,
    years: float = 25,
    n_eq: float = 1e7,
    weights: ArrayLike | None = None,
    *,
    availability: float = 1.0,
    outside_bounds: OutsidePolicy = "extrapolate",
) -> LifetimeLoad:
    """The load range that does a life's damage in `n_eq` cycles, with its 95 % interval.

    `target` is a 1 Hz DEL. Reasons to distrust the result are in its `warnings`, and are issued as
    one `UserWarning`.

    Args:
        m: The exponent that the target was counted with, needed where the model stores none.
        weights: Any multiple of each row's share of the life. Without them, rows on a time index
            weigh by time covered and by calendar month, and others equally.
        availability: The share of the operating rows' time in which the turbine does not idle.
        outside_bounds: Whether to extrapolate, clamp or refuse rows outside the training bounds.
    """
    if not isinstance(model, Surrogate):
        raise InputError(f"Give the surrogate first, not a {type(model).__name__}.")
    stated = {"years": years, "n_eq": n_eq, "availability": availability}
    life = Life.parse({**stated, "outside_bounds": outside_bounds}, "the arguments")
    exponents = {target: exponent_of(model, target, m)}
    exposure = expose(model, conditions, life, weights)
    load = lifetime_loads(model, exposure, exponents, life)[0][target]
    if load.warnings:
        warnings.warn(" ".join(load.warnings), stacklevel=2)
    return load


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
