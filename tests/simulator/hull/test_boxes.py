"""Boxes and quadratic damping against closed forms, and VolturnUS-S against its WAMIT files."""

import numpy as np
import pytest

from siteloads.simulator.hull.drag import DRAG_FREQUENCIES, Drag
from siteloads.simulator.hull.strips import cut, hydrostatics
from siteloads.simulator.linear.system import Modes

WEIGHT = 1025 * 9.80665


def test_volturnus_has_the_hydrostatics_and_added_mass_of_its_wamit_files(large):
    buoyancy, stiffness = hydrostatics(large.turbine, cut(large.turbine, 20))
    assert buoyancy[2] / WEIGHT == pytest.approx(20_206.35, rel=1e-3)
    # The panels cut the columns' corners.
    assert stiffness.diagonal()[2:5] / WEIGHT == pytest.approx([443.05, 218_240, 218_217], rel=0.02)
    # Surge and heave set the pontoons' coefficients, so roll, pitch and yaw are the test.
    expected = [12_334, 12_334, 26_275, 1.2163e7, 1.2162e7, 2.5311e7]
    assert large._floater.water.added_mass[0].diagonal() / 1025 == pytest.approx(expected, rel=0.05)


def test_volturnus_has_the_wave_forces_of_its_wamit_files_in_long_waves(large):
    # Per weight of water, in head waves of 12.57 s.
    forces = np.abs(large._floater.water.excitation(0.0)[47, [0, 2, 4]]) / WEIGHT
    assert forces == pytest.approx(
        [480, 442, 6340], rel=0.2
    )  # no member diffracts waves onto another


@pytest.mark.parametrize("turn", [0, 30, 90])
def test_an_upright_box_has_the_water_plane_of_a_rectangle(changed, turn):
    box = {"start": [0, 0, -5], "end": [0, 0, 3], "sides": [40, 10], "turn": turn, "drag": 1}
    turbine = changed(platform={"members": [box]})
    buoyancy, stiffness = hydrostatics(turbine, cut(turbine, 20))
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    wide, narrow = 10 * 40**3 / 12, 40 * 10**3 / 12
    product = (wide - narrow) * cos * sin
    moments = [
        [wide * cos**2 + narrow * sin**2, product],
        [product, wide * sin**2 + narrow * cos**2],
    ]
    assert (buoyancy[2], stiffness[2, 2]) == pytest.approx((2000 * WEIGHT, 400 * WEIGHT))
    assert stiffness[3:5, 3:5] / WEIGHT == pytest.approx(moments - 5000 * np.eye(2), abs=1e-6)


def moving(platform, speeds):
    """The drag of a platform that moves at these rms speeds, whatever holds it back."""
    shapes, inputs = np.zeros((33, 1)), np.zeros((1, 21))
    shapes[14:20, 0], inputs[0, 6] = speeds, 1
    wind = np.zeros((1, 21, DRAG_FREQUENCIES.size))
    wind[0, 6, 0] = np.hypot(1, 2 * np.pi * DRAG_FREQUENCIES[0])
    modes = Modes(np.full(1, -1 + 0j), shapes, inputs, None, None)
    calm = np.zeros(DRAG_FREQUENCIES.size)
    return Drag(platform).linearise(modes, 0.0, calm, np.zeros((480, 6), complex), wind).damping


@pytest.mark.parametrize(("axis", "area"), [(1, 1.5 * 7 * 40), (2, 2.5 * 12 * 40)])
def test_a_pontoon_meets_each_flow_with_the_side_that_faces_it(changed, axis, area):
    box = {"start": [-20, 0, -15], "end": [20, 0, -15], "sides": [12, 7], "drag": [1.5, 2.5]}
    damping = moving(changed(platform={"members": [box]}), 0.3 * np.eye(6)[axis])
    assert damping[axis, axis] == pytest.approx(512.5 * area * np.sqrt(8 / np.pi) * 0.3, rel=1e-4)
    assert damping[0, 0] == 0


def test_quadratic_damping_is_borgmans_in_each_velocity(large):
    speeds = np.array([0.3, 0.1, 0.2, 0.001, 0.004, 0.002])
    expected = np.array(large.turbine.platform.quadratic_damping) * np.sqrt(8 / np.pi) * speeds
    assert moving(large.turbine, speeds) == pytest.approx(expected, rel=1e-4)
