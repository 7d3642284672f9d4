"""Made-up files of each kind that a user brings, on which the manual's guides can be followed."""

import struct
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from siteloads.api.runs import tabulate_runs
from siteloads.api.surrogates import fit_surrogate
from siteloads.campaign.channels import Channels
from siteloads.campaign.sources import BuiltinSource
from siteloads.core.errors import InputError, listing
from siteloads.core.threads import one_blas_thread
from siteloads.fatigue.signals import Signals
from siteloads.formats.console import progress
from siteloads.formats.exports import csv_bytes
from siteloads.formats.model_file import save_surrogate
from siteloads.formats.runs.presets import names_of
from siteloads.formats.synthetic_climates import read_climate
from siteloads.formats.turbine import read_turbine
from siteloads.planning.design import DesignSettings, design_cases
from siteloads.simulator.settings import SimulatorSettings
from siteloads.site.synthetic import synthetic_records

_NAMES = ("runs", "spar.zip", "synthetic_hindcast.csv", "scada.csv", "events.csv", "layout.csv")
_TURBINE = {"hub_height": 90.0, "cut_in": 4.0, "cut_out": 25.0}
_CHANNELS = ["tower_base_fa", "tower_top_fa", "blade_root_flap", "anchor_tension_2"]
_COUNTED = dict.fromkeys(_CHANNELS) | {"tower_base_fa": {"m": 4, "also_m": [3, 5]}}
_ORIGIN = b"Made by the built-in simulator of siteloads, not by OpenFAST. For practice only."
_STUDY = """\
# The made-up files of `siteloads init --examples`:
#   kedro run --env practice --pipelines from_outputs
turbine: {hub_height: 90, cut_in: 4, cut_out: 25}
campaign: {cases: runs/cases.csv, outputs: runs, discard_before: 100}
features: [wind_speed, turbulence_intensity, hs, tp, wave_misalignment]
channels: [tower_base_fa, blade_root_flap]
surrogate: {method: response_surface}  # quick and rough: leave it out of a real study
sites:
  synthetic: {records: synthetic_hindcast.csv, turbulence_class: C}
"""


def example_files(folder: Path, shipped: dict[str, bytes]) -> dict[str, bytes]:
    """The files by relative path. They are never put among a user's own of those names."""
    if there := [name for name in _NAMES if (folder / name).exists()]:
        raise InputError(
            f"{folder} already has {listing(there)}, which must not be mixed with made-up files. "
            "Nothing was written. Choose another folder."
        )
    design = yaml.safe_load(shipped["conf/floater_design/parameters.yml"])["design"]
    with tempfile.TemporaryDirectory() as scratch, one_blas_thread():
        made = Path(scratch)
        cases = _write_runs(_cases(design), made / "runs")
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            table = tabulate_runs(cases, made / "runs", _COUNTED, discard_before=100)
        model = fit_surrogate(table, method="response_surface", turbine=_TURBINE, extremes=True)
        model.notes.append("This surrogate is of made-up runs. It is for practice only.")
        save_surrogate(model, made / "spar.zip")
        paths = sorted(path for path in made.rglob("*") if path.is_file())
        files = {path.relative_to(made).as_posix(): path.read_bytes() for path in paths}
    hindcast = _hindcast()
    tables = {
        "runs/cases.csv": cases,
        "synthetic_hindcast.csv": hindcast.reset_index(),
        "scada.csv": _scada(hindcast),
        "events.csv": _events(table),
        "layout.csv": pd.DataFrame(
            {"name": ["A1", "A2", "B1", "B2"], "x": [0, 880, 0, 880], "y": [0, 0, 1000, 1000]}
        ),
    }
    files["conf/practice/parameters.yml"] = _STUDY.encode()
    return files | {name: csv_bytes(rows) for name, rows in tables.items()}


def _cases(design: dict) -> pd.DataFrame:
    """A small design in five features, wide enough for the wakes of the layout."""
    for state, points in (("operating", 192), ("idling", 64)):
        design[state] |= {"points": points, "test_conditions": 0}
        for name in ("shear_exponent", "yaw_misalignment"):
            del design[state]["variables"][name]
    settings = DesignSettings.parse(design | {"wake_spacing": 7}, "the examples")
    cases = design_cases(settings, settings.spaces(_TURBINE))
    return cases.drop(columns=["role", "condition_id"]).round(3)


def _write_runs(cases: pd.DataFrame, folder: Path) -> pd.DataFrame:
    settings = SimulatorSettings(duration=700, time_step=0.1)
    written = [*_CHANNELS, "anchor_tension_1", "anchor_tension_3"]
    source = BuiltinSource(Channels(written).root, read_turbine("oc3_spar"), settings)
    folder.mkdir()
    with progress("Simulating") as advance:
        for done, case in enumerate(cases.to_dict("records"), 1):
            run = source.signals(case | {"shear_exponent": 0.14, "yaw_misalignment": 0})
            (folder / f"{case['case_id']}.outb").write_bytes(_as_openfast(run))
            advance(done / len(cases))
    return cases


def _as_openfast(run: Signals) -> bytes:
    """OpenFAST's binary output of kind 2, which `formats.runs.openfast_binary` describes."""
    values = np.column_stack(list(run.values.values()))
    scales = (30_000 / np.abs(values).max(axis=0)).astype("<f4")
    names = [names_of(name, "openfast")[0] for name in run.values]
    units = [f"({run.units[name].replace(' ', '-')})" for name in run.values]
    step = run.time[1] - run.time[0]
    return b"".join(
        [
            struct.pack("<hiidd", 2, len(names), len(values), run.time[0], step),
            scales.tobytes(),
            np.zeros_like(scales).tobytes(),
            struct.pack("<i", len(_ORIGIN)) + _ORIGIN,
            "".join(f"{label:10}" for label in ["Time", *names, "(s)", *units]).encode(),
            np.rint(values * scales).astype("<i2").tobytes(),
        ]
    )


def _hindcast() -> pd.DataFrame:
    return synthetic_records(read_climate("north_sea"), 10, seed=1).iloc[::3].round(2)


def _scada(hindcast: pd.DataFrame) -> pd.DataFrame:
    """The last 90 days in steps of 10 minutes, with an outage of three days."""
    wind = hindcast.filter(like="wind_speed").iloc[-90 * 8 :, 0].resample("10min").interpolate()
    producing = wind.between(_TURBINE["cut_in"], _TURBINE["cut_out"])
    producing.iloc[30 * 144 : 33 * 144] = False
    return pd.DataFrame({"wind_speed": wind.round(2), "status": producing * 1}).reset_index()


def _events(table: pd.DataFrame) -> pd.DataFrame:
    """The six harshest runs stand in for a minute of a fault."""
    harshest = table.nlargest(6, "tower_top_fa_del").filter(regex="_del$").round()
    return harshest.assign(event="grid_loss", duration=60)
