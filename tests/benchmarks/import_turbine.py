"""Imported turbines against other descriptions of the same turbine, in periods and DELs.

python -m tests.benchmarks.import_turbine [SOURCE REFERENCE ...]

A reference is a built-in turbine, or another source. Both run the same conditions and seeds.

The masses and periods of the IEA 22 MW are held by tests/workspace/test_import_turbine.py. Its free
decay is one run of 380 s in OpenFAST 4.2.1 with no air, 20 segments to a line, and a damped sine
fitted to each motion. Its steady thrust is that of the turbine's repository, whose blades twist.

windIO's IEA 15 MW draws the flat pontoons as cylinders, displaces 12 % less than the real hull, and
has its fairleads on the columns' axes. With the built-in hull and mooring it agrees within 3 %.
"""

import sys
import tempfile
from functools import cache
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

import siteloads
from siteloads.formats.turbine import built_in_turbines, read_turbine
from siteloads.simulator.model import Simulator
from siteloads.workspace.commands import main as command
from tests.conftest import SHARED_DATA
from tests.formats.turbines.sources import EXAMPLES

PAIRS = [SHARED_DATA / "oc3_deck" / "case.fst", "oc3_spar"]
PAIRS += [EXAMPLES / "IEA-15-240-RWT_VolturnUS-S.yaml", "iea15_volturnus"]
FEATURES = ["wind_speed", "turbulence_intensity", "shear_exponent", "hs", "tp"]
FEATURES += ["wave_misalignment", "yaw_misalignment"]
CHANNELS = ["tower_base_fa", "tower_base_ss", "blade_root_flap", "blade_root_edge"]
CHANNELS += ["fairlead_tension"]
CASES = 64


@cache
def periods_and_loads(turbine):
    conditions = pd.read_csv(SHARED_DATA / "oc3_openfast" / "loads.csv")[FEATURES][:CASES]
    with tempfile.TemporaryDirectory() as folder:
        if turbine not in built_in_turbines():
            source, turbine = str(turbine), str(Path(folder) / "imported.yml")
            result = CliRunner().invoke(command, ["import-turbine", source, "-o", turbine])
            assert result.exit_code == 0, result.output
        periods = pd.Series(Simulator(read_turbine(turbine)).natural_periods())
        loads = siteloads.simulate(conditions, turbine=turbine)
    return periods, loads[[f"{name}_del" for name in CHANNELS]]


def main():
    given = sys.argv[1:] or PAIRS
    for source, reference in zip(given[::2], given[1::2], strict=True):
        (periods, loads), (known_periods, known_loads) = map(periods_and_loads, (source, reference))
        print(f"\n{Path(source).name} against {Path(reference).name}")
        print(
            pd.DataFrame({"imported": periods, "reference": known_periods}).T.round(2).to_string()
        )
        errors = 100 * (loads / known_loads - 1)
        scores = {"median error, %": errors.abs().median(), "bias, %": errors.median()}
        print(pd.DataFrame(scores).T.round(1).to_string())


if __name__ == "__main__":
    main()
