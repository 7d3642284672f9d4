"""Weights by time covered and by calendar month."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.findings import Findings
from siteloads.core.weights import hours_covered, life_shares


def hours(start, end, step="h"):
    return pd.date_range(start, end, freq=step, inclusive="left", tz="UTC")


def test_a_second_winter_does_not_make_the_year_harsher():
    time = hours("2001-10", "2003-04")
    rate = np.where(np.isin(time.month, [10, 11, 12, 1, 2, 3]), 2, 1)
    assert rate.mean() == pytest.approx(1.667, abs=2e-3)
    # The winter half has 182.25 of the 365.25 days.
    assert life_shares(time, Findings()) @ rate == pytest.approx(1 + 182.25 / 365.25)


def test_a_month_without_records_is_reported():
    time, findings = hours("2001", "2002"), Findings()
    life_shares(time[time.month != 2], findings)
    assert "No record falls in February" in findings.warnings[0]
    assert "the longest is 672.0 h" in findings.notes[0]


def test_ten_minute_records_weigh_a_sixth_of_hourly_ones():
    hourly, dense = hours("2001", "2002"), hours("2002", "2003", "10min")
    shares = life_shares(hourly.append(dense), Findings())
    assert shares[: len(hourly)].sum() == pytest.approx(0.5, abs=1e-4)


def test_the_record_before_a_gap_does_not_stand_for_the_gap():
    time = hours("2001-01-01", "2001-01-05", "3h").append(hours("2001-01-20", "2001-01-25", "3h"))
    assert set(hours_covered(time)) == {3.0}


@given(st.integers(0, 1000), st.floats(0.3, 1))
def test_weights_sum_to_one_in_any_order(seed, kept):
    generator, time = np.random.default_rng(seed), hours("2001", "2002-03", "6h")
    time = time[generator.random(len(time)) < kept]
    order, shares = generator.permutation(len(time)), life_shares(time, Findings())
    assert shares.sum() == pytest.approx(1)
    np.testing.assert_allclose(life_shares(time[order], Findings()), shares[order])
