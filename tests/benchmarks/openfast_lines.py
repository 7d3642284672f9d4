"""The lines of iea15_volturnus against MoorDyn, under the simulator's own motions of the platform.

python -m tests.benchmarks.openfast_lines PATH/moordyn_driver

MoorDyn, of OpenFAST 5.0.0, has 40 segments. Errors are of the DEL at m = 3 over 300 s. In a calm
sea much of the tension comes from the tower's swing, which shakes the fairleads at 0.5 Hz.
"""

import sys
import tempfile

import numpy as np
import pandas as pd

import siteloads
from siteloads.formats.turbine import read_turbine
from siteloads.simulator.channels import ENDS
from siteloads.simulator.linear.variables import MOTIONS
from siteloads.simulator.model import Simulator
from siteloads.simulator.mooring.catenaries import Mooring
from siteloads.simulator.settings import SimulatorSettings
from tests.benchmarks import moordyn

SETTINGS = SimulatorSettings(duration=300)
START = 60  # s: MoorDyn's platform is eased into the periodic motion, and its lines settle
WEATHER = ("wind_speed", "hs", "tp", "wave_misalignment")
CASES = [(6, 1, 6, 0), (10, 2.5, 8, 30), (18, 4, 9, 70), (11, 6, 12, 0), (22, 9, 14, 20)]
USUAL = {"turbulence_intensity": 12, "shear_exponent": 0.12, "yaw_misalignment": 0}


def main(driver):
    turbine = read_turbine("iea15_volturnus")
    simulator, mooring = Simulator(turbine, SETTINGS), Mooring(turbine)
    lead, rows = round(START / SETTINGS.time_step), []
    for seed, case in enumerate(CASES):
        ours = simulator.time_series(
            USUAL | dict(zip(WEATHER, case, strict=True)), seed, seed
        ).values
        motions = np.array([ours[name] for name in MOTIONS])
        motions[3:] = np.radians(motions[3:])
        eased = np.hstack([motions[:, -lead - 1 : -1], motions])
        times = np.arange(eased.shape[1]) * SETTINGS.time_step
        eased *= np.sin(np.pi / 2 * np.minimum(1.5 * times / START, 1)) ** 2
        with tempfile.TemporaryDirectory() as folder:
            theirs = moordyn.tensions(driver, folder, turbine, times, eased)[..., lead:] / 1e3
        static = mooring.at(motions.mean(axis=1)).tension_gradients @ motions / 1e3
        for end, line in np.ndindex(2, 2):
            name = f"{ENDS[end]}_{line + 1}"
            series = theirs[end, line], ours[name], static[end, line]
            reference, *found = (siteloads.damage_equivalent_load(x, 3, 300) for x in series)
            rows.append([name, *case, reference, *(100 * (np.array(found) / reference - 1))])
    columns = ["channel", *WEATHER, "MoorDyn, kN", "dynamic, %", "quasi-static, %"]
    print("DELs at m = 3, and their errors. Line 1 is upwind.")
    print(pd.DataFrame(rows, columns=columns).sort_values(["channel", "hs"]).round(1).to_string())


if __name__ == "__main__":
    main(sys.argv[1])
