"""Parameters of studies on the OpenFAST runs in the reference data."""

from siteloads.core.quantities import CHANNELS, FEATURES

QUICK = {"surrogate": {"options": {"members": 2, "epochs": 60}}, "validation": {"folds": 2}}
OC3 = {
    "turbine": {"hub_height": 90, "cut_in": 4, "cut_out": 25, "water_depth": 320},
    "features": [name for name in FEATURES if name != "wind_heading"],
    "channels": list(CHANNELS),
}
SYNTHETIC = {"synthetic": {"climate": "north_sea", "years": 2}, "turbulence_class": "C"}
TABLE = {
    **OC3,
    **QUICK,
    "channels": ["tower_base_fa", "blade_root_flap"],
    "table": {"path": "data/01_raw/oc3_openfast/loads.csv"},
    "sites": {"synthetic": SYNTHETIC},
}


def from_files(folder, **campaign):
    stated = {"cases": str(folder / "cases.csv"), "outputs": str(folder), "discard_before": 100}
    return {**OC3, **QUICK, "campaign": stated | campaign}
