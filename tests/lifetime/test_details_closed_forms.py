"""Details through `assess`, on ranges whose distribution is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from siteloads import InputError, assess, fatigue_reliability
from siteloads.core.load_table import LoadTable
from siteloads.fatigue.directions import ANGLES
from siteloads.lifetime.estimators.weighted import weighted_loads
from siteloads.lifetime.results import beyond_one_del, result_row
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.report.assessment.reliability import reliability

pytestmark = pytest.mark.filterwarnings("ignore:This surrogate has no validation")

LIFE = 25 * 365.25 * 86400
SPREAD, HERTZ = 0.35, 0.2
SITE = pd.DataFrame({"wind_speed": 10.0, "hs": [1.0, 1.0, 1.0, 3.0], "wind_direction": 270.0})
Z = np.linspace(-8, 11, 4001)


def over_median(m):
    """The 1 Hz DEL of lognormal ranges, over their median."""
    return HERTZ ** (1 / m) * np.exp(m * SPREAD**2 / 2)


def dels(channel="x", factor=1.0, exponents=(4, 3, 5)):
    """For the `plane`: the factors and exponents of DELs whose ranges' median is about 1 + Hs."""
    names = {f"{channel}_del" if m == 4 else f"{channel}_m{m}_del": m for m in exponents}
    return {name: factor * over_median(m) for name, m in names.items()}, names


@pytest.fixture
def model(plane):
    factors, exponents = dels()
    return plane(exponents=exponents, **factors)


def weld(stress_per_load, **keys):
    section = {"area": 1e-3 / stress_per_load}
    return {"channel": "x", "sn_curve": "dnv_air_D", "section": section, "thickness": 0.025} | keys


def miner(stress_per_load, spread=SPREAD):
    """On curve D in air, at the `SITE`."""
    stress = stress_per_load * np.outer(1 + SITE["hs"], np.exp(spread * Z))
    each = np.minimum(stress**3 / 10**12.164, stress**5 / 10**15.6067)
    return LIFE * HERTZ * np.average(each, 1, np.exp(-(Z**2) / 2)).mean()


def test_each_detail_has_miners_sum_and_the_shortest_life_stands_for_its_channel(model):
    details = {"low": weld(1), "thick": weld(5, thickness=0.1, design_fatigue_factor=10)}
    result = assess(model, SITE, details=details | {"high": weld(8), "above": weld(7)})
    found = result.details.set_index("detail")
    expected = [miner(x) for x in (1, 5 * 4**0.2, 8, 7)]
    assert list(found["damage"]) == pytest.approx(expected, rel=1e-3)
    assert found["curve"]["low"] == "DNVGL-RP-C203 (2016) D in air"
    slope = np.log(miner(8.008) / miner(8)) / np.log(1.001)
    assert found["effective_slope"]["high"] == pytest.approx(slope, abs=0.01)
    assert 10 * miner(5 * 4**0.2 * found["load_factor"]["thick"]) == pytest.approx(1, rel=3e-3)

    (row,) = result.table.to_dict("records")
    assert (row["channel"], row["design_fatigue_factor"]) == ("x", 10)
    assert row["life_years"] == pytest.approx(25 / (10 * expected[1]), rel=1e-3)
    # The runs leave nothing open, so the interval is that of the ranges' form: none below the knee.
    widths = found["damage_high"] / found["damage"] - 1
    assert widths["low"] < 1e-3 < 0.02 < widths["high"] < 0.15


def test_the_scatter_from_seed_to_seed_is_in_the_damage(plane):
    """Sines whose ranges are normal from seed to seed, with a standard deviation of 0.5."""
    exponents = dels()[1]
    model = plane(stddev=0.5, exponents=exponents, **dict.fromkeys(exponents, 1.0))
    found = assess(model, SITE.head(1), details={"a": weld(22)}).details["damage"][0]
    stress = 22 * np.maximum(2 + 0.5 * Z, 0)
    each = np.minimum(stress**3 / 10**12.164, stress**5 / 10**15.6067)
    assert found == pytest.approx(LIFE * np.average(each, 0, np.exp(-(Z**2) / 2)), rel=0.02)
    assert found > 1.25 * LIFE * 44**5 / 10**15.6067


def test_two_slopes_have_the_reliability_of_their_own_growth(model):
    stated = {"capacity_cov": 0, "log_a_std": 0, "stress_cov": 0, "concentration_cov": 0.3}
    result = assess(model, SITE, details={"a": weld(5)}, reliability=stated)
    beta = result.reliability.set_index("year")["beta"]
    deviation = np.sqrt(np.log(1.09))
    for year in (5, 25, 50):
        # With the stress alone uncertain, the detail fails where its factor makes the damage 1.
        factor = np.exp(beta[year] * deviation - deviation**2 / 2)
        assert year / 25 * miner(5 * factor) == pytest.approx(1, rel=0.01)


def test_one_slope_has_the_closed_form_with_the_surrogates_term_and_its_own_target(plane):
    model = plane(stddev=1.0, noise_seed=1)
    line = {"channel": "x", "sn_curve": {"m": 4, "log_a": 12}}
    details = {"a": line, "b": line | {"reliability": {"target": 4.26}}}
    result = assess(model, SITE, details=details, reliability={"capacity_cov": 0.2})
    (load,), (a, b) = result.table.to_dict("records"), result.details.to_dict("records")
    own = 4 * load["surrogate_half_width"] / special.ndtri(0.975)
    variance = np.log(1.04) + (0.2 * np.log(10)) ** 2 + 16 * np.log(1.01 * 1.04) + own**2
    mean = 0.4 * np.log(10) - np.log(1.04) / 2 + 2 * np.log(1.01 * 1.04)
    failed = special.ndtr((np.log(load["damage"] * np.arange(1, 201) / 25) - mean) / variance**0.5)
    yearly = -special.ndtri(np.diff(failed, prepend=0) / (1 - np.r_[0, failed[:-1]]))
    assert (a["beta"], a["annual_beta"]) == pytest.approx([-special.ndtri(failed[24]), yearly[24]])
    assert a["surrogate_share"] == pytest.approx(own**2 / variance, rel=1e-3)
    assert a["beta"] < fatigue_reliability(a["damage"], 4, capacity_cov=0.2)["beta"][25]
    assert b["beta"] == a["beta"]
    for row, target in ((a, 3.3), (b, 4.26)):
        assert row["year_below_target"] == 1 + np.argmax(yearly < target) > 1
    assert any("0.2 for Miner's sum" in note and "JCSS" in note for note in result.notes)


def test_the_page_shows_each_detail_at_the_turbine_with_the_lowest_index(model):
    sites = {"A": SITE, "B": SITE.assign(hs=SITE["hs"] + 1)}
    result = assess(model, sites, details={"a": weld(10), "b": weld(1)})
    details, by_year = (
        table.assign(turbine=table["site"], site="farm")
        for table in (result.details, result.reliability)
    )
    _, checks, plot, *_ = reliability(details, by_year).blocks
    assert list(checks.texts["Turbine"]) == ["B", "B"] and list(checks.marked) == [True, False]
    assert list(checks.texts["DFF × damage"].str.split().str[1]) == ["fails", "passes"]
    drawn = by_year.query("turbine == 'B' and detail == 'a'")["annual_beta"]
    assert list(plot.traces[0]["y"]) == list(drawn)


def test_two_slopes_around_a_tower(plane):
    factors, exponents = dels()
    for angle in ANGLES:
        at_angle = dels(f"at{angle}", np.sqrt(0.6 + 0.4 * np.cos(np.radians(2 * angle))))
        factors, exponents = factors | at_angle[0], exponents | at_angle[1]
    section = {"fore_aft": "x", "axes": "wind", "targets": [f"at{x}_del" for x in ANGLES]}
    model = plane(exponents=exponents, **factors).with_metadata({"tower_sections": {"a": section}})
    result = assess(model, SITE.assign(wind_direction=285.0), details={"a": weld(8)})
    around = result._results.sections.rows
    sizes = np.sqrt(0.6 + 0.4 * np.cos(np.radians(2 * (around["bearing"] - 105))))
    assert list(around["damage"]) == pytest.approx([miner(8 * x) for x in sizes], rel=0.01)


def test_nobody_is_told_to_count_at_exponents_that_they_have(model, monkeypatch):
    monkeypatch.setattr("siteloads.lifetime.details.WIDE", 0.0)
    result = assess(model, SITE, details={"a": weld(10)})
    assert any("m = 3, 4, 5 leave the damage of a open" in note for note in result.notes)
    assert not any("also_m" in text for text in (*result.notes, *result.warnings))


def test_exponents_far_from_the_slopes_widen_the_interval_and_are_warned_of(plane):
    factors, exponents = dels(exponents=(4, 10))
    with pytest.warns(UserWarning, match="m = 4, 10 leave the damage of a open"):
        result = assess(plane(exponents=exponents, **factors), SITE, details={"a": weld(100)})
    assert result.details["damage_low"][0] < miner(100) < result.details["damage_high"][0]


def test_a_weighted_sum_has_two_slopes_and_an_estimator_of_one_del_says_that_it_has_not():
    factors, exponents = dels()
    cases = pd.DataFrame(
        {"case_id": list("abcd"), "condition_id": list("abcd"), "probability": 0.25}
    )
    rows = cases.assign(**{name: x * (1 + SITE["hs"]) for name, x in factors.items()})
    settings = LifetimeSettings(details={"a": weld(8), "b": weld(2)})
    found = weighted_loads(LoadTable(rows, [], {}, exponents), cases, {"x": (4, "kN")}, settings)
    assert found.rows["damage"][0] == pytest.approx(miner(8), rel=1e-3)
    assert np.isnan(result_row("x", 1.0, (1.0, 1.0), 4, "kN", settings)["damage"])
    assert "x has no damage here" in beyond_one_del(settings, {"x": 4})[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"details": {"x": {"section": {"area": 1}}}}, "details.x: this detail has no S-N curve"),
        ({"details": {"x": None}}, "has no S-N curve"),
        ({"details": {"x": {"sncurve": "dnv_air_D"}}}, "Did you mean 'sn_curve'"),
        ({"details": {"weld": weld(1, channel=None)}}, "needs a `channel`"),
        ({"details": {"a": weld(1)}}, r"details.a: a DEL at m = 4 .* x_m5_del"),
        ({"reliability": {"target": 3.7}}, "no detail with an S-N curve"),
    ],
)
def test_a_detail_without_what_it_needs_is_refused(plane, arguments, message):
    with pytest.raises(InputError, match=message):
        assess(plane(), SITE, **arguments)
