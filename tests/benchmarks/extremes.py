"""Mean extremes of classes IB and IA, cross-validated on the IEA 10 MW table of Singh et al. 2024.

    python -m tests.benchmarks.extremes FOLDER [--members 16]

It runs the pipeline extreme_loads with its defaults, and leaves the page in the workspace FOLDER.
"""

import argparse
from pathlib import Path

from tests.conftest import SHARED_DATA
from tests.workspaces import Workspace

FEATURES = {"wind_speed": "URef", "turbulence_intensity": "IECturbc", "shear_exponent": "PLExp"}
CHANNELS = {
    "tower_base_fa": "TwrBsMyt",
    "tower_base_ss": "TwrBsMxt",
    "tower_top_fa": "YawBrMyn",
    "blade_root_flap": "RootMyb1",
    "blade_root_edge": "RootMxb1",
}
STATISTICS = {"del": "ST_DEL", "max": "max", "min": "min"}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--members", type=int, default=16, help="fewer train sooner")
    arguments = parser.parse_args()
    columns = FEATURES | {
        f"{name}_{statistic}": f"{theirs}_[kN-m] {suffix}"
        for name, theirs in CHANNELS.items()
        for statistic, suffix in STATISTICS.items()
    }
    workspace = Workspace(arguments.folder.resolve())
    workspace.study(
        "iea10mw",
        {
            "table": {"path": str(SHARED_DATA / "iea10mw/train.csv"), "columns": columns},
            "features": list(FEATURES),
            "channels": list(CHANNELS),
            "surrogate": {"options": {"members": arguments.members}},
            "estimators": {"extremes": {"classes": ["IB", "IA"]}},
        },
    )
    workspace.run("iea10mw", "table_ingest", "extreme_loads")
    loads, scores = (
        workspace.load("iea10mw", name) for name in ("mean_extremes", "extreme_scores")
    )
    of_b = loads[loads["design_class"] == "IB"]
    largest = of_b["mean"].abs().groupby(of_b["channel"]).max()
    scores = scores[scores["design_class"] == "IB"].set_index("target")
    size = scores.index.str.rpartition("_").get_level_values(0).map(largest)
    shares = 100 * scores.filter(regex="bias|half_width").div(size, axis=0)
    print("Class IB. The bias is in % of the channel's largest mean extreme.")
    print(scores[["r2", "coverage_90", "near_runs"]].join(shares).round(3).to_string())
    last = of_b[of_b["wind_speed"] == 24].set_index(["channel", "extreme"])
    last["bias"] *= 100 / last.index.get_level_values("channel").map(largest)
    print("At 24 m/s, where some runs have shut down:")
    print(last[["mean", "median", "bias"]].round(1).to_string())
    print(f"{of_b['mean'].isna().sum()} of {len(of_b)} means are withheld.")


if __name__ == "__main__":
    main()
