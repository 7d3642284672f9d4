"""Dirlik's method against FLife, closed forms and counting."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.fatigue.dirlik import dirlik_load
from siteloads.fatigue.equivalent import damage_equivalent_load

FREQUENCY = np.arange(4001) / 2000


def peak(centre, width, variance=1.0):
    shape = np.exp(-0.5 * ((FREQUENCY - centre) / width) ** 2)
    return variance * shape / np.trapezoid(shape, FREQUENCY)


SPECTRA = {
    "narrow": peak(0.3, 0.02),
    "broad": peak(0.4, 0.3),
    "wind, waves and tower": peak(0.02, 0.01, 2) + peak(0.1, 0.02, 3) + peak(0.48, 0.02, 0.5),
}


def gaussian_series(density, hours=30):
    duration = hours * 3600
    frequency = np.fft.rfftfreq(duration * 20, 0.05)
    scale = np.sqrt(np.interp(frequency, FREQUENCY, density, right=0) / duration) / 2
    noise = np.random.default_rng(3).standard_normal((frequency.size, 2)).view(complex)[:, 0]
    return np.fft.irfft(scale * noise, norm="forward"), duration


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("m", [3, 3.5, 10])
def test_matches_flife(monkeypatch, name, m):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    import FLife

    life = FLife.Dirlik(FLife.SpectralData({"PSD": SPECTRA[name], "f": FREQUENCY})).get_life(1, m)
    # FLife's S-N curve is in amplitudes.
    assert dirlik_load(FREQUENCY, SPECTRA[name], m) == pytest.approx(2 * life ** (-1 / m), rel=1e-6)


@pytest.mark.parametrize("name", SPECTRA)
def test_matches_counting_a_long_series(name):
    series, duration = gaussian_series(SPECTRA[name])
    expected = damage_equivalent_load(series, 4, duration)
    # The method is a fit, good to about 20 % in damage.
    assert dirlik_load(FREQUENCY, SPECTRA[name], 4) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("width", [1e-5, 1e-3])
@pytest.mark.parametrize("m", [3, 8])
def test_a_narrow_band_has_rayleighs_ranges_and_a_sine_its_own(width, m):
    density = peak(0.5, width, variance=4.5)
    rayleigh = 2 * math.sqrt(2 * 4.5) * (0.5 * math.gamma(1 + m / 2)) ** (1 / m)
    assert dirlik_load(FREQUENCY, density, m) == pytest.approx(rayleigh, rel=1e-4)
    assert dirlik_load(FREQUENCY, density, m, tone=4.5) == pytest.approx(
        6 * 0.5 ** (1 / m), rel=1e-4
    )


@pytest.mark.parametrize("tone", [0.5, 3.0, 30.0])
def test_a_sine_in_noise_matches_counting(tone):
    noise = peak(0.2, 0.05)
    series, duration = gaussian_series(noise)
    series += math.sqrt(2 * tone) * np.sin(2 * np.pi * 0.2 * 0.05 * np.arange(series.size))
    found = dirlik_load(FREQUENCY, noise + peak(0.2, 1e-5, tone), 8, tone)
    assert found == pytest.approx(damage_equivalent_load(series, 8, duration), rel=0.04)


@given(st.floats(1e-6, 1e9), st.floats(0.01, 100), st.floats(1, 25))
def test_scales_with_load_and_with_time(load, rate, m):
    density = SPECTRA["wind, waves and tower"]
    scaled = dirlik_load(FREQUENCY * rate, density * load**2 / rate, m)
    assert scaled == pytest.approx(load * rate ** (1 / m) * dirlik_load(FREQUENCY, density, m))


def test_no_variance_does_no_damage():
    assert dirlik_load(FREQUENCY, 0 * FREQUENCY, 4) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1, 1, 1], 4), "one length"),
        (([1, 0], [1, 1], 4), "must rise"),
        (([0, 1], [1, -1], 4), r"-1\.0 at 1 Hz"),
        (([0, 1], [np.nan, 1], 4), "nan at 0 Hz"),
        (([0, 1], [1, 1], 0), "m is 0"),
        (([0, 1], [1, 1], 4, -1), "tone is -1"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        dirlik_load(*arguments)
