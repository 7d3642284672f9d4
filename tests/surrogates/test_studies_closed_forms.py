"""Learning curves, sweeps and the comparison of methods, where the answer is known."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from siteloads import fit_surrogate
from siteloads.analysis.comparison import compare_methods
from siteloads.analysis.curves import learning_curves, runs_needed
from siteloads.analysis.sweeps import sweep
from siteloads.core.errors import InputError
from siteloads.core.frames import frame_of
from tests.surrogates import synthetic
from tests.surrogates.synthetic import DEL, FEATURES, MEAN, TARGETS

NO_TESTS = pd.DataFrame()


def fit(method, **options):
    return partial(fit_surrogate, features=FEATURES, targets=[DEL], method=method, options=options)


@pytest.mark.parametrize("rate", [0.6, 1.0])
def test_a_power_law_gives_back_the_runs_that_it_needs(rate):
    runs = np.geomspace(50, 800, 6)
    errors = np.sqrt(5**2 + 4**2 * (runs / 1000) ** -rate)
    about = {"state": "operating", "target": "y", "all_runs": 1000, "mean_load": 100.0}
    curve = pd.DataFrame({"runs": runs, "conditions": runs, "rmse": errors, **about})
    need = runs_needed(curve, goal=0.02).iloc[0]
    assert need["runs_needed_low"] < 1000 * 2 ** (2 / rate) < need["runs_needed_high"]
    assert need["model_error"] == pytest.approx(0.04, rel=0.1)
    assert need["rmse_4x"] == pytest.approx(np.sqrt(25 + 16 * 4**-rate), rel=0.03)


def test_a_curve_forecasts_the_error_with_four_times_the_runs():
    table, unseen = synthetic.load_table(1200, seed=5), synthetic.load_table(4000, seed=6)
    curves = learning_curves(table[:300], fit("nearest"), FEATURES, NO_TESTS, repeats=5)
    need = runs_needed(curves, goal=0.03).iloc[0]
    later = np.sqrt(np.mean((fit("nearest")(table).predict(unseen, DEL).mean() - unseen[DEL]) ** 2))
    assert need["rmse_4x_low"] < later < need["rmse_4x_high"]
    assert later < curves["rmse"].min()


def test_seeds_of_one_condition_stay_together_in_a_curve():
    table, learnt = synthetic.repeated_seeds(50, 3, seed=0), []

    def recording(rows):
        learnt.append(rows)
        return fit("nearest", weighted=False)(rows)

    learning_curves(table, recording, FEATURES, NO_TESTS, sizes=4, repeats=1)
    assert all((rows.groupby(FEATURES).size() == 3).all() for rows in learnt)
    assert [len(rows) for rows in learnt][::3] == [48, 120]


def test_a_table_too_short_for_a_curve_says_how_long_it_must_be():
    with pytest.raises(InputError, match=r"has 39 operating conditions.*at least 40"):
        learning_curves(synthetic.load_table(39, 0), fit("pce"), FEATURES, NO_TESTS)


def test_a_comparison_ranks_methods_and_names_one_that_fails():
    def failing(rows):
        raise InputError("It needs more rows.")

    fits = {"one": fit("nearest", neighbours=1), "none": failing, "pce": fit("pce")}
    tests = synthetic.repeated_seeds(5, 20, seed=9)
    scores = frame_of(compare_methods(synthetic.load_table(200, 0), fits, FEATURES, tests, folds=3))
    assert scores["method"].tolist() == ["one", "pce"]
    # One neighbour brings its own seed's scatter, which alone is a factor of √2.
    assert scores["relative_rmse"][0] > 2**0.5 > scores["relative_rmse"][1] == 1
    assert scores["d_w2"][0] > scores["d_w2"][1]
    assert "none is left out" in scores.attrs["notes"][0]


@pytest.fixture(scope="module")
def model(synthetic_table):
    return fit_surrogate(synthetic_table, FEATURES, TARGETS, "pce")


def test_a_sweep_has_the_true_quantiles_and_marks_where_it_leaves_the_bounds(model):
    through = {"gusty": {"wind_speed": 6, "turbulence_intensity": 20}}
    curves, seeds = sweep(model, model.training, [MEAN], ["wind_speed"], through)
    assert seeds.empty
    assert (curves["turbulence_intensity"] == 20).all()
    # The turbulence bound 10 + 120 / U passes 20 at 12 m/s.
    assert not curves["outside"][curves["wind_speed"] < 10.5].any()
    assert curves["outside"][curves["wind_speed"] > 13].all()
    inside = curves[~curves["outside"]]
    truth = stats.norm.ppf(0.95, 100 * (inside["wind_speed"] - 15), 50)
    np.testing.assert_allclose(inside["q95"], truth, atol=25)


def test_sweeps_pass_through_the_repeated_seeds_that_share_a_line(model):
    points = pd.DataFrame(
        [(8, 10, 0), (12, 10, 0), (12, 6, 0), (20, 7, 90)], columns=FEATURES, dtype=float
    )
    runs = synthetic.with_loads(pd.concat([points] * 5, ignore_index=True), seed=0)
    _, seeds = sweep(model, runs, [DEL], FEATURES, {})
    on_line = seeds.groupby("feature", sort=False).size()
    assert on_line.to_dict() == dict(zip(FEATURES, (2, 2, 1), strict=True))
    assert seeds["mean"][0] == pytest.approx(runs[DEL][::4].mean())


def test_a_wrong_feature_of_a_sweep_is_named(model):
    with pytest.raises(InputError, match="Did you mean 'wind_speed'"):
        sweep(model, model.training, [DEL], FEATURES, {"mine": {"windspeed": 9}})
