"""Unit factors, against their definitions and SciPy's constants."""

import pytest
from scipy import constants

from siteloads.core.errors import InputError
from siteloads.core.units import conversion_factor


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
