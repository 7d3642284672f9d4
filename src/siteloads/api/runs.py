"""The public functions that give a load table, from output files or the built-in simulator."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from siteloads.campaign.builtin import simulate_table
from siteloads.campaign.channels import Channel, ChannelList, FatigueSettings
from siteloads.campaign.choice import some
from siteloads.campaign.counting import Counter
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.load_table import tabulate
from siteloads.campaign.manifest import match_files, read_runs
from siteloads.campaign.more_cases import read_more_cases, with_more
from siteloads.campaign.openfast_keys import FROM_KEYS, is_accounted_for
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.sources import BuiltinSource, FileSource
from siteloads.campaign.user_tables import SEEDS, read_cases
from siteloads.core.errors import InputError, listing
from siteloads.core.frames import frame_of, in_units, table_of
from siteloads.core.load_table import LoadTable
from siteloads.core.quantities import CHANNELS, FEATURES
from siteloads.core.tables import Table, as_table
from siteloads.core.threads import one_blas_thread
from siteloads.formats.console import progress
from siteloads.formats.turbine import read_turbine
from siteloads.lifetime.estimators.weighted import WEIGHTS
from siteloads.simulator.settings import SimulatorSettings

_ARGUMENTS = "the arguments"


def tabulate_runs(
    cases: str | PathLike[str] | pd.DataFrame,
    outputs: str | PathLike[str],
    channels: Sequence[str] | Mapping[str, Any] | None = None,
    discard_before: float = 0,
    *,
    features: Sequence[str] | None = None,
    window: float | None = None,
    tower_sections: Mapping[str, Any] | None = None,
    workers: int | None = None,
    **campaign: Any,
) -> pd.DataFrame:
    """Rainflow count a campaign's output files into a load table.

    Each run is read once, cut at the start-up, converted to the channel's unit and counted. A run
    that is missing, broken or over 0.5 % too short has no row. Reasons to distrust the table, such
    as a run whose mean wind differs from its case, are issued as one `UserWarning`.

    A tension without a number is the line with the largest equivalent load over the campaign. More
    runs can change that choice, so name each line to design them all. MoorDyn counts each stretch
    of a composite line as a line: there, name the one that you mean.

    Where the case list has a column `wind_heading`, OpenFAST's `TwrBsMyt`, `TwrBsMxt` and
    `YawBrMyp` are turned to the nacelle's axes, by the file's `NacYaw` or else by `wind_heading`
    plus `yaw_misalignment`. Each then needs its partner about the other axis, unless the file has
    `YawBrMyn`. Other simulators' moments, and channels with names of your own, are counted as the
    files have them.

    Args:
        cases: The case list, with `case_id` or `file`, and a column for each feature in its
            standard unit or a stated one.
        outputs: The folder of the output files.
        channels: Standard names, or a mapping as under a study's `channels`. By default they are
            the standard ones that most files have.
        discard_before: The simulation time at which the start-up is over, in s.
        features: The columns of conditions; by default the standard ones that vary.
        window: Each run is cut into windows of this length, in s, which count as seeds.
        tower_sections: Pairs of moments to give loads around, as under a study's `fatigue`.
        workers: The number of files at a time; by default one for each core.
        **campaign: The other keys of a study's `campaign`, namely `more_cases`, `columns`,
            `read`, `read_outputs`, `simulator`, `duration` and `max_failed_share`.

    Returns:
        A row for each run with its case, and for each channel the 1 Hz damage-equivalent load (DEL)
        `<channel>_del` and `_mean`, `_std`, `_min` and `_max`, in the channel's unit. Its `attrs`
        have the `notes` and `warnings`, the causes of the `failed` cases, and the `mooring_lines`
        that were chosen.

    Examples:
        >>> channels = {"tower_base_fa": {"m": 4}}
        >>> table = siteloads.tabulate_runs("runs/cases.csv", "runs", channels, discard_before=100)
        >>> table.attrs["units"]["tower_base_fa_del"]
        'kN m'
    """
    if not isinstance(outputs, str | PathLike) or not Path(outputs).is_dir():
        raise InputError(f"`outputs` is {outputs!r}, which is not a folder. Name that of the runs.")
    stated = {"outputs": str(outputs), "discard_before": discard_before}
    settings = CampaignSettings.parse(campaign | stated, _ARGUMENTS)
    cutting = {"window": window, "tower_sections": tower_sections or {}}
    fatigue = FatigueSettings.parse(cutting, _ARGUMENTS)
    execution = ExecutionSettings.parse({"workers": workers}, _ARGUMENTS)
    listed, features = _case_list(cases, settings, features)
    listed = with_more(listed, read_more_cases(Path(), settings, features))

    paired = {x for one in fatigue.tower_sections.values() for x in (one.fore_aft, one.side_side)}
    optional = frozenset(CHANNELS.keys() - paired if channels is None else ())
    source = FileSource(_channels(channels), settings, optional)
    fatigue.check(source.channels, "wind_heading" in features)
    counter = Counter(source, fatigue, execution=execution)
    matched = match_files(listed, RunFiles(Path(outputs).absolute()))
    with progress("Counting cycles") as advance:
        manifest = read_runs(matched, counter, settings, progress=advance)
    return _with_its_warning(tabulate(manifest, counter, features, settings.max_failed_share))


def simulate(
    conditions: pd.DataFrame,
    turbine: str | PathLike[str] = "oc3_spar",
    seed: int = 0,
    *,
    channels: Sequence[str] | Mapping[str, Any] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Make a load table with the built-in floating turbine, from one run for each row.

    The simulator is linear, so it is for screening. Its cautions are issued as one `UserWarning`. A
    tension without a number is the most loaded line over these rows, which `attrs["mooring_lines"]`
    names. To join the tables of several calls, give `mooring_line`.

    Args:
        conditions: A row for each run, with `wind_speed` in m/s, `turbulence_intensity` in %,
            `shear_exponent`, `hs` in m, `tp` in s, and `wave_misalignment` and `yaw_misalignment`
            in degrees. It may have `wind_heading` in degrees, and a `state`.
        turbine: `iea15_volturnus`, `oc3_spar`, `oc4_semi`, or the path of a turbine file.
        seed: Gives each row its `wind_seed` and `wave_seed`. At 0, rows that have them keep them,
            which repeats a pipeline's runs.
        channels: Standard names, or a mapping as under a study's `channels`; by default the
            standard ones.
        **settings: The keys of a study's `simulation`, such as `duration` in s and `wave_spectrum`.

    Returns:
        The conditions with their seeds, their `cautions`, and each channel's 1 Hz `<channel>_del`,
        `_mean`, `_std`, `_min` and `_max`, in kN m or kN.

    Examples:
        >>> wind = {"wind_speed": 12, "turbulence_intensity": 13, "shear_exponent": 0.1}
        >>> rest = {"hs": 3, "tp": 9, "wave_misalignment": 0, "yaw_misalignment": 0}
        >>> six_seeds = siteloads.simulate(pd.DataFrame([wind | rest] * 6), seed=1)
        >>> six_seeds["tower_base_fa_del"].nunique()
        6
    """
    source = BuiltinSource(
        _channels(channels or None),
        read_turbine(turbine if isinstance(turbine, str) else Path(turbine)),
        SimulatorSettings.parse(settings, _ARGUMENTS),
    )
    frame = as_table(conditions, "the conditions")
    standard = {name: feature.unit for name, feature in FEATURES.items()}
    given = Table(in_units(frame, standard), findings=table_of(frame).findings)
    with one_blas_thread(), progress("Simulating") as advance:
        table = simulate_table(given, Counter(source), seed, advance)
    return _with_its_warning(table)


def _channels(given: Sequence[str] | Mapping[str, Any] | None) -> dict[str, Channel]:
    named = CHANNELS.keys() if given is None else [given] if isinstance(given, str) else given
    wanted = dict(named) if isinstance(named, Mapping) else list(named)
    return some(ChannelList.parse({"channels": wanted}, _ARGUMENTS).channels)


def _case_list(
    cases: str | PathLike[str] | pd.DataFrame,
    settings: CampaignSettings,
    features: Sequence[str] | None,
) -> tuple[Table, list[str]]:
    """The cases and their features, which decide the rows that are seeds of one condition."""
    given = Path(cases) if isinstance(cases, str | PathLike) else as_table(cases, "the case list")
    if features is not None:
        named = [features] if isinstance(features, str) else list(dict.fromkeys(features))
        return read_cases(given, settings, named), named
    rows = read_cases(given, settings, ()).rows
    standard = [str(name) for name in rows if name in FEATURES]
    varying = [name for name in standard if rows[name].nunique(dropna=False) > 1]
    listed = read_cases(given, settings, varying)
    notes = [f"The features are the standard ones that vary: {listing(varying) or 'none'}."]
    if constant := [f"{name} {rows[name][0]:g}" for name in standard if name not in varying]:
        notes.append(f"Every case has {listing(constant)}, so the loads hold for that alone.")
    listed.findings.notes += notes
    known = {*FEATURES, *SEEDS, *WEIGHTS, "duration"}
    numeric = rows.select_dtypes("float")
    others = [str(x) for x in numeric if x not in known and numeric[x].nunique() > 1]
    if any(note.startswith(FROM_KEYS) for note in listed.findings.notes):
        others = [name for name in others if not is_accounted_for(name)]
    if others:
        listed.findings.warnings.append(
            f"The case list's {listing(others)} vary, but have no standard name and so are no "
            "features. Map them as in columns={'hs': 'Hm0'}, or name all `features`."
        )
    return listed, varying


def _with_its_warning(table: Table | LoadTable) -> pd.DataFrame:
    if doubts := table.findings.copy().warnings:
        warnings.warn(" ".join(doubts), stacklevel=3)
    return frame_of(table)
