"""What governs a short life, on sites of a few records whose damage can be summed by hand."""

import numpy as np
import pandas as pd
import pytest

from siteloads import assess
from siteloads.core.frames import site_of, table_of
from siteloads.fatigue.sn_curves import SNCurve
from siteloads.lifetime.assessment import assess_sites
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.page.wording import verdicts
from siteloads.report.studies import cyclic
from siteloads.report.studies.weighted import weighted_page

pytestmark = pytest.mark.filterwarnings("ignore:This surrogate has no validation")

YEAR = 365.25 * 86400
# The plane's DEL is 1 + Hs, and half that when idling. So the rates are 16, 256 and 256.
RECORDS = pd.DataFrame(
    {
        "wind_speed": [6.2, 14.5, 27.0],
        "hs": [1.0, 3.0, 7.0],
        "state": ["operating", "operating", "idling"],
    }
)
SITE = RECORDS.iloc[np.repeat([0, 1, 2], [5, 4, 1])].reset_index(drop=True)
RATE = 0.5 * 16 + 0.4 * 256 + 0.1 * 256


def detail(log_a=11, **more):
    curve = {"m": 4, "log_a": log_a}  # and 1 MPa for 1 kN
    return {"channel": "x", "sn_curve": curve, "section": {"area": 1e-3}} | more


@pytest.fixture
def model(plane):
    return plane(("operating", "idling"))


def test_the_sentences_hold_the_closed_form(model, tmp_path):
    result = assess(model, {"north": SITE}, details={"weld": detail(design_fatigue_factor=2)})
    row = result.details.iloc[0]
    stress, allowed = (25 * YEAR * RATE / 1e7) ** 0.25, (1e11 / 2e7) ** 0.25
    assert (row["stress_range"], row["allowed_stress_range"]) == pytest.approx((stress, allowed))
    assert row["idling_damage_share"] == pytest.approx(25.6 / RATE)
    assert row["governing_damage_share"] == pytest.approx(128 / RATE)
    assert result.short_lives == [
        "north: weld lasts 11.7 of 25 years: its equivalent range at 10,000,000 cycles is 10.2 "
        "MPa, and its curve allows 8.41 with a design fatigue factor of 2, so all its ranges would "
        "have to fall by 17.4 %. Of its damage, 81.2 % is done in operation and 18.8 % while "
        "idling; 94.1 % comes from the 50.0 % of the time with wind of 14 to 28 m/s and Hs of 3 "
        "to 7.5 m."
    ]
    assert result.short_lives[0] in repr(result)
    page = result.write_report(tmp_path / "report.html").read_text("utf-8")
    assert "<li>weld lasts 11.7 of 25 years" in page


@pytest.mark.parametrize("area", [1e-4, 4e-5, 1e-5])  # below, about and above the knee
def test_on_two_slopes_a_section_larger_by_the_stated_ratio_just_lasts(plane, area):
    exponents = {"x_del": 4, "x_m3_del": 3, "x_m5_del": 5}
    model = plane(exponents=exponents, x_del=0.85, x_m3_del=0.7, x_m5_del=0.98)

    def found(area):
        weld = detail(sn_curve="dnv_air_D", section={"area": area}, thickness=0.05)
        return assess(model, RECORDS[:2], details={"weld": weld | {"design_fatigue_factor": 3}})

    row = found(area).details.iloc[0]
    # DNV-RP-C203, Table 2-1: past the knee, curve D has log a = 15.606 and m = 5.
    assert row["allowed_stress_range"] == pytest.approx((10**15.606 / 3e7) ** 0.2, rel=1e-3)
    enough = area * row["stress_range"] / row["allowed_stress_range"]
    assert row["life_years"] < 25
    # The factor is interpolated in a table, to 0.3 % of the stress at a slope of 5.
    assert found(enough).details["life_years"][0] == pytest.approx(25, rel=0.015)


@pytest.mark.parametrize("cycles", [1e4, 1e7, 3e8])
def test_the_range_at_a_number_of_cycles_inverts_fatpacks_curve(cycles):
    curve = SNCurve.model_validate("dnv_cathodic_F")
    assert curve.damage(curve.range_at(cycles), cycles) == pytest.approx(1)


def test_only_short_lives_are_told_and_the_terminal_has_each_sites_shortest(model):
    details = {"sound": detail(14), "weak": detail(11), "weaker": detail(10)}
    result = assess(model, {"a": SITE, "b": RECORDS[:1]}, details=details)
    told = [line.split(" lasts")[0] for line in result.short_lives]
    assert told == ["a: weaker", "a: weak", "b: weaker"]
    assert [line in repr(result) for line in result.short_lives] == [True, False, True]
    assert assess(model, SITE, details={"sound": detail(14)}).short_lives == []
    assert assess(model, SITE).short_lives == []


def test_a_farms_detail_is_told_once_at_its_worst_turbine(model):
    sites = {"A": RECORDS[:1], "B": RECORDS[1:2], "C": SITE}
    rows = assess(model, sites, details={"weld": detail()}).details
    (line,) = short_lives(rows.assign(turbine=rows["site"], site="farm"))
    life = 1e11 / 256 / YEAR
    assert line.startswith(f"farm: weld is short at 2 of 3 turbines, and at B lasts {life:.1f} of")


def test_events_that_govern_are_named(model):
    runs = pd.DataFrame({"event": ["fault"], "duration": [60.0], "x_del": [100.0]})
    events = {"runs": runs, "per_year": {"fault": 3}}
    result = assess(model, RECORDS[:1], details={"weld": detail()}, events=events)
    share = 1 / (1 + 16 * YEAR / (3 * 60 * 100**4))
    assert result.details["added_damage_share"][0] == pytest.approx(share)
    assert f"in operation and {100 * share:.1f} % by events" in result.short_lives[0]


@pytest.mark.parametrize(
    ("section", "log_a", "words"),
    [(None, 11, "is 10.2 kN,"), ({"breaking_load": 100}, 3, "is 0.102 of the breaking load,")],
)
def test_the_range_is_in_the_curves_own_unit(model, section, log_a, words):
    result = assess(model, SITE, details={"line": detail(log_a, section=section)})
    assert words in result.short_lives[0]


def test_records_without_a_period_are_in_no_span(model):
    site = site_of(RECORDS.assign(tp=[5.5, 9.5, np.nan], weight=[0.5, 0.4, 0.1]))
    settings = LifetimeSettings(details={"weld": detail()})
    row = assess_sites(model, {"a": lambda: site}, {"x": "x_del"}, settings).details.rows.iloc[0]
    assert (row["tp_from"], row["tp_to"]) == (9, 10)
    assert row["governing_time_share"] == pytest.approx(0.4)


def test_an_estimator_with_only_loads_says_how_far_they_must_fall(model):
    loads = assess(model, SITE, details={"weld": detail(design_fatigue_factor=2)}).table
    page = weighted_page(table_of(loads)).decode()
    assert "For x to last, all its ranges would have to fall by 17.4&nbsp;%." in page


def test_channels_that_fare_alike_share_a_verdict():
    lives = pd.Series([40.0, 10, 50, 26, np.nan])
    loads = pd.DataFrame({"channel": [*"abcde"], "years": 25, "design_fatigue_factor": 3})
    loads = loads.assign(life_years=lives, life_years_low=lives - 2, life_years_high=lives + 2)
    assert verdicts(loads) == [
        "a and c last 25 years with a design fatigue factor of 3.",
        "b does not last 25 years with a design fatigue factor of 3.",
        "d lasts 25 years with a design fatigue factor of 3, but the interval spans both outcomes.",
    ]


def test_a_life_from_cycles_says_how_far_they_must_fall(model):
    details = {"weld": detail(design_fatigue_factor=2), "sound": detail(14)}
    result = assess(model, {"north": SITE}, details=details)
    tables = {"fatigue": result._results.details, "findings": result._results.findings}
    page = str(cyclic._answers(tables).blocks)
    assert "For weld to last at north, all its ranges would have to fall by 17.4 %" in page
    assert "For sound" not in page
