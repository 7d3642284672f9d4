"""Error and coverage of lifetime loads from few real runs.

    python -m tests.benchmarks.small_campaigns [--runs 100 250] [--seeds 3] [--method mdn]
    python -m tests.benchmarks.small_campaigns --beyond

Each seed deals a table into six campaigns that share no run. Their bounds are their own rows'.
`--beyond` trains on the lower part of one feature's range, and puts the site far above it.
"""

import argparse
import warnings

import numpy as np
import pandas as pd

import siteloads
from tests.benchmarks.pools import SECONDS, pools

CAMPAIGNS = 6


def fit(pool, runs, method, seed):
    targets = list(pool.exponents)
    return siteloads.fit_surrogate(
        runs, pool.features, targets, method, seed, exponents=pool.exponents
    )


def campaigns(pool, size, seeds, method):
    for seed in range(seeds):
        order = np.random.default_rng(seed).permutation(len(pool.runs))
        for number, rows in enumerate(order[: CAMPAIGNS * size].reshape(CAMPAIGNS, size)):
            model = fit(pool, pool.runs.iloc[rows], method, number)
            yield pool.scores(siteloads.assess(model, pool.sites, weights="share", next_cases=0))


def beyond(pool, method):
    """250 runs below the median of a feature, and the runs between its 80 and 90 % quantiles."""
    for name in pool.features[:3]:
        rank = pool.runs[name].rank(pct=True)
        model = fit(pool, pool.runs[rank < 0.5].sample(250, random_state=0), method, 0)
        site = pool.runs[rank.between(0.8, 0.9)]
        for target, m in pool.exponents.items():
            truth = (np.mean(site[target] ** m) * SECONDS / 1e7) ** (1 / m)
            for policy in ("extrapolate", "clamp"):
                load = siteloads.lifetime_load(model, site, target, outside_bounds=policy)
                low, high = load.interval
                yield policy, load.value / truth - 1, low < truth < high, np.log(high / low) / 2


def summary(rows):
    """In %, but for `excess`: the median half-width over that which the RMS error needs."""
    rms = np.sqrt(np.mean(rows["error"] ** 2))
    found = {"bias": rows["error"].mean(), "rms": rms, "coverage": rows["covered"].mean()}
    return pd.concat(
        [100 * pd.Series(found), pd.Series({"excess": rows["half_width"].median() / 1.96 / rms})]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, nargs="+", default=[100, 250])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--method", default="mdn")
    parser.add_argument("--beyond", action="store_true")
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    tables = [pool for _, pool in pools()]
    if given.beyond:
        rows = [row for pool in tables for row in beyond(pool, given.method)]
        found = pd.DataFrame(rows, columns=["policy", "error", "covered", "half_width"])
        print(found.groupby("policy").apply(summary).round(2).to_string())
        return
    for size in given.runs:
        found = pd.concat(x for p in tables for x in campaigns(p, size, given.seeds, given.method))
        scores = found.groupby("channel", sort=False).apply(summary)
        print(f"\n{size} runs\n{scores.round(2).to_string()}")
        held, excess = found["covered"].mean(), scores["excess"].median()
        print(f"Coverage {held:.1%} of {len(found)}; median excess {excess:.2f}", flush=True)


if __name__ == "__main__":
    main()
