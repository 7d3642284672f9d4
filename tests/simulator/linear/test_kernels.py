"""The compiled loops against closed forms."""

import numpy as np
import pytest

from siteloads.simulator.linear.kernels import resolvent


@pytest.mark.parametrize("cycles", [5.0, 5.25, 5.5])
def test_a_narrow_resonance_has_its_variance_wherever_it_falls_on_the_grid(cycles):
    decay = 2e-4
    pole = np.array([-decay + 2j * np.pi * cycles / 600])
    gains = resolvent(pole, np.arange(1, 600) / 600)
    assert (np.abs(gains) ** 2).sum() * 2 * np.pi / 600 == pytest.approx(np.pi / decay, rel=0.01)
