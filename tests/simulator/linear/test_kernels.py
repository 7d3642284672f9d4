"""The compiled loops against closed forms."""

import numpy as np
import pytest

from siteloads.simulator.linear.kernels import products, reaction, resolvent


@pytest.mark.parametrize("cycles", [5.0, 5.25, 5.5])
def test_a_narrow_resonance_has_its_variance_wherever_it_falls_on_the_grid(cycles):
    decay = 2e-4
    pole = np.array([-decay + 2j * np.pi * cycles / 600])
    gains = resolvent(pole, np.arange(1, 600) / 600)
    assert (np.abs(gains) ** 2).sum() * 2 * np.pi / 600 == pytest.approx(np.pi / decay, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_the_reaction_is_lapacks_solution_whatever_the_units(seed):
    draws = np.random.default_rng(seed).standard_normal((3, 50, 6, 6, 2)).view(complex)[..., 0]
    units = np.repeat([1.0, 1e-3], 3)[:, None]  # m and rad
    z, r, x = draws[0] * 1e6 / units / units.T, draws[1] * 1e-6 * units * units.T, draws[2] * units
    z_, r_, x_ = (one.transpose(1, 2, 0).astype(np.complex64, "C") for one in (z, r, x))
    found = reaction(z_, r_, products(z_, x_))
    expected = -np.linalg.solve(np.eye(6) + z @ r, z @ x) * units
    # Single precision, and matrices whose condition is up to a few hundred.
    assert np.abs(found.transpose(2, 0, 1) * units - expected).max() < 1e-4 * np.abs(expected).max()
