"""Our features, seeds and states from a case list of OpenFAST's keys, as WEIS writes one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import FEATURES, IDLING, OPERATING
from siteloads.core.units import split_heading, split_unit
from siteloads.formats.tables.names import loose_key
from siteloads.formats.tables.table import UserTable
from siteloads.site.iec import REFERENCE_INTENSITY, normal_turbulence

FROM_KEYS = "OpenFAST's keys in the case list gave"

# The first key that the list has is taken. WEIS names a wind file as 'a_NTM_U12.0_Seed7.0.bts'.
_KEYS = {
    "wind_speed": ("URef", "HWindSpeed"),
    "shear_exponent": ("TurbSim.PLExp", "PLExp"),
    "hs": ("WaveHs",),
    "tp": ("WaveTp",),
    "wind_seed": ("RandSeed1",),
    "wave_seed": ("WaveSeed1", "WaveSeed(1)"),
}
_WIND_FILE = r"_(?P<model>\w?[A-Z]{3}\d*)_U(?P<wind_speed>[\d.]+\d)_Seed(?P<wind_seed>-?\d+)"
_STATIONARY = ("1.1", "1.2", "6.4", "AEP")
_FEATHERED = 80  # deg; an operating blade stays far below it
_ACCOUNTED_FOR = re.compile(  # the keys that give our columns, and the state that a run starts in
    r"\b(URef|HWindSpeed|PLExp|IECturbc|Wave(Hs|Tp|Dir|Seed)|RandSeed|PropagationDir|NacYaw|DLC"
    r"|BlPitch|RotSpeed|Azimuth|Ptfm(Surge|Sway|Heave|Roll|Pitch|Yaw))\d?\b",
    re.IGNORECASE,
)

Derived = dict[str, tuple[pd.Series, str]]
"""Each of our columns, and what it was made from."""


def with_our_columns(table: UserTable, given: Mapping[str, str]) -> UserTable:
    """With what the keys tell, but for the columns that are there or are `given` by a mapping.

    A table that has a `wind_speed`, or no key for one, is no such list and stays as it is.
    """
    keys = {re.sub(r"^\('\w+', '(.*)'\)$", r"\1", name).casefold(): name for name in table.rows}
    is_ours = "wind_speed" in keys
    keys = {split_unit(bare)[0]: name for bare, name in keys.items()} | keys

    def key(*names: str) -> str:
        return next((keys[name.casefold()] for name in names if name.casefold() in keys), "")

    def numbers(name: str, unit: str = "") -> pd.Series:
        return table.in_units({name: unit}).rows[name]

    file = key("FileName_BTS", "InflowWind.FileName", "FileName")
    named = table.rows[file].astype("str").str.extract(_WIND_FILE) if file else pd.DataFrame()
    if named.notna().any(axis=None) and (steady := key("HWindSpeed")):  # for runs without a file
        named["wind_speed"] = named["wind_speed"].astype(float).fillna(numbers(steady, "m/s"))
    named = named.dropna(axis="columns")
    if is_ours or not (key(*_KEYS["wind_speed"]) or "wind_speed" in named):
        return table

    found: Derived = {}
    findings = table.findings.copy()
    for name, names in _KEYS.items():
        if name in named and not key(names[0]):  # a wind file outranks HWindSpeed, as in a run
            found[name] = named[name].astype(float), f"the names in {file}"
        elif own := key(*names):
            found[name] = numbers(own, FEATURES[name].unit if name in FEATURES else ""), own
    if "hs" in found and (own := key("WaveMod")):  # whose 0 is still water
        is_still = pd.to_numeric(table.rows[own], errors="coerce") == 0
        found["hs"] = found["hs"][0].mask(is_still, 0.0), "WaveHs"

    # PropagationDir turns clockwise, unlike every other angle.
    heading, turn = pd.Series(0.0, table.rows.index), ""
    if own := key("PropagationDir"):
        heading, turn = -numbers(own, "deg"), f" + {own}"
        if heading.any():
            found["wind_heading"] = _wrapped(heading), f"minus {own}"
    elif (own := given.get("wind_heading", "wind_heading")) in (ours := table.matched([own])).rows:
        heading, turn = ours.in_units({own: "deg"}).rows[own], f" - {own}"
    for name, angle in (("wave_misalignment", key("WaveDir")), ("yaw_misalignment", key("NacYaw"))):
        if angle:
            source = angle + (turn or " with the wind taken along x")
            found[name] = _wrapped(numbers(angle, "deg") - heading), source
    if own := key("BlPitch1", "BlPitch(1)"):
        pitch = numbers(own, "deg")
        states = pd.Series(np.where(pitch >= _FEATHERED, IDLING, OPERATING)).mask(pitch.isna())
        found["state"] = states, f"{own}, idling from {_FEATHERED} deg"

    others = set(table.rows[key("DLC")].astype("str")) - {*_STATIONARY} if key("DLC") else set()
    others |= set(named["model"]) - {"NTM"} if "model" in named else set()
    if others:
        findings.warnings.append(
            f"The case list has runs of {listing(sorted(others))}, which are not normal operation "
            "or idling in normal turbulence. Remove them, unless you mean to learn from them."
        )
    if own := key("IECturbc"):
        found |= _turbulence(table.rows[own], found["wind_speed"][0], not others, findings)

    taken = {loose_key(split_heading(name)[0]) for name in (*given, *table.rows)}
    found = {name: one for name, one in found.items() if loose_key(name) not in taken}
    sources = listing((f"{name} from {source}" for name, (_, source) in found.items()), most=20)
    findings.notes.append(f"{FROM_KEYS} {sources}.")
    columns = {name: values for name, (values, _) in found.items()}
    if "case_id" not in given and not key("file"):
        columns |= _names(table, key("Case_Name"), key("Case_ID"))
    return replace(table, rows=table.rows.assign(**columns), findings=findings)


def is_accounted_for(column: str) -> bool:
    """Whether a column is one of OpenFAST's keys that would be no feature of its own."""
    return bool(_ACCOUNTED_FOR.search(column))


def _turbulence(stated: pd.Series, speed: pd.Series, normal: bool, findings: Findings) -> Derived:
    """TurbSim takes a number for a per cent, and a letter for a class of the wind's model."""
    percent = pd.to_numeric(stated.astype("str").str.replace(",", "."), errors="coerce")
    for letter in REFERENCE_INTENSITY if normal else ():
        of_class = stated.astype("str").str.upper() == letter
        percent = percent.mask(of_class, normal_turbulence(speed.to_numpy(), letter))
    if (percent >= 1).all():
        return {"turbulence_intensity": (percent, f"{stated.name}, in % or as a class of the NTM")}
    findings.warnings.append(
        f"{stated.name} holds {listing(stated[~(percent >= 1)].unique(), most=3)}, and gives no "
        "turbulence_intensity: a class tells it only in normal turbulence, and TurbSim takes a "
        "fraction such as 0.12 for 0.12 %. Add that column, in %, as the runs had it."
    )
    return {}


def _names(table: UserTable, name: str, number: str) -> dict[str, pd.Series]:
    """The cases' names, and for a matrix with numbers the pattern of each output's name.

    WEIS puts 'DLC1.2_0_' before the names of the runs in 'case_matrix_DLC1.2_0'.
    """
    if not number:
        return {"case_id": table.rows[name]} if name else {}
    names = table.rows[name or number].astype("str").str.removesuffix("" if name else ".0")
    group = re.search(r"case_matrix_(DLC.+_\d+)$", Path(str(table.source)).stem)
    start = (f"{group[1]}_*" if group else "*") + ("" if name else "_")
    return {"case_id": names, "file": start + names}


def _wrapped(degrees: pd.Series) -> pd.Series:
    return 180 - (180 - degrees) % 360
