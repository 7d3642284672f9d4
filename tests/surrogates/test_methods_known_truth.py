"""The methods besides the networks, on loads whose true distribution is known."""

import numpy as np
import pandas as pd
import pytest

import siteloads
from siteloads import fit_surrogate
from siteloads.core.errors import InputError
from tests.surrogates import synthetic
from tests.surrogates.synthetic import DEL, FEATURES, MEAN, TARGETS

AUTO = {"candidates": ["pce", "response_surface", "nearest"], "folds": 3}
OPTIONS = {"gp": {}, "pce": {}, "kriging": {}, "response_surface": {}, "nearest": {}, "auto": AUTO}


@pytest.fixture(scope="module")
def table():
    return synthetic.load_table(300, seed=2)


@pytest.fixture(scope="module")
def unseen():
    return synthetic.load_table(3000, seed=3)


@pytest.fixture(scope="module", params=list(OPTIONS))
def model(request, table):
    return fit_surrogate(table, FEATURES, TARGETS, request.param, options=OPTIONS[request.param])


def test_the_mean_is_closer_to_the_truth_than_one_seed_is(model, unseen):
    truth = synthetic.del_moment(unseen, 1)
    error = np.std(model.predict(unseen, DEL).mean() - truth)
    # Neighbours cannot follow a slope, so they are allowed twice as much.
    assert error < np.std(unseen[DEL] - truth) * (2 if model.method == "nearest" else 1)


def test_a_signed_target_keeps_its_sign(model, unseen):
    error = model.predict(unseen, MEAN).mean() - 100 * (unseen["wind_speed"] - 15)
    assert np.sqrt(np.mean(error**2)) < 50


@pytest.mark.parametrize("target", TARGETS)
def test_intervals_cover_unseen_runs(model, unseen, target):
    low, high = model.predict(unseen, target).quantile([0.05, 0.95])
    # 300 residuals fix a standard deviation to 4 %, which is 1.5 points of coverage.
    assert 0.85 < unseen[target].between(low, high).mean() < 0.95


@pytest.mark.filterwarnings("ignore:.*outside the training bounds")
def test_the_lifetime_load_meets_its_closed_form(model, unseen):
    truth = (synthetic.del_moment(unseen, 3.5).mean() * 25 * 365.25 * 86400 / 1e7) ** (1 / 3.5)
    load = siteloads.lifetime_load(model, unseen, DEL)
    assert load.value == pytest.approx(truth, rel=0.04 if model.method == "nearest" else 0.02)
    assert load.interval[0] < load.value < load.interval[1]


def test_a_saved_model_predicts_the_same(model, unseen, tmp_path):
    siteloads.save_surrogate(model, tmp_path / "model.zip")
    loaded, rows = siteloads.load_surrogate(tmp_path / "model.zip"), unseen[:50]
    for target in TARGETS:
        np.testing.assert_array_equal(
            loaded.predict(rows, target).quantile(0.9), model.predict(rows, target).quantile(0.9)
        )
    np.testing.assert_array_equal(
        loaded.member_moments(rows, DEL, 4), model.member_moments(rows, DEL, 4)
    )


def test_a_row_depends_on_itself_alone(model, unseen):
    together = model.member_moments(unseen[:40], DEL, 2)
    np.testing.assert_allclose(model.member_moments(unseen[7:8], DEL, 2)[:, 0], together[:, 7])


def test_both_ends_of_a_circle_are_one_direction(model, unseen):
    ends = [model.predict(unseen[:50].assign(wave_misalignment=a), DEL) for a in (-180, 180)]
    np.testing.assert_allclose(*(end.quantile(0.9) for end in ends), rtol=1e-7)


def test_far_outside_the_bounds_loads_are_finite_and_not_negative(model, table):
    far = pd.DataFrame({"wind_speed": [0, 90], "turbulence_intensity": [200, 0.0]})
    loads = model.predict(far.assign(wave_misalignment=720), DEL)
    assert np.isfinite(loads.moment(20)).all()
    assert (loads.quantile(0.001) >= 0).all()
    assert (loads.mean() < 100 * table[DEL].max()).all()


def test_it_says_where_its_scatter_comes_from(model):
    assert any("residuals" in note for note in model.notes)


def test_the_unit_of_the_load_changes_nothing(model, table, unseen):
    scaled = table.assign(**{DEL: 1e3 * table[DEL]})
    other = fit_surrogate(scaled, FEATURES, [DEL], model.method, options=model.options)
    np.testing.assert_allclose(
        other.predict(unseen[:99], DEL).mean(), 1e3 * model.predict(unseen[:99], DEL).mean(), 0.01
    )


@pytest.mark.parametrize("method", list(OPTIONS))
@pytest.mark.parametrize("features", [["wind_speed"], ["a", "b"]])
def test_the_smallest_table_with_repeated_seeds_and_zeros_is_learnt(method, features):
    generator = np.random.default_rng(0)
    rows = pd.DataFrame({name: generator.permutation(10) + 4.0 for name in features})
    rows = pd.concat([rows] * 3, ignore_index=True)
    rows["load"] = np.maximum(rows[features[0]] - 5, 0) * generator.uniform(0.9, 1.1, 30)
    model = fit_surrogate(rows, features, ["load"], method, options=OPTIONS[method])
    assert np.corrcoef(model.predict(rows, "load").mean(), rows["load"])[0, 1] > 0.9


@pytest.mark.parametrize("method", ["gp", "pce", "kriging", "response_surface"])
def test_members_differ_by_about_the_error_of_the_mean(method, table, unseen):
    model, rows = fit_surrogate(table, FEATURES, [DEL], method), unseen[:500]
    error = np.std(model.predict(rows, DEL).mean() - synthetic.del_moment(rows, 1))
    spread = np.sqrt(model.member_moments(rows, DEL, 1).var(axis=0).mean())
    assert error / 3 < spread < 3 * error


def test_gp_follows_the_noise_unless_it_is_to_be_constant(unseen):
    # More rows than centres, and several blocks: the path of a large table.
    table, options = synthetic.load_table(900, seed=4), {"centres": 150}
    truth = np.sqrt(synthetic.del_moment(unseen, 2) - synthetic.del_moment(unseen, 1) ** 2)
    varying = fit_surrogate(table, FEATURES, [DEL], "gp", options=options).predict(unseen, DEL)
    assert np.median(np.abs(varying.stddev() / truth - 1)) < 0.15
    options |= {"noise": "constant", "kernel": "squared_exponential"}
    constant = fit_surrogate(table, FEATURES, [DEL], "gp", options=options).predict(unseen, DEL)
    np.testing.assert_allclose(constant.stddev(), np.sqrt(np.mean(truth**2)), rtol=0.15)
    assert np.ptp(constant.stddev()) < 1e-6


@pytest.mark.parametrize("method", ["gp", "pce"])
def test_shutdowns_inflate_a_high_moment_less_than_half_as_much_as_in_a_gaussian(method):
    generator = np.random.default_rng(0)
    wind = generator.uniform(4, 25, 1200)
    stopping = np.clip((wind - 20) / 10, 0, 1)
    loads = np.where(generator.random(1200) < stopping, 50, 20 * wind)
    rows = pd.DataFrame({"wind_speed": wind, "y": loads * generator.lognormal(0, 0.05, 1200)})
    options = {"centres": 50} if method == "gp" else {}
    model = fit_surrogate(rows, ["wind_speed"], ["y"], method, options=options)
    truth = np.mean((1 - stopping) * (20 * wind) ** 10 * np.exp(0.5**2 / 2)) ** 0.1
    gap = np.sqrt(20 * wind) - np.sqrt(50)
    roots = np.sqrt(20 * wind) - stopping * gap, np.sqrt(stopping * (1 - stopping)) * gap
    gaussian = np.mean(generator.normal(*roots, size=(200, 1200)) ** 20) ** 0.1
    found = model.predict(rows, "y").moment(10).mean() ** 0.1
    assert 0.95 * truth < found < truth + (gaussian - truth) / 2


def test_auto_chooses_for_each_target_and_says_why():
    generator = np.random.default_rng(0)
    rows = pd.DataFrame(generator.random((400, 2)), columns=["a", "b"])
    rows = rows.assign(smooth=1 + rows["a"] ** 3 + rows["b"], step=1.0 + (rows["a"] > 0.5))
    options = {"candidates": ["nearest", "pce"], "options": {"pce": {"degree": 3}}}
    model = fit_surrogate(rows, ["a", "b"], ["smooth", "step"], "auto", options=options)
    notes = " ".join(model.notes)
    assert "smooth: on 400 held-out runs, pce is chosen" in notes
    assert "step: on 400 held-out runs, nearest is chosen" in notes
    at = pd.DataFrame({"a": [0.2, 0.8], "b": 0.5})
    means = model.moments(at, {"step": [1], "smooth": [1]})
    np.testing.assert_allclose(means["smooth"][0], [1.508, 2.012], rtol=0.01)
    np.testing.assert_allclose(means["step"][0], [1, 2], rtol=0.01)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("auto", {"candidates": ["gp", "auto"]}, "leave out 'auto'"),
        ("auto", {"candidates": ["krigging"]}, "Did you mean 'kriging'"),
        ("auto", {"candidates": ["gp"], "options": {"pce": {}}}, "not among the `candidates`"),
        ("auto", {"options": {"gp": {"nois": "constant"}}}, "Did you mean 'noise'"),
    ],
)
def test_wrong_options_are_named(table, method, options, words):
    with pytest.raises(InputError, match=words):
        fit_surrogate(table, FEATURES, [DEL], method, options=options)
