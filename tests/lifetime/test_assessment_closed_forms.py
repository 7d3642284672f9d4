"""Damage, life, drivers, loads around a section, and weighted case lists."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from siteloads import InputError
from siteloads.core.frames import frame_of, site_of
from siteloads.core.load_table import LoadTable
from siteloads.fatigue.directions import ANGLES
from siteloads.lifetime.assessment import assess_sites
from siteloads.lifetime.estimators.weighted import weighted_loads
from siteloads.lifetime.settings import LifetimeSettings

LIFE = 25 * 365.25 * 86400
SETTINGS = LifetimeSettings(n_eq=LIFE)


def site(**columns):
    return pd.DataFrame({"wind_speed": 10.0, "hs": [1.0, 3.0], "weight": [0.75, 0.25], **columns})


def assess_site(model, conditions, targets, settings):
    results = assess_sites(model, {"a": lambda: site_of(conditions)}, targets, settings)
    return SimpleNamespace(**{name: table.rows for name, table in results._asdict().items()})


def test_damage_and_life_follow_miner(plane):
    detail = {"sn_curve": {"m": 4, "log_a": 12}, "section": {"area": 1e-3}}  # 1 MPa for 1 kN
    settings = LifetimeSettings(details={"x": detail | {"design_fatigue_factor": 3}})
    row = assess_site(plane(), site(), {"x": "x_del"}, settings).loads.iloc[0]
    damage = LIFE * (0.75 * 2**4 + 0.25 * 4**4) / 1e12
    assert (row["damage"], row["life_years"]) == pytest.approx((damage, 25 / (3 * damage)))
    assert row["life_years_low"] < row["life_years"] < row["life_years_high"]


def test_drivers_split_time_and_damage(plane):
    conditions = site(wind_direction=[350, 100]).set_axis(pd.to_datetime(["2001-03", "2002-11"]))
    drivers = assess_site(plane(), conditions, {"x": "x_del"}, SETTINGS).drivers
    bins = {"hs": [1.25, 3.25], "wind_direction": [0, 90], "month": [3, 11], "year": [2001, 2002]}
    for name, expected in bins.items():
        own = drivers[drivers["driver"] == name]
        assert list(own["bin"]) == expected and list(own["time_share"]) == [0.75, 0.25]
        assert list(own["damage_share"]) == pytest.approx([12 / 76, 64 / 76])


def test_directions_on_the_edges_of_sectors_all_fall_to_the_same_side(plane):
    drivers = assess_site(plane(), site(wind_direction=[15, 45]), {"x": "x_del"}, SETTINGS).drivers
    assert list(drivers.query("driver == 'wind_direction'")["bin"]) == [30, 60]


def test_bending_30_degrees_left_of_a_west_wind_loads_the_bearings_60_and_240(plane):
    factors = {f"at{angle}": abs(np.cos(np.radians(angle - 30))) + 1e-6 for angle in ANGLES}
    section = {"fore_aft": "x", "axes": "wind", "targets": list(factors)}
    model = plane(**factors).with_metadata({"tower_sections": {"base": section}})
    around = assess_site(model, site(wind_direction=270), {"x": "x_del"}, SETTINGS).sections
    expected = 76**0.25 * abs(np.cos(np.radians(np.arange(0, 360, 30) - 60)))
    np.testing.assert_allclose(around["load"], expected, atol=1e-4)


def test_another_hub_height_and_a_mooring_without_heading_are_warned_of(plane):
    model = plane().with_metadata({"turbine": {"hub_height": 90, "water_depth": 320}})
    conditions = site()
    conditions.attrs["site"] = {"hub_height": 120, "water_depth": 320}
    findings = assess_site(model, conditions, {"line_tension": "x_del"}, SETTINGS).findings
    said = " ".join(findings["text"][findings["level"] == "warning"])
    assert "hub height is 120 m, and the campaign's 90 m" in said and "depth" not in said
    assert "always comes from the simulated heading" in said


def summed(dels, conditions, failed=(), **weights):
    cases = pd.DataFrame({"case_id": range(len(dels)), "condition_id": conditions, **weights})
    table = cases.assign(x_del=dels).drop(index=list(failed))
    return frame_of(weighted_loads(LoadTable(table, [], {}, {}), cases, {"x": (4, "kN")}, SETTINGS))


@pytest.mark.parametrize(
    "arguments",
    [
        {"dels": [1, 2], "conditions": ["a", "b"], "hours": 4383},
        {"dels": [1, 2], "conditions": ["a", "b"], "lifetime_hours": 4383 * 25},
        {"dels": [1, 2, 2, 2], "conditions": list("abbb"), "condition_hours": 4383},
        {
            "dels": [1, 2, 9],
            "conditions": list("abb"),
            "probability": [0.5, 0.2, 0.3],
            "failed": [2],
        },
    ],
)
def test_a_weighted_sum_does_not_depend_on_how_seeds_share_the_time(arguments):
    loads = summed(**arguments)
    assert loads["load"][0] == pytest.approx(1.707476) and not loads.attrs["warnings"]


def test_hours_are_never_rescaled():
    half = summed([2], ["a"], hours=4383)
    assert half["load"][0] == pytest.approx(2 * 0.5**0.25) and "50.0 %" in half.attrs["warnings"][0]
    with pytest.raises(InputError, match="lifetime_hours"):
        summed([2], ["a"], hours=200_000)
    with pytest.raises(InputError, match="exactly one of the columns"):
        summed([2], ["a"])
