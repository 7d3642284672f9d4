"""Tables of real runs as pools to draw campaigns from.

A site is a set of weights on a table's rows, so its true load is the weighted power mean of all
runs.
"""

import numpy as np
import pandas as pd
from scipy import stats

import siteloads
from tests.benchmarks import mdn_tables

SITES = {"calm": (8.0, 0.11), "windy": (11.0, 0.13)}  # Weibull scale in m/s, and I_ref
SECONDS = 25 * 365.25 * 86400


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
