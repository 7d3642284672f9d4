"""Settings of a deck that suit some cases, and would distort or end others."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from siteloads.campaign.agreement import ALLOWANCE
from siteloads.campaign.external.job import Task
from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import IDLING
from siteloads.formats.openfast_deck import Deck, named_in, wave_headings
from siteloads.simulator.hull.waves import jonswap, jonswap_shape

_JONSWAP = 2  # WaveMod
_HEADING_PLAY = 0.001  # deg, as in HydroDyn
# ServoDyn's timed manoeuvres. Stock decks put them at 9999.9 s, which a run of 3 hours passes.
_EVENTS = ("TPitManS(1)", "TPitManS(2)", "TPitManS(3)", "TimGenOf", "TYawManS", "THSSBrDp")
_GRID_PLAY = 0.05  # m; InflowWind allows a thousandth of a spacing
_LOWEST_TOWER_NODE = re.compile(r"\bNumTwrNds\b.*\n.*\n.*\n\s*([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)\s")
_SECOND_ORDER = {"MnDrift": "d", "NewmanApp": "d", "DiffQTF": "d", "SumQTF": "s"}


@dataclass(frozen=True)
class AsRun:
    """The deck as one case runs it."""

    deck: Deck
    task: Task

    def own(self, module: str, key: str) -> str | None:
        """What the case sets the key to."""
        file = self.deck.modules[module]
        return self.task.values.get(module, {}).get(file.spelled_out(key)[0])

    def text(self, module: str, key: str) -> str:
        if key not in self.deck.modules.get(module, ()):
            return ""
        return (self.own(module, key) or self.deck.modules[module].value(key)).strip('"')

    def number(self, module: str, key: str, otherwise: float = math.nan) -> float:
        """`otherwise` stands for a key that the deck lacks, and for a word such as DEFAULT."""
        try:
            return float(self.text(module, key).upper().replace("D", "E"))
        except ValueError:
            return otherwise

    def fault(self, module: str, text: str) -> str:
        return f"{self.deck.modules[module].path}: {text}"


def refuse_distortions(runs: Sequence[AsRun], start: float) -> None:
    """Name every kind of distortion at once. Loads are counted from `start`, in s."""
    checks: list[Callable[[AsRun], str]] = [
        *(partial(check, start=start) for check in (_short_wind, _short_sea, _manoeuvre)),
        *(_rotor_beyond_grid, _tower_below_grid, _extreme_turbulence, _cut_sea),
        partial(_missing_heading, read=cache(wave_headings)),
    ]
    lines = []
    for check in checks:
        if faults := {run.task.case["case_id"]: fault for run in runs if (fault := check(run))}:
            which = f"{len(faults):,} of {len(runs):,} cases: {listing(faults, most=3)}"
            lines.append(f"{next(iter(faults.values()))} ({which})")
    if lines:
        raise InputError("\n".join(lines))


def _repeats(run: AsRun, module: str, key: str, start: float) -> str:
    """The start-up may repeat, since it is not counted."""
    counted = run.number("OpenFAST", "TMax") - max(start, run.number("OpenFAST", "TStart", 0))
    if not run.number(module, key) < counted - 1e-6:
        return ""
    return run.fault(
        module,
        f"{key} is {run.text(module, key)} s, so its series would repeat within the {counted:g} s "
        "that are counted. Set it to at least that.",
    )


def _short_wind(run: AsRun, start: float) -> str:
    """A box is periodic if UsableTime is ALL. Else it ends there, whatever AnalysisTime is."""
    usable, end = run.number("TurbSim", "UsableTime"), run.number("OpenFAST", "TMax")
    if math.isnan(usable):
        return _repeats(run, "TurbSim", "AnalysisTime", start)
    if usable >= end:
        return ""
    text = f'UsableTime is {usable:g} s, so the wind ends before TMax, {end:g} s. Set it to "ALL".'
    return run.fault("TurbSim", text)


def _short_sea(run: AsRun, start: float) -> str:
    sea = run.deck.waves
    return _repeats(run, sea, "WaveTMax", start) if sea and _has_jonswap(run, sea) else ""


def _has_jonswap(run: AsRun, sea: str) -> bool:
    return run.number(sea, "WaveMod") == _JONSWAP and run.number(sea, "WaveHs") > 0


def _manoeuvre(run: AsRun, start: float) -> str:
    """One that `inputs` sets is meant, and so is one that parks an idling case at its start."""
    first = start if run.task.case["state"] == IDLING else -math.inf
    for key in _EVENTS:
        time, end = run.number("ServoDyn", key), run.number("OpenFAST", "TMax")
        is_off = key == "THSSBrDp" and not run.number("ServoDyn", "HSSBrMode")
        if first < time < end and not is_off and not run.own("ServoDyn", key):
            return run.fault(
                "ServoDyn",
                f"{key} starts a manoeuvre at {time:g} s, within the run. Set it beyond TMax, or "
                "under `runner.openfast.inputs` if it is meant.",
            )
    return ""


def _grid(run: AsRun) -> tuple[float, float, float]:
    """Its bottom, top and width in m. TurbSim hangs a tall grid from the rotor's top."""
    hub, height, width = (run.number("TurbSim", k) for k in ("HubHt", "GridHeight", "GridWidth"))
    top = hub + min(width, height) / 2
    return top - height, top, width


def _rotor_beyond_grid(run: AsRun) -> str:
    """OpenFAST stops at once, or gives a blade below the grid the wind of the tower's line."""
    number, (bottom, top, width) = partial(run.number, "ElastoDyn", otherwise=0), _grid(run)
    lean = math.radians(abs(number("PreCone(1)")) + abs(number("ShftTilt")))
    reach, hub = number("TipRad") * math.cos(lean), run.deck.hub_height or math.nan
    is_beyond = reach > width / 2 or hub + reach > top or hub - reach < bottom
    if not is_beyond or "AeroDyn" not in run.deck.modules:
        return ""
    return run.fault(
        "TurbSim",
        f"the grid is {width:g} m wide and reaches from {bottom:g} to {top:g} m, which does not "
        f"hold a rotor of {2 * number('TipRad'):.0f} m at {hub:.0f} m. Raise GridWidth and "
        "GridHeight, with room for the turbine's motion.",
    )


def _tower_below_grid(run: AsRun) -> str:
    """TurbSim ignores WrADTWR where less than one spacing is left below the grid."""
    is_on = (
        run.text("AeroDyn", key).upper()[:1] not in "0F"
        for key in ("TwrPotent", "TwrShadow", "TwrAero")
    )
    lowest = any(is_on) and _LOWEST_TOWER_NODE.search(run.deck.modules["AeroDyn"].text)
    bottom, top, _ = _grid(run)
    spacing = (top - bottom) / max(run.number("TurbSim", "NumGrid_Z") - 1, 1)
    if not lowest or (run.text("TurbSim", "WrADTWR").upper()[:1] == "T" and bottom > spacing):
        return ""
    foot = float(lowest[1]) + run.number("ElastoDyn", "PtfmHeave", 0)
    if not foot < bottom - _GRID_PLAY:
        return ""
    return run.fault(
        "TurbSim",
        f"the grid ends at {bottom:g} m and has no tower points, but AeroDyn's tower starts at "
        f"{foot:.3g} m. Raise GridHeight and GridWidth, with room for heave; or set WrADTWR, which "
        f"works only with more than one spacing, {spacing:.3g} m, below the grid.",
    )


def _extreme_turbulence(run: AsRun) -> str:
    kind, model = run.text("TurbSim", "IEC_WindType"), run.text("TurbSim", "TurbModel").upper()
    is_percent = math.isfinite(run.number("TurbSim", "IECturbc"))
    if kind.upper() in ("", "NTM") or not is_percent or not model.startswith(("IEC", "MODVKM")):
        return ""
    return run.fault(
        "TurbSim",
        f"IEC_WindType is {kind}, which TurbSim refuses with an intensity in percent. Set it to "
        '"NTM", and give the extreme intensity as the case\'s `turbulence_intensity`.',
    )


def _cut_sea(run: AsRun) -> str:
    """OpenFAST drops the spectrum outside its cut-offs and above π / WaveDT, and does not rescale.

    Before version 4.2, which brought `HubIner_Teeter`, it interpolates linearly in time. That
    leaves (2 + cos ω WaveDT) / 3 of a wave's variance.
    """
    sea = run.deck.waves
    if not sea or not _has_jonswap(run, sea):
        return ""
    hs, tp, gamma = (run.number(sea, key) for key in ("WaveHs", "WaveTp", "WavePkShp"))
    low, high = run.number(sea, "WvLowCOff", 0), run.number(sea, "WvHiCOff", math.inf)
    step, x = run.number(sea, "WaveDT", 0), np.arange(0.4, 12, 0.005)
    density = jonswap_shape(x, gamma) if gamma >= 1 else jonswap(x / tp, hs, tp)
    omega = 2 * np.pi * x / tp
    kept = 1.0 * ((omega >= low) & (omega <= high) & (omega * step <= np.pi))
    if not run.text("ElastoDyn", "HubIner_Teeter"):
        kept *= (2 + np.cos(omega * step)) / 3
    left = hs * math.sqrt(np.average(kept, weights=density))
    if hs - left <= ALLOWANCE * max(hs, 1.0):
        return ""
    return run.fault(
        sea,
        f"WvLowCOff {low:g} rad/s, WvHiCOff {high:g} rad/s and WaveDT {step:g} s turn an Hs of "
        f"{hs:g} m at a Tp of {tp:g} s into {left:.2f} m. Widen the cut-offs to about "
        f"{np.pi / tp:.2f} and {6 * np.pi / tp:.1f}, with a WaveDT of {tp / 16:.2g} or less.",
    )


def _missing_heading(run: AsRun, read: Callable[[Path], set[float]]) -> str:
    """HydroDyn interpolates between the headings of a file, and stops outside them."""
    sea, number = run.deck.waves, partial(run.number, "HydroDyn", otherwise=0)
    if not sea or number("PotMod") != 1 or not run.number(sea, "WaveMod"):
        return ""
    endings = {"ExctnMod": "3"} if number("ExctnMod") == 1 else {}
    for key, kind in _SECOND_ORDER.items():
        if number(key):
            endings[key] = f"{number(key):g}{kind if number(key) >= 10 else ''}"
    turn = number("PtfmRefY") + (number("PtfmRefztRot") if number("NBodyMod") == 2 else 0)
    heading = run.number(sea, "WaveDir")
    is_spread = run.number(sea, "WaveDirMod") == 1 and run.number(sea, "WaveNDir") > 1
    for key, ending in endings.items():
        path = named_in(run.deck.modules["HydroDyn"], f"{run.text('HydroDyn', 'PotFile')}.{ending}")
        if not path.is_file() or not (known := read(path)):
            continue  # OpenFAST says so at once
        low, high = min(known), max(known)
        beyond = (heading - turn - low + _HEADING_PLAY) % 360 > high - low + 2 * _HEADING_PLAY
        if beyond or (is_spread and low == high):
            has = f"the wave heading {low:g}" if low == high else f"headings {low:g} to {high:g}"
            return run.fault(
                "HydroDyn",
                f"{key} reads {path.name}, which has only {has}, and the waves are "
                f"{'spread about' if is_spread else 'at'} {heading:g} degrees. Give a file with "
                f"all headings{'' if key == 'ExctnMod' else f', or set {key} to 0'}.",
            )
    return ""
