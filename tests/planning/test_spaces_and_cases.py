"""Conditional bounds and case lists, against closed forms and invariants."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from siteloads import InputError
from siteloads.core.expressions import evaluate
from siteloads.core.space import VariableSpace
from siteloads.planning.design import DesignSettings, design_cases

VARIABLES = {
    "wind_speed": {"min": "cut_in", "max": "cut_out", "beta": [1, 2]},
    "hs": {"min": "0.1 * wind_speed", "max": "1 + sqrt(wind_speed)"},
    "wave_misalignment": {"min": -180, "max": 180},
}
RANGE = {"cut_in": 4, "cut_out": 25}
SPACE = VariableSpace(variables=VARIABLES, definitions=RANGE)


def cases(sequence="sobol", **operating):
    settings = DesignSettings(operating={"variables": VARIABLES, **operating}, sequence=sequence)
    return design_cases(settings, settings.spaces(RANGE))


def test_a_point_of_the_cube_in_closed_form():
    # Beta(1, 2) has the quantile 1 - sqrt(1 - u), which is ½ at ¾.
    point = SPACE.from_unit(np.array([[0.75, 0.5, 0.25]])).iloc[0]
    assert list(point) == pytest.approx([14.5, (1.45 + 1 + 14.5**0.5) / 2, -90])


@given(st.lists(st.floats(0.001, 0.999), min_size=3, max_size=3))
def test_the_rosenblatt_transform_undoes_its_inverse(unit):
    conditions = SPACE.from_unit(np.array([unit]))
    assert not SPACE.outside(conditions).any(axis=None)
    np.testing.assert_allclose(SPACE.to_unit(conditions)[0], unit, atol=1e-9)


def test_clamping_follows_conditional_bounds_and_angles_wrap():
    rows = pd.DataFrame({"wind_speed": [9, 30], "hs": [17, 3], "wave_misalignment": [270, 0]})
    assert SPACE.outside(rows).to_numpy().tolist() == [[False, True, False], [True, False, False]]
    assert SPACE.clamp(rows).to_numpy().tolist() == [[9, 4, -90], [25, 3, 0]]


@pytest.mark.parametrize(
    "formula",
    ["__import__('os')", "x.real", "[x for x in x]", "lambda: 1", "x ^ 2", "open(x)", "1 +", "y"],
)
def test_a_formula_is_arithmetic_and_nothing_else(formula):
    with pytest.raises(InputError):
        evaluate(formula, {"x": 1.0})


def test_a_bound_cannot_read_a_later_variable_and_bounds_cannot_cross():
    later = {"a": {"min": 0, "max": "b"}, "b": {"min": 0, "max": 1}}
    with pytest.raises(InputError, match="reads 'b', which does not come before"):
        VariableSpace.parse({"variables": later}, "the space")
    crossing = VariableSpace(variables={"a": {"min": 0, "max": 2}, "b": {"min": "a", "max": 1}})
    with pytest.raises(InputError, match=r"'b' the bounds 1\.5 to 1 at a = 1\.5"):
        crossing.from_unit(np.array([[0.75, 0.5]]))


@pytest.mark.parametrize("sequence", ["sobol", "halton"])
def test_wind_speeds_follow_their_distribution_more_evenly_than_chance(sequence):
    speeds = cases(sequence, points=512)["wind_speed"]
    # Random points would be off by about 0.04.
    assert stats.kstest(speeds, stats.beta(1, 2, 4, 21).cdf).statistic < 0.005


@pytest.mark.parametrize("sequence", ["sobol", "halton"])
def test_asking_for_more_keeps_every_earlier_case(sequence):
    few = cases(sequence, points=50, test_conditions=2, test_seeds=3).set_index("case_id")
    more = cases(sequence, points=170, test_conditions=5, test_seeds=7).set_index("case_id")
    pd.testing.assert_frame_equal(more.loc[few.index], few)


def test_every_run_has_seeds_of_its_own_and_test_conditions_are_new():
    table = cases(points=3000, test_conditions=47, test_seeds=44)
    seeds = table[["wind_seed", "wave_seed"]].to_numpy()
    assert np.unique(seeds).size == seeds.size and 0 < seeds.min() < seeds.max() < 2**31
    assert table["wind_speed"].nunique() == table["condition_id"].nunique() == 3047
