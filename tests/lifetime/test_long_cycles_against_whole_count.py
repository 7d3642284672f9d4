"""Long cycles against the package `rainflow`, which counts a continuous series whole."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads import InputError, assess, damage_history, fit_surrogate
from siteloads.lifetime.in_time.long_cycles import joining_damage
from tests.lifetime import continuous

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 9)), min_size=2, max_size=25),
    st.sampled_from([3.0, 3.5, 10.0]),
)
def test_the_running_count_is_that_of_the_loops_so_far_less_their_own_cycles(loops, m):
    low, size = np.array(loops, dtype=float).T
    running = np.cumsum(joining_damage(low, low + size, (1.0, m, m)))
    for count in (len(low) // 2, len(low)):
        points = np.c_[low, low + size, low][:count].ravel()
        expected = continuous.damage(points, m) - np.sum(size[:count] ** m)
        assert running[count - 1] == pytest.approx(expected, abs=1e-9 * 27**m)


def test_no_cycle_is_counted_twice():
    assert not joining_damage(np.zeros(50), np.ones(50), (1.0, 4.0, 4.0)).any()


@pytest.mark.parametrize("spectrum", continuous.SPECTRA)
def test_pieces_joined_by_their_extremes_do_the_damage_of_the_whole(spectrum):
    pieces, m = continuous.series(continuous.weather(500, 3), spectrum, 4), np.array([3.0, 5, 10])
    whole, apart = (
        continuous.damage(pieces.ravel(), m),
        sum(continuous.damage(x, m) for x in pieces),
    )
    joined = [joining_damage(pieces.min(1), pieces.max(1), (1.0, x, x)).sum() for x in m]
    assert apart[2] < 0.75 * whole[2]
    # Extremes do not tell a piece's second largest range: 1.5 % of the load is allowed for that.
    np.testing.assert_allclose(((apart + joined) / whole) ** (1 / m), 1, atol=0.015)


def test_a_surrogate_of_the_pieces_gives_the_damage_of_the_whole():
    wind = continuous.weather(1500, 5)
    pieces = continuous.series(wind, "slow", 6)
    table = continuous.load_table(wind, pieces, 4)
    model = fit_surrogate(
        table[::5], ["wind_speed"], ["x_del"], "gp", exponents={"x_del": 4}, extremes=True
    )
    whole, site = continuous.damage(pieces.ravel(), 4), table[["wind_speed"]]
    without, joined = (damage_history(model, site, "x_del", long_cycles=x) for x in (False, True))
    assert without.iloc[-1] < 0.8 * whole
    # 300 runs leave the surrogate's own damage open by about 5 %.
    assert joined.iloc[-1] == pytest.approx(whole, rel=0.1)
    row = assess(model, site, long_cycles=True).table.iloc[0]
    assert row["long_cycles_damage_share"] == pytest.approx(1 - without.iloc[-1] / joined.iloc[-1])
    assert row["long_cycles_damage_share"] + row["operating_damage_share"] == pytest.approx(1)
    early = damage_history(model, site[:700], "x_del", long_cycles=True)
    np.testing.assert_allclose(early, joined[:700])


@pytest.mark.parametrize("step", ["10min", "3h"])
def test_a_daily_swing_is_one_cycle_a_day_whatever_the_records_step(plane, step):
    """The load lies between 2 and 3 times 1 + Hs: 2 to 3 by night, and 10 to 15 by day."""
    model = plane(exponents={"x_del": 4}, x_min=2, x_max=3)
    time = pd.date_range("2001-06-01", "2001-06-21", freq=step, inclusive="left")
    site = pd.DataFrame({"wind_speed": 10.0, "hs": np.where(time.hour < 12, 0.0, 4.0)}, time)
    more = [damage_history(model, site, "x_del", long_cycles=x).iloc[-1] for x in (False, True)]
    # The swing from 2 to 15 takes the place of one of the day's cycles from 10 to 15.
    assert more[1] - more[0] == pytest.approx(19.5 * (13**4 - 5**4), rel=1e-4)


def test_refusals(plane):
    site = pd.DataFrame({"wind_speed": [10.0], "hs": 1.0})
    with pytest.raises(InputError, match=r"no x_min, x_max.*extremes=True"):
        assess(plane(), site, long_cycles=True)
    with pytest.raises(InputError, match="long cycles needs records in time"):
        assess(plane(exponents={"x_del": 4}, x_min=2, x_max=3), site, long_cycles=True)
