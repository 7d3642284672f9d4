"""What the lines above a table say of its units, zone and directions. All values are made up."""

import pytest

from siteloads import read_metocean

PLAIN = {"wind_speed_100m": 20, "hs": 5, "wind_direction": 90, "wave_direction": 100, "hour": 10}


@pytest.mark.parametrize(
    ("above", "changed"),
    [
        ("# Wave heights in feet", {"hs": 1.524}),
        ("# Hs in cm", {"hs": 0.05}),
        ("# Units: knots, feet", {"hs": 1.524, "wind_speed_100m": 20 * 1852 / 3600}),
        ("# Wave buoy, water depth in feet", {}),
        ("# Wave buoy moored in 120 ft", {}),
        ("# tz = America/New_York", {"hour": 15}),
        ("# Time reference: UTC+1", {"hour": 9}),
        ("GMT+8", {"hour": 2}),
        ("# Directions are going to", {"wind_direction": 270, "wave_direction": 280}),
        ("# Wave directions: going to", {"wave_direction": 280}),
        ("# Directions are positive towards the east", {}),
    ],
)
def test_a_statement_holds_for_columns_that_make_none(tmp_path, above, changed):
    rows = "".join(f"2021-01-05 {hour}:00,20,5,90,100\n" for hour in range(10, 15))
    names = "time,wind_speed_100m,hs,wind_direction,wave_direction"
    (tmp_path / "site.csv").write_text(f"{above}\n{names}\n{rows}", "utf-8")
    first = read_metocean(tmp_path / "site.csv").iloc[0]
    assert {**first, "hour": first.name.hour} == pytest.approx(PLAIN | changed)


@pytest.mark.parametrize(
    ("heading", "size"),
    [("wind_speed_80m_kmph", 1 / 3.6), ("wind speed 80m (miles per hour)", 0.44704)],
)
def test_more_spellings_of_a_speed(tmp_path, heading, size):
    rows = "".join(f"2021-01-05 {hour}:00,20\n" for hour in range(10, 15))
    (tmp_path / "site.csv").write_text(f"time,{heading}\n{rows}", "utf-8")
    assert read_metocean(tmp_path / "site.csv")["wind_speed_80m"].mean() == pytest.approx(20 * size)
