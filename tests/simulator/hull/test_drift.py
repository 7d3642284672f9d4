"""Wave drift against the limits of Havelock's cylinder and Newman's double sum."""

import math

import numpy as np
import pytest

from siteloads.core.errors import InputError
from siteloads.simulator import validity
from siteloads.simulator.hull.drift import Drift, SeaDrift, cylinder_drift
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, WAVE_STEP
from siteloads.simulator.hull.strips import cut
from siteloads.simulator.hull.waves import jonswap
from siteloads.simulator.model import Simulator
from siteloads.turbine.platform import MeanDrift, PotentialFlow

SEA = jonswap(WAVE_FREQUENCIES, 3, 7)
BREEZE = {"wind_speed": 2, "turbulence_intensity": 0, "shear_exponent": 0.1, "hs": 3, "tp": 7}
BREEZE |= {"wave_misalignment": 90, "yaw_misalignment": 0, "state": "idling"}


def with_platform(turbine, **changes):
    return turbine.model_copy(update={"platform": turbine.platform.model_copy(update=changes)})


def from_table(turbine, headings, loads):
    table = MeanDrift(frequencies=(0.05, 0.2), headings=headings, loads=[[x, x] for x in loads])
    flow = PotentialFlow.model_construct(drift=table)
    return Drift(with_platform(turbine, potential_flow=flow), [])


@pytest.fixture(scope="module")
def drifting(semi):
    return Simulator(with_platform(semi.turbine, slow_drift=True))


@pytest.fixture(scope="module")
def uneven():
    """Loads that each vary in their own way with the frequency."""
    f = WAVE_FREQUENCIES
    per_wave = np.column_stack([f, np.sin(20 * f), 0 * f, 0 * f, 50 * f**2, 80 * np.cos(30 * f)])
    return SeaDrift(per_wave, SEA, False)


def test_a_cylinder_has_havelocks_limits():
    long, short = cylinder_drift(np.array([0.01, 60.0]))
    assert long == pytest.approx(5 * np.pi**2 / 16 * 0.01**3, rel=1e-3)
    assert short == pytest.approx(2 / 3, rel=5e-3)  # rays that a round wall reflects


def test_short_waves_push_each_column_along_their_way(semi):
    turbine = semi.turbine
    members = cut(turbine, 20)
    found = Drift(turbine, members).in_sea(SEA, math.radians(30)).per_wave[-1]
    radii = sum(one.edge_radii[-1] for one in members if one.edges[-1, 2] > -1e-6)
    assert radii >= 3 * 6 + 3.25
    along = np.array([3**0.5 / 2, 0.5, 0, 0, 0, 0])
    size = 2 / 3 * 1025 * 9.80665 * radii
    np.testing.assert_allclose(found / size, along, atol=0.02)


def test_the_slow_load_is_newmans_double_sum(uneven):
    draws = np.random.default_rng(0).standard_normal((2, SEA.size))
    waves = np.sqrt(SEA * WAVE_STEP) * (draws[0] + 1j * draws[1])
    found, per_wave = uneven.amplitudes(WAVE_FREQUENCIES, waves), uneven.per_wave
    for step in (1, 5, found.shape[1]):
        direct = (waves[step:] * waves[:-step].conj()) @ (per_wave[step:] + per_wave[:-step])
        np.testing.assert_allclose(found[:, step - 1], direct, atol=1e-10)


def test_the_slow_loads_spectrum_is_pinksters(uneven):
    roots, step = uneven.roots(WAVE_FREQUENCIES), 4
    mean = (uneven.per_wave[step:] + uneven.per_wave[:-step]) / 2
    direct = 8 * WAVE_STEP * (SEA[step:] * SEA[:-step]) @ mean**2
    # The parts are taken as independent, which is exact only as the difference goes to 0.
    np.testing.assert_allclose((roots[..., step - 1] ** 2).sum(axis=0), direct, 0.03, 1e-12)


def test_a_table_is_interpolated_in_the_axes_of_the_waves(semi):
    drift = from_table(
        semi.turbine, (-90, 0, 360), [[0, -3, 0, 0, 0, 4], *[[1, 0, 0, 0, 0, 2]] * 2]
    )
    between = drift.in_sea(SEA, math.radians(-45))
    np.testing.assert_allclose(between.per_wave[-1], [2**0.5, -(2**0.5), 0, 0, 0, 3], atol=1e-12)
    assert between.turned and not drift.in_sea(SEA, math.radians(275)).turned
    assert between.per_wave[14] == pytest.approx(between.per_wave[-1] / 2)  # at half of 0.05 Hz


def test_a_hull_with_nothing_to_give_the_drift_is_refused(semi):
    with pytest.raises(InputError, match=r"platform\.wamit\.drift"):
        Drift(semi.turbine, [])


def test_the_mooring_takes_the_mean_drift(drifting):
    model = drifting._linearise(BREEZE)
    assert model.drift.mean[1] > 5e4
    assert model.equilibrium.mooring.load[1] == pytest.approx(-model.drift.mean[1], rel=0.01)
    assert validity.TURNED_DRIFT not in drifting.cautions(BREEZE)


def test_slow_sway_is_that_of_an_oscillator_in_white_noise(semi, drifting):
    """σ² = S / (4 B C) for the one-sided density S in Hz, with the drag that this motion brings."""
    model, spectra = drifting._linearise(BREEZE), drifting.spectra(BREEZE, ["sway"])
    slow = spectra.frequency < 0.03
    force = (model.drift.roots(np.array([0.009]))[:, 1] ** 2).sum()
    expected = force / (4 * model.drag.damping[1, 1] * model.equilibrium.mooring.stiffness[1, 1])
    variance = spectra.density["sway"][slow].sum() / 600
    assert variance == pytest.approx(expected, rel=0.1)  # the force is not quite white
    assert semi.spectra(BREEZE, ["sway"]).density["sway"][slow].sum() / 600 < 0.01 * variance
    runs = [drifting.time_series(BREEZE, 0, seed, ["sway"]).values["sway"] for seed in range(40)]
    whole = spectra.density["sway"].sum() / 600
    assert np.var(runs, axis=1).mean() == pytest.approx(whole, rel=0.35)  # two or three cycles each


def test_a_flat_sea_has_no_drift(semi, drifting):
    flat = BREEZE | {"hs": 0, "turbulence_intensity": 10}
    assert drifting.dirlik_loads(flat, {"surge": 3}) == semi.dirlik_loads(flat, {"surge": 3})
