"""Each simulator's usual names for the standard channels. The first that a file has is used.

A channel whose name depends on the model, such as the node at HAWC2's tower top, has no preset.
"""

# Line 2 is upwind on the OC3 spar.
_MOORDYN: dict[str, tuple[str, ...]] = {
    "fairlead_tension": ("FairTen2",),
    "anchor_tension": ("AnchTen2",),
}

PRESETS: dict[str, dict[str, tuple[str, ...]]] = {
    # Blades: ElastoDyn, its alias, BeamDyn. Lines: MAP++, MoorDyn, FEAMooring, FAST 7.
    "openfast": {
        "tower_base_fa": ("TwrBsMyt",),
        "tower_base_ss": ("TwrBsMxt",),
        "tower_top_fa": ("YawBrMyp",),
        "blade_root_flap": ("RootMyb1", "RootMFlp1", "B1RootMyr"),
        "blade_root_edge": ("RootMxb1", "RootMEdg1", "B1RootMxr"),
        "fairlead_tension": ("T[2]", *_MOORDYN["fairlead_tension"], "FairT2", "Fair2Ten"),
        "anchor_tension": ("T_a[2]", *_MOORDYN["anchor_tension"], "AnchT2", "Anch2Ten"),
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
