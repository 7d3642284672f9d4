"""Lifetime loads of a surrogate whose answer is known."""

import numpy as np
import pandas as pd
import pytest

from siteloads import InputError, fit_surrogate, lifetime_load

LIFE = 25 * 365.25 * 86400
ONE_HERTZ = {"n_eq": LIFE}  # so that the lifetime load is the power mean of the DELs


def rows(hs, wind_speed=10.0, **more):
    return pd.DataFrame({"hs": np.asarray(hs, float), "wind_speed": wind_speed, **more})


def test_two_equally_likely_loads_give_their_power_mean(plane):
    load = lifetime_load(plane(), rows([0, 1]), "x_del")
    assert load.value == pytest.approx(1.707476 * (LIFE / 1e7) ** 0.25, rel=1e-6)
    assert load.interval[0] < load.value < load.interval[1]
    assert (load.unit, load.m, load.uncertainty.climate) == ("kN", 4, None)
    more_seeds = lifetime_load(plane(), rows([0, 1, 1, 1]), "x_del", weights=[3, 1, 1, 1])
    assert more_seeds.value == pytest.approx(load.value)


def test_scatter_adds_its_gaussian_moments_and_the_seeds_term(plane):
    load = lifetime_load(plane(stddev=0.5), rows([4]), "x_del", **ONE_HERTZ)
    fourth = 5**4 + 6 * 5**2 * 0.5**2 + 3 * 0.5**4
    eighth = sum(c * 5 ** (8 - 2 * k) * 0.25**k for k, c in enumerate([1, 28, 210, 420, 105]))
    assert load.value == pytest.approx(fourth**0.25)
    seeds = 1.96 / 4 * np.sqrt((eighth / fourth**2 - 1) * 600 / LIFE)
    assert load.uncertainty.seeds == pytest.approx(seeds, rel=1e-3)


def test_the_exponent_is_the_stored_one(plane):
    with pytest.raises(InputError, match="counted with m = 4"):
        lifetime_load(plane(), rows([1]), "x_del", m=3)
    unknown = plane(exponents={})
    with pytest.raises(InputError, match="Give `m`"):
        lifetime_load(unknown, rows([1]), "x_del")
    assert lifetime_load(unknown, rows([0, 1]), "x_del", 1, **ONE_HERTZ).value == pytest.approx(1.5)


def test_a_signed_target_has_no_lifetime_load(plane):
    with pytest.raises(InputError, match="signed"):
        lifetime_load(plane(exponents={}, x_min=-1), rows([1]), "x_min", m=4)


@pytest.mark.parametrize(
    "arguments",
    [
        {"weights": [1]},
        {"weights": [1, -1]},
        {"weights": [0, 0]},
        {"weights": [1, np.nan]},
        {"weights": pd.Series([1, 2], index=["b", "a"])},
        {"weights": pd.Series([1, 2], index=pd.RangeIndex(1, -1, -1))},
        {"years": 0},
        {"n_eq": np.inf},
        {"availability": 95},
        {"outside_bounds": "drop"},
    ],
)
def test_absurd_arguments_are_refused(plane, arguments):
    with pytest.raises(InputError):
        lifetime_load(plane(), rows([0, 1]), "x_del", **arguments)


@pytest.mark.parametrize("conditions", [rows([]), rows([1, np.nan]), rows([1]).drop(columns="hs")])
def test_unusable_conditions_are_refused(plane, conditions):
    with pytest.raises(InputError):
        lifetime_load(plane(), conditions, "x_del")


def test_a_hurricane_is_kept_and_reported_under_each_policy(plane):
    site, model = rows([1] * 99 + [17]), plane()
    for policy, storm in (("extrapolate", 18.0), ("clamp", 11.0)):
        with pytest.warns(UserWarning, match="outside the training bounds, in 1.0 % of the time"):
            load = lifetime_load(model, site, "x_del", outside_bounds=policy, **ONE_HERTZ)
        damage = 0.99 * 2**4 + 0.01 * storm**4
        assert load.value == pytest.approx(damage**0.25)
        assert load.outside_time_share == pytest.approx(0.01)
        assert load.outside_damage_share == pytest.approx(0.01 * storm**4 / damage)
    change = ((15.84 + 0.01 * 11**4) / (15.84 + 0.01 * 18**4)) ** 0.25 - 1
    with pytest.warns(UserWarning, match=f"Clamping would change the load by {100 * change:.1f} %"):
        lifetime_load(model, site, "x_del")
    with pytest.raises(InputError, match="at 99, where hs is 17"):
        lifetime_load(model, site, "x_del", outside_bounds="refuse")


def test_outside_the_bounds_a_network_keeps_the_scatter_at_the_bound(demo):
    model = demo.load("test", "surrogate")
    rows = model.training.iloc[[0, 0]].assign(shear_exponent=[-0.8, -1.3])
    loads = model.predict(rows, "blade_root_flap_del")
    low, high = np.sqrt(loads.quantile([0.3, 0.7]))  # it learns the square root
    assert high[0] - low[0] == pytest.approx(high[1] - low[1], rel=1e-3) and low[0] != low[1]


def test_each_part_of_the_life_has_its_share(plane):
    site = rows([1, 3, 7], [2, 10, 30], state=["idling", "operating", "idling"])
    load = lifetime_load(
        plane(("operating", "idling")), site, "x_del", availability=0.9, **ONE_HERTZ
    )
    parts = {"below_cut_in": 1, "operating": 0.9 * 256, "unavailable": 1.6, "above_cut_out": 256}
    total = sum(parts.values())
    assert load.value == pytest.approx((total / 3) ** 0.25)
    assert load.damage_shares == pytest.approx({name: x / total for name, x in parts.items()})


def test_time_without_idling_runs_is_reported_and_not_rescaled(plane):
    site = rows([1, 1, 1, 1], [2, 10, 10, 10], state=["idling"] + ["operating"] * 3)
    with pytest.warns(UserWarning, match=r"no idling runs, so 25\.0 % of the time"):
        load = lifetime_load(plane(), site, "x_del", **ONE_HERTZ)
    assert (load.value, load.uncovered_time_share) == pytest.approx((2 * 0.75**0.25, 0.25))


def test_records_in_time_weigh_by_calendar_month(plane):
    time = pd.date_range("2001-10", "2003-04", freq="3h", inclusive="left")
    winter = np.isin(time.month, [10, 11, 12, 1, 2, 3])
    site = rows(np.where(winter, 2**0.25 - 1, 0)).set_axis(time)
    with pytest.warns(UserWarning, match="less than two years"):
        load = lifetime_load(plane(), site, "x_del", **ONE_HERTZ)
    assert load.value**4 == pytest.approx(1 + 182.25 / 365.25)


def test_times_or_weights_in_a_column_are_not_passed_over_in_silence(plane):
    site = rows([0, 1], time=pd.to_datetime(["2001", "2002"]), hours=[1, 9])
    with pytest.warns(UserWarning, match="'time' holds times.*column 'hours'"):
        lifetime_load(plane(), site, "x_del")


def test_two_half_years_that_share_no_month_give_no_climate_term(plane):
    halves = pd.date_range("2000-01", "2000-07", freq="6h", inclusive="left")
    time = halves.append(pd.date_range("2001-07", "2002-01", freq="6h", inclusive="left"))
    with pytest.warns(UserWarning, match="less than two years"):
        load = lifetime_load(plane(), rows(time.year - 1999).set_axis(time), "x_del")
    assert load.uncertainty.climate is None


def test_calm_rows_without_a_state_are_warned_of_where_idling_was_learnt(plane):
    with pytest.warns(UserWarning, match="no column 'state'"):
        lifetime_load(plane(("operating", "idling")), rows([1, 1], [2, 10]), "x_del")


def test_row_order_changes_nothing(plane):
    generator, time = np.random.default_rng(0), pd.date_range("2001", "2006", freq="6h")
    site = rows(generator.uniform(0, 9, len(time)), generator.uniform(4, 25, len(time)))
    site, model = site.set_axis(time), plane(stddev=0.3)
    ordered = lifetime_load(model, site, "x_del")
    shuffled = lifetime_load(model, site.sample(frac=1, random_state=0), "x_del")
    assert (shuffled.value, *shuffled.interval) == pytest.approx((ordered.value, *ordered.interval))


def test_a_feature_that_the_runs_tie_to_the_wind_is_not_said_to_have_no_effect():
    speed = np.repeat(np.arange(4.0, 25, 2), 3)
    table = rows(speed / 4, speed, x_del=speed + np.tile([0, 0.1, 0.2], 11))
    tied = {"min": "wind_speed / 4", "max": "wind_speed / 4"}
    space = {"variables": {"wind_speed": {"min": 4, "max": 24}, "hs": tied}}
    model = fit_surrogate(table, ["wind_speed", "hs"], ["x_del"], "pce", space=space)
    with pytest.warns(UserWarning, match="just one value of hs, .* neither the load nor"):
        lifetime_load(model, rows([4, 5]), "x_del", 4)
    with pytest.warns(UserWarning, match="outside the training bounds") as caught:
        lifetime_load(model, rows([6], 25.0), "x_del", 4)
    assert "just one value" not in str(caught[0].message)
