"""The parts of the methods against closed forms, SciPy and scikit-learn."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process import kernels as theirs
from sklearn.neighbors import KNeighborsRegressor

from siteloads import fit_surrogate
from siteloads.core.errors import InputError
from siteloads.core.space import VariableSpace
from siteloads.planning.composite import CompositeSettings, composite_conditions
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.legendre import basis, total_degree_terms
from siteloads.surrogates.parts.likelihood import Likelihood, Parameters, Prior
from siteloads.surrogates.parts.process import Regression, posterior

SCALES = np.array([[0.7, 1.9]])


def cube(names):
    return {"variables": {name: {"min": 0, "max": 1} for name in names}}


def uniform(rows, names, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).random((rows, len(names))), columns=list(names))


@given(st.integers(1, 5), st.integers(0, 5))
def test_the_number_of_terms_is_the_binomial_of_eq_a4(dimensions, degree):
    terms = total_degree_terms(dimensions, degree)
    assert len(np.unique(terms, axis=0)) == len(terms) == math.comb(dimensions + degree, degree)


@pytest.mark.parametrize("circular", [(), (1,)])
def test_the_basis_is_orthonormal_under_gauss_quadrature(circular):
    nodes, weights = np.polynomial.legendre.leggauss(30)
    unit = np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2) / 2 + 0.5
    columns = basis(unit, total_degree_terms(2, 6), circular)
    gram = columns.T * np.outer(weights, weights).ravel() / 4 @ columns
    np.testing.assert_allclose(gram, np.eye(28), atol=1e-10)


def test_pce_finds_a_sparse_polynomial_from_fewer_runs_than_terms():
    def load(rows):
        return 10 + 3 * rows["a"] ** 4 - 2 * rows["b"] * rows["c"]

    rows, unseen = uniform(150, "abcdef"), uniform(200, "abcdef", seed=1)
    model = fit_surrogate(
        rows.assign(y=load(rows)),
        list("abcdef"),
        ["y"],
        "pce",
        space=cube("abcdef"),
        options={"degree": 4, "variance": 1},
    )
    np.testing.assert_allclose(model.predict(unseen, "y").mean(), load(unseen), rtol=1e-4)


@pytest.mark.parametrize(("variance", "slope"), [(0.995, 0.0), (0.999, 0.05)])
def test_truncation_drops_a_term_with_a_quarter_per_cent_of_the_variance(variance, slope):
    rows = uniform(100, "ab")
    rows["y"] = 5 + rows["a"] + 0.05 * rows["b"]
    model = fit_surrogate(
        rows, ["a", "b"], ["y"], "pce", space=cube("ab"), options={"variance": variance}
    )
    ends = model.predict({"a": [0.5, 0.5], "b": [0, 1]}, "y").mean()
    assert ends[1] - ends[0] == pytest.approx(slope, abs=1e-4)


def test_too_many_terms_are_refused_before_they_fill_the_memory():
    rows = uniform(50, "abcdefy")
    with pytest.raises(InputError, match="230,230 terms"):
        fit_surrogate(rows, list("abcdef"), ["y"], "pce", options={"degree": 20})


@pytest.mark.parametrize(
    ("shape", "reference"),
    [
        ("matern", theirs.Matern(1 / SCALES[0], nu=2.5)),
        ("squared_exponential", theirs.RBF(1 / SCALES[0])),
    ],
)
def test_the_process_equals_that_of_scikit_learn(shape, reference):
    generator = np.random.default_rng(0)
    x, new = generator.normal(size=(40, 2)), generator.normal(size=(300, 2))
    y, noise = np.sin(x).sum(axis=1), generator.uniform(0.01, 0.1, 40)

    def exact(rows):
        process = GaussianProcessRegressor(
            1.5**2 * reference + 1, alpha=noise[rows], optimizer=None
        )
        return process.fit(x[rows], y[rows])

    kernel = Kernel(shape, np.array([1.5]), SCALES, 0 * SCALES)
    ours = Regression(kernel, x, np.ones((40, 1)), centres=40, seed=0).given(noise)
    mean, stddev = exact(slice(None)).predict(new, return_std=True)
    # A warp of none is computed as one of 1e-5.
    np.testing.assert_allclose(
        posterior(ours.fitted(y), new, np.ones((300, 1)), draws=False)[0], mean, atol=1e-3
    )
    assert ours.held_out(y)[0] == pytest.approx(exact(slice(1, None)).predict(x[:1])[0], abs=1e-3)
    draws = posterior(ours.fitted(y), new, np.ones((300, 1)), draws=True)
    assert np.sqrt(np.mean(((draws - mean) / stddev) ** 2)) == pytest.approx(1, abs=0.2)


def test_universal_kriging_meets_eqs_a13_and_a15():
    generator = np.random.default_rng(0)
    x, new = generator.random((30, 2)), generator.random((9, 2))
    y, terms = np.exp(x).prod(axis=1), total_degree_terms(2, 2)

    def correlation(a, b):
        return np.exp(-np.abs(a[:, None] - b) @ SCALES[0])

    inverse, trend = np.linalg.inv(correlation(x, x) + 0.01 * np.eye(30)), basis(x, terms)
    beta = np.linalg.solve(trend.T @ inverse @ trend, trend.T @ inverse @ y)
    expected = basis(new, terms) @ beta + correlation(new, x) @ inverse @ (y - trend @ beta)
    kernel = Kernel("exponential", np.ones(1), SCALES, 0 * SCALES)
    fitted = Regression(kernel, x, 1e3 * trend, 30, 0).given(np.full(30, 0.01)).fitted(y)
    np.testing.assert_allclose(
        posterior(fitted, new, 1e3 * basis(new, terms), draws=False)[0], expected, rtol=1e-4
    )


@pytest.mark.parametrize("shape", ["matern", "squared_exponential", "exponential"])
def test_the_likelihood_s_gradient_equals_finite_differences(shape):
    generator = np.random.default_rng(1)
    x = generator.normal(size=(30, 2))
    start = Kernel(shape, np.array([1, 0.5]), np.vstack([SCALES, 1 / SCALES]), np.zeros((2, 2)))
    blocks = np.split(np.arange(30), 2)
    loss = Likelihood(x, np.sin(x).sum(axis=1), x[:, :1], x, blocks).loss
    usual = Parameters.about(start, 0.15, 2, Prior(warp=0.3))
    at = generator.normal(size=len(usual.scores)) / 2
    numeric = optimize.approx_fprime(at, lambda s: loss(replace(usual, scores=s))[0], 1e-6)
    np.testing.assert_allclose(loss(replace(usual, scores=at))[1], numeric, atol=1e-3)


@pytest.mark.parametrize("neighbours", [1, 4])
def test_unweighted_neighbours_equal_those_of_scikit_learn(neighbours):
    rows, new = uniform(80, "abcy"), uniform(50, "abc", seed=1)
    rows["y"] += 10
    options = {"neighbours": neighbours, "weighted": False}
    model = fit_surrogate(rows, list("abc"), ["y"], "nearest", space=cube("abc"), options=options)
    expected = KNeighborsRegressor(neighbours).fit(rows[list("abc")], rows["y"]).predict(new)
    np.testing.assert_allclose(model.predict(new, "y").mean(), expected)


def test_on_a_composite_design_the_surface_is_least_squares_at_each_wind_speed():
    space = VariableSpace(variables={"wind_speed": {"min": 4, "max": 8}} | cube("abc")["variables"])
    rows = composite_conditions(space, CompositeSettings()).reset_index(drop=True)
    rows["y"] = np.random.default_rng(0).normal(100, 5, len(rows))
    options = {"coordinates": "normal", "smoothing": 0}
    model = fit_surrogate(
        rows, space.names, ["y"], "response_surface", space=space, options=options
    )

    def eq_15(points):
        a, b, c = special.ndtri(points[list("abc")].to_numpy()).T
        return np.column_stack([a**0, a, b, c, a * a, b * b, c * c, a * b, a * c, b * c])

    new = 0.1 + 0.8 * uniform(20, "abc")
    surfaces = {
        wind: eq_15(new) @ np.linalg.lstsq(eq_15(own), own["y"])[0]
        for wind, own in rows.groupby("wind_speed")
    }
    for wind, expected in ((5, surfaces[5]), (6.25, 0.75 * surfaces[6] + 0.25 * surfaces[7])):
        found = model.predict(new.assign(wind_speed=wind), "y").mean()
        np.testing.assert_allclose(found, expected, rtol=1e-5)
