"""Line dynamics against MoorPy's lumped masses and the theory of cables."""

import numpy as np
import pytest

from siteloads.formats.turbine import read_turbine
from siteloads.simulator import validity
from siteloads.simulator.hull.waves import jonswap
from siteloads.simulator.model import Simulator
from siteloads.simulator.mooring.catenaries import Mooring
from siteloads.simulator.mooring.dynamics import Lines
from siteloads.turbine.platform import Line

STEP = 1 / 600
FREQUENCY = np.arange(1, 181) * STEP
DYNAMICS = {"drag": 1.6, "added_mass": 1.0, "axial_drag": 0.1, "axial_added_mass": 0.2}
STORM = {"wind_speed": 18, "turbulence_intensity": 10, "shear_exponent": 0.1, "hs": 6, "tp": 10}
STORM |= {"wave_misalignment": 20, "yaw_misalignment": 0}


def with_lines(turbine, which=(0, 1, 2), **changes):
    lines = [
        Line(**line.model_dump() | changes) if number in which else line
        for number, line in enumerate(turbine.mooring)
    ]
    return turbine.model_copy(update={"mooring": tuple(lines)})


@pytest.fixture(scope="module")
def mixed(semi):
    """The semi, with dynamics in its upwind line alone."""
    return Simulator(with_lines(semi.turbine, [1], dynamics=DYNAMICS))


def by_moorpy(line, depth, surge, sea, motion):
    """The standard deviations of the tension at the fairlead and at the anchor."""
    import moorpy

    system, own = moorpy.System(depth=depth), line.dynamics
    kind = {"m": line.mass_per_length, "d_vol": line.diameter, "EA": line.axial_stiffness}
    kind |= {"w": line.wet_weight(1025), "Cd": own.drag, "Ca": own.added_mass}
    # MoorPy's axial drag is on the diameter, and MoorDyn's on the circumference.
    kind |= {"CdAx": np.pi * own.axial_drag, "CaAx": own.axial_added_mass}
    model = moorpy.Line(system, 1, line.length, kind, nSegs=24)
    model.rA, model.rB = np.array([*line.anchor, -depth]), np.add(line.fairlead, [surge, 0, 0])
    model.staticSolve(profiles=1)
    some = slice(23, None, 4)
    omega, motion = 2 * np.pi * FREQUENCY[some], motion[:3, some].T
    found = model.dynamicSolve(omega, sea[some] / (2 * np.pi), 0 * motion, motion, depth, 1e8, 0)
    return found[2][[-1, 0]]


@pytest.mark.parametrize(
    ("name", "line", "surge"), [("iea15_volturnus", 0, 18), ("oc4_semi", 1, 9)]
)
@pytest.mark.parametrize(("hs", "tp"), [(2, 8), (8, 13)])
def test_tensions_agree_with_moorpys_lumped_masses(name, line, surge, hs, tp):
    turbine = with_lines(read_turbine(name), dynamics=DYNAMICS, seabed_friction=0)
    sea, motion = jonswap(FREQUENCY, hs, tp), np.zeros((6, FREQUENCY.size), complex)
    motion[[0, 2]] = np.outer([0.8j, 0.7], 1 / (1 + (FREQUENCY / 0.11) ** 3))
    offsets, state = motion * np.sqrt(sea * STEP), Mooring(turbine).at(surge * np.eye(6)[0])
    speeds = np.array([2j * np.pi * FREQUENCY * offsets, 0 * offsets])
    added = Lines(turbine).linearise(state, FREQUENCY, speeds).tensions(FREQUENCY)
    static = state.tension_gradients[:, line] @ offsets
    ours = np.linalg.norm(static + (added[:, line] * offsets).sum(axis=1), axis=1)
    theirs = by_moorpy(turbine.mooring[line], turbine.water_depth, surge, sea, motion)
    # Its 24 segments place the touchdown to within 35 m, and our drag is spread like the mass.
    np.testing.assert_allclose(ours, theirs, rtol=0.15)
    assert np.linalg.norm(static[0]) < 0.7 * theirs[0]


def test_a_taut_line_swings_as_a_string(spar):
    """f = n √(T / m) / 2L. Its sag is too small to stiffen the first mode."""
    rope = {"length": 870, "diameter": 0.1, "mass_per_length": 8.2, "axial_stiffness": 1e8}
    turbine = with_lines(spar.turbine, **rope, dynamics={"drag": 1, "added_mass": 1})
    state = Mooring(turbine).at(np.zeros(6))
    lines = Lines(turbine).linearise(state, FREQUENCY, np.zeros((2, 6, FREQUENCY.size), complex))
    mass = 8.2 + 1025 * np.pi * 0.1**2 / 4
    first = np.sqrt(state.tensions[0, 0] / mass) / (2 * 870)
    found = np.sort(lines.flexibilities[0] ** -0.5) / (2 * np.pi)
    np.testing.assert_allclose(found[:8], first * np.arange(1, 9), rtol=0.02)  # it stretches by 1 %


def test_slow_motion_leaves_the_tension_quasi_static_and_is_damped(mixed):
    model = mixed._linearise(STORM)
    added = model.lines.tensions(np.array([1e-5]))
    assert np.abs(added).max() < 1e-3 * np.abs(model.equilibrium.mooring.tension_gradients).max()
    assert model.lines.damping[0, 0] > 0 and np.linalg.eigvalsh(model.lines.damping).min() > -1e-3


def test_only_a_line_with_dynamics_gets_them(semi, mixed):
    exponents = {"fairlead_tension_2": 3, "fairlead_tension_1": 3, "tower_base_fa": 4}
    before, after = (one.dirlik_loads(STORM, exponents) for one in (semi, mixed))
    assert after["fairlead_tension_2"] > 1.5 * before["fairlead_tension_2"]
    for name in ("fairlead_tension_1", "tower_base_fa"):
        assert after[name] == pytest.approx(before[name], rel=0.05)  # its mass and damping


def test_series_and_spectra_hold_the_same_variance(mixed):
    names = ["fairlead_tension_2", "anchor_tension_2"]
    spectra = mixed.spectra(STORM, names)
    runs = [mixed.time_series(STORM, seed, seed, names).values for seed in range(16)]
    for name in names:
        rates = np.mean([np.var(np.diff(run[name]) / 0.05) for run in runs])
        expected = (2 * np.pi * spectra.frequency) ** 2 @ spectra.density[name] * STEP
        assert rates == pytest.approx(expected, rel=0.12)  # three standard errors of 16 runs


def test_a_channel_is_the_same_whatever_else_is_asked_for(mixed):
    every = mixed.time_series(STORM, 1, 2).values
    for names in (["anchor_tension_2"], ["pitch", "fairlead_tension_2"]):
        for name, series in mixed.time_series(STORM, 1, 2, names).values.items():
            np.testing.assert_allclose(series, every[name], atol=1e-3 * every[name].std())


def test_dynamics_can_slacken_a_line_that_statics_would_not(semi):
    smooth = with_lines(semi.turbine, seabed_friction=0)
    gale = STORM | {"hs": 16, "tp": 13, "state": "idling"}
    assert validity.SLACK_LINE not in Simulator(smooth).cautions(gale)
    assert validity.SLACK_LINE in Simulator(with_lines(smooth, dynamics=DYNAMICS)).cautions(gale)


def test_a_line_laid_twice_at_half_its_weight_bears_half_the_tension(semi):
    """Six lines for three. The drag goes with the diameter, and the masses with its square."""
    whole = with_lines(semi.turbine, dynamics=DYNAMICS)
    line = whole.mooring[0]
    thin = DYNAMICS | {key: DYNAMICS[key] / 2**0.5 for key in ("drag", "axial_drag")}
    halves = with_lines(
        whole,
        mass_per_length=line.mass_per_length / 2,
        axial_stiffness=line.axial_stiffness / 2,
        diameter=line.diameter / 2**0.5,
        dynamics=thin,
    )
    six = Simulator(halves.model_copy(update={"mooring": halves.mooring * 2}))
    one = Simulator(whole).dirlik_loads(STORM, {"fairlead_tension_2": 3})["fairlead_tension_2"]
    two = six.dirlik_loads(STORM, {"fairlead_tension_2": 3, "fairlead_tension_5": 3})
    assert list(two.values()) == pytest.approx([one / 2] * 2, rel=1e-3)
