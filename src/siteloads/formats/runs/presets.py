"""Each simulator's usual names for the standard channels. The first that a file has is used.

A channel whose name depends on the model, such as the node at HAWC2's tower top, has no preset.
In a tension's names, # stands for the number of the mooring line.
"""

import re
from collections.abc import Iterable
from functools import cache

LINE_ENDS = ("fairlead_tension", "anchor_tension")

# MoorDyn's lines run from end A at the anchor to end B at the fairlead.
_MOORDYN: dict[str, tuple[str, ...]] = {
    "fairlead_tension": ("FairTen#", "Line#TenB"),
    "anchor_tension": ("AnchTen#", "Line#TenA"),
}

PRESETS: dict[str, dict[str, tuple[str, ...]]] = {
    # Blades: ElastoDyn, its alias, BeamDyn. Lines: MAP++, MoorDyn, FEAMooring, FAST 7.
    "openfast": {
        "tower_base_fa": ("TwrBsMyt",),
        "tower_base_ss": ("TwrBsMxt",),
        "tower_top_fa": ("YawBrMyp", "YawBrMyn"),
        "blade_root_flap": ("RootMyb1", "RootMFlp1", "B1RootMyr"),
        "blade_root_edge": ("RootMxb1", "RootMEdg1", "B1RootMxr"),
        "fairlead_tension": ("T[#]", *_MOORDYN["fairlead_tension"], "FairT#", "Fair#Ten"),
        "anchor_tension": ("T_a[#]", *_MOORDYN["anchor_tension"], "AnchT#", "Anch#Ten"),
    },
    "moordyn": _MOORDYN,
    # The wind blows along y in HAWC2, so Mx is the fore-aft and the flapwise moment.
    "hawc2": {
        "tower_base_fa": ("MomentMx Mbdy:tower nodenr: 1 coo: tower",),
        "tower_base_ss": ("MomentMy Mbdy:tower nodenr: 1 coo: tower",),
        "blade_root_flap": ("MomentMx Mbdy:blade1 nodenr: 1 coo: blade1",),
        "blade_root_edge": ("MomentMy Mbdy:blade1 nodenr: 1 coo: blade1",),
    },
    # QBlade's names differ a little between its versions.
    "qblade": {
        "tower_base_fa": ("Y_tb Mom. TWR Bot. Constr.", "Y_tb Mom. TWR Bot. Const."),
        "tower_base_ss": ("X_tb Mom. TWR Bot. Constr.", "X_tb Mom. TWR Bot. Const."),
        "tower_top_fa": ("Y_tt Mom. TWR Top Constr.",),
        "blade_root_flap": ("Y_b RootBend. Mom. BLD 1", "Y_b RootBend. Mom. (FLAP) BLD 1"),
        "blade_root_edge": ("X_b RootBend. Mom. BLD 1", "X_b RootBend. Mom. (EDGE) BLD 1"),
    },
    "bladed": {
        "tower_top_fa": ("Yaw bearing My",),
        "blade_root_flap": ("0.0m-Blade 1 My (Root axes)",),
        "blade_root_edge": ("0.0m-Blade 1 Mx (Root axes)",),
    },
}


@cache
def names_of(channel: str, simulator: str) -> tuple[str, ...]:
    """The preset's names for a channel, and then its own. A tension without a number is line 1."""
    end, number = channel, "1"
    if numbered := re.fullmatch(rf"({'|'.join(LINE_ENDS)})_(\d+)", channel):
        end, number = numbered.groups()
    return (*(name.replace("#", number) for name in PRESETS[simulator].get(end, ())), channel)


def lines_among(names: Iterable[str], end: str, simulator: str) -> list[int]:
    """The numbers of the lines whose tension at `end` is among a file's channels."""
    matches = filter(None, map(_line_pattern(end, simulator).fullmatch, names))
    return sorted({int(match[match.lastindex or 0]) for match in matches})


@cache
def _line_pattern(end: str, simulator: str) -> re.Pattern[str]:
    names = (*PRESETS[simulator].get(end, ()), f"{end}_#")
    patterns = (r"([1-9]\d*)".join(map(re.escape, name.split("#"))) for name in names)
    return re.compile("|".join(patterns), re.IGNORECASE)
