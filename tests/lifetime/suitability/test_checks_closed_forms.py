"""The checks of the wind, on sites whose statistics are known."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from siteloads import Farm
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.suitability import checks, wind
from siteloads.lifetime.suitability.design import DesignBasis
from siteloads.site.farm.frandsen import effective_at

POINTS = 6000


def site(mean=9.0, shape=2.0, origins=None, **columns):
    scale = mean / special.gamma(1 + 1 / shape)
    speed = stats.weibull_min(shape, scale=scale).ppf((np.arange(POINTS) + 0.5) / POINTS)
    rows = pd.DataFrame({"wind_speed": speed}).assign(**columns)
    return SiteConditions(rows, np.full(POINTS, 1 / POINTS), about={"origins": origins or {}})


def limits(design="IB"):
    return checks.Limits.of(DesignBasis.model_validate(design), site(), None)


def years_of_records(maxima, hours=1):
    time = pd.date_range("2001", periods=len(maxima) * 8766 // hours, freq=f"{hours}h")
    speed = np.full((len(maxima), 8766 // hours), 8.0)
    speed[:, 100] = maxima
    rows = pd.DataFrame({"wind_speed": speed.ravel()}, index=time)
    return SiteConditions(rows, np.full(len(rows), 1 / len(rows)))


@pytest.mark.parametrize(
    ("mean", "shape", "result"),
    [(8.5, 2, "passed"), (10.2, 2, "failed"), (9.5, 1.5, "failed"), (9.5, 2.6, "failed")],
)
def test_wind_distribution(mean, shape, result):
    found = checks.wind_distribution(site(mean, shape), limits(), 25)
    assert (found.result, found.value) == (result, pytest.approx(mean, rel=1e-3))


@pytest.mark.parametrize("shape", [1.5, 1.6, 1.8, 2.0])
def test_the_limit_on_a_broad_wind_is_where_its_density_meets_rayleighs_at_twice_the_mean(shape):
    """The standard's straight line stands for its rule on densities, to within some per cent."""
    mean = checks.highest_mean(wind.Weibull(10, 2), shape)
    density = stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape)).pdf(20)
    assert density == pytest.approx(stats.rayleigh(scale=10 * np.sqrt(2 / np.pi)).pdf(20), rel=0.05)


def test_against_another_shape_no_speed_is_exceeded_more_often():
    design, speeds = wind.Weibull(9, 2.4), np.linspace(9, 18, 10)
    for shape in (1.3, 2.4, 3):
        at_limit = wind.Weibull(checks.highest_mean(design, shape), shape)
        shares = [stats.weibull_min(x.shape, scale=x.scale).sf(speeds) for x in (at_limit, design)]
        assert (shares[0] / shares[1]).max() == pytest.approx(1)


def test_effective_turbulence_in_a_row_is_the_reference_value():
    """Three turbines 7 diameters apart, 10 % ambient and m = 10: 13.2649 % in the middle."""
    farm = Farm([0, 882, 1764], [0, 0, 0], 126, 0.8)
    check = checks.turbulence_check(site(representative_turbulence=10.0), limits("IC"), 10, 25)
    found = check(partial(effective_at, farm, 1))
    assert (found.value, found.limit) == pytest.approx((13.2649, 12 * (0.75 + 5.6 / 20)), abs=1e-4)
    assert (found.result, check(None).result) == ("failed", "passed")


def test_measured_turbulence_counts_by_its_quantile_and_its_sector():
    turn = np.arange(POINTS) % 4
    measured = site(
        wind_direction=np.where(turn < 2, 0.0, 180.0),
        turbulence_intensity=np.array([8.0, 12.0, 12.0, 18.0])[turn],
    )
    found = wind.ambient_turbulence(measured, np.array([10.0, 11.0]))
    expected = (((10 + 1.28 * 2) ** 4 + (15 + 1.28 * 3) ** 4) / 2) ** 0.25
    np.testing.assert_allclose(found.effective(4), expected, rtol=0.003)


def test_directions_on_the_edges_of_sectors_leave_a_uniform_rose_uniform():
    directions = np.arange(POINTS) % 24 * 15.0
    even = site(wind_speed=10.0, wind_direction=directions, turbulence_intensity=10.0)
    rose = wind.ambient_turbulence(even, np.array([10.0])).rose
    np.testing.assert_allclose(rose, 1 / 12)


@pytest.mark.parametrize(("intensity", "result"), [(8.0, "not checked"), (20.0, "failed")])
def test_a_mean_turbulence_can_fail_but_never_pass(intensity, result):
    check = checks.turbulence_check(site(turbulence_intensity=intensity), limits(), 10, 25)
    assert check(None).result == result


def test_shear_is_weighed_by_energy_while_operating():
    rows = {"wind_speed": [5, 10, 30], "shear_exponent": [0.0, 0.3, 1.0]}
    rows["state"] = ["operating", "operating", "idling"]
    found = checks.shear(SiteConditions(pd.DataFrame(rows), np.full(3, 1 / 3)), limits())
    assert (found.result, found.value) == ("failed", pytest.approx(0.3 * 8 / 9))


@pytest.mark.parametrize(
    ("check", "columns", "result"),
    [
        (checks.shear, {"shear_exponent": 0.03}, "failed"),
        (checks.shear, {"shear_exponent": 0.2}, "passed"),
        (checks.shear, {"shear_exponent": 0.2, "origins": {"shear_exponent": "default"}}, None),
        (checks.inflow_angle, {"inflow_angle": -8.5}, "failed"),
        (checks.inflow_angle, {"inflow_angle": 7.5}, "passed"),
        (checks.inflow_angle, {"inflow_angle": np.nan}, None),
        (checks.air_density, {"air_density": 1.3, "mean": 9.6}, "passed"),  # 119.8 < 122.5
        (checks.air_density, {"air_density": 1.3, "mean": 9.8}, "failed"),  # 124.9
        (checks.air_density, {"air_density": 1.2, "mean": 11}, "passed"),
        (checks.air_density, {}, None),
        (checks.extreme_wind, {"extreme_wind_speed": 49.0}, "passed"),
        (checks.extreme_wind, {"extreme_wind_speed": 49.0, "air_density": 1.3}, "failed"),
        (checks.extreme_wind, {"extreme_wind_speed": 52, "air_density": 1.1}, "too close to call"),
        (checks.extreme_wind, {"extreme_wind_speed": 53, "air_density": 1.1}, "failed"),
        (checks.extreme_wind, {}, None),
    ],
)
def test_each_limit_and_no_pass_without_data(check, columns, result):
    assert check(site(**columns), limits()).result == (result or "not checked")


def test_the_50_year_wind_of_gumbels_maxima_and_the_coverage_of_its_interval():
    truth, held = stats.gumbel_r(28, 2.5), []
    estimates = []
    for maxima in truth.rvs((60, 12), random_state=0):
        found = wind.extreme_wind(years_of_records(maxima, hours=6))
        estimates.append(found.value)
        held.append(found.low < truth.ppf(0.98) / 0.9 < found.high)
    # Each estimate scatters by 8 %, so the mean of 60 by 1 %.
    assert np.mean(estimates) == pytest.approx(truth.ppf(0.98) / 0.9, rel=0.03)
    assert 0.85 <= np.mean(held) < 1


@pytest.mark.parametrize(
    ("maxima", "result"),
    [
        ([30, 31], "not checked"),
        ([30, 55], "failed"),
        ([30, 31, 32, 33, 34, 35], "passed"),
        ([25] * 29 + [46], "too close to call"),  # the line gives 39 m/s, yet 51 m/s was seen
    ],
)
def test_few_years_and_one_great_storm_never_pass(maxima, result):
    assert checks.extreme_wind(years_of_records(maxima, hours=6), limits()).result == result


def test_a_stored_site_that_does_not_say_where_its_shear_is_from_is_not_checked():
    made = site(shear_exponent=0.2)
    stored = SiteConditions(made.rows, made.weight, {"hub_height": 90})
    assert checks.shear(stored, limits()).result == "not checked"
