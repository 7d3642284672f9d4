"""Every method on the reference tables, beside the papers' own figures.

    python -m tests.benchmarks.methods [PART ...] [--methods NAME ...]

Without parts it runs them all. It needs the reference data in ../shared/data. Seconds are CPU time.
"""

import argparse
import time

import numpy as np
import pandas as pd

from siteloads.analysis.sensitivity import design_indices
from siteloads.surrogates.registry import METHODS
from tests.benchmarks import mdn_tables
from tests.benchmarks.mdn_tables import run_scores, seed_scores

# Dimitrov et al. 2018, Table 3: total indices of U, σ, α, L, Γ and veer.
TABLE_3 = {
    "Tower_base_fore_aft_M_x": (0.42, 0.65, 0.01, 0.03, 0.02, 0.01),
    "Tower_base_side2side_M_y": (0.62, 0.42, 0.05, 0.04, 0.04, 0.02),
    "Blade_root_flapwise_M_x": (0.20, 0.64, 0.19, 0.02, 0.01, 0.00),
    "Blade_root_edgewise_M_y": (0.22, 0.54, 0.25, 0.05, 0.03, 0.01),
    "Yaw_moment_M_z": (0.14, 0.85, 0.00, 0.02, 0.01, 0.00),
    "Main_shaft_torsion_M_z": (0.48, 0.53, 0.01, 0.06, 0.01, 0.01),
}
DTU_TARGETS = list(TABLE_3)[:4]


def compare(table, methods, with_seeds=False):
    """Print a line for each method, and return the RMS errors over those of the best one."""
    errors = {}
    for method in methods:
        started = time.process_time()
        model = table.fit(0, method)
        seconds, scores = time.process_time() - started, run_scores(model, table)
        errors[method] = scores["rmse"]
        nrmse = scores["rmse"] / table.unseen[table.targets].mean()
        line = (
            f"{method:17s}{seconds:5.0f} s  NRMSE {_row(nrmse, 4)}  coverage "
            f"{scores['coverage_%'].mean():.0f} %  load error in %, m = 4: "
            f"{_row(scores['load_4_%'], 1)}, m = 10: {_row(scores['load_10_%'], 1)}"
        )
        if with_seeds:
            seeds = seed_scores(model, table)
            line += "".join(f"\n{'':26s}{n} {_row(seeds[n], 3)}" for n in seeds.columns.delete(1))
        if method == "auto":
            line += f"\n{'':26s}chose {model.fitted['operating'].settings['methods']}"
        print(line, flush=True)
    errors = pd.DataFrame(errors)
    return errors.div(errors.min(axis=1), axis=0)


def _row(values, digits):
    return " ".join(f"{value:.{digits}f}" for value in values)


def oc3_openfast(methods):
    """170 runs, against 71 seeds of 6 test conditions."""
    return compare(mdn_tables.oc3_openfast(), methods, with_seeds=True)


def iea10mw(methods):
    """7,462 runs, against 300 seeds of 50 test conditions. Singh et al. 2024, Table 5, for
    TwrBsMyt: R² of the mean and standard deviation 0.994 and 0.942 (MDN), 0.943 and -0.85 (GP)."""
    return compare(mdn_tables.iea10mw(), methods, with_seeds=True)


def dtu10mw(methods):
    """The first 8,000 runs, against the other 1,980. Dimitrov et al. 2018, Table 2, NRMSE at one
    site: response surface 0.045 0.140 0.150 0.0098, PCE 0.036 0.096 0.062 0.0084, Kriging 0.033
    0.071 0.052 0.0083."""
    return compare(mdn_tables.dtu10mw()._replace(targets=DTU_TARGETS), methods)


def dtu10mw_200(methods):
    """The first 200 runs, against the last 1,980."""
    table = mdn_tables.dtu10mw()
    return compare(table._replace(training=table.training[:200], targets=DTU_TARGETS), methods)


def iea10mw_1000(methods):
    """1,000 random runs, against the test conditions."""
    return compare(mdn_tables.iea10mw().sample(1000, 0), methods, with_seeds=True)


def total_indices(methods):
    """pce on all of dtu10mw, less Dimitrov et al. 2018, Table 3. Target: within 0.05."""
    table = mdn_tables.dtu10mw()
    table = table._replace(
        training=pd.concat([table.training, table.unseen]), targets=list(TABLE_3)
    )
    indices = design_indices(table.fit(0, "pce"), (), table.targets, 4096, 0)
    totals = indices.pivot(index="target", columns="feature", values="total")
    return totals.loc[table.targets, table.features] - np.array(list(TABLE_3.values()))


PARTS = (oc3_openfast, iea10mw, total_indices, dtu10mw_200, dtu10mw, iea10mw_1000)


def main():
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--methods", nargs="+", choices=list(METHODS), default=list(METHODS))
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        print(f"\n{name}: {' '.join(parts[name].__doc__.split())}", flush=True)
        print(parts[name](arguments.methods).round(3).to_string(), flush=True)


if __name__ == "__main__":
    main()
