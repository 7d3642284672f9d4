"""How many OpenFAST runs the built-in simulator's trend is worth, and the time that it takes.

python -m tests.benchmarks.physics_trend [speed] [oc3] [iea15] [--role train] [--method gp]

Errors are the RMS on unseen runs, in % of their mean DEL. Runs are Sobol points, so any that follow
each other fill the space. Develop on `--role train`, and never on the IEA 15 MW cases set aside.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import siteloads
from siteloads.core.quantities import CHANNELS
from tests.benchmarks.lifetime_interval import study_named

RAW = Path(__file__).parents[2] / "data" / "01_raw"
FOLDS, STRETCHES = 9, 4
TARGETS = [f"{name}_del" for name in CHANNELS]


def campaign(name, method="gp"):
    """Its runs, and a function that fits a method to some of them within the design's bounds."""
    study, table = study_named(name), pd.read_csv(RAW / name / "loads.csv")
    upwind = {name.replace("_del", "_1_del"): name for name in TARGETS if name not in table}
    table = table.rename(columns=upwind)
    spaces = study.design.spaces(study.turbine.facts)
    keywords = {"features": study.features, "targets": TARGETS, "method": method, "space": spaces}
    return table, partial(siteloads.fit_surrogate, **keywords)


def squares(model, rows):
    return np.array([(model.predict(rows, name).mean() - rows[name]) ** 2 for name in TARGETS]).T


def show(title, found, table):
    errors = {
        f"{runs} {'with' if physics else 'without'}": np.sqrt(np.vstack(each).mean(axis=0))
        for (runs, physics), each in found.items()
    }
    errors = 100 * pd.DataFrame(errors, TARGETS).div(table[TARGETS].mean(), axis=0)
    errors.loc["geometric mean"] = np.exp(np.log(errors).mean())
    print(f"\n{title}\n{errors.round(2).to_string()}")


def oc3(arguments):
    """Each fold holds out 19 of the 170 training runs, and models learn the first of the rest."""
    table, fit = campaign("oc3_openfast", arguments.method)
    table = table[table["role"] == "train"]
    folds = np.random.default_rng(0).permutation(len(table)) % FOLDS
    found = {
        (runs, physics): [
            squares(fit(table[folds != fold].head(runs), physics=physics), table[folds == fold])
            for fold in range(FOLDS)
        ]
        for physics in (None, "oc3_spar")
        for runs in (50, 150)
    }
    show("oc3_openfast, cross-validated", found, table)


def iea15(arguments):
    """Models learn several stretches of the operating runs, lest one lucky stretch decide."""
    role, (table, fit) = arguments.role, campaign("iea15_openfast", arguments.method)
    table = table[table["state"] == "operating"].sort_values("case_id")
    train, scored, found = table[table["role"] == "train"], table[table["role"] == role], {}
    most = min(64, len(train) * 3 // 4 if role == "train" else len(train))  # some must be scored
    for physics, runs in product((None, "iea15_volturnus"), (30, most)):
        starts = np.unique(np.linspace(0, len(train) - runs, STRETCHES).astype(int))
        found[runs, physics] = [
            squares(fit(rows, physics=physics), scored.drop(rows.index, errors="ignore"))
            for rows in (train.iloc[start : start + runs] for start in starts)
        ]
    show(f"iea15_openfast, on {len(scored)} runs of the role {role}", found, scored)


def speed(_):
    """Each fit has a process of its own, so that it pays for its imports and the turbine."""
    code = "from tests.benchmarks.physics_trend import time_a_fit; time_a_fit({!r}, {!r})"

    def seconds(physics, states, cache):
        command = [sys.executable, "-W", "ignore", "-c", code.format(physics, states)]
        return float(subprocess.check_output(command, env=os.environ | {"SITELOADS_CACHE": cache}))

    for states in (["operating"], ["operating", "idling"]):
        without = seconds(None, states, "")
        for turbine in ("oc3_spar", "iea15_volturnus"):
            with tempfile.TemporaryDirectory() as cache:
                first, again = (seconds(turbine, states, cache) - without for _ in range(2))
            print(
                f"{turbine}, {' and '.join(states)}: {without:.1f} CPU s without a trend; "
                f"{first:.1f} s more the first time with one, and {again:.1f} s more after that"
            )


def time_a_fit(physics, states):
    """The time does not depend on the loads, so one table serves for any turbine and state."""
    rows, fit = campaign("oc3_openfast")
    rows = pd.concat(
        [rows.head(50).assign(state=state, case_id=rows["case_id"] + state) for state in states],
        ignore_index=True,
    )
    started = time.process_time()
    fit(rows, physics=physics, space=None, progress=lambda _: None)
    print(time.process_time() - started)


def main():
    parts = {part.__name__: part for part in (speed, oc3, iea15)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--role", choices=["test", "train"], default="test")
    parser.add_argument("--method", default="gp", help="of the surrogate")
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
