"""How many OpenFAST runs the built-in simulator's trend is worth, on the study oc3_openfast.

python -m tests.benchmarks.physics_trend

Each of 9 folds holds out 19 of the 170 training runs. Models learn the first 50 or 150 of the rest,
which are Sobol points and so fill the space.
"""

import numpy as np
import pandas as pd

import siteloads
from siteloads.core.quantities import CHANNELS
from tests.benchmarks.lifetime_interval import study_named
from tests.conftest import SHARED_DATA

FOLDS = 9
TARGETS = [f"{name}_del" for name in CHANNELS]


def main():
    study = study_named("oc3_openfast")
    table = pd.read_csv(SHARED_DATA / "oc3_openfast" / "loads.csv").query("role == 'train'")
    spaces = study.design.spaces({"cut_in": 4, "cut_out": 25})

    def fit(rows, physics):
        return siteloads.fit_surrogate(
            rows, study.features, TARGETS, "gp", space=spaces, physics=physics
        )

    trend = fit(table.head(50), "oc3_spar")  # the trend itself has seen none of the runs
    fold_of_row = np.random.default_rng(0).permutation(len(table)) % FOLDS
    errors = {}
    for runs, physics in ((50, None), (150, None), (50, trend), (150, trend)):
        squares = np.zeros(len(TARGETS))
        for fold in range(FOLDS):
            model, held = (
                fit(table[fold_of_row != fold].head(runs), physics),
                table[fold_of_row == fold],
            )
            squares += [np.sum((model.predict(held, t).mean() - held[t]) ** 2) for t in TARGETS]
        label = f"{runs} {'with' if physics else 'without'}"
        errors[label] = 100 * np.sqrt(squares / len(table)) / table[TARGETS].mean()
    print("RMS error on held-out runs, in % of the mean DEL")
    print(pd.DataFrame(errors).round(2).to_string())


if __name__ == "__main__":
    main()
