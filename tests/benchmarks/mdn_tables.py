"""The reference tables of the `mdn` benchmark, and the scores taken on them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads import fit_surrogate
from siteloads.core.quantities import CHANNELS, FEATURES
from siteloads.surrogates.validation.scores import compare_with_seeds, score_seeds

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


class Table(NamedTuple):
    """`unseen` holds runs that are never trained on."""

    training: pd.DataFrame
    unseen: pd.DataFrame
    features: list[str]
    targets: list[str]
    wind_speed: str

    def sample(self, rows, seed):
        return self._replace(training=self.training.sample(rows, random_state=seed))

    def fit(self, seed, method="mdn", **options):
        return fit_surrogate(
            self.training,
            self.features,
            self.targets,
            method,
            seed,
            wind_speed=self.wind_speed,
            options=options,
        )


def iea10mw(channels=("TwrBsMyt", "YawBrMyn", "TwrBsMxt")):
    training, test = (
        pd.read_csv(DATA / "iea10mw" / name).rename(
            columns=lambda column: column.removesuffix("_[kN-m] ST_DEL")
        )
        for name in ("train.csv", "test_300_seeds.csv")
    )
    return Table(training, test, ["URef", "PLExp", "IECturbc"], list(channels), "URef")


def dtu10mw():
    sheets = pd.read_excel(DATA / "dtu10mw" / "ML_ExampleDataSet.xlsx", sheet_name=None)
    inputs, loads = (sheets[name].iloc[:, 1:] for name in ("InputVariables", "LoadResults"))
    rows = pd.concat([inputs, loads], axis=1)
    return Table(rows[:8000], rows[8000:], list(inputs), list(loads), "U")


def oc3_openfast():
    rows = pd.read_csv(DATA / "oc3_openfast" / "loads.csv")
    features, trained = [name for name in FEATURES if name in rows], rows["role"] == "train"
    targets = [f"{channel}_del" for channel in CHANNELS]
    return Table(rows[trained], rows[~trained], features, targets, "wind_speed")


def run_scores(model, table):
    """RMS error, 90 % coverage and load errors over the unseen runs, for each target."""
    scores = {}
    for target in table.targets:
        loads, simulated = model.predict(table.unseen, target), table.unseen[target].to_numpy()
        low, high = model.predict(table.unseen, target, model_error=True).quantile([0.05, 0.95])
        scores[target] = {
            "rmse": np.sqrt(np.mean((loads.mean() - simulated) ** 2)),
            "coverage_%": 100 * np.mean((low <= simulated) & (simulated <= high)),
        }
        for m in (4, 10):
            ratio = (loads.moment(m).mean() / np.mean(simulated**m)) ** (1 / m)
            scores[target][f"load_{m}_%"] = 100 * (ratio - 1)
    return pd.DataFrame(scores).T


def seed_scores(model, table):
    scores = score_seeds(compare_with_seeds(model, table.unseen)).set_index("target")
    return scores[["d_w2", "d_w2_floor", "r2_mean", "r2_stddev", "r2_q95"]]


def boosting_errors(table):
    """The RMS error of scikit-learn's gradient boosting: the better of its two kinds."""
    from sklearn.ensemble import GradientBoostingRegressor, HistGradientBoostingRegressor

    def error(kind, target):
        model = kind(random_state=0).fit(table.training[table.features], table.training[target])
        missed = model.predict(table.unseen[table.features]) - table.unseen[target]
        return np.sqrt(np.mean(missed**2))

    kinds = GradientBoostingRegressor, HistGradientBoostingRegressor
    return pd.Series({name: min(error(kind, name) for kind in kinds) for name in table.targets})
