"""Does the surrogate's 95 % interval hold the truth, and is it no wider than it must be?

    python -m tests.benchmarks.lifetime_interval [--points 512] [--campaigns 40] [--keep FOLDER]

Each campaign is the operating design of `oc3_spar` with a seed of its own, in the built-in spar.
A site is a sample of real operating records, and its truth is the power mean of one run on each.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import siteloads
from siteloads.core.quantities import CHANNELS, SECONDS_PER_YEAR
from siteloads.fatigue.equivalent import power_mean
from siteloads.planning.design import design_cases
from siteloads.study.config_loader import StudyConfigLoader
from siteloads.study.model import Study
from siteloads.turbine.facts import TurbineFacts
from tests.conftest import SHARED_DATA

TURBINE = TurbineFacts(hub_height=90, cut_in=3, cut_out=25)
ASSESSED = [name for name in CHANNELS if name != "anchor_tension"]  # it mirrors the fairlead
SITES = {"nora10": {}, "ndbc_44014": {"wind_height": 5, "shear_exponent": 0.1}}
TRUTH_RUNS = 8192
FIRST_SEED = 101


def study_named(name):
    conf = Path(__file__).resolve().parents[2] / "conf"
    loader = StudyConfigLoader(conf, name, base_env="base", default_run_env="base")
    return Study.model_validate(loader["parameters"])


def site_conditions(folder, features):
    stated = {"turbulence_class": "C", "features": features, **SITES[folder], **TURBINE.facts}
    return siteloads.site_conditions(SHARED_DATA / "metocean" / folder, **stated)


def kept_table(path, make):
    if not path.exists():
        make().to_parquet(path)
    return pd.read_parquet(path)


def truth_runs(folder, features):
    operating = site_conditions(folder, features).query("state == 'operating'")
    sample = operating.sample(TRUTH_RUNS, random_state=0)[features].reset_index(drop=True)
    return siteloads.simulate(sample, seed=1000, channels=ASSESSED)


def campaign_model(study, number, points, method, folder):
    operating = study.design.operating.model_copy(update={"points": points, "test_conditions": 0})
    design = study.design.model_copy(
        update={"operating": operating, "idling": None, "seed": number}
    )
    spaces = design.spaces(TURBINE.facts)
    table = kept_table(
        folder / f"campaign_{points}_{number}.parquet",
        lambda: siteloads.simulate(design_cases(design, spaces), channels=ASSESSED),
    )
    path = folder / f"{method}_{points}_{number}.zip"
    if not path.exists():
        targets = [f"{name}_del" for name in ASSESSED]
        model = siteloads.fit_surrogate(
            table, study.features, targets, method, number, space=spaces
        )
        siteloads.save_surrogate(model, path)
    return siteloads.load_surrogate(path)


def summary(rows):
    """The width that the errors need is their 95th percentile, in half-widths."""
    ratio = rows["error"].abs() / rows["half_width"]
    return pd.Series(
        {
            "intervals": len(rows),
            "held %": 100 * (ratio <= 1).mean(),
            "bias %": 100 * rows["error"].mean(),
            "RMS error %": 100 * np.sqrt((rows["error"] ** 2).mean()),
            "half-width %": 100 * rows["half_width"].mean(),
            "width / needed": rows["half_width"].mean() / rows["error"].abs().quantile(0.95),
        }
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=512)
    parser.add_argument("--campaigns", type=int, default=40)
    parser.add_argument("--method", default="mdn")
    parser.add_argument("--keep", type=Path, help="a folder for runs and models, to resume from")
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    study, rows = study_named("oc3_spar"), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        truths = {
            site: kept_table(
                folder / f"{site}.parquet", lambda s=site: truth_runs(s, study.features)
            )
            for site in SITES
        }
        for number in range(FIRST_SEED, FIRST_SEED + given.campaigns):
            model = campaign_model(study, number, given.points, given.method, folder)
            for site, runs in truths.items():
                for target, m in model.exponents.items():
                    load = siteloads.lifetime_load(
                        model, runs, target, years=1, n_eq=SECONDS_PER_YEAR
                    )
                    error = np.log(load.value / power_mean(runs[target], m))
                    rows.append((site, target, error, load.uncertainty.surrogate))
    results = pd.DataFrame(rows, columns=["site", "target", "error", "half_width"])
    for by in (["target", "site"], "target"):
        print(results.groupby(by, sort=False).apply(summary).round(2).to_string(), end="\n\n")
    print(f"All: {(results['error'].abs() <= results['half_width']).mean():.1%} held")


if __name__ == "__main__":
    main()
