"""The scores of Singh et al. 2024 and 2025, with their numbers of runs and seeds.

    python -m tests.benchmarks.papers

It needs the reference data in ../shared/data.
"""

import pandas as pd

from siteloads.surrogates.validation.scores import compare_with_seeds, score_seeds
from tests.benchmarks.mdn_tables import iea10mw

PUBLISHED_GP = {"noise": "constant", "kernel": "squared_exponential"}
R2 = ["r2_mean", "r2_stddev", "r2_q05", "r2_q95"]


def scores(model, runs):
    return score_seeds(compare_with_seeds(model, runs)).set_index("target")


def main():
    table = iea10mw(["TwrBsMyt", "YawBrMyn"])
    few = table._replace(targets=["TwrBsMyt"]).sample(500, 0)
    network = table.sample(4500, 0).fit(0)
    models = {
        "mdn, 4,500 runs": network,
        "gp as published, 500 runs": few.fit(0, "gp", **PUBLISHED_GP),
        "gp, 500 runs": few.fit(0, "gp"),
    }
    found = {name: scores(x, table.unseen).loc["TwrBsMyt", R2] for name, x in models.items()}
    print("Singh et al. 2024, Table 5: tower base fore-aft, against 300 seeds")
    print(pd.DataFrame(found, dtype=float).T.round(3).to_string())

    fewer_seeds = table.unseen.groupby(table.features).sample(44, random_state=0)
    print("\nSingh et al. 2025, Table 9: mdn against 44 seeds, on the same onshore turbine")
    print(scores(network, fewer_seeds)[["r2_mean", "d_w2", "d_w2_floor"]].round(3).to_string())


if __name__ == "__main__":
    main()
