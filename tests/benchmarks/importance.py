"""The error of importance sampling, and how often its intervals hold, over many campaigns.

    python -m tests.benchmarks.importance FOLDER [--campaigns 20] [--points 256 1024]

FOLDER is that of `short_case_list`. The spar's surrogate stands in for the simulator: each campaign
is a new design whose loads are drawn from it, and the truth is its exact load at the site.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.core.frames import site_of
from siteloads.core.sampling import unit_points
from siteloads.lifetime.estimators.importance import ImportanceSettings, runs_by_state, sample_site
from siteloads.lifetime.load import equivalent_over_life
from siteloads.lifetime.rates import expose
from siteloads.study.model import Study
from tests.benchmarks.short_case_list import STUDY, trained_spar


def campaign(model, targets, points, seed):
    """As in `oc3_spar`, there are half as many idling runs as operating ones."""
    parts = []
    for number, (state, space) in enumerate(model.spaces.items()):
        count = points if state == "operating" else points // 2
        unit = unit_points("sobol", count, len(space.names), [seed, number])
        parts.append(space.from_unit(unit).assign(state=state))
    rows = pd.concat(parts, ignore_index=True)
    return rows.assign(**{name: model.predict(rows, name).sample(1, seed)[0] for name in targets})


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=20)
    parser.add_argument("--points", type=int, nargs="+", default=[256, 1024])
    arguments = parser.parse_args()
    catalog = trained_spar(arguments.folder.resolve()).catalog(STUDY)
    study, model = Study.model_validate(catalog.load("parameters")), catalog.load("surrogate")
    channels = study.channels.exponents_and_units
    life = study.lifetime.model_copy(update={"outside_bounds": "clamp"})  # as the weights do
    site = site_of(
        catalog.load("site_conditions")["nora10"]().iloc[::9]
    )  # passes through all hours
    exposure = expose(model, site, life)
    orders = {f"{name}_del": [m] for name, (m, _) in channels.items()}
    truth = [
        equivalent_over_life(exposure.weight @ damage[0], orders[target][0], life)
        for target, damage in model.moments(exposure.rows, orders).items()
    ]
    for points in arguments.points:
        found, warned = [], 0
        for seed in range(100, 100 + arguments.campaigns):  # the method was chosen on 0 to 4
            table = campaign(model, orders, points, seed)
            runs = runs_by_state(table, model.features, list(channels), model.spaces)
            loads, _ = sample_site(runs, site, channels, life, ImportanceSettings(resamples=500))
            warned += any("size is too small" in text for text in loads.findings.warnings)
            found.append(loads.rows.assign(truth=truth))
        rows = pd.concat(found, ignore_index=True)
        error, channel = 100 * (rows["load"] / rows["truth"] - 1), rows["channel"]
        plain = 100 * (rows["load"] / rows["correction"] / rows["truth"] - 1)
        held = rows["truth"].between(rows["load_low"], rows["load_high"])
        summary = {
            "bias %": error.groupby(channel).mean(),
            "RMS error %": np.sqrt((error**2).groupby(channel).mean()),
            "half-width %": (50 * (rows["load_high"] - rows["load_low"]) / rows["load"])
            .groupby(channel)
            .median(),
            "RMS uncorrected %": np.sqrt((plain**2).groupby(channel).mean()),
            "intervals that hold": held.groupby(channel).sum(),
        }
        print(
            f"\n{points:,} operating runs: effective size "
            f"{rows['operating_effective_size'].median():.0f} operating and "
            f"{rows['idling_effective_size'].median():.0f} idling, called too small in {warned} of "
            f"{arguments.campaigns} campaigns"
        )
        print(pd.DataFrame(summary).round(1).to_string(), flush=True)


if __name__ == "__main__":
    main()
