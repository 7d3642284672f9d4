"""Accuracy and speed of `mdn`, beside its targets and its rivals.

    python -m tests.benchmarks.mdn [PART ...] [--seeds N]

Without parts it runs them all. It needs the reference data in ../shared/data.
"""

import argparse

import pandas as pd

from siteloads.surrogates.validation.scores import cross_validate, score_cross_validation
from tests.benchmarks import mdn_speed
from tests.benchmarks.mdn_tables import (
    boosting_errors,
    dtu10mw,
    iea10mw,
    oc3_openfast,
    run_scores,
    seed_scores,
)


def against_seeds(table, seeds, rows=None, method="mdn"):
    """Scores averaged over training seeds. With `rows`, each seed draws its own runs too."""
    found = []
    for seed in range(seeds):
        model = (table.sample(rows, seed) if rows else table).fit(seed, method)
        found.append(seed_scores(model, table).join(run_scores(model, table).drop(columns="rmse")))
    return sum(found) / seeds


def all_runs(seeds):
    """iea10mw, 7,462 runs, against 300 seeds at each of 50 conditions."""
    return against_seeds(iea10mw(), seeds)


def thousand_runs(seeds):
    """iea10mw, 1,000 runs. Targets for TwrBsMyt: load error within 1.5 %, d_W2 0.50."""
    return against_seeds(iea10mw(), seeds, rows=1000)


def published(seeds):
    """d_W2 of mdn and mdn_published, for one seed. Target: a ratio of at most 0.7."""
    tables = {f"iea10mw {rows}": iea10mw().sample(rows, 0) for rows in (200, 1000)}
    found = {}
    for name, table in (tables | {"oc3_openfast 170": oc3_openfast()}).items():
        methods = ("mdn", "mdn_published")
        found[name] = pd.DataFrame(
            {m: seed_scores(table.fit(0, m), table)["d_w2"] for m in methods}
        )
    return pd.concat(found).eval("ratio = mdn / mdn_published")


def published_all_runs(seeds):
    """mdn_published on iea10mw, 7,462 runs, for one seed."""
    return against_seeds(iea10mw(), 1, method="mdn_published")


def boosting(seeds):
    """dtu10mw, for one seed: RMS error over gradient boosting's on the last 1,980 rows. Targets:
    below 1 on every channel at 8,000 rows, and 0.9 at any size."""
    whole, found = dtu10mw(), {}
    for rows in (200, 1000, 8000):
        table = whole._replace(training=whole.training[:rows])
        scores = run_scores(table.fit(0), table)
        found[rows] = scores.assign(ratio=scores["rmse"] / boosting_errors(table))
    return pd.concat(found).drop(columns="rmse")


def small_table(seeds):
    """oc3_openfast, all 241 runs, cross-validated. Target: load error within 2 % + 2 SE."""
    table = oc3_openfast()
    predictions = cross_validate(
        pd.concat([table.training, table.unseen]),
        lambda rows: table._replace(training=rows).fit(0),
        features=table.features,
    )
    scores = score_cross_validation(predictions).set_index("target")
    return scores[["r2", "coverage_90", "load_error", "load_error_se"]]


PARTS = {
    part.__name__: part
    for part in (
        *(all_runs, thousand_runs, published, published_all_runs, boosting, small_table),
        mdn_speed.training_time,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {name!r}. Choose from {', '.join(PARTS)}")
    for name in arguments.parts or PARTS:
        print(f"\n{name}: {' '.join(PARTS[name].__doc__.split())}", flush=True)
        print(PARTS[name](arguments.seeds).round(4).to_string(), flush=True)


if __name__ == "__main__":
    main()
