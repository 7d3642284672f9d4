"""Lifetime loads from runs that `next_cases` chose, against Sobol campaigns, on real tables.

    python -m tests.benchmarks.next_cases [--runs 125] [--campaigns 6] [--method mdn] [--out FILE]

A site is a set of weights on a table's rows, so its true load is the weighted power mean of all
runs. The tables are Sobol and Halton sequences, so consecutive rows are a space-filling campaign.
A chosen campaign starts with 40 % of its runs from those, and adds two batches. Each case gets the
nearest run of the table that the campaign does not have yet.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import siteloads
from tests.benchmarks import mdn_tables

SITES = {"calm": (8.0, 0.11), "windy": (11.0, 0.13)}  # Weibull scale in m/s, and I_ref
SECONDS = 25 * 365.25 * 86400
FIRST, BATCHES = 0.4, 2


class Pool:
    """A table of runs, with its sites and their true loads."""

    def __init__(self, table, exponents, sigma):
        self.runs, self.features, self.exponents = table.training, table.features, exponents
        self.wind_speed, wind = table.wind_speed, table.training[table.wind_speed]
        self.space = None
        self.space = self.fit(range(len(self.runs)), "nearest").spaces["operating"]
        self.unit = self.space.to_unit(self.runs)
        self.sites, truth = {}, {}
        for name, (scale, i_ref) in SITES.items():
            # Weibull wind with lognormal turbulence about the class's mean, as far as the rows go.
            weight = pd.Series(stats.lognorm.pdf(sigma, 0.25, scale=i_ref * (0.75 * wind + 3.8)))
            weight /= weight.groupby(np.floor(wind)).transform("sum")
            weight = (weight * stats.weibull_min.pdf(np.floor(wind) + 0.5, 2, scale=scale)).fillna(
                0
            )
            self.sites[name] = self.runs[self.features].assign(share=weight)
            for target, m in exponents.items():
                rate = np.average(self.runs[target] ** m, weights=weight)
                truth[name, target] = (rate * SECONDS / 1e7) ** (1 / m)
        self.truth = pd.Series(truth).rename_axis(["site", "channel"])

    def fit(self, rows, method, seed=0):
        stated = {"exponents": self.exponents, "space": self.space, "wind_speed": self.wind_speed}
        runs = self.runs.iloc[list(rows)]
        return siteloads.fit_surrogate(
            runs, self.features, list(self.exponents), method, seed, **stated
        )

    def assess(self, rows, method, seed):
        return siteloads.assess(self.fit(rows, method, seed), self.sites, weights="share")

    def with_runs_of(self, cases, rows):
        rows = list(rows)
        for point in self.space.to_unit(cases):
            distance = ((self.unit - point) ** 2).sum(axis=1)
            distance[rows] = np.inf
            rows.append(int(distance.argmin()))
        return rows

    def scores(self, result):
        loads = result.table.set_index(["site", "channel"]).join(self.truth.rename("truth"))
        return pd.DataFrame(
            {
                "error": loads["load"] / loads["truth"] - 1,
                "covered": loads["truth"].between(loads["load_low"], loads["load_high"]),
                "half_width": np.log(loads["load_high"] / loads["load"]),
            }
        ).reset_index()


def pools():
    exponents = {"TwrBsMyt": 4, "TwrBsMxt": 4, "YawBrMyn": 4, "RootMyb1": 10}
    table = mdn_tables.iea10mw(exponents)
    yield "IEA 10 MW", Pool(table, exponents, table.training.eval("URef * IECturbc / 100"))
    exponents = {"Tower_base_fore_aft_M_x": 4, "Tower_base_side2side_M_y": 4}
    exponents |= {"Tower_top_fore_aft_M_x": 4, "Blade_root_flapwise_M_x": 12}
    table = mdn_tables.dtu10mw()
    table = table._replace(training=pd.concat([table.training, table.unseen]))
    yield "DTU 10 MW", Pool(table, exponents, table.training["SigmaU"])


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
