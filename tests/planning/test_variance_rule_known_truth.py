"""The variance rule against brute force, closed forms and loads whose damage is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import approx_fprime

from siteloads.planning.active.learning import learn
from siteloads.planning.active.load_kernel import usual_parameters
from siteloads.planning.active.load_process import seed_gain
from siteloads.planning.active.population import record_population, systematic_sample, with_downtime
from siteloads.planning.active.variance_learner import VarianceLearner
from siteloads.planning.variance_rule import Doubt, best_batch
from siteloads.surrogates.parts.likelihood import Likelihood
from tests.planning.known_loads import FEATURES, load, simulate, site

NONE = np.empty(0, dtype=int)


def campaign(sites, run, *, m=3, noisy=False, most=200, seed=0, features=FEATURES, **rule):
    population = record_population(sites, features, seed)
    rule = {"batch": 8, "tolerance": 0.002} | rule
    learner = VarianceLearner(population, {"tower": m}, noisy, seed=seed, **rule)
    outcome = learn(learner, population.conditions, run, most, seed)
    return outcome, outcome.estimates[len(outcome.runs)], learner


@given(st.integers(0, 10_000), st.sampled_from([0.0, 0.5]))
def test_each_run_of_a_batch_leaves_the_least_variance(seed, noise):
    generator = np.random.default_rng(seed)
    root, slopes = generator.normal(size=(9, 12)), generator.uniform(size=(2, 9))
    covariance, noises = root @ root.T, noise * generator.uniform(size=9)

    def left(rows):
        among = covariance[np.ix_(rows, rows)] + np.diag(noises[rows])
        after = covariance - covariance[:, rows] @ np.linalg.solve(among, covariance[rows])
        return np.trace(slopes @ after @ slopes.T)

    chosen = best_batch([Doubt(covariance, noises, slopes)], 4, np.ones(9, bool), noise > 0, NONE)
    for count in range(4):
        before = chosen[:count]
        least = min(left([*before, row]) for row in range(9) if noise or row not in before)
        assert left(chosen[: count + 1]) == pytest.approx(least)


def test_only_a_noisy_run_is_repeated():
    slopes, both = np.array([[1.0, 0.01]]), np.ones(2, bool)
    assert best_batch([Doubt(np.eye(2), np.ones(2), slopes)], 3, both, True, NONE) == [0, 0, 0]
    assert best_batch([Doubt(np.eye(2), np.zeros(2), slopes)], 3, both, False, NONE) == [0, 1]


def test_the_likelihoods_gradient_equals_finite_differences():
    generator = np.random.default_rng(0)
    x, y, shares = (
        generator.normal(size=(15, 3)),
        generator.normal(size=15),
        generator.random((3, 15)),
    )
    loss, usual = (
        Likelihood(x, y, shares.T, x, shares=shares).loss,
        usual_parameters(FEATURES, True),
    )
    scores = generator.normal(size=len(usual.scores))
    numerical = approx_fprime(scores, lambda s: loss(replace(usual, scores=s))[0], 1e-6)
    assert loss(replace(usual, scores=scores))[1] == pytest.approx(numerical, 1e-3, 1e-3)


def test_the_seeds_add_what_scipy_gives_for_a_gamma():
    logs = stats.loggamma(60)
    expected = np.log(stats.gamma(60).moment(4)) - 4 * logs.mean()
    assert seed_gain(np.array([logs.std()]), 4) == pytest.approx(expected, rel=1e-3)


def test_a_systematic_sample_has_no_bias():
    generator = np.random.default_rng(0)
    chance = np.array([50, 0, 20, 1, 2, 3, 1, 0.5, 4, 2])
    totals = np.zeros(10)
    for _ in range(4000):
        rows, stands_for = systematic_sample(chance, 5, generator)
        assert len(rows) == 5
        totals[rows] += stands_for / 4000
    assert totals == pytest.approx(1.0 * (chance > 0), abs=0.15)  # 3 standard errors of the rarest


def test_two_sites_with_downtime_equal_the_sum_over_their_records():
    sites = {"calm": site(), "rough": site(seed=1, roughness=1.6)}
    split = {name: with_downtime(records, 0.9) for name, records in sites.items()}
    outcome, estimate, learner = campaign(split, simulate)
    assert outcome.status == "converged" and len(outcome.runs) < 100
    assert (estimate.high / estimate.rate).max() <= 1.002**3
    for at, (name, records) in enumerate(sites.items()):
        truth = np.mean(0.9 * load(records) ** 3 + 0.1 * load(records.assign(state="idling")) ** 3)
        assert learner.rates_over(at, split[name]).item() == pytest.approx(truth, rel=6e-3)


def test_with_seed_noise_the_damage_includes_it_and_the_interval_holds():
    records, errors, held = site(1500), [], 0
    truth = np.mean(load(records) ** 4) * np.exp(4**2 * 0.15**2 / 2)  # 20 % from the seeds
    for seed in range(10):

        def run(cases):
            noise = [np.random.default_rng(one).normal(0, 0.15) for one in cases["wind_seed"]]
            return cases.assign(tower_del=load(cases) * np.exp(noise))

        outcome, (rate, low, high), _ = campaign(
            {"a": records}, run, m=4, noisy=True, most=120, seed=seed, batch=24
        )
        assert (outcome.status, len(outcome.runs)) == ("max_runs", 120)
        errors.append(rate.item() / truth - 1)
        held += low.item() < truth < high.item()
    assert abs(np.mean(errors)) < 3 * 4 * 0.15 / np.sqrt(1200)  # standard errors
    assert held >= 8


def test_the_unit_of_the_load_changes_no_choice():
    def in_newtons(cases):
        return cases.assign(tower_del=1000 * load(cases))

    first, second = (campaign({"a": site(500)}, run, most=24) for run in (simulate, in_newtons))
    assert first[0].runs["case_id"].tolist() == second[0].runs["case_id"].tolist()
    assert second[1].rate == pytest.approx(1e9 * first[1].rate, rel=1e-4)


def test_an_onshore_site_gives_the_third_moment_of_its_weibull():
    wind = stats.weibull_min(2, scale=9)
    speeds = wind.ppf((np.arange(4000) + 0.5) / 4000)
    records = pd.DataFrame({"wind_speed": speeds, "state": "operating", "weight": 1 / 4000})
    _, estimate, _ = campaign(
        {"a": records}, lambda c: c.assign(tower_del=c["wind_speed"]), features=["wind_speed"]
    )
    assert estimate.rate.item() == pytest.approx(wind.moment(3), rel=6e-3)


def test_a_site_of_few_conditions_is_simulated_whole():
    records = site(5)
    outcome, estimate, _ = campaign({"a": records}, simulate)
    assert (len(outcome.runs), outcome.reason) == (5, "Every condition has been simulated.")
    assert estimate.rate.item() == pytest.approx(np.mean(load(records) ** 3), rel=1e-4)


def test_a_failed_condition_is_not_asked_for_again():
    def run(cases):
        return cases.assign(tower_del=load(cases).mask(cases["wind_speed"].between(14, 16)))

    records = site(2000)
    outcome, estimate, _ = campaign({"a": records}, run, most=64)
    failed = outcome.runs[outcome.runs["tower_del"].isna()]
    assert len(failed) and not failed.duplicated(FEATURES).any()
    assert estimate.low.item() < np.mean(load(records) ** 3) < estimate.high.item()
