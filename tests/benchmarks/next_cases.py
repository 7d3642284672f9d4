"""Lifetime loads from runs that `next_cases` chose, against Sobol campaigns, on real tables.

    python -m tests.benchmarks.next_cases [--runs 125] [--campaigns 6] [--method mdn] [--out FILE]

The tables are Sobol and Halton sequences, so consecutive rows are a space-filling campaign.
A chosen campaign starts with 40 % of its runs from those, and adds two batches. Each case gets the
nearest run of the table that the campaign does not have yet.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.pools import pools

FIRST, BATCHES = 0.4, 2


def sobol(pool, start, size, method, seed):
    return pool.scores(pool.assess(range(start, start + size), method, seed))


def chosen(pool, start, size, method, seed):
    """The scores after each batch, with the half-width that was `promised` before it."""
    ends = np.linspace(FIRST * size, size, BATCHES + 1).round().astype(int)
    rows = range(start, start + ends[0])
    result = pool.assess(rows, method, seed)
    for end in ends[1:]:
        plan = result.next_cases(end - len(rows))
        rows = pool.with_runs_of(plan.cases, rows)
        result = pool.assess(rows, method, seed)
        yield pool.scores(result).assign(promised=plan.table["expected_half_width"], runs=end)


def trials(pool, size, method, campaigns):
    for seed in campaigns:
        start = 2 * size * seed
        found = [x.assign(design="chosen") for x in chosen(pool, start, size, method, seed)]
        for runs in (size, 2 * size):
            found.append(sobol(pool, start, runs, method, seed).assign(design="Sobol", runs=runs))
        yield pd.concat(found).assign(campaign=seed)


def show(found):
    found = found.assign(squared=found["error"] ** 2)
    ways, loads = ["design", "runs"], ["table", "channel"]
    rms = found.pivot_table("squared", loads, ways) ** 0.5
    print("RMS error in %", (100 * rms).round(1), sep="\n")
    print("\nBias in %", (100 * found.pivot_table("error", loads, ways)).round(1), sep="\n")
    print(
        "\nCoverage", found.pivot_table("covered", "table", ways, margins=True).round(2), sep="\n"
    )

    widths = found.pivot_table("half_width", loads, ways, "median")
    print("\nMedian half-width in %", (100 * widths).round(1), sep="\n")

    def over_sobol(some):
        """The geometric mean over channels of each way's RMS error over the large campaign's."""
        logs = np.log(some.pivot_table("squared", loads, ways)) / 2
        return np.exp(logs.sub(logs.iloc[:, logs.columns.get_loc(largest)], axis=0).mean())

    largest = ("Sobol", found["runs"].max())
    generator, each = np.random.default_rng(0), found.groupby("table")
    by_table = [[one for _, one in own.groupby("campaign")] for _, own in each]
    drawn = [
        over_sobol(pd.concat(x[k] for x in by_table for k in generator.choice(len(x), len(x))))
        for _ in range(200)
    ]
    ratios = pd.DataFrame(drawn).quantile([0.05, 0.95]).T.assign(all=over_sobol(found))
    ratios = ratios.assign(**{name: over_sobol(own) for name, own in each})
    print(f"\nRMS error over that of {largest[1]} Sobol runs", ratios.round(2), sep="\n")
    narrower = np.exp(np.log(widths.div(widths[largest], axis=0)).mean())
    print("\nHalf-width over theirs", narrower.round(2), sep="\n")
    kept = found.eval("half_width / promised").groupby(found["runs"].to_numpy())
    kept = kept.quantile(np.array([0.1, 0.5, 0.9])).dropna().unstack()
    print("\nQuantiles of the half-width over that promised, by runs", kept.round(2), sep="\n")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=125)
    parser.add_argument("--campaigns", type=int, default=6)
    parser.add_argument("--method", default="mdn")
    parser.add_argument("--out", type=Path, help="a CSV file for every single result")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    found = pd.DataFrame()
    for name, pool in pools():
        for one in trials(pool, options.runs, options.method, range(options.campaigns)):
            found = pd.concat([found, one.assign(table=name)], ignore_index=True)
            if options.out:
                found.to_csv(options.out, index=False)
    show(found)
    print(f"\n{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
