"""Whether a finished run simulated its case: its mean wind, its Hs, and its state."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtri, ndtr

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.quantities import IDLING
from siteloads.core.units import conversion_factor
from siteloads.fatigue.signals import Signals
from siteloads.simulator.hull.waves import jonswap

WITNESSES = {
    "hub_wind_x": ("WindHubVelX", "Wind1VelX", "WindVxi", "hub_wind_x"),
    "hub_wind_y": ("WindHubVelY", "Wind1VelY", "WindVyi", "hub_wind_y"),
    "wave_elevation": ("Wave1Elev", "WaveElev", "wave_elevation"),
    "blade_pitch": ("BldPitch1", "PtchPMzc1", "blade_pitch"),
    "rotor_speed": ("RotSpeed", "LSSTipVxa", "rotor_speed"),
}
"""The signals that `compare` reads where a run has them, each by its names in a file."""
_UNITS = dict(zip(WITNESSES, ("m/s", "m/s", "m", "deg", "rpm"), strict=True))

SIGMAS = 5.0  # of the sampling scatter, which under one sound run in a million exceeds
ALLOWANCE = 0.05  # on top of it, of the value and in m or m/s: upflow, grids and cut-offs
_LENGTH_SCALE = 340.2  # m, of the Kaimal spectrum above 60 m: IEC 61400-1 ed. 4, Annex C
_LONG_SWELL = 20.0  # s, the Tp that is assumed where the case gives none
_FEATHERED = 70.0  # deg
_PITCH_PLAY = 5.0  # deg
_HIGHEST_CUT_IN = 5.0  # m/s; below it a turbine may wait for wind at any pitch
_AT_REST = 0.5  # rpm

Case = Mapping[Any, Any]


class Agreement(NamedTuple):
    """How a run contradicts its case, or ''; and what of the case it could not be checked for."""

    cause: str
    unchecked: tuple[str, ...]


def compare(case: Case, signals: Signals, start: float = 0.0) -> Agreement:
    """Judge a whole run, with its start-up, which ends at `start` s.

    `signals` has any of `WITNESSES`, under those keys and in the file's units. An idling case may
    state its `blade_pitch` in degrees. The run's length is judged where its due length is known.
    """
    whole = {}
    for name in _UNITS.keys() & signals.values.keys():
        with suppress(InputError):  # without a unit it is no witness
            factor = conversion_factor(signals.units[name], _UNITS[name])
            whole[name] = signals.values[name] if factor == 1 else factor * signals.values[name]
    first = signals.time.searchsorted(min(start, signals.time[-1]))
    seconds = float(signals.time[-1] - signals.time[first])
    run = {name: values[first:] for name, values in whole.items()} if seconds else {}
    faults: dict[str, str | None] = {}
    if (speed := _given(case, "wind_speed")) is not None:
        faults["mean wind"] = _of_wind(case, speed, run, seconds)
    if (hs := _given(case, "hs")) is not None:
        faults["Hs"] = _of_sea(hs, _given(case, "tp") or _LONG_SWELL, run, seconds)
    if case.get("state") == IDLING:
        faults |= _of_idling(_given(case, "blade_pitch"), speed or 0.0, run)
    else:
        faults |= _of_operation(whole, has_start_up=signals.time[0] < 1)
    found = " ".join(fault for fault in faults.values() if fault)
    cause = found and f"The run contradicts its case. {found} Correct the run or the case list."
    return Agreement(cause, tuple(name for name, fault in faults.items() if fault is None))


def unchecked_notes(unchecked: Iterable[Iterable[str]]) -> list[str]:
    """What to tell the user, from the `unchecked` of each run."""
    runs = [set(one) for one in unchecked]
    counts = [
        f"{name} in {sum(name in run for run in runs):,}" for name in sorted(set().union(*runs))
    ]
    return [
        f"Runs could not be checked against their cases for: {', '.join(counts)} of {len(runs):,}. "
        "That takes the channels Wind1VelX and Wind1VelY at the hub, Wave1Elev, BldPitch1 and "
        "RotSpeed."
    ] * bool(counts)


# Each check gives the contradiction, '' if there is none, or None if it cannot tell.


def _of_wind(case: Case, speed: float, run: Mapping[str, Floats], seconds: float) -> str | None:
    """The mean over T s of turbulence with length scale L has a variance below σ² 2 L / (U T)."""
    if "hub_wind_x" not in run or ("hub_wind_y" not in run and _given(case, "wind_heading")):
        return None
    found = math.hypot(*(run[name].mean() for name in ("hub_wind_x", "hub_wind_y") if name in run))
    intensity = _given(case, "turbulence_intensity")
    # Where the case gives none: IEC class A+.
    sigma = 0.18 * (0.75 * speed + 5.6) if intensity is None else speed * intensity / 100
    scatter = sigma * math.sqrt(2 * _LENGTH_SCALE / max(speed * seconds, 2 * _LENGTH_SCALE))
    # A yaw misalignment may have been made by turning the wind.
    yaw = 0.0 if "hub_wind_y" in run else math.radians(_given(case, "yaw_misalignment") or 0.0)
    low, high = speed * math.cos(yaw) - SIGMAS * scatter, speed + SIGMAS * scatter
    return _outside("mean wind", found, speed, low, high, "m/s")


def _of_sea(hs: float, tp: float, run: Mapping[str, Floats], seconds: float) -> str | None:
    """A sea's variance over T s is χ², with 2 T (∫S df)² / ∫S² df degrees of freedom."""
    if "wave_elevation" not in run:
        return None
    frequency, step = np.linspace(0.4 / tp, 6 / tp, 400, retstep=True)
    density = jonswap(frequency, hs or 1.0, tp)
    freedom = max(2 * seconds * step * density.sum() ** 2 / (density**2).sum(), 1.0)
    low, high = hs * np.sqrt(chdtri(freedom, ndtr([SIGMAS, -SIGMAS])) / freedom)
    return _outside("Hs", 4 * float(run["wave_elevation"].std()), hs, low, high, "m")


def _outside(name: str, found: float, due: float, low: float, high: float, unit: str) -> str:
    slack = ALLOWANCE * max(due, 1.0)
    if low - slack <= found <= high + slack:
        return ""
    return (
        f"Its {name} is {found:.3g} {unit}, not {due:.3g}: a run of this length gives "
        f"{max(low - slack, 0):.3g} to {high + slack:.3g}."
    )


def _of_idling(due: float | None, speed: float, run: Mapping[str, Floats]) -> dict[str, str | None]:
    faults: dict[str, str | None] = {"pitch": None, "rotor speed": None}
    is_feathered = speed > _HIGHEST_CUT_IN if due is None else due >= _FEATHERED
    if "blade_pitch" in run:
        found = float(run["blade_pitch"].mean())
        is_right = abs(found) >= _FEATHERED or not is_feathered
        if due is not None:
            is_right = abs(found - due) <= _PITCH_PLAY
        wanted = "feathered (or state a column `blade_pitch`)" if due is None else f"at {due:g}"
        faults["pitch"] = (
            "" if is_right else f"It idles at a pitch of {found:.1f} degrees, not {wanted}."
        )
    if "rotor_speed" in run:
        # A tip speed ratio of 0.6 on a radius of 40 m. Feathered rotors stay well below it.
        found, most = abs(float(run["rotor_speed"].mean())), max(3.0, 0.15 * speed)
        is_right = found <= most or not is_feathered
        faults["rotor speed"] = "" if is_right else f"Its idling rotor turns at {found:.1f} rpm."
    return faults


def _of_operation(whole: Mapping[str, Floats], has_start_up: bool) -> dict[str, str | None]:
    """A shutdown is the turbine's behaviour, so only a run that never operated is at fault."""
    faults: dict[str, str | None] = {"pitch": None, "rotor speed": None}
    # The first sample settles it for nearly every run.
    if (pitch := whole.get("blade_pitch")) is not None:
        never = abs(pitch[0]) >= _FEATHERED and np.abs(pitch).min() >= _FEATHERED
        faults["pitch"] = "It should operate, but is feathered throughout." if never else ""
    if (speed := whole.get("rotor_speed")) is not None:
        never = abs(speed[0]) <= _AT_REST and np.abs(speed).max() <= _AT_REST
        faults["rotor speed"] = "It should operate, but its rotor never turns." if never else ""
    # A file without the start-up may lack the shutdown too.
    return {name: None if fault and not has_start_up else fault for name, fault in faults.items()}


def _given(case: Case, name: str) -> float | None:
    with suppress(KeyError, TypeError, ValueError):
        if math.isfinite(number := float(case[name])):
            return number
    return None
