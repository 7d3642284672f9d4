"""Unit factors, against their definitions and SciPy's constants."""

import pytest
from scipy import constants

from siteloads.core.errors import InputError
from siteloads.core.units import conversion_factor, split_heading


@pytest.mark.parametrize(
    "spelling", ["kN-m", "(kN·m)", "[kNm]", "kN*m", "KNM", "kN.m", "kNÂ·m", "kN?", "kN\ufffdm"]
)
def test_spellings_of_a_kilonewton_metre(spelling):
    assert conversion_factor(spelling, "N m") == 1000


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("N", "kN", 1e-3),
        ("MN m", "kN m", 1e3),
        ("mN", "MN", 1e-9),
        ("kn", "N", 1e3),
        ("kn", "m/s", constants.knot),
        ("m s**-1", "km/h", 1 / constants.kmh),
        ("mph", "m/s", constants.mph),
        ("kip-ft", "kN m", constants.lbf * constants.foot),
        ("psi", "Pa", constants.psi),
        ("N/mm^2", "MPa", 1),
        ("°", "rad", constants.degree),
        ("rpm", "deg/s", 6),
        ("-", "%", 100),
        ("year", "s", constants.Julian_year),
        ("widgets", "(widgets)", 1),
    ],
)
def test_factors(source, target, factor):
    assert conversion_factor(source, target) == pytest.approx(factor, rel=1e-14)
    assert conversion_factor(target, source) == pytest.approx(1 / factor, rel=1e-14)


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("kN", "kN m", r"\(force\) to 'kN m' \(moment\)"),
        ("kN", "m/s", r"\(force\) to 'm/s' \(speed\)"),
        ("mn", "kN", "milli and mega"),
        ("furlong", "m", "'furlong' is unknown"),
        ("", "kN", "'' is unknown"),
    ],
)
def test_what_cannot_be_converted_is_refused(source, target, cause):
    with pytest.raises(InputError, match=cause):
        conversion_factor(source, target)


@pytest.mark.parametrize(
    ("heading", "like", "name", "unit"),
    [
        ("tower_base_fa_del [MNm]", "", "tower_base_fa_del", "MNm"),
        ("x_MNm", "", "x", "MNm"),
        ("x (mnm)", "", "x", "mnm"),
        ("Time_ms", "", "Time", "ms"),
        ("Time/s", "", "Time", "s"),
        ("time_min", "", "time", "min"),
        ("WindSpeedMPH", "", "WindSpeed", "MPH"),
        ("wind_speed_ms", "", "wind_speed", "m/s"),
        ("u_m_s", "m/s", "u", "m/s"),
        ("Tension_N", "", "Tension", "N"),
        ("TensionkN", "", "Tension", "kN"),
        ("fairlead_tension_1_kN", "", "fairlead_tension_1", "kN"),
        ("blade_M_Nm", "", "blade_M", "Nm"),
        ("M / kN m", "", "M", "kN m"),
        ("Moment in kN-m", "", "Moment", "kN-m"),
        ("TI%", "", "TI", "%"),
        ("hs_m", "m", "hs", "m"),
        ("tp_s", "s", "tp", "s"),
    ],
)
def test_a_unit_in_a_heading_is_found(heading, like, name, unit):
    assert split_heading(heading, like) == (name, unit)


@pytest.mark.parametrize(
    "heading",
    ["tp_min", "tower_foot", "U_bar", "WS_mn", "Vel_N", "del_1Hz", "Mx_45_deg", "PeakNm", "T[2]"],
)
@pytest.mark.parametrize("like", ["", "s", "kN m"])
def test_a_word_in_a_heading_is_no_unit(heading, like):
    assert split_heading(heading, like) == (heading, "")
