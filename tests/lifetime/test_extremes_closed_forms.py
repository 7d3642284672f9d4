"""The extreme turbulence load case, against the standard's formula and a synthetic table."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.frames import frame_of, site_of
from siteloads.core.tables import Table
from siteloads.lifetime.estimators.extremes import extreme_targets
from siteloads.lifetime.estimators.extremes_checks import (
    borne_out,
    judge_extremes,
    near_the_load_case,
)
from siteloads.lifetime.estimators.extremes_conditions import ExtremesSettings, extreme_conditions
from siteloads.site.iec import extreme_turbulence

WIND = ["wind_speed", "turbulence_intensity"]
SITE = site_of(
    pd.DataFrame({"wind_speed": [9.5, 10.5, 20], "hs": [1.0, 3.0, 6.0], "weight": [3, 1, 1]})
)


@pytest.mark.parametrize(
    ("speed", "design_class", "sigma"),
    [(4, "IB", 2.47744), (24, "IB", 4.09024), (12, "IA", 3.56864), (18, "IIIC", 2.9832)],
)
def test_turbulence_worked_out_from_the_formula(speed, design_class, sigma):
    assert extreme_turbulence(speed, design_class) * speed / 100 == pytest.approx(sigma)


@given(st.sampled_from(["I", "II", "III"]), st.sampled_from([("A", 0.16), ("C", 0.12)]))
def test_at_8_metres_a_second_the_wind_class_drops_out(wind, turbulence):
    assert extreme_turbulence(8, wind + turbulence[0]) == pytest.approx(250 * turbulence[1])


def test_other_features_come_from_the_user_the_standard_or_the_site():
    settings = ExtremesSettings(wind_speeds=(20, 10), assume={"tp": "4 * hs"})
    features = [*WIND, "shear_exponent", "hs", "tp"]
    rows = frame_of(extreme_conditions(features, settings, ("here", SITE)))
    expected = [[10, 0.2, 1.5, 6], [20, 0.2, 6, 24]]
    np.testing.assert_allclose(rows[["wind_speed", "shear_exponent", "hs", "tp"]], expected)
    assert len(rows.attrs["notes"]) == 3


@pytest.mark.parametrize(
    ("features", "stated", "site", "message"),
    [
        (["wind_speed"], {}, None, "lacks turbulence_intensity"),
        ([*WIND, "hs"], {}, None, "Nothing gives hs"),
        ([*WIND, "hs"], {"wind_speeds": [15]}, ("here", SITE), "no record near 15 m/s"),
        ([*WIND, "hs"], {"assume": {"Hs": 2}}, None, "Did you mean 'hs'"),
        ([*WIND, "hs"], {"assume": {"hs": "wind / 5"}}, None, "reads 'wind'"),
        (WIND, {"assume": {"wind_speed": 3}}, None, "fixes wind_speed"),
    ],
)
def test_bad_settings_name_their_remedy(features, stated, site, message):
    with pytest.raises(InputError, match=message):
        extreme_conditions(features, ExtremesSettings.parse(stated, "the test"), site)


def test_missing_and_constant_extremes_are_reported():
    findings, runs = Findings(), pd.DataFrame({"a_max": [1, 2], "a_min": [0, 0]})
    assert extreme_targets(runs, ["a", "b"], findings) == ["a_max"]
    assert "b_max, b_min" in findings.warnings[0]
    assert "a_min is 0 in every run" in findings.notes[0]
    with pytest.raises(InputError, match=r"table\.columns"):
        extreme_targets(runs, ["b"], findings)


def test_a_bias_at_the_governing_wind_speed_is_not_hidden_by_the_other_runs():
    # Class B has 35 % at 8 m/s, and 26 % at 12 m/s.
    kinds = [(8, 34, 90)] * 30 + [(12, 26, 100)] * 270 + [(8, 10, 101)] * 300
    runs = pd.DataFrame(kinds, columns=[*WIND, "mean"])
    predictions = runs[["mean"]].assign(row=runs.index, target="a_max", simulated=100.0)
    extremes = pd.DataFrame({"wind_speed": [8, 12], "mean": [90.0, 80.0]}).assign(
        design_class="IB", channel="a", extreme="max", extrapolated_mean=np.nan
    )
    scores = pd.DataFrame([{"target": "a_max", "rows": 600, "r2": 0.9, "rmse": 3}])
    near = near_the_load_case(predictions, runs, extremes)
    judged = frame_of(judge_extremes(scores.assign(coverage_90=0.9), near, extremes))
    found = judged[["near_runs", "near_bias", "governing_runs", "governing_bias"]]
    assert found.to_numpy().tolist() == [[300, -1, 30, -10]]
    (warning,) = judged.attrs["warnings"]
    assert "a_max is predicted 10 too low in held-out runs near class IB at 8 m/s" in warning


def checked_minima(predicted, stddev, stopped):
    """Of 60 runs at 24 m/s, `stopped` have a minimum of -20 and the rest -200. At 12 m/s, -170."""
    extremes = pd.DataFrame(
        {"wind_speed": [12, 24], "mean": [-170, predicted], "median": [-170.0, -200.0]}
    ).assign(design_class="IB", channel="a", extreme="min", stddev=[5, stddev])
    simulated = [-170] * 60 + [-20] * stopped + [-200] * (60 - stopped)
    near = extremes.loc[np.repeat([0, 1], 60), ["design_class", "wind_speed", "mean"]]
    near = near.assign(target="a_min", simulated=simulated)
    return frame_of(borne_out(Table(extremes.assign(extrapolated_mean=np.nan)), near))


def test_a_mean_that_misses_the_runs_that_shut_down_is_withheld():
    found = checked_minima(predicted=-200.0, stddev=5, stopped=20)
    expected = [[-170, np.nan, 0], [np.nan, -200, -60]]
    np.testing.assert_allclose(found[["mean", "extrapolated_mean", "bias"]], expected)
    (warning,) = found.attrs["warnings"]
    assert "a_min has no mean for class IB at 24 m/s" in warning


def test_a_mean_that_holds_them_is_given_with_what_the_other_seeds_reach():
    found = checked_minima(predicted=-140.0, stddev=85, stopped=20)
    assert found["mean"].tolist() == [-170, -140]
    (warning,) = found.attrs["warnings"]
    assert "Half the seeds pass -200" in warning


def test_a_rare_mode_may_be_absent_from_the_runs_by_chance():
    assert checked_minima(predicted=-189.0, stddev=43, stopped=0)["mean"].notna().all()
