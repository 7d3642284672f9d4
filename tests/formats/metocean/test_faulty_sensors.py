"""Wind speeds that are possible one by one, but not as a series. All values are synthetic."""

import numpy as np
import pandas as pd
import pytest

from siteloads import read_metocean


@pytest.mark.parametrize(
    ("rows", "value", "warning"),
    [
        (slice(100, 172), 0.0, "Kept 72 values of wind_speed_80m that stay the same"),
        (slice(100, 171), 0.0, None),
        (slice(0, 600, 100), 88.8, "Kept 6 values of exactly 88.8 in wind_speed_80m"),
        (slice(0, 1), 55.5, None),
        (slice(None), 8.0, None),
    ],
)
def test_a_stuck_sensor_and_an_unknown_marker_are_kept_with_a_warning(
    tmp_path, rows, value, warning
):
    speeds = np.random.default_rng(0).uniform(3, 20, 1000).round(2)
    speeds[rows] = value
    times = pd.date_range("2021", periods=len(speeds), freq="10min", tz="UTC")
    pd.DataFrame({"time": times, "wind_speed_80m": speeds}).to_csv(tmp_path / "a.csv", index=False)
    records = read_metocean(tmp_path / "a.csv")
    np.testing.assert_array_equal(records["wind_speed_80m"], speeds)
    assert [said.startswith(warning) for said in records.attrs["warnings"]] == [True] * bool(
        warning
    )
