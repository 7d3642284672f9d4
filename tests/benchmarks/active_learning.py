"""Runs until the long-term damage is within 0.2 % and stays there, by each way of choosing them.

    python -m tests.benchmarks.active_learning [--repeats 20] [--cache grid.npy]

The semi-submersible at NORA10, with waves along the wind. Every method looks its runs up in one
grid of Dirlik DELs. Liu's method has nothing random in it, so each repeat after the first draws the
site's years anew, with replacement, and all methods meet the same twenty climates.
"""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from siteloads import read_metocean
from siteloads.analysis.published.liu import LiuLearner
from siteloads.core.findings import Findings
from siteloads.core.frames import table_of
from siteloads.core.quantities import FEATURES
from siteloads.core.sampling import unit_points
from siteloads.formats.turbine import read_turbine
from siteloads.planning.active.variance_learner import VarianceLearner
from siteloads.planning.active.wind_bins import WindBins, binned_population
from siteloads.simulator.model import Simulator
from siteloads.site.conditions import from_records
from siteloads.site.settings import ClimateSettings
from siteloads.turbine.facts import TurbineFacts
from tests.conftest import SHARED_DATA

M, TOLERANCE, CLIMATES = 3, 0.002, 20
CHANNELS = ("tower_base_fa", "fairlead_tension")
CHECKS = [*range(8, 64, 4), *range(64, 128, 8), *range(128, 257, 32)]
LONG_CHECKS = [*CHECKS, *np.geomspace(288, 1e9, 150).astype(int)]
SCATTER, NOISY_CHECKS = 0.1, range(16, 129, 16)


def climates():
    features = [name for name in FEATURES if name != "wind_heading"]
    aligned = ClimateSettings(
        turbulence_class="C", yaw_error_std=0, assume={"wave_misalignment": 0}
    )
    records = read_metocean(SHARED_DATA / "metocean" / "nora10" / "NORA_test.txt")
    turbine = TurbineFacts(hub_height=90, cut_in=3, cut_out=25)
    made = from_records(table_of(records), features, aligned, turbine)
    sites = {"0": (site := made.rows.assign(weight=made.weight))}
    years = [year for _, year in site.groupby(site.index.year)]
    for repeat in range(1, CLIMATES):
        picks = np.random.default_rng(repeat).integers(len(years), size=len(years))
        drawn = pd.concat([years[pick] for pick in picks])
        sites[str(repeat)] = drawn.assign(weight=drawn["weight"] / drawn["weight"].sum())
    return binned_population(sites, features, WindBins(), 1.0, Findings())


def truth_grid(conditions, cache):
    simulator = Simulator(read_turbine("oc4_semi"))

    def loads(rows):
        exponents = dict.fromkeys(CHANNELS, M)
        return [[*simulator.dirlik_loads(c, exponents).values()] for c in rows.to_dict("records")]

    grid = np.load(cache) if cache and cache.exists() else ()
    if len(grid) != len(conditions) or not np.allclose(grid[::300], loads(conditions[::300])):
        grid = np.array(loads(conditions))
    if cache:
        np.save(cache, grid)
    return conditions.assign(**{f"{name}_del": grid[:, at] for at, name in enumerate(CHANNELS)})


def runs_needed(path, truth):
    """The first count of runs from which every estimate in `path` is within the tolerance."""
    needed = np.inf
    for runs, rate in sorted(path.items(), reverse=True):
        if abs(rate / truth - 1) > TOLERANCE:
            break
        needed = runs
    return needed


def sobol_rows(population, weight, seed):
    """Cells by the chain of quantiles of the bin, Hs and Tp. None is paid for twice."""
    columns = population.conditions[["wind_bin", "hs", "tp"]].to_numpy().T
    found = {}
    for point in unit_points("sobol", 4096, 3, seed):
        rows = np.arange(len(weight))
        for values, level in zip(columns, point, strict=True):
            back = np.unique(values[rows], return_inverse=True)[1]
            below = np.cumsum(np.bincount(back, weight[rows]))
            rows = rows[back == np.searchsorted(below, level * below[-1])]
        found[rows[0]] = None
        if len(found) == CHECKS[-1]:
            break
    return list(found)


def our_learner(site, channel, seed, noisy=False):
    return VarianceLearner(site, {channel: M}, noisy, batch=1, tolerance=TOLERANCE, seed=seed)


def our_estimates(learner, look_up, checks):
    rows, estimates = [], {}
    for count in checks:
        learner.batch = count - len(rows)
        rows += list(learner.propose())
        estimates[len(rows)] = np.ravel(learner.update(look_up(rows)))
    return estimates


def liu_paths(site, grid, channel):
    """As published, and driven on past its stop. Then the count and the estimate at that stop."""
    learner, rows, path, stop = LiuLearner(site, {channel: M}, False), [], {}, None
    while len(rows) < CHECKS[-1]:
        rows += list(learner.propose())
        path[len(rows)] = learner.update(grid.iloc[rows]).rate.item()
        stop = stop or (learner.reason_to_stop() and len(rows))
    stop = stop or len(rows)
    checked = {max(n for n in path if n <= check) for check in CHECKS if check >= min(path)}
    published = {n: path[n] for n in checked | {stop} if n <= stop}
    return published, {n: path[n] for n in checked}, stop


def monte_carlo(weight, damage, seed):
    sizes = np.diff(LONG_CHECKS, prepend=0)
    sums = np.random.default_rng(seed).multinomial(sizes, weight / weight.sum()) @ damage
    return dict(zip(LONG_CHECKS, weight.sum() * np.cumsum(sums) / LONG_CHECKS, strict=True))


def without_seeds(site, grid, channel, designs, seed):
    weight, damage = site.weights[0], grid[f"{channel}_del"].to_numpy() ** M
    truth = weight @ damage
    ours = our_estimates(our_learner(site, channel, seed), grid.take, CHECKS)
    paths = {"variance rule": {runs: one[0] for runs, one in ours.items()}}
    paths["Liu, as published"], paths["Liu, not stopped"], stop = liu_paths(site, grid, channel)
    for name, rows in designs.items():
        own, liu = our_learner(site, channel, seed), LiuLearner(site, {channel: M}, False)
        paths[f"{name}, our GP"] = {n: own.learn(grid.take(rows[:n])).item() for n in CHECKS}
        paths[f"{name}, Liu's GP"] = {
            n: liu.update(grid.take(rows[:n])).rate.item() for n in CHECKS if n >= 32
        }
    paths["Monte Carlo"] = monte_carlo(weight, damage, seed)
    return {f"runs: {name}": runs_needed(path, truth) for name, path in paths.items()} | {
        "Liu's own stop, runs": stop,
        "mean: our intervals that hold": np.mean([a <= truth <= b for _, a, b in ours.values()]),
    }


def with_seeds(site, grid, channel, designs, seed):
    """Synthetic lognormal scatter that leaves each cell's expected damage as it is."""
    column, weight, last = f"{channel}_del", site.weights[0], NOISY_CHECKS[-1]
    truth = weight @ grid[column] ** M
    generator = np.random.default_rng([seed, CHANNELS.index(channel)])
    factors = np.exp(SCATTER * generator.standard_normal(last) - M * SCATTER**2 / 2)

    def look_up(rows):
        runs = grid.take(rows)
        return runs.assign(**{column: runs[column] * factors[: len(rows)]})

    ours = our_estimates(our_learner(site, channel, seed, True), look_up, NOISY_CHECKS)
    rates = {"variance rule": ours[last][0]}
    for name, rows in designs.items():
        learner = our_learner(site, channel, seed, True)
        rates[f"{name}, our GP"] = learner.update(look_up(rows[:last])).rate.item()
    drawn = generator.choice(len(weight), last, p=weight / weight.sum())
    rates["Monte Carlo"] = (look_up(drawn)[column] ** M).mean()
    return {
        f"rms: % at {last} noisy runs, {n}": 100 * (r / truth - 1) for n, r in rates.items()
    } | {
        "mean: our noisy intervals that hold": np.mean(
            [a <= truth <= b for _, a, b in ours.values()]
        )
    }


def summarised(name, values):
    if name.startswith("mean"):
        return f"{values.mean():.2f}"
    if name.startswith("rms"):
        return f"{np.sqrt((values**2).mean()):.1f}"
    low, high = np.quantile(values, [0.25, 0.75], method="nearest")
    return f"{np.median(values):,.0f} ({low:,.0f} to {high:,.0f})"


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--repeats", type=int, default=CLIMATES, choices=range(1, CLIMATES + 1))
    parser.add_argument("--cache", type=Path)
    options = parser.parse_args()
    population = climates()
    grid = truth_grid(population.conditions, options.cache)
    print(f"{len(grid):,} cells at {grid['wind_speed'].unique().round(1)} m/s", flush=True)
    problems = []
    for repeat in range(options.repeats):
        site = replace(population, weights=population.weights[[repeat]])
        designs = {
            "Sobol by the site's density": sobol_rows(site, site.weights[0], repeat),
            "Sobol over the grid": sobol_rows(site, np.ones(len(grid)), repeat),
        }
        problems += [(site, grid, channel, designs, repeat) for channel in CHANNELS]
    print(f"Runs are medians and quartiles; inf is not within {CHECKS[-1]}.")
    for measure in (without_seeds, with_seeds):
        results = {channel: [] for channel in CHANNELS}
        for problem in problems:
            results[problem[2]].append(row := measure(*problem))
            print(problem[4], problem[2], *(f"{x:.3g}" for x in row.values()), file=sys.stderr)
        for channel, rows in results.items():
            print(f"\n{channel}")
            for name, values in pd.DataFrame(rows).items():
                print(f"  {name:65}{summarised(name, values.to_numpy())}", flush=True)
    print(f"\n{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
