"""Importance sampling against integrals that are known, on synthetic tables."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from siteloads.core.errors import InputError
from siteloads.core.frames import site_of
from siteloads.core.sampling import unit_points
from siteloads.core.space import VariableSpace
from siteloads.lifetime.estimators.importance import ImportanceSettings, runs_by_state, sample_site
from siteloads.lifetime.estimators.importance_weights import importance_weights
from siteloads.lifetime.results import with_load_index
from siteloads.lifetime.settings import LifetimeSettings

M = 4.0
ONE_HERTZ = {"years": 1, "n_eq": 365.25 * 86400}  # so the lifetime load is the power mean
SPACE = VariableSpace(
    variables={
        "wind_speed": {"min": 4, "max": 24, "beta": [1, 2]},
        "turbulence_intensity": {"min": 2, "max": "20 * (0.75 + 5.6 / wind_speed)"},
        "wave_misalignment": {"min": -180, "max": 180},
    }
)
WIND = stats.truncweibull_min(2, 4 / 11, 24 / 11, scale=11)


def load(rows):
    sigma = rows["wind_speed"] * rows["turbulence_intensity"] / 100
    return (1 + sigma) * (1 + 0.5 * np.cos(np.radians(rows["wave_misalignment"]))) ** (1 / M)


def table(count, seed=0, scatter=0.0):
    rows = SPACE.from_unit(unit_points("sobol", count, 3, seed))
    noise = np.random.default_rng(seed).normal(-M * scatter**2 / 2, scatter, count)
    return rows.assign(tower_del=load(rows) * np.exp(noise), state="operating")


def site(count=2048, intensity=14.0):
    """Turbulence is a function of the wind, and the waves straddle the seam at 180 degrees."""
    u = unit_points("sobol", count, 2, 1)
    speed = WIND.ppf(u[:, 0])
    return pd.DataFrame(
        {
            "wind_speed": speed,
            "turbulence_intensity": intensity * (0.75 + 5.6 / speed),
            "wave_misalignment": (120 + 120 * u[:, 1] + 180) % 360 - 180,
            "state": "operating",
            "weight": 1 / count,
        }
    )


def true_load():
    wind = integrate.quad(lambda u: (1 + 0.14 * (0.75 * u + 5.6)) ** M * WIND.pdf(u), 4, 24)[0]
    return (wind * (1 - 0.5 * np.sin(np.pi / 3) / (np.pi / 3))) ** (1 / M)


def estimate(rows, conditions, spaces=None, **life):
    spaces = {"operating": SPACE, "idling": SPACE} if spaces is None else spaces
    runs = runs_by_state(rows, SPACE.names, ["tower"], spaces)
    life = LifetimeSettings(**ONE_HERTZ, **life)
    few = ImportanceSettings(resamples=400)
    loads, _ = sample_site(runs, site_of(conditions), {"tower": (M, "kN m")}, life, few)
    return loads.rows.iloc[0], " ".join(loads.findings.warnings)


def test_weights_are_the_ratio_of_the_densities():
    space = VariableSpace(variables={"wind_speed": {"min": 0, "max": 1, "beta": [1, 2]}})
    runs = space.from_unit(unit_points("sobol", 1024, 1, 0))
    x = (np.arange(5000) + 0.5) / 5000
    f, h = stats.beta(2, 3).pdf, stats.beta(1, 2).pdf
    weights = importance_weights(space, runs, pd.DataFrame({"wind_speed": x}), f(x)).used
    ratio = f(runs["wind_speed"]) / h(runs["wind_speed"])
    # The ratio reaches 1.5, and has an infinite slope at one end of the unit interval.
    assert np.sqrt(np.mean((1024 * weights - ratio) ** 2)) < 0.03
    assert 1 / np.sum(weights**2) == pytest.approx(1024 / 1.2, rel=0.01)  # ∫ f² / h = 1.2


@pytest.mark.parametrize("spaces", [None, {}], ids=["design", "estimated_bounds"])
def test_a_site_without_a_density_has_its_integral(spaces):
    found, warnings = estimate(table(2048), site(), spaces)
    assert found["load"] == pytest.approx(true_load(), rel=0.01)
    assert found["load_low"] < true_load() < found["load_high"]
    assert not warnings


def test_intervals_hold_the_truth_under_seed_scatter():
    rows = site(512)
    found = pd.DataFrame(estimate(table(512, seed, 0.15), rows)[0] for seed in range(20))
    held = (found["load_low"] < true_load()) & (true_load() < found["load_high"])
    assert held.sum() >= 17  # a true 95 % interval falls short of this 2 times in 100


def test_equal_weights_give_the_standard_error_of_a_mean():
    rows = table(1024, scatter=0.1)
    found, _ = estimate(rows, rows.assign(weight=1.0))
    damage = rows["tower_del"] ** M
    assert found["operating_effective_size"] == pytest.approx(1024)
    assert found["load"] ** M == pytest.approx(damage.mean())
    width = found["load_high"] ** M - found["load_low"] ** M
    assert width == pytest.approx(2 * 1.96 * damage.sem(), rel=0.15)  # 3 errors of 400 resamples


def test_seeds_are_resampled_and_share_their_conditions_weight():
    rows = table(256)
    seeds = pd.concat([rows.assign(tower_del=value ** (1 / M)) for value in (1.0, 3.0)])
    found, _ = estimate(seeds, rows.assign(weight=1.0))
    width = found["load_high"] ** M - found["load_low"] ** M
    assert width == pytest.approx(2 * 1.96 / np.sqrt(512), rel=0.15)
    more = pd.concat([rows, *[rows.nlargest(20, "tower_del")] * 5])
    assert estimate(more, site(512))[0]["load"] == pytest.approx(
        estimate(rows, site(512))[0]["load"]
    )


def test_an_unavailable_turbine_idles():
    both = pd.concat(
        [table(64).assign(tower_del=2.0), table(64).assign(tower_del=1, state="idling")]
    )
    rows = site(256).assign(state=["operating"] * 192 + ["idling"] * 64)
    found, _ = estimate(both, rows, availability=0.8)
    assert found["load"] ** M == pytest.approx(0.6 * 16 + 0.4)
    found, warnings = estimate(both[:64], rows, availability=0.8)
    assert found["load"] ** M == pytest.approx(0.6 * 16)
    assert "no idling runs, so 40.0 % of the time is not covered" in warnings


def test_a_small_table_is_called_too_small():
    assert "effective sample size is too small" in estimate(table(40), site(256))[1]


def test_below_30_effective_conditions_there_is_no_load():
    found, warnings = estimate(table(28), site(256))
    assert found[["load", "load_low", "load_high", "damage"]].isna().all()
    assert "of 28 operating conditions, where 30 are needed. So no load is given" in warnings
    indexed = with_load_index(pd.DataFrame([found]).assign(site="reference"), "reference")
    assert indexed["load_index"].isna().all()


def test_a_site_that_is_narrow_in_many_features_has_its_integral():
    """Only one run in 250 lies within the site's range of all four further features."""
    more = {name: {"min": 0, "max": 1} for name in "abcd"}
    space = VariableSpace(variables=dict(SPACE.variables) | more)
    rows = space.from_unit(unit_points("sobol", 512, 7, 0))
    rows = rows.assign(tower_del=load(rows) * (1 + rows["a"]) * (1 + rows["b"]), state="operating")
    narrow = site().join(pd.DataFrame(unit_points("halton", 2048, 4, 2) / 4, columns=list(more)))
    runs = runs_by_state(rows, space.names, ["tower"], {"operating": space})
    life, few = LifetimeSettings(**ONE_HERTZ), ImportanceSettings(resamples=200)
    loads, _ = sample_site(runs, site_of(narrow), {"tower": (M, "kN m")}, life, few)
    found = loads.rows.iloc[0]
    truth = true_load() * (4 * (1.25**5 - 1) / 5) ** (2 / M)  # E[(1 + a)⁴], for a and for b
    assert found["operating_effective_size"] > 50
    assert found["load"] == pytest.approx(truth, rel=0.02)
    assert found["load"] / found["correction"] > 1.1 * truth  # the weights alone


def test_a_site_outside_the_table_is_told_so():
    found, warnings = estimate(table(256), site(256, intensity=25))
    assert found["outside_time_share"] == pytest.approx(1)
    assert "outside the operating runs for 100.0 % of the time (turbulence_intensity" in warnings
    with pytest.raises(InputError, match="outside the operating runs"):
        estimate(table(256), site(256, intensity=25), outside_bounds="refuse")


def test_a_hole_in_the_design_is_found():
    rows = table(1024)
    _, warnings = estimate(rows[rows["wave_misalignment"].abs() < 90], site(256))
    assert "No weighting of the operating runs has the site's" in warnings


@settings(max_examples=8)
@given(st.integers(0, 1000), st.integers(1, 200), st.floats(1e-6, 1e6))
def test_weights_ignore_the_order_of_rows_and_the_unit_of_time(seed, count, hours):
    runs, rows = table(100, seed), site(count)
    time = np.random.default_rng(seed).random(count) + 0.01
    weights = importance_weights(SPACE, runs, rows, time).used
    turned = importance_weights(SPACE, runs[::-1], rows[::-1], hours * time[::-1]).used
    assert weights.min() >= 0
    assert weights.sum() == pytest.approx(1)
    np.testing.assert_allclose(turned[::-1], weights, atol=1e-6)
