import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import r2_score

from siteloads.surrogates.validation import metrics


def test_r_squared_agrees_with_scikit_learn():
    observed, error = np.random.default_rng(0).normal(size=(2, 50))
    assert metrics.r_squared(observed, observed + error) == pytest.approx(
        r2_score(observed, observed + error)
    )
    assert np.isnan(metrics.r_squared(np.ones(3), np.arange(3.0)))


def test_wasserstein_distance_of_two_normals_is_the_hypotenuse_of_their_differences():
    seeds = stats.norm(10, 2).ppf((np.arange(3000) + 0.5) / 3000)
    assert metrics.wasserstein(seeds[::-1], stats.norm(13, 6).ppf) == pytest.approx(5, rel=1e-3)


def test_wasserstein_floor_is_about_the_distance_of_seeds_from_their_own_distribution():
    samples = np.random.default_rng(0).normal(size=(40, 300))
    distance = np.mean([metrics.wasserstein(seeds, stats.norm.ppf) for seeds in samples])
    floor = np.mean([metrics.wasserstein_floor(seeds, 0) for seeds in samples])
    # A resample cannot pass the extreme seeds, so the two agree only roughly.
    assert floor == pytest.approx(distance, rel=0.15)


def test_seed_bounds_agree_with_scipy():
    seeds = np.random.default_rng(0).normal(5, 2, 12)
    mean, _, stddev = stats.bayes_mvs(seeds, 0.95)
    assert metrics.seed_bounds(seeds) == pytest.approx((*mean.minmax, *stddev.minmax))


def test_load_error_compares_power_means():
    found = metrics.power_mean_error(np.array([1.0, 2.0]), np.full(2, 16.0), np.arange(2), 4, 0)
    assert found[:3] == pytest.approx((1.707476, 2, 2 / 1.707476 - 1), rel=1e-5)


def test_standard_error_at_m_1_is_that_of_a_mean_and_copies_of_a_condition_do_not_shrink_it():
    loads, conditions = np.random.default_rng(0).normal(100, 10, 400), np.arange(400)
    single = metrics.power_mean_error(loads, np.full(400, 100.0), conditions, 1, 0)
    copied = metrics.power_mean_error(
        loads.repeat(9), np.full(3600, 100.0), conditions.repeat(9), 1, 0
    )
    # A standard deviation from 1,000 resamples scatters by 2.2 %.
    assert single.load_error_se == pytest.approx(stats.sem(loads) / 100, rel=0.07)
    assert copied.load_error_se == pytest.approx(single.load_error_se)
