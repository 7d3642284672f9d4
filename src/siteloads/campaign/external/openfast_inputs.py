"""Which keys of an OpenFAST deck a case sets, and to what."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.campaign.external.settings import Inputs, OpenFastSettings
from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.expressions import evaluate, names_in
from siteloads.core.quantities import FEATURES, IDLING
from siteloads.formats.openfast_deck import Deck
from siteloads.formats.tables import open_table

Value = bool | float | str

WIND = {"wind_speed": "URef", "turbulence_intensity": "IECturbc", "shear_exponent": "PLExp"}
WAVES = {"hs": "WaveHs", "tp": "WaveTp"}
IDLING_PITCH = 90  # deg
# Feathered, with the generator off, no induction and steady aerofoils. A deck gets those it has.
_IDLING: dict[str, dict[str, Value]] = {
    "ElastoDyn": {"BlPitch": IDLING_PITCH, "RotSpeed": 0},
    "ServoDyn": {"PCMode": 0, "GenTiStr": True, "TimGenOn": 1e9},
    "AeroDyn": {"WakeMod": 0, "AFAeroMod": 1, "Wake_Mod": 0, "UA_Mod": 0},
}
# The x and y parts of initial displacements, which turn with the wind.
_VECTORS = (("PtfmSurge", "PtfmSway"), ("PtfmRoll", "PtfmPitch"), ("TTDspFA", "TTDspSS"))
_UNITS = {"wind_speed": "m/s", "RotSpeed": "rpm", "BlPitch": "deg", "Azimuth": "deg"}
_UNITS |= dict.fromkeys(("PtfmRoll", "PtfmPitch", "PtfmYaw"), "deg")
_UNITS |= dict.fromkeys(("PtfmSurge", "PtfmSway", "PtfmHeave", "TTDspFA", "TTDspSS"), "m")
_UNITS |= dict.fromkeys(("OoPDefl", "IPDefl"), "m")


def read_initial_conditions(path: Path) -> pd.DataFrame:
    """ElastoDyn's keys in its units, on a rising index of wind speeds."""
    table = open_table(path).matched(_UNITS, _UNITS)
    if "wind_speed" not in table.rows:
        raise InputError(
            f"{path} needs a column 'wind_speed', one for each ElastoDyn key, such as RotSpeed "
            "and BlPitch, and a row for each wind speed."
        )
    numbers = table.in_units({x: _UNITS.get(x.partition("(")[0], "") for x in table.rows}).rows
    if not np.isfinite(numbers).all(axis=None) or numbers["wind_speed"].duplicated().any():
        raise InputError(f"{path} has an empty cell, or a wind speed twice. Correct it.")
    return numbers.set_index("wind_speed").sort_index()


class CaseInputs:
    """Later ones win: features and seeds, initial conditions, `inputs`, idling, `idling_inputs`."""

    def __init__(
        self, deck: Deck, settings: OpenFastSettings, initial: pd.DataFrame | None
    ) -> None:
        self._deck, self._settings = deck, settings
        self._initial = pd.DataFrame() if initial is None else initial

    def columns(self, idling: bool = True) -> set[str]:
        waves = (*WAVES, "wave_misalignment", "wave_seed") if self._deck.waves else ()
        own = _names_read(self._settings.inputs)
        own |= _names_read(self._settings.idling_inputs) if idling else set()
        return {*WIND, *waves, *own, "wind_seed", "yaw_misalignment", "wind_heading", "state"}

    def check(self, columns: Sequence[str], states: set[str]) -> None:
        """Refuse now what would fail in every case."""
        modules, known = self._deck.modules, [*columns, *self._initial]
        if "wind_speed" not in columns:
            raise InputError("The case list has no column 'wind_speed', which OpenFAST needs.")
        for key in self._initial:
            modules["ElastoDyn"].spelled_out(str(key))
        for section in ("inputs", "idling_inputs")[: 1 + (IDLING in states)]:
            inputs = getattr(self._settings, section)
            for name in sorted(_names_read(inputs) - set(known)):
                raise InputError(
                    f"`runner.openfast.{section}` reads {name!r}, which is no column of the case "
                    f"list or the initial conditions. {suggestion(name, known)} Text goes in "
                    f"double quotes, as in '\"{name}\"'."
                )
            for module, values in inputs.items():
                if module not in modules:
                    raise InputError(
                        f"`runner.openfast.{section}` names {module}, which the deck does not "
                        f"use. It has {listing(modules, most=12)}."
                    )
                for key in values:
                    modules[module].spelled_out(key)

    def of(self, case: Case) -> dict[str, dict[str, str]]:
        """The text for each key, by module."""
        modules, is_idling = self._deck.modules, case.get("state") == IDLING
        read = self.columns(idling=is_idling) - {"state"}
        given = {name: _number(case, name) for name in sorted(read) if name in case}
        speed, table = given["wind_speed"], self._initial
        initial = {
            str(key): 0.0 if is_idling else float(np.interp(speed, table.index, table[key]))
            for key in table
        }
        layers = [self._standard(given), {"ElastoDyn": initial}]
        layers.append(_evaluated(self._settings.inputs, initial | given))
        if is_idling:
            layers.append(
                {
                    module: {key: one for key, one in values.items() if key in modules[module]}
                    for module, values in _IDLING.items()
                    if module in modules
                }
            )
            layers.append(_evaluated(self._settings.idling_inputs, initial | given))
        merged: dict[str, dict[str, Value]] = defaultdict(dict)
        for module, values in (item for layer in layers for item in layer.items()):
            for key, value in values.items():
                merged[module] |= dict.fromkeys(modules[module].spelled_out(key), value)
        self._hold_pitch(merged)
        if heading := given.get("wind_heading"):
            self._turn(merged["ElastoDyn"], math.radians(heading))
        return {
            module: {key: _text(value) for key, value in values.items()}
            for module, values in merged.items()
        }

    def _standard(self, given: Mapping[str, float]) -> Mapping[str, Mapping[str, Value]]:
        deck, heading = self._deck, given.get("wind_heading", 0.0)
        values: dict[str, dict[str, Value]] = {
            "TurbSim": {key: given[name] for name, key in WIND.items() if name in given},
            # PropagationDir turns clockwise, unlike every other angle.
            "InflowWind": {"WindType": 3, "PropagationDir": _wrapped(-heading)},
        }
        values["TurbSim"] |= {"RandSeed1": _signed(given["wind_seed"]), "WrADFF": True}
        nacelle = deck.modules["ElastoDyn"]
        if given.keys() & {"yaw_misalignment", "wind_heading"}:
            yaw = _wrapped(heading + given.get("yaw_misalignment", nacelle.number("NacYaw")))
            values["ElastoDyn"] = {"NacYaw": yaw}
            if "ServoDyn" in deck.modules:
                values["ServoDyn"] = {"YawNeut": yaw}
        if deck.waves:
            sea = values[deck.waves] = {k: given[n] for n, k in WAVES.items() if n in given}
            own = deck.modules[deck.waves].number("WaveDir")
            sea["WaveDir"] = _wrapped(heading + given.get("wave_misalignment", own))
            sea["WaveSeed(1)"] = _signed(given["wave_seed"])
        return values

    def _hold_pitch(self, values: dict[str, dict[str, Value]]) -> None:
        """Until pitch control starts, version 5 holds `PitNeut`, and earlier ones `BlPitch`."""
        servo = self._deck.modules.get("ServoDyn")
        if servo is None or "PitNeut" not in servo:
            return
        mode, start = (
            values.get("ServoDyn", {}).get(servo.spelled_out(key)[0], servo.number(key))
            if key in servo
            else 0
            for key in ("PCMode", "TPCOn")
        )
        if mode and not start:
            return
        blades = self._deck.modules["ElastoDyn"].spelled_out("BlPitch")
        for blade, neutral in zip(blades, servo.spelled_out("PitNeut"), strict=False):
            if blade in values["ElastoDyn"]:
                values["ServoDyn"].setdefault(neutral, values["ElastoDyn"][blade])

    def _turn(self, values: dict[str, Value], angle: float) -> None:
        file = self._deck.modules["ElastoDyn"]
        for pair in (pair for pair in _VECTORS if all(key in file for key in pair)):
            keys = [file.spelled_out(key)[0] for key in pair]
            x, y = (float(values.get(key, file.number(key))) for key in keys)
            values[keys[0]] = round(x * math.cos(angle) - y * math.sin(angle), 9)
            values[keys[1]] = round(x * math.sin(angle) + y * math.cos(angle), 9)


def _is_formula(value: Value) -> bool:
    return isinstance(value, str) and not value.startswith('"')


def _names_read(inputs: Inputs) -> set[str]:
    formulas = (one for values in inputs.values() for one in values.values() if _is_formula(one))
    return {name for formula in formulas for name in names_in(formula)}


def _evaluated(inputs: Inputs, known: Mapping[str, float]) -> Mapping[str, Mapping[str, Value]]:
    found: dict[str, dict[str, Value]] = {module: dict(one) for module, one in inputs.items()}
    for values in found.values():
        for key, formula in values.items():
            if _is_formula(formula):
                values[key] = number = float(evaluate(formula, known))
                if not math.isfinite(number):
                    raise InputError(f"{key} = {formula} has no value for it. Correct the formula.")
    return found


def _number(case: Case, name: str) -> float:
    try:
        number = float(case[name])
    except (TypeError, ValueError):
        number = math.nan
    feature = FEATURES.get(name)
    if not math.isfinite(number) or (feature and not feature.lowest <= number <= feature.highest):
        limits = f" from {feature.lowest:g} to {feature.highest:g}" if feature else ""
        raise InputError(f"Its {name} is {case[name]}. Give a number{limits}.")
    return number


def _wrapped(degrees: float) -> float:
    """Into (-180, 180], also once it is read in single precision."""
    angle = round(180 - (180 - degrees) % 360, 9)
    return 180.0 if angle < -179.9999 else angle


def _signed(seed: float) -> float:
    return (seed + 2**31) % 2**32 - 2**31


def _text(value: Value) -> str:
    return str(value) if isinstance(value, bool | str) else f"{value + 0.0:.12g}"
