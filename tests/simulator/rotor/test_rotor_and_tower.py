"""Beams, blade element theory and the controller against closed forms and NREL/TP-500-38060."""

import numpy as np
import pytest

from siteloads.simulator.beams import blade_modes, tower_mode
from siteloads.simulator.rotor.aerodynamics import BladeElements
from siteloads.simulator.rotor.equations import rotor_inertia
from siteloads.simulator.rotor.operation import Operation
from siteloads.simulator.rotor.schedule import RPM, generator_torque
from siteloads.simulator.rotor.thrust import ThrustBend


@pytest.fixture(scope="module")
def operation(spar):
    blade = blade_modes(spar.turbine.rotor)
    elements = BladeElements(spar.turbine, blade.radius)
    return Operation(spar.turbine, elements, rotor_inertia(spar.turbine, blade))


@pytest.mark.parametrize("twist", [0, 30])
def test_a_uniform_blade_has_the_frequencies_and_stiffening_of_a_cantilever(spar, changed, twist):
    rows = [[fraction, twist, 300, 2e9, 6e9] for fraction in (0, 1)]
    blade = spar.turbine.rotor.blade.model_dump() | {"structure": rows, "mass_factor": 1}
    modes = blade_modes(changed(rotor={"blade": blade}).rotor)
    omega = 3.5160 * np.sqrt(np.array([2e9, 6e9]) / 300) / 61.5**2
    assert 2 * np.pi * modes.frequencies == pytest.approx(omega, rel=1e-3)
    assert modes.shapes[-1, 1, 0] / modes.shapes[-1, 0, 0] == pytest.approx(
        -np.tan(np.radians(twist)), abs=1e-6
    )
    southwell = modes.centrifugal_stiffness.diagonal() * omega**2 / modes.stiffness
    assert southwell == pytest.approx([1.193 + 1.571 * 1.5 / 61.5] * 2, rel=2e-3)


def test_the_blade_has_its_published_mass_and_moments(spar):
    blade = blade_modes(spar.turbine.rotor)
    found = [blade.mass @ (blade.radius - 1.5) ** power for power in range(3)]
    # The report sums 17 point values, and we integrate the table.
    assert found == pytest.approx([17_740, 363_231, 11_776_047], rel=0.01)


def test_a_weightless_uniform_tower_has_the_stiffness_of_a_cantilever(changed):
    turbine = changed(tower={"stations": [[10, 5, 1e-3, 3e11], [90, 5, 1e-3, 3e11]]})
    blade = blade_modes(turbine.rotor)
    mode = tower_mode(turbine, blade)
    weight = 9.80665 * (240_000 + 56_780 + 3 * blade.mass.sum())
    assert mode.stiffness == pytest.approx(3 * 3e11 / 80**3 - 1.2 * weight / 80, rel=1e-3)
    assert mode.top_slope == pytest.approx(1.5 / 80, rel=1e-3)


@pytest.mark.parametrize(("wind", "pitch"), [(14, 8.70), (16, 12.06), (20, 17.47), (25, 23.47)])
def test_pitch_follows_the_published_schedule(operation, wind, pitch):
    _, full = operation.operating(wind, 0)
    assert np.degrees(full.pitch) == pytest.approx(pitch, abs=0.3)


@pytest.mark.parametrize(("wind", "rpm"), [(4, 7.18), (6, 7.94), (8, 9.16), (10, 11.4)])
def test_speed_follows_the_published_schedule(operation, wind, rpm):
    partial, _ = operation.operating(wind, 0)
    assert partial.speed / RPM == pytest.approx(rpm, rel=0.015)


def test_the_torque_law_passes_through_its_corners(spar):
    torque = generator_torque(spar.turbine.controller, np.array([600, 670, 871, 1000, 1162, 1300]))
    assert torque == pytest.approx([0, 0, 19_403.3, 25_576.4, 43_093.55, 43_093.55], abs=0.1)


def test_a_loaded_element_obeys_momentum_theory(spar):
    blade = blade_modes(spar.turbine.rotor)
    elements = BladeElements(spar.turbine, blade.radius)
    normal, tangential = np.full(17, 10.0), 1.1 * blade.radius
    axial, _ = elements.induction(normal, tangential, 0.0)
    annulus = 4 * np.pi * blade.radius * blade.length * 1.225 * 10**2 * axial * (1 - axial)
    thrust = 3 * elements.wake_forces(normal, tangential, 0.0)[:, 0]
    # At mid span there is no tip loss, and the drag adds under 1 %.
    assert thrust[5:10] == pytest.approx(annulus[5:10], rel=0.01)


def test_the_thrust_bend_has_the_spectrum_of_its_own_series(operation):
    frequency = np.arange(1, 601) / 600
    slow = np.exp(-((frequency / 0.02) ** 2))
    slow *= 1.3**2 / (slow.sum() / 600)
    bend = ThrustBend(operation, 11.5, 1.3)
    noise = np.random.default_rng(1).standard_normal((2000, 600, 2)).view(complex)[..., 0]
    gusts = np.fft.irfft(np.pad(noise * np.sqrt(slow / 600) / 2, [(0, 0), (1, 0)]), norm="forward")
    measured = (np.abs(np.fft.rfft(bend(gusts), norm="forward")[:, 1:]) ** 2).mean(axis=0) * 1200
    # 2,000 samples of an exponential scatter by 2 %, and the series stops at order 8.
    assert bend.spectrum(slow, 1 / 600)[:20] == pytest.approx(measured[:20], rel=0.12)
