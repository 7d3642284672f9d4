"""How long 25 years of hourly records take, for one capacity or one curve.

    python -m tests.benchmarks.cyclic_speed [WORKSPACE]

It needs a workspace, by default this folder, in which cyclic_loads has run for the study `anchor`.
Each time is of everything that a site gets: intervals, drivers, storm, exports and records. The
availability of 95 % nearly doubles the rows.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

from siteloads.core.frames import site_of
from siteloads.lifetime.cycles.assessment import assess_cycles
from siteloads.lifetime.cycles.settings import AnchorCheck, CyclicDetail
from siteloads.lifetime.settings import Life
from tests.workspaces import Workspace

WELD = CyclicDetail.parse(
    {
        "channel": "tower_base_fa",
        "sn_curve": "dnv_air_D",
        "section": {"diameter": 6.5, "thickness": 0.06},
    },
    "the benchmark",
)
TASKS = {
    "one capacity, first call": ("anchor_tension", AnchorCheck(capacity=8000), {}),
    "one capacity": ("anchor_tension", AnchorCheck(capacity=8000), {}),
    "sizing": ("anchor_tension", AnchorCheck(damage_limit=0.3), {}),
    "one two-slope curve": ("tower_base_fa", None, {"weld": WELD}),
}


def main(folder="."):
    catalog = Workspace(Path(folder).resolve()).catalog("anchor")
    model, site = (
        catalog.load("cyclic_model"),
        catalog.load("site_conditions")["synthetic_north_sea"](),
    )
    print(f"{len(site):,} records")
    for name, (channel, anchor, details) in TASKS.items():
        alone = replace(model, networks={channel: model.networks[channel]})
        cpu, wall = time.process_time(), time.perf_counter()
        assess_cycles(alone, site_of(site), Life(availability=0.95), anchor, details, {})
        print(
            f"{name}: {time.process_time() - cpu:.1f} s of CPU, {time.perf_counter() - wall:.1f} s"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
