"""Turbulence, shear and the flow around the tower against closed forms."""

import numpy as np
import pytest
from scipy.integrate import quad

from siteloads.simulator.beams import blade_modes
from siteloads.simulator.condition import Condition
from siteloads.simulator.rotor.aerodynamics import BladeElements
from siteloads.simulator.rotor.inflow import Inflow, kaimal

WIND = Condition(12.0, 15.0, 0.0, 0.0, 10.0, 0.0, 0.0, 0.0, "operating")


def test_kaimal_spectrum_integrates_to_the_variance():
    assert quad(kaimal, 0, np.inf, args=(12, 1.8, 340.2))[0] == pytest.approx(1.8**2)


@pytest.fixture(scope="module")
def rotor(spar):
    blade = blade_modes(spar.turbine.rotor)
    elements = BladeElements(spar.turbine, blade.radius)
    weights = elements.chord * blade.radius * blade.length
    return Inflow(spar.turbine, elements, blade.length), blade.radius, weights / weights.sum()


@pytest.mark.parametrize("angle", [0.5, 2 * np.pi / 3, np.pi])
def test_harmonics_add_up_to_the_iec_coherence_between_two_blades(rotor, angle):
    inflow, radius, weights = rotor
    frequency = np.array([0.002, 0.02])
    gusts = inflow.gusts(WIND, frequency)
    variances = np.vstack([gusts.near[:2, 0], gusts.far[:, 0]]) ** 2
    found = (
        np.cos(angle * np.arange(len(variances))) @ variances / kaimal(frequency, 12, 1.8, 340.2)
    )

    distance = np.abs(radius[:, None] - radius * np.exp(1j * angle))
    decays = 12 * np.hypot(frequency / 12, 0.12 / 340.2)
    expected = [weights @ np.exp(-decay * distance) @ weights for decay in decays]
    assert found == pytest.approx(expected, abs=0.01)  # the series stops at 13 harmonics


def test_linear_shear_is_a_pure_cosine_and_the_tower_slows_the_lowest_blade(rotor):
    inflow, radius, weights = rotor
    far_upwind = np.column_stack([np.full(radius.size, -1e-9), 0 * radius, radius])
    uniform = inflow.steady(WIND, far_upwind)
    sheared = inflow.steady(WIND._replace(shear_exponent=1.0), far_upwind)
    slope = 12 * (weights @ radius) * np.cos(np.radians(5)) / 90
    assert (sheared - uniform)[1, 0] == pytest.approx(slope, rel=0.02)  # the tower's share differs

    azimuth = np.radians(np.arange(360))
    around = (uniform[:, 0] @ np.exp(1j * np.outer(np.arange(len(uniform)), azimuth))).real
    assert around.argmin() == 180
    assert 0.88 * 12 < around.min() < 0.97 * 12  # (a/x)² for a radius of 2.5 m at 7 to 14 m
