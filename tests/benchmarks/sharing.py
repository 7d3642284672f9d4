"""The interval of a shareable surrogate beside that of the whole one, on real runs and sites.

python -m tests.benchmarks.sharing
"""

import tempfile
import warnings
from pathlib import Path

import pandas as pd

import siteloads
from tests.benchmarks.lifetime_interval import SITES, site_conditions
from tests.conftest import SHARED_DATA
from tests.pipelines.campaigns import OC3


def main():
    warnings.simplefilter("ignore", UserWarning)
    table = siteloads.read_table(SHARED_DATA / "oc3_openfast" / "loads.csv").query(
        "role == 'train'"
    )
    sites = {name: site_conditions(name, OC3["features"]).iloc[::7] for name in SITES}
    targets, ratios = [f"{name}_del" for name in OC3["channels"]], []
    for runs in (64, 170):
        whole = siteloads.fit_surrogate(table.head(runs), OC3["features"], targets)
        with tempfile.TemporaryDirectory() as folder:
            siteloads.save_surrogate(whole, Path(folder) / "shared.zip", shareable=True)
            shared = siteloads.load_surrogate(Path(folder) / "shared.zip")
        ours, theirs = (siteloads.assess(model, sites).table for model in (whole, shared))
        assert ours["load"].equals(theirs["load"])
        ratios.append(theirs["surrogate_half_width"] / ours["surrogate_half_width"])
    print("The shareable file's surrogate term over the whole one's:")
    print(pd.concat(ratios).describe().round(2).to_string())


if __name__ == "__main__":
    main()
