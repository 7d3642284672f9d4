"""Real runs and sampled seas pass, and a run of another case does not."""

import numpy as np
import pandas as pd
import pytest

from siteloads.campaign.agreement import WITNESSES, compare, unchecked_notes
from siteloads.fatigue.signals import Signals
from tests.formats.runs.signals import read_signals

TIME = np.arange(0, 700.1, 0.25)
UNITS = dict(zip(WITNESSES, ("m/s", "m/s", "m", "deg", "rpm"), strict=True))
STORM = {"wind_speed": 30.0, "state": "idling"}


def run(time=TIME, units=UNITS, **values):
    return Signals(time, {name: one + 0 * time for name, one in values.items()}, units)


def sampled(density, rng, seconds):
    """A stretch of a Gaussian process of one hour, at 4 Hz."""
    frequency = np.fft.rfftfreq(14_400, 0.25)[1:]
    parts = rng.normal(size=(2, len(frequency))) * np.sqrt(density(frequency) / 3600)
    return 7200 * np.fft.irfft([0, *(parts[0] + 1j * parts[1])])[: 4 * seconds]


def test_real_runs_agree_with_their_own_cases_and_not_with_distant_ones(shared_data):
    folder = shared_data / "oc3_openfast" / "runs"
    names = {name: own for name, own in WITNESSES.items() if name != "hub_wind_y"}
    for case in pd.read_csv(folder / "cases.csv").to_dict("records"):
        signals = read_signals(folder / f"{case['case_id']}.outb", names)
        assert compare(case, signals, 100) == ("", ())
        for end in (2400, 4000):  # 20 s and 100 s after the start-up
            values = {name: one[:end] for name, one in signals.values.items()}
            assert not compare(case, Signals(signals.time[:end], values, signals.units), 100).cause
        assert "Its Hs is" in compare(case | {"hs": 3 * case["hs"]}, signals, 100).cause
        assert "mean wind" in compare(case | {"wind_speed": 60}, signals, 100).cause
        assert (
            "rotor turns" in compare(case | {"state": "idling", "blade_pitch": 90}, signals).cause
        )


@pytest.mark.parametrize("seconds", [20, 120, 600])
def test_stretches_of_kaimal_wind_and_a_pierson_moskowitz_sea_pass(seconds):
    rng, time = np.random.default_rng(seconds), np.arange(4 * seconds) / 4
    case = {"wind_speed": 8.0, "turbulence_intensity": 25.0, "hs": 2.0, "tp": 12.0}
    for _ in range(100):
        wind = 8 + sampled(lambda f: 4 * 2**2 * 42.5 / (1 + 6 * f * 42.5) ** (5 / 3), rng, seconds)
        sea = sampled(lambda f: 15 * (12 * f) ** -5 * np.exp(-1.25 * (12 * f) ** -4), rng, seconds)
        assert not compare(case, run(time, hub_wind_x=wind, wave_elevation=sea)).cause


def test_a_sea_cut_to_half_its_height_is_found_in_ten_minutes_but_not_in_twenty_seconds():
    case, sea = {"hs": 1.0, "tp": 5.0}, 0.55 / 8**0.5 * np.sin(1.2 * TIME)
    assert "Its Hs is 0.55 m, not 1" in compare(case, run(wave_elevation=sea), 100).cause
    assert not compare(case, run(wave_elevation=sea), 680).cause


def test_a_turned_wind_needs_both_components():
    case = {"wind_speed": 10.0, "turbulence_intensity": 0.0, "wind_heading": 120.0}
    assert not compare(case, run(hub_wind_x=-5.0, hub_wind_y=8.66)).cause
    assert "mean wind is 9 m/s" in compare(case, run(hub_wind_x=0.0, hub_wind_y=9.0)).cause
    assert compare(case, run(hub_wind_x=-5.0)) == ("", ("mean wind", "pitch", "rotor speed"))


@pytest.mark.parametrize(
    ("case", "pitch", "rpm", "cause"),
    [
        (STORM, 88.0, 0.4, ""),
        (STORM, 0.0, 0.4, "pitch of 0.0 degrees, not feathered"),
        (STORM, 90.0, 7.0, "turns at 7.0 rpm"),
        (STORM | {"blade_pitch": 40.0}, 40.0, 7.0, ""),
        (STORM | {"wind_speed": 2.0}, 0.0, 4.0, ""),
        (STORM | {"wind_speed": 2.0, "blade_pitch": 90.0}, 0.0, 0.0, "not at 90"),
        ({}, 90.0, 1.0, "feathered throughout"),
        ({}, 0.0, 0.0, "never turns"),
        # A shutdown, even one within the start-up.
        ({}, np.where(TIME < 50, 22.0, 90.0), np.where(TIME < 50, 12.0, 0.0), ""),
    ],
)
def test_pitch_and_rotor_speed_fit_the_state(case, pitch, rpm, cause):
    found = compare(case, run(blade_pitch=pitch, rotor_speed=rpm), 100).cause
    assert cause in found and bool(cause) == bool(found)


def test_units_are_converted_and_what_cannot_be_checked_is_said():
    units = UNITS | {"blade_pitch": "rad", "rotor_speed": ""}
    found = compare(STORM, run(units=units, blade_pitch=1.57, rotor_speed=99.0))
    assert found == ("", ("mean wind", "rotor speed"))
    late = compare({}, run(TIME + 100, blade_pitch=90.0, rotor_speed=3.0))
    assert late == ("", ("pitch",))
    (note,) = unchecked_notes([found.unchecked, late.unchecked, ("pitch",)])
    assert "mean wind in 1, pitch in 2, rotor speed in 1 of 3" in note
    assert not unchecked_notes([(), ()])
