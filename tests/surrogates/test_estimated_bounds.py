import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siteloads.core.space import VariableSpace
from siteloads.surrogates.bounds import detect_wind_speed, estimate_variables
from tests.surrogates.synthetic import conditions, highest_turbulence

PERIODS = {"wave_misalignment": 360.0}


def estimated(rows, wind_speed="wind_speed", periods=PERIODS):
    return VariableSpace(variables=estimate_variables(rows, wind_speed, periods))


@settings(max_examples=20)
@given(st.integers(10, 500), st.integers(0, 1000), st.integers(0, 4))
def test_every_row_lies_inside(count, seed, decimals):
    rows = conditions(count, seed).round(decimals)
    assert not estimated(rows).outside(rows).any(axis=None)


def test_bounds_follow_a_known_envelope():
    space, fresh = estimated(conditions(2000, 0)), conditions(5000, 1)
    assert space.outside(fresh).any(axis=1).mean() < 0.02
    beyond = fresh.assign(turbulence_intensity=1.1 * highest_turbulence(fresh["wind_speed"]))
    assert space.outside(beyond)["turbulence_intensity"].all()


def test_an_arc_across_180_degrees_is_not_taken_for_the_whole_circle():
    rows = conditions(200, 0)
    rows["wave_misalignment"] = (rows["wave_misalignment"] / 6) % 360 - 180
    probes = rows.iloc[[0] * 4].assign(wave_misalignment=[170, -170, 190, 0])
    assert estimated(rows).outside(probes)["wave_misalignment"].tolist() == [0, 0, 0, 1]


def test_no_wind_speed_is_found_among_independent_features():
    assert detect_wind_speed(pd.DataFrame(np.random.default_rng(0).random((500, 4))), {}) is None


@pytest.mark.parametrize("count", [300, 7462])
def test_iea10mw_admits_its_highest_turbulence_only_in_light_wind(shared_data, count):
    table = pd.read_csv(shared_data / "iea10mw" / "train.csv", nrows=count)
    rows = table[["PLExp", "IECturbc", "URef"]]
    assert detect_wind_speed(rows, {}) == "URef"
    probes = pd.DataFrame(
        {"URef": [23.5, 23.5, 23.5, 4.5], "IECturbc": [126, 25, 15, 80], "PLExp": 0.2}
    )
    assert estimated(rows, "URef", {}).outside(probes)["IECturbc"].tolist() == [1, 1, 0, 0]
