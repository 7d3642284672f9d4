"""The rotor of a deck, from ElastoDyn and AeroDyn."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.formats.turbines.blades import between, elements_of, full_circle, prebend_rows
from siteloads.formats.turbines.draft import Remarks, Values
from siteloads.formats.turbines.openfast.module import Module


def read_rotor(elasto: Module, aero: Module, remarks: Remarks) -> Values:
    for file, key in ((elasto, "BldFile"), (elasto, "PreCone"), (aero, "ADBlFile")):
        if len({file.value(f"{key}({number})") for number in (1, 2, 3)}) > 1:
            remarks.warnings.append(f"The blades differ in {key}. All three are as the first.")
    if elasto.get("TipMass(1)") or elasto.get("HubCM"):
        remarks.left_out.append("TipMass and HubCM: the hub's mass is at the rotor's apex.")
    radius, hub_radius = elasto.number("TipRad"), elasto.number("HubRad")
    length, nodes = radius - hub_radius, aero.file("ADBlFile(1)")
    span, downwind, twist, chord, numbers = nodes.columns("NumBlNds", "BlSpn", 0, 1, 4, 5, 6)
    if (np.diff(span) <= 0).any() or not math.isclose(span[-1], length, rel_tol=0.03):
        raise InputError(
            f"{nodes.path}: BlSpn must rise to the {length:g} m between ElastoDyn's HubRad and "
            f"TipRad, and it ends at {span[-1]:g} m. Give both modules the same blade."
        )
    names = [row.text(0) for row in aero.rows_from("AFNames", aero.number("NumAFfiles"))]
    if not set(numbers) <= set(range(1, len(names) + 1)):
        raise InputError(f"{nodes.path}: each BlAFID must be from 1 to {len(names)}. Correct it.")
    polars = [_polar(aero.file("AFNames", names[int(n) - 1]), aero, remarks) for n in numbers]
    span /= length
    elements, airfoils = elements_of(
        length,
        lambda fractions: np.interp(fractions, span, twist),
        lambda fractions: np.interp(fractions, span, chord),
        lambda fraction: between(fraction, span, polars),
    )
    tilt = -elasto.number("ShftTilt")
    if "Wake_Mod" in aero:
        wake = aero.number("Wake_Mod") == 3 or aero.get("DBEMT_Mod") > 0
        lift = aero.get("UA_Mod") > 0
    else:
        wake, lift = aero.number("WakeMod") >= 2, aero.number("AFAeroMod") == 2
    return {
        "radius": radius,
        "hub_radius": hub_radius,
        "precone": -elasto.number("PreCone(1)"),
        "shaft_tilt": tilt,
        "overhang": -elasto.number("OverHang") * math.cos(math.radians(tilt)),
        "hub_mass": elasto.number("HubMass"),
        "hub_inertia": elasto.number("HubIner"),
        "dynamic_wake": wake,
        "unsteady_lift": lift,
        "idling_cross_flow": True,
        "blade": _structure(elasto.file("BldFile(1)"), remarks)
        | {"elements": elements, "prebend": prebend_rows(span, downwind)},
        "airfoils": airfoils,
    }


def _structure(file: Module, remarks: Remarks) -> Values:
    names = ("BlFract", "StrcTwst", "BMassDen", "FlpStff", "EdgStff")
    rows = file.columns("NBlInpSt", "BlFract", *names).T
    rows[:, 3] *= file.number("AdjFlSt") * file.number("FlStTunr(1)")
    rows[:, 4] *= file.number("AdjEdSt")
    # The air damps the flapwise mode far more than the structure does.
    damping = file.number("BldEdDmp(1)")
    if file.number("BldFlDmp(1)") != damping:
        remarks.assumed.append("The blade has its edgewise damping flapwise too.")
    return {
        "damping_ratio": damping / 100,
        "mass_factor": file.number("AdjBlMs"),
        "structure": rows,
    }


def _polar(file: Module, aero: Module, remarks: Remarks) -> Floats:
    if file.rows_from("NumTabs", 1)[0][0] > 1 and aero.number("AFTabMod") != 1:
        remarks.assumed.append("Of an airfoil's several polars, the first is used.")
    columns = [int(aero.number(f"InCol_{name}")) - 1 for name in ("Alfa", "Cl", "Cd")]
    count = file.rows_from("NumAlf", 1)[0][0]
    rows = [row.numbers(*columns) for row in file.rows_from("NumAlf", max(count, 1), skip=1)]
    if len(rows) == 1:  # which AeroDyn takes for every angle
        rows = [np.array([angle, *rows[0][1:]]) for angle in (-180, 180)]
    return full_circle(np.array(rows), str(file.path))
