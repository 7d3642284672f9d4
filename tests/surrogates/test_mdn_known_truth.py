import numpy as np
import pandas as pd
import pytest

from siteloads import fit_surrogate
from tests.surrogates import synthetic
from tests.surrogates.synthetic import DEL, FEATURES, MEAN, TARGETS, quick_fit

UNSEEN = synthetic.load_table(5000, seed=2)


def test_mean_and_scatter_of_a_lognormal_load_are_recovered(synthetic_model):
    loads = synthetic_model.predict(UNSEEN, DEL)
    mean = synthetic.del_moment(UNSEEN, 1)
    stddev = np.sqrt(synthetic.del_moment(UNSEEN, 2) - mean**2)
    # 600 runs fix some 50 degrees of freedom to about 0.3 of the seed scatter.
    assert np.sqrt(np.mean(((loads.mean() - mean) / stddev) ** 2)) < 0.4
    assert np.median(loads.stddev() / stddev) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("m", [4, 10])
def test_power_mean_load_is_recovered(synthetic_model, m):
    predicted = synthetic_model.predict(UNSEEN, DEL).moment(m).mean()
    error = (predicted / synthetic.del_moment(UNSEEN, m).mean()) ** (1 / m) - 1
    # The seed noise of the 600 runs alone moves this load by about 0.6 %.
    assert abs(error) < 0.015


@pytest.mark.parametrize("target", TARGETS)
def test_90_percent_intervals_cover_87_to_93_percent_of_unseen_runs(synthetic_model, target):
    low, high = synthetic_model.predict(UNSEEN, target, model_error=True).quantile([0.05, 0.95])
    assert 0.87 <= UNSEEN[target].between(low, high).mean() <= 0.93


def test_the_scatter_is_the_seeds_and_an_unseen_run_adds_the_members_spread():
    model = fit_surrogate(synthetic.load_table(150, seed=0), FEATURES, TARGETS)
    seeds, unseen = (model.predict(UNSEEN, DEL, model_error=one).stddev() for one in (False, True))
    truth = np.sqrt(synthetic.del_moment(UNSEEN, 2) - synthetic.del_moment(UNSEEN, 1) ** 2)
    # 150 runs fix a standard deviation to 6 %.
    assert np.median(seeds / truth) == pytest.approx(1, abs=0.12)
    # The law of total variance, to first order in the width of the load's root.
    among_members = model.member_moments(UNSEEN, DEL, 1).var(axis=0)
    assert np.median((unseen**2 - seeds**2) / among_members) == pytest.approx(1, abs=0.02)


def test_a_signed_target_goes_negative_and_a_del_never_does(synthetic_model):
    assert synthetic_model.signed == {MEAN}
    point = {"wind_speed": 8, "turbulence_intensity": 12, "wave_misalignment": 0}
    assert synthetic_model.predict(point, MEAN).mean()[0] == pytest.approx(-700, abs=25)
    far = pd.DataFrame(np.random.default_rng(0).uniform(-1e4, 1e4, (500, 3)), columns=FEATURES)
    loads = synthetic_model.predict(far, DEL)
    assert loads.sample(20).min() >= 0
    assert np.isfinite(loads.moment(20)).all()


def test_a_full_turn_changes_nothing(synthetic_model):
    turned = UNSEEN.assign(wave_misalignment=UNSEEN["wave_misalignment"] + 360)
    assert synthetic_model.predict(turned, DEL).mean() == pytest.approx(
        synthetic_model.predict(UNSEEN, DEL).mean(), rel=1e-5
    )
    assert not synthetic_model.outside(turned)["wave_misalignment"].any()


def test_a_row_is_predicted_alike_alone_and_among_thousands(synthetic_model):
    rows = [4999, 2048, 0]
    together = synthetic_model.moments(UNSEEN, {MEAN: [1], DEL: [3.5, 7]})[DEL][1, rows]
    alone = synthetic_model.predict(UNSEEN.iloc[rows], DEL).moment(7)
    # The networks run in single precision.
    assert together == pytest.approx(alone, rel=1e-4)
    assert synthetic_model.predict(UNSEEN[:0], DEL).quantile(0.5).shape == (0,)


def test_members_surround_the_prediction_and_part_outside_the_bounds(synthetic_model):
    def spread(conditions):
        members = synthetic_model.member_moments(conditions, DEL, 1)
        return np.median(members.std(axis=0) / members.mean(axis=0))

    inside = UNSEEN[:300]
    assert synthetic_model.member_moments(inside, DEL, 4).mean() == pytest.approx(
        synthetic_model.predict(inside, DEL).moment(4).mean(), rel=0.01
    )
    assert spread(inside.assign(wind_speed=40.0)) > 2 * spread(inside) > 0


def test_each_state_has_its_own_model_and_bounds(synthetic_table):
    idling = synthetic_table[:100].assign(state="idling")
    idling[DEL] /= 100
    idling["wind_speed"] += 10
    table = pd.concat([synthetic_table[100:200].assign(state="operating"), idling])
    model, shuffled = quick_fit(table), table.sample(frac=1, random_state=0)
    assert model.states == ["operating", "idling"]
    assert np.array_equal(model.predict(shuffled, DEL).mean() < 500, shuffled["state"] == "idling")
    storm = table.iloc[[0, -1]].assign(wind_speed=30.0)
    assert model.outside(storm)["wind_speed"].tolist() == [True, False]


def test_the_seed_alone_decides_the_result(synthetic_table):
    before = synthetic_table.copy()
    first, again, other = (quick_fit(synthetic_table, seed=seed) for seed in (3, 3, 4))
    means = [model.predict(UNSEEN[:50], DEL).mean() for model in (first, again, other)]
    assert np.array_equal(means[0], means[1])
    assert not np.array_equal(means[0], means[2])
    assert first.fingerprint == again.fingerprint != other.fingerprint
    pd.testing.assert_frame_equal(synthetic_table, before)


def test_the_unit_of_a_load_only_scales_its_prediction(synthetic_table):
    scaled = synthetic_table.assign(**{DEL: synthetic_table[DEL] * 1024})
    small, large = (
        quick_fit(table).predict(UNSEEN[:50], DEL) for table in (synthetic_table, scaled)
    )
    assert large.quantile(0.9) == pytest.approx(1024 * small.quantile(0.9), rel=1e-5)


def test_progress_rises_to_one(synthetic_table):
    shares = []
    quick_fit(synthetic_table, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_published_network_learns_the_load(synthetic_table):
    model = fit_surrogate(synthetic_table, FEATURES, [DEL], "mdn_published", options={"starts": 2})
    mean = synthetic.del_moment(UNSEEN, 1)
    # Singh et al. 2025 report an R² of the mean of 0.99 from 14 times as many runs.
    assert np.mean((model.predict(UNSEEN, DEL).mean() - mean) ** 2) < 0.03 * mean.var()
    assert "60 of 600 rows are held out" in " ".join(model.notes)


@pytest.mark.parametrize(
    ("year", "rows", "shapes", "held"),
    [
        (2025, 600, [(4, 30), (30, 30), (30, 50), (50, 12)], 60),
        (2024, 7000, [(4, 10), (10, 10), (10, 12)], 600),
    ],
)
def test_the_published_layers_and_hold_out_are_as_printed(year, rows, shapes, held):
    options = {"network": year, "starts": 1, "epochs": 2}
    model = quick_fit(synthetic.load_table(rows, 0), method="mdn_published", options=options)
    arrays = model.fitted["operating"].parts["0"].arrays
    assert [array.shape[1:] for name, array in arrays.items() if "kernel" in name] == shapes
    assert f"{held} of {rows} rows are held out" in " ".join(model.notes)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_resonance_that_few_runs_meet_is_not_smoothed_away():
    """Runs drawn from the site give its damage without bias, and share the surrogate's luck.

    Without the correction, the load is 7 % below theirs on average.
    """

    def level(rows):
        near = np.exp(-(((rows["wind_speed"] - 7) / 1.2) ** 2))
        return np.log(rows["turbulence_intensity"] ** 0.7 * (1 + 2 * near)), 0.1 + 0.25 * near

    site, errors = synthetic.conditions(2000, seed=0), []
    for seed in range(1, 7):
        runs = synthetic.conditions(100, seed)
        runs[DEL] = np.random.default_rng([seed, 2]).lognormal(*level(runs))
        model = fit_surrogate(runs, FEATURES, [DEL], options={"members": 8})
        ratio = model.predict(site, DEL).moment(4).mean() / np.mean(runs[DEL] ** 4)
        errors.append(ratio**0.25 - 1)
    assert abs(np.mean(errors)) < 0.05
