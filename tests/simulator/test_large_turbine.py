"""The IEA 15 MW floater and its controller against published figures and closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.core.quantities import CHANNELS
from siteloads.simulator.floater import CALM
from siteloads.simulator.hull.drag import DRAG_FREQUENCIES
from siteloads.simulator.linear import variables as var
from siteloads.simulator.model import Simulator
from siteloads.simulator.mooring.dynamics import Lines
from siteloads.simulator.rotor.filters import Filters
from siteloads.simulator.rotor.operation import Regime
from siteloads.simulator.rotor.unsteady import Lags
from tests.benchmarks.large_turbine import LOADS, TARGETS, compare

USUAL = {
    "wind_speed": 14.0,
    "turbulence_intensity": 10.0,
    "shear_exponent": 0.12,
    "hs": 2.0,
    "tp": 9.0,
    "wave_misalignment": 35.0,
    "yaw_misalignment": 3.0,
}


def test_periods_are_those_of_free_decay_in_openfast(large):
    found = large.natural_periods()
    expected = {"surge": 134, "heave": 20.45, "pitch": 28.6, "yaw": 88.1}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.05)
    towers = [1 / found["tower_fore_aft"], 1 / found["tower_side_side"]]
    assert towers == pytest.approx([0.496, 0.518], rel=0.05)


def test_steady_operation_is_that_of_openfast(large):
    curve = large.steady_curve([7, 9, 11, 14, 21])
    assert list(curve["rotor_speed"]) == pytest.approx([5.08, 6.39, 7.55, 7.53, 7.47], rel=0.02)
    assert list(curve["blade_pitch"]) == pytest.approx([0, 0, 3.0, 9.9, 18.7], abs=0.7)
    assert list(curve["power"][2:]) == pytest.approx([15_000] * 3, rel=1e-3)
    with pytest.raises(InputError, match="operates from 3 to 25"):
        large.steady_curve([40])


def test_the_least_pitch_shaves_a_sixth_off_the_thrust(large, changed):
    plain = Simulator(changed(large, controller={"minimum_pitch": []}))
    shaved, whole = (one.steady_curve(np.arange(9, 13, 0.05))["thrust"] for one in (large, plain))
    # The table was tuned to 0.8 of the peak on another rotor model.
    assert 0.8 < shaved.max() / whole.max() < 0.87
    assert shaved.iloc[-1] == pytest.approx(whole.iloc[-1], rel=0.01)


def slow_speed_per_wind(simulator, wind):
    """In rad/s per m/s, from the steady gain of the linear model."""
    floater = simulator._floater
    system = floater.equilibrium(CALM._replace(wind_speed=wind, state="operating"), 0.1).system
    gains = system.d - system.c @ np.linalg.solve(system.a, system.b)
    row, column = floater.outputs.rows["rotor_speed"][0], var.among_inputs(var.BLADE_WIND).start
    return gains[row, column] * np.pi / 30


def test_the_rotor_tracks_its_tip_speed_ratio_between_its_least_and_its_rated_speed(large):
    found = [slow_speed_per_wind(large, wind) for wind in (5.0, 8.5, 15.0)]
    # The estimate also takes up the torque of the blades' bending.
    assert found == pytest.approx([0, 9 / 120.97, 0], abs=0.003)


def test_a_square_law_for_the_torque_holds_the_same_ratio(large, changed):
    law = {"tip_speed_ratio": None, "optimal_gain": 3.28052e7 * (np.pi / 30) ** 2}  # ROSCO's tuning
    square = Simulator(changed(large, controller=law))
    winds = [4, 8, 9, 15]
    expected = large.steady_curve(winds)["rotor_speed"].to_numpy()
    assert square.steady_curve(winds)["rotor_speed"].to_numpy() == pytest.approx(expected, rel=0.04)
    assert slow_speed_per_wind(square, 8.5) == pytest.approx(9 / 120.97, rel=0.1)


def test_floating_feedback_damps_the_platforms_pitch(large, changed):
    def damping(turbine):
        steady = CALM._replace(wind_speed=13.0, state="operating")
        poles = Simulator(turbine)._floater.equilibrium(steady, 0.1).system.modes().poles
        # The roll, near 0.22 rad/s, has little damping but never grows.
        swings = poles[(poles.imag > 0.1) & (poles.imag < 0.3)]
        return (-swings.real / np.abs(swings)).min()

    assert damping(changed(large, controller={"floating_feedback": None})) < 0
    assert damping(large.turbine) > 0


def gains(filters, output, omega):
    """Of forms `output`, per each of the first three inputs, at `omega` in rad/s."""
    own = slice(var.FILTERS.start, var.FILTERS.start + filters.count)
    rates, inputs = filters.rates, slice(var.INPUTS.start, var.INPUTS.start + 3)
    states = np.linalg.solve(1j * omega * np.eye(filters.count) - rates[:, own], rates[:, inputs])
    return output[..., own] @ states + output[..., inputs]


def test_a_filter_of_the_second_order_has_its_transfer_function():
    filters = Filters()
    found = gains(filters, filters.low_pass(var.COLUMN[var.INPUTS.start], 0.5, 0.7), 2.0)[0]
    assert found == pytest.approx(np.pi**2 / (-4 + 2 * 0.7 * np.pi * 2j + np.pi**2))


def test_the_wake_follows_oyes_model_and_a_steady_shear_meets_it_once_a_turn(large):
    filters, regime = Filters(), Regime(1.0, None, 9.0, 0.67, 0.0, induction=0.3)
    lags = Lags(large.turbine, large._floater.blade.radius)
    left = lags.wake(filters, (regime,), var.COLUMN[var.INPUTS][:3])

    def expected(omega):
        far = 1.1 / (1 - 1.3 * 0.3) * 120.97 / 9 * 1j * omega
        return 1 - (1 + 0.6 * far) / ((1 + far) * (1 + (0.39 - 0.26 * 0.49) * far))

    assert gains(filters, left, 0.2)[0, 0] == pytest.approx(expected(0.2))
    _, cos, sin = gains(filters, left, 0.0)[:, 1]
    assert cos - 1j * sin == pytest.approx(expected(0.67))


def test_the_frequencies_of_a_run_follow_the_turbine(spar, large):
    for simulator, rotor, flap in ((spar, 12.1 / 60, 0.68), (large, 7.56 / 60, 0.55)):
        grid, modes = simulator._floater.grid, simulator._linearise(USUAL).modes
        highest = max(12 * rotor, modes.poles.imag.max() / (2 * np.pi))
        assert highest - 0.05 < grid.frequency[-1] < 1.2 * highest
        assert grid.gusts[-1] == pytest.approx(1.5 * flap, abs=0.05)


def test_with_four_lines_a_quarter_turn_only_renumbers_them(spar, changed):
    line = spar.turbine.mooring[0].model_dump()
    ways = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    lines = [
        line | {"anchor": (853.87 * x, 853.87 * y), "fairlead": (5.2 * x, 5.2 * y, -70)}
        for x, y in ways
    ]
    simulator = Simulator(changed(mooring=lines))
    first, second = (
        simulator.time_series(USUAL | {"wind_heading": heading}, 4, 5).values
        for heading in (17, 107)
    )
    for k in (1, 2, 3, 4):
        own, turned = first[f"anchor_tension_{k}"], second[f"anchor_tension_{k % 4 + 1}"]
        assert np.abs(own - turned).max() < 0.01 * own.std()


def test_the_hull_feels_the_tension_that_a_lines_dynamics_add(large, changed):
    first, *others = (line.model_dump() for line in large.turbine.mooring)
    lone = changed(large, mooring=[first, *(line | {"dynamics": None} for line in others)])
    model, frequency = large._linearise(USUAL), np.array([0.15, 0.3, 0.5])
    mooring = model.equilibrium.mooring
    lines = Lines(lone).linearise(mooring, DRAG_FREQUENCIES, model.drag.speeds)
    forces = lines.impedance(frequency, np.zeros((6, 6)))[:3, 2].T
    forces += 2j * np.pi * np.outer(frequency, lines.damping[:3, 2])
    level, upward = mooring.pulls[0] / np.hypot(*mooring.pulls[0])
    along = forces @ (level * mooring.outward[0] + [0, 0, upward])
    # The last link does not quite have the direction of the line's end.
    assert along == pytest.approx(lines.tensions(frequency)[0, 0, 2], rel=0.1)
    assert (forces[:, 2].imag > 0).all()  # it takes energy


def test_loads_match_the_first_openfast_runs_that_were_not_set_aside():
    cases = pd.read_csv(LOADS).query("role == 'train' and state == 'operating'").iloc[:6]
    errors = compare(cases, seeds=3).groupby("channel")["error"].mean().abs()
    # OpenFAST has one seed a case, so a mean of six scatters by about a third of each target.
    for name, target in TARGETS.items():
        assert 100 * errors[name] < (target or 20), name


def test_idling_blades_are_damped_by_the_air_in_any_storm(large):
    def least_damping(wind):
        poles = large._floater.equilibrium(CALM._replace(wind_speed=wind)).system.modes().poles
        edgewise = poles[np.abs(poles.imag / (2 * np.pi) - 0.73) < 0.02]
        return (-edgewise.real / np.abs(edgewise)).min()

    assert least_damping(60.0) > least_damping(0.0) == pytest.approx(0.0048, rel=0.05)


@given(idling=st.booleans(), shares=st.tuples(*[st.floats(0, 1)] * 4), heading=st.floats(-180, 180))
def test_every_condition_of_the_design_gives_sane_loads(large, idling, shares, heading):
    wind, hs = 50 * shares[0] if idling else 3 + 22 * shares[0], 0.1 + 11.9 * shares[2]
    shortest = max(2.5, 3.2 * hs**0.5)
    condition = USUAL | {
        "state": "idling" if idling else "operating",
        "wind_speed": wind,
        "turbulence_intensity": 2 + shares[1] * (19.2 * (0.75 + 5.6 / max(wind, 3)) - 2),
        "hs": hs,
        "tp": shortest + shares[3] * (22 - shortest),
        "wind_heading": heading,
    }
    try:
        run = large.time_series(condition, 1, 2, ["tower_base_fa", "pitch", "fairlead_tension"])
    except InputError:  # near 48 m/s, sway and yaw have one frequency, and drag may not settle
        assert 47 < wind < 49.5
        return
    run = run.values
    assert all(np.isfinite(values).all() for values in run.values())
    assert 0 < run["tower_base_fa"].std() < 4e5
    assert run["pitch"].std() < 4


def test_drag_limits_the_yaw_that_cross_gusts_drive_in_a_storm(large, changed):
    storm = USUAL | {"state": "idling", "wind_speed": 45, "hs": 0.3, "turbulence_intensity": 8}
    yaw = [large.time_series(storm, seed, seed, ["yaw"]).values["yaw"].var() for seed in range(8)]
    assumed = large._linearise(storm).drag.offset_covariance[5, 5]
    # The motion is the one that the drag was linearised for, within the scatter of eight seeds.
    assert np.mean(yaw) ** 0.5 == pytest.approx(np.degrees(assumed**0.5), rel=0.35)
    slippery = (np.array(large.turbine.platform.quadratic_damping) / 50).tolist()
    with pytest.raises(InputError, match=r"45 m/s and Hs 0\.3 m, the rotor swings the platform by"):
        Simulator(changed(large, platform={"quadratic_damping": slippery})).time_series(storm, 1, 1)


def test_cross_gusts_drive_an_idling_blades_edgewise_mode_as_in_openfast(large, changed):
    case = pd.read_csv(LOADS).set_index("case_id").loc["idling_00003"]  # 22 m/s, and turbulent
    assert case["role"] == "train"
    without = Simulator(changed(large, rotor={"idling_cross_flow": False}))
    exponents = {"blade_root_edge": CHANNELS["blade_root_edge"].m}
    found, linear = (x.dirlik_loads(case, exponents)["blade_root_edge"] for x in (large, without))
    assert found == pytest.approx(case["blade_root_edge_del"], rel=0.2)  # one seed of OpenFAST
    assert linear < 0.7 * case["blade_root_edge_del"]
