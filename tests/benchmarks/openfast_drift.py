"""The surge drift of iea15_volturnus against the full transfer function of its OpenFAST model.

python -m tests.benchmarks.openfast_drift PATH/HydroData/IEA-15-240-RWT-UMaineSemi
"""

import sys

import numpy as np
import pandas as pd

from siteloads.formats.turbine import read_turbine
from siteloads.formats.wamit import read_wamit
from siteloads.simulator.hull.drift import Drift
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, WAVE_STEP
from siteloads.simulator.hull.strips import cut
from siteloads.simulator.hull.waves import jonswap

SEAS = [(1.5, 6), (3, 8), (5, 10), (8, 13), (4, 16)]


def bands(path):
    """The file's step in Hz, and |Q(f, f)| and |Q(f, f + step)| for surge in N/m²."""
    rows = np.loadtxt(path)
    rows = rows[rows[:, 4] == 1]
    low, high = np.sort(1 / rows[:, :2], axis=1).T
    step, found = np.median(np.diff(np.unique(low))), []
    for steps in (0, 1):
        own = np.flatnonzero(np.rint((high - low) / step) == steps)
        own = own[np.argsort(low[own])]
        found.append(1025 * 9.80665 * np.interp(WAVE_FREQUENCIES, low[own], rows[own, 5], left=0))
    return step, *found


def main(root):
    turbine, f = read_turbine("iea15_volturnus"), WAVE_FREQUENCIES
    step, diagonal, beside = bands(f"{root}.12d")
    flow = read_wamit(root, 20206.0, drift="12d")
    platform = turbine.platform.model_copy(update={"potential_flow": flow})
    ours = {
        "columns": Drift(turbine, cut(turbine, 20)),
        "file": Drift(turbine.model_copy(update={"platform": platform}), []),
    }
    rows = []
    for hs, tp in SEAS:
        sea = jonswap(f, hs, tp)
        mean = 2 * WAVE_STEP * sea @ diagonal
        pairs = sea * jonswap(f + step, hs, tp)
        root_density = np.sqrt(8 * WAVE_STEP * pairs @ beside**2)
        row = {"hs": hs, "tp": tp, "mean, kN": mean / 1e3}
        for name, drift in ours.items():
            found = drift.in_sea(sea, 0.0)
            slow = np.linalg.norm(found.roots(np.array([step]))[:, 0])
            row[f"mean by {name}, %"] = 100 * (found.mean[0] / mean - 1)
            row[f"slow by {name}, %"] = 100 * (slow / root_density - 1)
        rows.append(row)
    print(f"Errors of the mean force, and of the slow force's amplitude at {1 / step:.0f} s")
    print(pd.DataFrame(rows).round(1).to_string(index=False))


if __name__ == "__main__":
    main(sys.argv[1])
