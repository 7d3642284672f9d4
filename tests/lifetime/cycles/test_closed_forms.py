import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from siteloads import count_cycles, soil_damage
from siteloads.fatigue.cycles import Cycles
from siteloads.fatigue.soil import Soil
from siteloads.surrogates.cycles.runs import condense
from siteloads.surrogates.cycles.spectrum import NODES, Spectra, on_nodes
from siteloads.surrogates.cycles.tail import Tails, order_statistics, threshold_of

GRID = 5 * (np.arange(1, NODES + 1) / NODES) ** 2


def test_the_largest_of_100_order_statistics_is_the_papers():
    z = order_statistics(np.full(100, 0.5))
    assert (z[0], z[-1], z.mean()) == pytest.approx((0.01, 5.187, 1), abs=5e-4)


def test_a_full_cycle_enters_twice():
    ranks = np.cumsum([1 / 3, 1 / 2, 1])
    assert order_statistics(np.array([1, 0.5])) == pytest.approx([ranks[:2].mean(), ranks[2]])


def test_the_threshold_leaves_out_under_a_thousandth_and_rises_with_the_capacity():
    # At no k4 the doses are 1 : 16 : 10,000, so the first is under 0.1 % and the first two are not.
    cycles = Cycles(np.array([100.0, 10, 20]), np.zeros(3), np.ones(3))
    assert threshold_of(cycles, Soil(k4=0), 1e3) == 20
    assert threshold_of(cycles, Soil(), 5e3) == 100


@pytest.mark.parametrize("shape", [1.0, 2.0, 6.0])
def test_a_tail_has_the_moments_of_a_weibull(shape):
    tail = Tails(*np.array([[1.0], [0], [0.2], [0.25], [30], [shape]]))
    expected = 0.15 * 30**4 * special.gamma(1 + 4 / shape)
    assert tail.rate(lambda s: s**4) == pytest.approx([expected], rel=2e-3)


@given(st.floats(1e-3, 1e6), st.floats(0, 0.15), st.sampled_from([1, 3, 4, 6]))
def test_a_spectrum_has_the_moments_of_a_lognormal_size(size, scatter, power):
    counts = np.zeros((1, NODES), np.float32)
    counts[0, 30] = 0.5
    spectra = Spectra(4, GRID, counts, *np.array([[size], [scatter], [0]]))
    expected = 0.5 * (size * GRID[30]) ** power * np.exp(power * (power - 4) * scatter**2 / 2)
    # Three points miss a lognormal's sixth moment by 0.4 % at the widest scatter.
    assert spectra.rate(lambda s: s**power) == pytest.approx([expected], rel=5e-3)


@given(st.lists(st.floats(0.01, 5), min_size=1, max_size=20), st.floats(2, 12))
def test_the_nodes_keep_count_and_damage(multiples, m):
    counts = on_nodes(np.array(multiples), np.ones(len(multiples)), GRID, m)
    assert counts.sum() == pytest.approx(len(multiples))
    assert counts @ GRID**m == pytest.approx(np.sum(np.array(multiples) ** m))


@given(st.integers(0, 1000), st.floats(0, 1))
def test_condensed_cycles_do_the_same_damage(seed, noise):
    steps = np.random.default_rng(seed).normal(size=(2, 20_000))
    slow = np.convolve(steps[0], np.hanning(200), "same")
    whole = count_cycles(1000 + 10 * slow + 50 * noise * steps[1])
    kept = condense(whole)
    assert len(kept.range) <= 232 and kept.count.sum() == whole.count.sum()
    assert kept.count @ kept.mean == pytest.approx(whole.count @ whole.mean)
    for m, error in ((2, 1e-3), (4, 1e-9), (10, 7e-3)):
        assert kept.count @ kept.range**m == pytest.approx(whole.count @ whole.range**m, rel=error)
    assert soil_damage(kept, 3000) == pytest.approx(soil_damage(whole, 3000), rel=5e-3)
