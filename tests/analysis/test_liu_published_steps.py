"""Each step of Liu et al.'s method against SciPy, scikit-learn or a closed form."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from siteloads.analysis.published.liu import LiuLearner
from siteloads.analysis.published.liu_process import BinProcess
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.planning.active.learning import learn
from siteloads.planning.active.wind_bins import (
    WindBins,
    binned_population,
    cell_probabilities,
    starting_cells,
)
from tests.planning.known_loads import FEATURES, load, simulate, site


@pytest.fixture(scope="module")
def bins():
    return binned_population({"a": site()}, FEATURES, WindBins(), 1.0, Findings())


def test_a_cell_holds_the_integral_of_scipys_kernel_density():
    # Mirrored, so that the two are uncorrelated and SciPy's kernel is a product too.
    half = np.random.default_rng(0).normal(0, [1, 2], (100, 2))
    seas = np.vstack([half, half * [1, -1]]) + np.array([4, 10])
    found = cell_probabilities(seas, np.full(200, 1 / 200), [np.arange(9.0), np.arange(21.0)])
    density = stats.gaussian_kde(seas.T)
    for hs, tp in ((3, 9), (5, 12)):
        # SciPy divides the variance by n - 1.
        assert found[hs, tp] == pytest.approx(
            density.integrate_box([hs, tp], [hs + 1, tp + 1]), rel=5e-3
        )
    assert found.sum() == pytest.approx(1)


def test_starting_points_are_the_centroids_of_a_tilted_normal():
    axes = np.array([[0.6, 0.8], [-0.8, 0.6]])
    seas = np.mgrid[-10:10:0.05, -10:10:0.05].reshape(2, -1).T
    density = stats.norm.pdf(seas @ axes.T, 0, [2, 0.7]).prod(axis=1)
    quarters = -4 * np.diff(stats.norm.pdf(stats.norm.ppf([0, 0.25, 0.5, 0.75, 1])))
    expected = [[2 * a, 0.7 * b * np.sqrt(2 / np.pi)] for a in quarters for b in (-1, 1)] @ axes
    found = seas[starting_cells(seas, density)]
    assert len(found) == 8
    assert np.linalg.norm(found[:, None] - expected, axis=2).min(axis=0).max() < 0.05  # a cell


def test_bins_keep_the_sites_time_and_mean_winds(bins):
    records = site()
    by_bin = records.groupby(pd.cut(records["wind_speed"], [0, 3, 10.5, 12.4, 99]), observed=True)
    cells = bins.conditions.assign(weight=bins.weights[0]).groupby("wind_bin")
    assert np.allclose(cells["weight"].sum(), by_bin["weight"].sum(), atol=1e-4)
    assert np.allclose(cells["wind_speed"].first(), by_bin["wind_speed"].mean(), atol=1e-4)
    assert cells["state"].first().tolist() == ["idling", *["operating"] * 3]


def test_downtime_and_directions_across_north():
    records = site().assign(wave_misalignment=np.tile([170.0, -170.0], 3000))
    features, findings = [*FEATURES, "wave_misalignment"], Findings()
    found = binned_population({"a": records}, features, WindBins(edges=(3, 25)), 0.9, findings)
    operating = found.weights[0] @ (found.conditions["state"] == "operating")
    assert operating == pytest.approx(0.9 * (records["state"] == "operating").mean(), abs=1e-4)
    assert (found.conditions["wave_misalignment"].abs() > 169).all()
    assert not any("other state" in text for text in findings.warnings)


def test_the_process_equals_scikit_learns():
    generator = np.random.default_rng(1)
    x, new = generator.uniform([0, 4], [6, 14], (2, 30, 2))
    y = 50 + 10 * np.sin(x[:, 1] / 2) * x[:, 0] + generator.normal(0, 1, 30)
    kernel = ConstantKernel(400) * RBF(3) + WhiteKernel(1)
    theirs = GaussianProcessRegressor(kernel).fit(x, y - y.mean())
    mean, deviation = theirs.predict(new, return_std=True)
    ours = BinProcess(x, y).predict(new)
    assert ours[0] == pytest.approx(mean + y.mean(), abs=0.02)  # two optimisers' tolerances
    assert ours[1] ** 2 == pytest.approx(deviation**2 - theirs.kernel_.k2.noise_level, rel=0.01)


def test_the_next_run_has_the_widest_interval_of_equation_17(bins):
    learner = LiuLearner(bins, {"tower": 3}, noisy=False)
    runs = simulate(bins.conditions.iloc[learner.propose()])
    assert runs.groupby("wind_bin").size().tolist() == [8] * 4
    learner.update(runs)
    for number, chosen in list(enumerate(learner.propose()))[1:]:
        own, cells = (table[table["wind_bin"] == number] for table in (runs, bins.conditions))
        process = BinProcess(own[["hs", "tp"]].to_numpy(), own["tower_del"].to_numpy())
        mean, deviation = process.predict(cells[["hs", "tp"]].to_numpy())
        width = 6 * mean**2 * 1.96 * deviation + 2 * (1.96 * deviation) ** 3
        assert chosen == cells.index[np.argmax(width * bins.weights[0, cells.index])]


def test_a_load_that_never_changes_stops_after_ten_iterations(bins):
    learner = LiuLearner(bins, {"tower": 3}, noisy=False)
    outcome = learn(learner, bins.conditions, lambda c: c.assign(tower_del=2.0), 400, 0)
    assert (outcome.status, len(outcome.runs)) == ("converged", 4 * (8 + 10))
    assert outcome.estimates[72].rate.item() == pytest.approx(8, rel=1e-4)


def test_it_converges_to_the_full_grid_and_spares_the_calm_bin(bins):
    outcome = learn(LiuLearner(bins, {"tower": 3}, False), bins.conditions, simulate, 400, 0)
    rate, low, high = np.ravel(outcome.estimates[len(outcome.runs)])
    truth = bins.weights[0] @ load(bins.conditions) ** 3
    assert outcome.status == "converged" and low < truth < high
    assert rate == pytest.approx(truth, rel=2e-3)  # the paper's figure
    assert outcome.runs.groupby("wind_bin").size().idxmin() == 0
    assert not outcome.runs.duplicated(["wind_bin", "hs", "tp"]).any()


@pytest.mark.parametrize(
    ("given", "message"),
    [({"edges": [10, 3]}, "rising order"), ({"speeds": [2, 11, 11.4, 18]}, "one inside each bin")],
)
def test_bad_bins_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        WindBins.parse(given, "wind_bins")
