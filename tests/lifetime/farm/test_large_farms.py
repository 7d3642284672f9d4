"""A large farm's wakes against PyWake's sweep over every pair, and the limits of size."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from siteloads import Farm, InputError, assess, damage_history
from siteloads.core import limits
from siteloads.site.farm import wakes
from siteloads.site.farm.large import waked_speeds
from tests.lifetime.farm.weather import PAIR, D, grid, records

SPEEDS = wakes.table_speeds(4, 25)
AMBIENT = 6 + 30 / SPEEDS


@pytest.mark.parametrize("name", wakes.WAKE_MODELS)
def test_the_pairs_that_are_left_out_change_no_wind(name):
    """Not at cut-in itself, where in PyWake the faintest trace of a wake stops a turbine."""
    farm, directions, speeds = grid(8), np.array([0, 3, 45, 118, 270.0]), SPEEDS[1::4]
    x, y = np.random.default_rng(0).uniform(-D, D, (2, len(farm))) + np.array([farm.x, farm.y])
    flow = wakes._flow(farm, name, SPEEDS, AMBIENT, 90)
    every = flow(x, y, wd=directions, ws=speeds, return_simulationResult=False)[0] / speeds
    thrust = partial(wakes.running_thrust, farm, speeds=SPEEDS)
    found = waked_speeds(flow, x + 1j * y, directions, speeds, AMBIENT[1::4] / 100, thrust)
    assert every.min() < 0.8
    np.testing.assert_allclose(found / speeds, every, atol=wakes.NO_DEFICIT, rtol=0)


def test_a_farm_has_the_same_table_when_it_counts_as_large(monkeypatch):
    table = partial(wakes.wake_table, grid(), "jensen", SPEEDS, AMBIENT, 90)
    usual = table()
    monkeypatch.setattr(wakes, "LARGE", 5)
    np.testing.assert_allclose(table().speed_ratio, usual.speed_ratio, atol=1e-9)


def test_too_many_turbines_are_refused():
    with pytest.raises(InputError, match=r"2,001 turbines.*split the layout"):
        Farm(1e3 * np.arange(2001), np.zeros(2001), D, 0.8)


@pytest.mark.parametrize("limit", ["MOST_FARM_RECORDS", "MOST_TURBINE_RECORDS"])
def test_too_many_records_are_refused_before_any_wake(model, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2999 if limit == "MOST_FARM_RECORDS" else 5999)
    monkeypatch.delattr(wakes, "_flow")  # so that any wake would fail
    with pytest.raises(InputError, match=r"farm of 2 may have 2,999 records.*3,000.*hourly means"):
        assess(model, records(), farm=PAIR)


def test_too_long_a_history_is_refused_before_its_columns_are_read(model, monkeypatch):
    with pytest.raises(InputError, match=r"15,000,000 records, and this has 15,000,001"):
        damage_history(model, pd.DataFrame(index=range(15_000_001)), "blade_del")
    monkeypatch.setattr(limits, "MOST_HISTORY_RECORDS", 2999)
    with pytest.raises(InputError, match="A history may have 2,999 records"):
        assess(model, records(), commissioned="2001-01-01")
