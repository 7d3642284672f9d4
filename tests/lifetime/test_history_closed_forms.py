"""Damage against time, and the life used and left. The plane's DEL is 1 + Hs, at m = 4."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siteloads import (
    Farm,
    InputError,
    assess,
    damage_history,
    fit_surrogate,
    lifetime_load,
    site_conditions,
)
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.in_time import many_rows
from siteloads.lifetime.in_time.timeline import Calendar, Timeline

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DAY, YEAR = 86400, 365.25 * 86400
# 1 MPa for 1 kN, so Hs = 1 m does the Miner sum 16 / 10^10.5 in a second.
DETAIL = {"sn_curve": {"m": 4, "log_a": 10.5}, "section": {"area": 1e-3}}
IN_MM = {"diameter": 6500, "thickness": 50}
MINER_A_YEAR = 16 * YEAR / 10**10.5


def records(start="2001", end="2005", step="3h", hs=1.0, tz="UTC"):
    time = pd.date_range(start, end, freq=step, inclusive="left", tz=tz)
    return pd.DataFrame({"wind_speed": 10.0, "hs": hs(time) if callable(hs) else hs}, time)


def seasons(time):
    return np.where(time.month == 1, 3.0, 1.0)


def life(model, site, commissioned, factor=1, **more):
    details = {"x": DETAIL | {"design_fatigue_factor": factor}}
    return assess(model, site, commissioned=commissioned, details=details, **more)


def test_each_record_adds_its_rate_for_as_long_as_it_lasts(plane):
    hourly, fine = records("2001-03-01", "2001-03-04", "h"), records("2001-03-04", "2001-03-05")
    site = pd.concat([hourly, records("2001-03-04", "2001-03-05", "10min", hs=2.0)])
    history = damage_history(plane(), site, "x_del")
    assert history.index.equals(site.index) and history.name == "x_del"
    steps = np.r_[np.full(72, 16 * 3600), np.full(144, 81 * 600)]
    np.testing.assert_allclose(history, np.cumsum(steps), rtol=1e-6)
    assert history.attrs["units"] == {"x_del": "(kN)^4"}
    assert damage_history(plane(), fine, "x_del").iloc[-1] == pytest.approx(16 * DAY)


def test_order_repeats_and_time_zones_change_nothing(plane):
    model, site = plane(), records("2001-03-20", "2001-04-02", "h", lambda t: t.hour / 10)
    plain = damage_history(model, site, "x_del")
    shuffled = damage_history(model, site.sample(frac=1, random_state=0), "x_del")
    pd.testing.assert_series_equal(shuffled, plain, check_freq=False)
    # The clocks went forward in Oslo on 25 March.
    np.testing.assert_allclose(
        damage_history(model, site.tz_convert("Europe/Oslo"), "x_del"), plain
    )
    np.testing.assert_allclose(damage_history(model, site.tz_convert(None), "x_del"), plain)
    np.testing.assert_allclose(damage_history(model, pd.concat([site] * 2), "x_del")[1::2], plain)


def test_a_gap_does_the_damage_of_its_own_season_and_is_counted(plane):
    model, site = plane(), records(hs=seasons)
    holed = site.drop(site.loc["2002-12-20":"2003-02-10"].index)
    history = damage_history(model, holed, "x_del")
    np.testing.assert_allclose(history, damage_history(model, site, "x_del")[holed.index])
    assert any("53.0 days in 1 gaps" in note for note in history.attrs["notes"])
    row = life(model, holed, "2001-01-01").table.iloc[0]
    assert row["filled_time_share"] == pytest.approx(53 / 1461)
    assert row["filled_damage_share"] == pytest.approx(
        (31 * 256 + 22 * 16) / (124 * 256 + 1337 * 16)
    )


def test_a_record_that_lacks_a_feature_keeps_its_row_and_is_a_gap(plane):
    whole = records(hs=seasons).rename(columns={"wind_speed": "wind_speed_90m"})
    whole["wind_speed_90m"] += np.arange(len(whole)) % 7 / 10
    holed = whole.assign(hs=whole["hs"].mask(np.arange(len(whole)) % 3000 < 30))
    holed.iloc[-5:, 1] = np.nan
    both = [damage_history(plane(), site_conditions(x, 90, 4, 25), "x_del") for x in (holed, whole)]
    pd.testing.assert_series_equal(*both, rtol=1e-6)


def test_new_records_extend_the_history(plane):
    model, site = plane(), records(hs=lambda t: np.random.default_rng(0).uniform(0, 5, len(t)))
    early = damage_history(model, site.loc[:"2003-05-17"], "x_del")
    np.testing.assert_allclose(damage_history(model, site, "x_del")[early.index], early)


def test_over_whole_years_it_ends_at_the_damage_of_the_lifetime_load(plane):
    model = plane(stddev=0.5)
    site = records(hs=lambda t: seasons(t) * np.random.default_rng(0).uniform(0, 3, len(t)))
    site = site.drop(site.loc["2002-01-20":"2002-03-10"].index)
    load = lifetime_load(model, site, "x_del", years=4)
    assert damage_history(model, site, "x_del").iloc[-1] == pytest.approx(1e7 * load.value**4)


@pytest.mark.parametrize("commissioned", ["1996-07-15", "2001-01-01", "2003-02-10"])
@pytest.mark.parametrize("factor", [1, 3])
def test_used_and_left_in_a_steady_climate(plane, commissioned, factor):
    age = (pd.Timestamp("2005") - pd.Timestamp(commissioned)).days / 365.25
    result = life(plane(), records(), commissioned, factor)
    row = result.table.iloc[0]
    assert row["age_years"] == pytest.approx(age) == row["equivalent_years"]
    assert row["used_share"] == pytest.approx(factor * age * MINER_A_YEAR)
    assert row["remaining_life_years"] == pytest.approx(1 / (factor * MINER_A_YEAR) - age)
    assert row["filled_time_share"] == pytest.approx(max(1 - 4 / age, 0))
    assert result.history["used_share"].iloc[-1] == row["used_share"]
    assert (result.history["time"].dt.day == 1).all()


def test_the_past_is_the_records_and_the_future_the_long_term_climate(plane):
    site = records(hs=lambda time: np.where(time.year == 2003, 3.0, 1.0), end="2004")
    row = life(plane(), site, "2003-01-01").table.iloc[0]
    used, yearly = 16 * MINER_A_YEAR * 365 / 365.25, (1 + 1 + 16) / 3 * MINER_A_YEAR
    assert row["used_share"] == pytest.approx(used)
    assert row["remaining_life_years"] == pytest.approx((1 - used) / yearly)
    # The past is known but for the surrogate; three such unlike years leave the future wide open.
    surrogate = 4 * np.hypot(row["surrogate_half_width"], row["seeds_half_width"])
    assert row["used_share_high"] == pytest.approx(used * np.exp(surrogate))
    assert row["remaining_life_years_low"] < 0.5 * row["remaining_life_years"]


def test_a_new_turbine_has_the_whole_life_and_its_interval_left(plane):
    site = records(hs=lambda time: 1 + time.year % 3 / 10)
    row = life(plane(stddev=0.1, noise_seed=1), site, "2004-12-31").table.iloc[0]
    again = life(plane(stddev=0.1, noise_seed=1), site, None, years=row["life_years"]).table
    for end in ("", "_low", "_high"):
        assert row[f"remaining_life_years{end}"] == pytest.approx(
            again[f"life_years{end}"][0], 1e-3
        )


def test_a_life_that_is_used_up_has_none_left(plane):
    result = life(plane(), records(), "1980-01-01", factor=3)
    assert result.table["used_share"][0] == pytest.approx(3 * 25 * MINER_A_YEAR, 1e-3)
    assert result.table["remaining_life_years"][0] == 0
    assert any("used all the damage" in text for text in result.warnings)
    assert any("days before the first record" in text for text in result.warnings)


def test_availability_is_in_the_history(plane):
    model = plane(("operating", "idling"))
    history = damage_history(model, records(end="2001-01-02"), "x_del", availability=0.9)
    assert history.iloc[-1] == pytest.approx(DAY * (0.9 * 16 + 0.1 * 1))


def test_the_storms_are_found_in_order_and_do_not_overlap(plane):
    site = records()
    site.loc["2002-02-03":"2002-02-04", "hs"] = 9.0
    site.loc["2004-11-10", "hs"] = 7.0
    storms = life(plane(), site, "2001-01-01").storms
    assert storms["start"][0] == pd.Timestamp("2002-02-03", tz="UTC")
    assert list(storms["hs"]) == [9, 7, 1, 1, 1]
    total = 2 * 10**4 + 8**4 + 1458 * 16
    assert list(storms["damage_share"][:2]) == pytest.approx([2e4 / total, (8**4 + 16) / total])
    assert storms["equivalent_days"][0] == pytest.approx(2e4 / (total / 1461), 0.01)


def test_each_site_may_have_its_own_date_or_none(plane):
    sites = {"old": records(), "young": records(), "class": records().reset_index(drop=True)}
    table = life(plane(), sites, {"old": "2001-01-01", "young": "2004-01-01"}).table
    np.testing.assert_allclose(table["age_years"], [4, 366 / 365.25, np.nan])
    table = life(plane(), sites, "2001-01-01", reference="class").table
    np.testing.assert_allclose(table["age_years"], [4, 4, np.nan])


def test_without_a_date_there_is_no_history_and_without_a_curve_no_life(plane):
    plain = assess(plane(), records())
    assert plain.history.empty and "used_share" not in plain.table
    bare = assess(plane(), records(), commissioned="2001-01-01")
    assert bare.table["equivalent_years"][0] == pytest.approx(4)
    assert np.isnan(bare.table["remaining_life_years"][0])
    assert any("No channel has an S-N curve" in text for text in bare.warnings)


@pytest.mark.parametrize(
    ("site", "stated", "message"),
    [
        (records().reset_index(drop=True), {"commissioned": "2001-01-01"}, "there are no times"),
        (records(), {"commissioned": "2005-01-01"}, "after the records end on 2005-01-01"),
        (records(), {"commissioned": 2003}, "as in 2015-06-01"),
        (records(), {"commissioned": "June"}, "commissioned"),
        (records(), {"commissioned": {"sit": "2001-01-01"}}, "'sit' is not a site"),
        (records(), {"details": {"x": {"section": {"area": 1}}}}, "sn_curve"),
        (records(), {"details": {"x": DETAIL | {"section": IN_MM}}}, "no tube is 6500 m wide"),
    ],
)
def test_refusals(plane, site, stated, message):
    with pytest.raises(InputError, match=message):
        assess(plane(), site, **stated)


@pytest.mark.parametrize("day", [pd.Timestamp("2001-01-02 06:00Z"), np.datetime64("2001-01-02")])
def test_a_time_of_commissioning_stands_for_its_day(plane, day):
    history = damage_history(plane(), records(end="2001-01-04"), "x_del", commissioned=day)
    assert history.iloc[-1] == pytest.approx(16 * 2 * DAY)


def test_a_history_needs_times(plane):
    with pytest.raises(InputError, match="needs records in time"):
        damage_history(plane(), records().reset_index(drop=True), "x_del")


@settings(max_examples=30)
@given(st.lists(st.integers(0, 20_000), min_size=2, max_size=40), st.integers(-90, 0))
def test_records_and_gaps_tile_the_time_since_commissioning(steps, days):
    time = pd.Timestamp("2020-02-01") + pd.to_timedelta(10 * np.array(steps), "min")
    site = SiteConditions(pd.DataFrame(index=time), np.full(len(time), 1 / len(time)))
    timeline, day = Timeline(site, "This"), pd.Timestamp("2020-02-01") + pd.Timedelta(days=days)
    calendar = Calendar(timeline, day.date())
    assert calendar.seconds.sum() == pytest.approx(timeline.end[-1] / 1000 - day.timestamp())
    own = np.bincount(calendar.record, calendar.seconds * ~calendar.in_gap, len(time))
    np.testing.assert_allclose(own, timeline.seconds, atol=1e-3)


def test_observed_stops_are_in_the_history_once_and_can_be_counted_as_events(plane):
    weather = records("2000-12-30", "2001-01-03").rename(columns={"wind_speed": "wind_speed_90m"})
    own = records("2001-01-02", "2001-01-03", "10min")[["wind_speed"]].assign(power=1.0)
    own.loc["2001-01-02 06:00":"2001-01-02 11:50", "power"] = 0.0
    site = site_conditions(weather, 90, 4, 25, scada={"records": own, "power": "power"})
    model = plane(("operating", "idling"))
    history = damage_history(model, site, "x_del", availability=0.9)
    assert history.iloc[-1] == pytest.approx(DAY * (3 * (0.9 * 16 + 0.1) + 0.75 * 16 + 0.25))
    events = {"runs": [{"event": "stop_between", "duration": 100, "x_del": 10}]}
    more = damage_history(model, site, "x_del", availability=0.9, events=events) - history
    seen = more["2001-01-02":] - more[:"2001-01-01"].iloc[-1]
    np.testing.assert_allclose(seen, 1e6 * (seen.index >= "2001-01-02 06:00"), atol=1e-3)
    # A stop a day is also what the three days without SCADA have, and the years to come.
    np.testing.assert_allclose(more[:"2001-01-01"], 1e6 * np.arange(1, 25) / 8)


def test_each_turbine_of_a_farm_has_the_history_of_its_own_wind(plane):
    runs = plane(("operating", "idling")).training
    runs = runs.assign(turbulence_intensity=np.arange(len(runs)) % 60 + 2.0)
    stated = {"exponents": {"x_del": 4}, "units": {"x_del": "kN"}}
    stated["turbine"] = {"hub_height": 90, "cut_in": 4, "cut_out": 25}
    features = ["wind_speed", "hs", "turbulence_intensity"]
    model = fit_surrogate(runs, features, ["x_del"], "plane", **stated)
    site = records(end="2001-03-01").assign(wind_direction=270.0, turbulence_intensity=8.0)
    site.loc["2001-02", "wind_speed"] = 4.2  # in the wake, that is below cut-in
    farm = Farm([0, 630], [0, 0], rotor_diameter=126, thrust_coefficient=0.8)
    result = life(model, site, "2001-01-01", farm=farm)
    days = np.array([59, 31 + 28 / 16])
    np.testing.assert_allclose(result.table["used_share"], days / 365.25 * MINER_A_YEAR, 1e-6)
    assert result.history.groupby("turbine").size().tolist() == [2, 2]
    assert result.table["remaining_life_years"].is_monotonic_increasing


@pytest.fixture
def many(monkeypatch):
    """Records of which all but the first 5,000 are estimated."""
    for name, value in (("FIRST_RECORDS", 5000), ("PILOT_ROWS", 300), ("SAMPLE_SHARE", 0.1)):
        monkeypatch.setattr(many_rows, name, value)
    monkeypatch.setattr(many_rows, "RANDOM_FEATURES", 6)  # so that the guesses are poor
    generator = np.random.default_rng(0)
    site = records(end="2001-09", step="10min", hs=lambda t: generator.weibull(1.5, len(t)) * 2)
    return site.assign(wind_speed=generator.uniform(4, 25, len(site)))


def test_an_estimate_depends_on_no_later_record_nor_on_the_rows_order(plane, many):
    model = plane(("operating", "idling"))
    site = pd.concat([records("2000-12", "2001", "h"), many])
    site["state"] = np.where(site["wind_speed"] < 6, "idling", "operating")  # too few to estimate
    whole = damage_history(model, site.sample(frac=1, random_state=0), "x_del")
    exact = damage_history(model, site, "x_del", exact=True)
    np.testing.assert_allclose(whole[:5744], exact[:5744], rtol=1e-12)
    assert whole.iloc[-1] != pytest.approx(exact.iloc[-1])
    for count in (3000, 5745, 20_000):
        early = damage_history(model, site[:count], "x_del")
        np.testing.assert_allclose(early, whole[:count], rtol=1e-7)  # guesses are 32-bit


def test_the_estimate_of_many_rows_lies_within_its_stated_error(plane, many):
    model, site = plane(("operating", "idling")), many
    quick = damage_history(model, site, "x_del", availability=0.9)
    exact = (0.9 + 0.1 / 16) * 600 * np.cumsum((1 + site["hs"]) ** 4)
    said = " ".join(quick.attrs["notes"] + quick.attrs["warnings"])
    stated = float(re.search(r"within ([\d.]+) % at 95", said)[1]) / 100
    assert 1e-6 < abs(quick.iloc[-1] / exact.iloc[-1] - 1) < stated < 0.03
    np.testing.assert_allclose(
        damage_history(model, site, "x_del", availability=0.9, exact=True), exact, 1e-6
    )
