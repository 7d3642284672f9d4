import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from siteloads.core.errors import InputError
from siteloads.surrogates.distribution import LoadDistribution
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.partial_moments import partial_moments

# The table of partial moments errs by at most 2e-7 up to order 20, and by 8e-7 at order 40.
TABLE = 2e-6


def one_row(weights, means, stddevs, power=1):
    columns = (np.array(values, dtype=float)[:, None] for values in (weights, means, stddevs))
    return LoadDistribution([(np.arange(1), Mixture(*columns, power))])


@pytest.mark.parametrize("order", [0.5, 1, 3.5, 7, 20, 40])
@pytest.mark.parametrize("mean", [-3, -0.2, 0, 0.7, 4, 50])
def test_partial_moments_agree_with_adaptive_quadrature(mean, order):
    low, high = max(mean - 12, 0), max(mean, 0) + 16
    expected, _ = integrate.quad(
        lambda z: z**order * stats.norm.pdf(z, mean), low, high, epsabs=0, epsrel=1e-10
    )
    (found,) = partial_moments(np.array([3.0 * mean]), np.array([3.0]), [order])
    assert found[0] == pytest.approx(3**order * expected, rel=TABLE)


@given(st.floats(0.1, 20), st.floats(1e-3, 1e5))
def test_moment_of_a_centred_normal_is_that_of_half_a_half_normal(m, stddev):
    expected = stddev**m * 2 ** (m / 2 - 1) * special.gamma((m + 1) / 2) / np.sqrt(np.pi)
    assert one_row([1], [0], [stddev]).moment(m)[0] == pytest.approx(expected, rel=TABLE)


def test_a_squared_normal_is_a_noncentral_chi_square():
    loads, expected = one_row([1], [30], [2], power=2), stats.ncx2(1, 15**2, scale=4)
    assert loads.mean()[0] == pytest.approx(expected.mean())
    assert loads.stddev()[0] == pytest.approx(expected.std())
    assert loads.moment(3)[0] == pytest.approx(expected.moment(3), rel=TABLE)
    assert loads.quantile([0.05, 0.999])[:, 0] == pytest.approx(expected.ppf([0.05, 0.999]))
    assert loads.cdf(950)[0] == pytest.approx(expected.cdf(950))
    assert loads.cdf(-1)[0] == 0


@given(
    st.lists(st.tuples(st.floats(0.01, 1), st.floats(-50, 50), st.floats(0.01, 20)), min_size=1),
    st.floats(1e-4, 1 - 1e-4),
)
def test_quantile_inverts_the_cdf_of_tensorflow_probability(components, level):
    weights, means, stddevs = np.array(components).T
    loads = one_row(weights / weights.sum(), means, stddevs)
    assert loads.cdf(loads.quantile(level))[0] == pytest.approx(level, abs=1e-7)


@pytest.mark.parametrize("power", [1, 2])
def test_draws_from_two_modes_follow_the_cdf_and_the_exact_moments(power):
    loads, count = one_row([0.2, 0.8], [3, 10], [0.5, 1], power), 100_000
    draws = loads.sample(count, seed=1)[:, 0]
    for values, exact in ((draws, loads.mean()), (draws**3.5, loads.moment(3.5))):
        assert abs(values.mean() - exact[0]) < 4 * stats.sem(values)
    assert draws.std() == pytest.approx(loads.stddev()[0], rel=0.01)
    for load in np.quantile(draws, [0.1, 0.3, 0.9]):
        assert np.mean(draws <= load) == pytest.approx(loads.cdf(load)[0], abs=2 / np.sqrt(count))
    assert np.array_equal(draws, loads.sample(count, seed=1)[:, 0])


def test_parts_return_to_their_own_rows():
    loads = LoadDistribution(
        [
            (np.array([2, 0]), Mixture.normal(np.array([30.0, 10.0]), 1e-6)),
            (np.array([1]), Mixture.normal(np.array([4.0]), 1e-6, power=2)),
        ]
    )
    for found in (loads.mean(), loads.quantile(0.5), loads.moment(1), *loads.sample(2)):
        assert found == pytest.approx([10, 16, 30], rel=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda loads: loads.quantile(95), "between 0 and 1"),
        (lambda loads: loads.quantile(np.nan), "between 0 and 1"),
        (lambda loads: loads.moment(0), "positive number"),
        (lambda loads: loads.sample(-1), "whole number"),
        (lambda loads: loads.cdf([1, 2]), "one load or 1"),
    ],
)
def test_meaningless_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(one_row([1], [0], [1]))
