"""Suspect runs: an unstable OpenFAST run is one, and a shutdown is not."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import siteloads
from siteloads.core.quantities import FEATURES
from siteloads.surrogates.validation.scores import cross_validate
from siteloads.surrogates.validation.suspects import suspect_runs


def predictions(simulated, m=4.0):
    """Of a model that says 100 ± 2 everywhere."""
    rows = np.arange(len(simulated))
    about = {"state": "operating", "target": "load", "m": m, "mean": 100.0, "stddev": 2.0}
    return pd.DataFrame({"row": rows, "simulated": simulated, **about})


def test_an_unstable_run_is_listed_with_its_effect_and_kept(shared_data):
    folder, target = shared_data / "oc3_openfast", "blade_root_edge_del"
    table = pd.read_csv(folder / "loads.csv")
    run = siteloads.read_run(folder / "formats" / "unstable_until_250s.outb")
    load = siteloads.damage_equivalent_load(run["RootMxb1"].sel(time=slice(100, None)), 8, 600)
    unstable = table[table["condition_id"] == "test3"][:1].assign(case_id="odd", **{target: load})
    table = pd.concat([table[table["role"] == "train"], unstable], ignore_index=True)
    features = [name for name in FEATURES if name in table]
    fit = partial(siteloads.fit_surrogate, features=features, targets=[target], method="gp")

    found = suspect_runs(cross_validate(table, fit, features=features))
    assert found["case_id"][0] == "odd"
    # With 170 runs, a sound one may be mispredicted too, but by far less.
    assert len(found) <= 2
    assert (found["distance"][1:].abs() < found["distance"][0] / 3).all()
    # The data's notes give 9,897 kN m for this run, and 6,104 at a finer time step.
    assert found["simulated"][0] == pytest.approx(9897, abs=1)
    assert found["predicted"][0] == pytest.approx(6104, rel=0.02)
    powers = table[target] ** 8
    assert found["load_effect"][0] == pytest.approx(
        (powers[:-1].mean() / powers.mean()) ** 0.125 - 1
    )
    assert "odd" in fit(table).training["case_id"].tolist()


def test_shutdowns_near_cut_out_are_no_suspects_even_for_a_model_with_one_mode(shared_data):
    table = pd.read_csv(shared_data / "iea10mw" / "train.csv")
    features, target = ["URef", "PLExp", "IECturbc"], "YawBrMyn_[kN-m] ST_DEL"
    shut_down = table.index[table.eval("URef > 18 and IECturbc > 8") & (table[target] < 1200)]
    fit = partial(siteloads.fit_surrogate, features=features, targets=[target], method="pce")
    held_out = cross_validate(table, fit, folds=2, features=features)
    far = (held_out["mean"] - held_out["simulated"]) / held_out["stddev"] > 3
    assert far[shut_down].sum() > 10

    found = suspect_runs(held_out)
    assert not found["case_id"].isin([f"row {row}" for row in shut_down]).any()
    assert len(found) <= 5
    assert len(fit(table).training) == len(table)


@given(st.integers(0, 2**16), st.floats(0.5, 10))
def test_gaussian_scatter_has_no_suspects_however_badly_its_width_is_predicted(seed, width):
    loads = np.random.default_rng(seed).normal(100, width, 500)
    assert suspect_runs(predictions(loads)).empty


def test_a_few_wild_runs_do_not_hide_one_another():
    loads = np.r_[np.random.default_rng(0).normal(100, 2, 200), 160, 161, 0, 1e12]
    found = suspect_runs(predictions(loads))
    assert found["case_id"].tolist() == ["row 203", "row 202", "row 201", "row 200"]
    assert found["distance"][1] < 0 < found["load_effect"][1]
    without = np.mean(loads[:-1] ** 4) ** 0.25 / np.mean(loads**4) ** 0.25
    assert 1 + found["load_effect"][0] == pytest.approx(without, rel=1e-5)


def test_a_signed_target_has_no_load_effect():
    found = suspect_runs(predictions(np.r_[np.full(50, 101.0), -100], m=np.nan))
    assert found["load_effect"].isna().tolist() == [True]
