"""Waves against closed forms and independent code."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.simulator.hull.waves import jonswap, torsethaugen, wave_number

FREQUENCIES = np.array([0.06, 0.08, 0.1, 0.14, 0.25])


@pytest.mark.parametrize(
    ("spectrum", "hs", "tp", "expected"),
    [
        (jonswap, 6, 10, [0.065304, 11.519, 64.546, 10.533, 0.77785]),
        (torsethaugen, 4, 7, [1.9761, 5.5168, 4.8577, 11.058, 1.2901]),
        (torsethaugen, 3, 15, [4.8232, 3.3005, 3.6859, 2.8384, 0.41478]),
        (torsethaugen, 8, 13, [27.425, 90.586, 37.153, 12.501, 1.3347]),
    ],
)
def test_wave_spectra_match_the_package_waveresponse(spectrum, hs, tp, expected):
    # Version 1.4.1, which has the exponent 6/7 where the paper rounds it to 0.857.
    assert spectrum(FREQUENCIES, hs, tp) == pytest.approx(expected, rel=1e-3)


@given(st.sampled_from([jonswap, torsethaugen]), st.floats(0.1, 16), st.floats(0, 1))
def test_wave_spectra_hold_their_significant_height(spectrum, hs, share):
    shortest = max(2.5, 3.2 * hs**0.5)
    frequency = np.geomspace(0.01, 20, 4000)
    density = spectrum(frequency, hs, shortest + share * (22 - shortest))
    # Both spectra are normalised by a fitted formula.
    assert 4 * np.trapezoid(density, frequency) ** 0.5 == pytest.approx(hs, rel=0.02)


@given(st.floats(0.001, 1), st.floats(10, 3000))
def test_wave_numbers_satisfy_the_dispersion_relation(frequency, depth):
    (k,) = wave_number(np.array([frequency]), depth)
    assert 9.80665 * k * np.tanh(k * depth) == pytest.approx((2 * np.pi * frequency) ** 2)
