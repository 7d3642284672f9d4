"""Small signals whose cycles and loads are known: ASTM E1049-85, and closed forms."""

from collections import Counter

import numpy as np
import pytest

from siteloads import InputError, count_cycles, damage_equivalent_load
from siteloads.fatigue.corrections import goodman, racetrack
from siteloads.fatigue.directions import ANGLES, interpolate_around, moment_at
from siteloads.fatigue.equivalent import power_mean
from siteloads.fatigue.signals import Signals
from siteloads.fatigue.sn_curves import Detail, Section, SNCurve
from siteloads.fatigue.statistics import (
    Counting,
    between,
    duration_of,
    load_statistics,
    windows_of,
)

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
SIX_DECIMALS = {"abs": 1e-6}


def run_of(time, values):
    return Signals(np.asarray(time, float), {"x": np.asarray(values, float)}, {"x": "kN"})


def cosine():
    time = np.arange(0, 10.01, 0.25)
    return run_of(time, np.cos(2 * np.pi * time))


def test_the_standards_example_has_its_cycles():
    cycles, counts = count_cycles(ASTM), Counter()
    for size, count in zip(cycles.range, cycles.count, strict=True):
        counts[size] += count
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize(
    ("signal", "m", "expected"),
    [
        (ASTM, 4, 9.587411),
        (ASTM, 10, 8.820004),
        ([1, -1, 1, -1, 1], 4, 2.378414),
        ([5, 5, 5, 5, 5], 4, 0),
        ([1, 2, 3, 4, 5], 4, 3.363586),
        ([7], 4, 0),
    ],
)
def test_equivalent_loads(signal, m, expected):
    assert damage_equivalent_load(signal, m, n_eq=1) == pytest.approx(expected, **SIX_DECIMALS)


def test_short_integers_do_not_overflow():
    signal = np.array(ASTM, dtype=np.int16) * 100
    assert damage_equivalent_load(signal, 4, n_eq=1) == pytest.approx(958.74106, abs=1e-5)
    extremes = np.array([-32000, 32000, -32000], dtype=np.int16)
    assert damage_equivalent_load(extremes, 4, n_eq=1) == 64000


@pytest.mark.parametrize(
    "signal",
    [[0, 2, np.nan, -2, 0], [0, 2, np.inf, 0], np.ma.masked_equal([0, 2, 99, -2], 99)],
)
def test_a_gap_is_an_error_that_names_the_sample(signal):
    with pytest.raises(InputError, match="Sample 2 "):
        damage_equivalent_load(signal)


@pytest.mark.parametrize("signal", [[], [[1, 2], [3, 4]], ["a", "b"], [1j, 2]])
def test_what_is_no_signal_is_refused(signal):
    with pytest.raises(InputError):
        count_cycles(signal)


@pytest.mark.parametrize("arguments", [{"m": 0}, {"m": np.nan}, {"n_eq": -1}, {"n_eq": None}])
def test_exponent_and_cycles_must_be_positive(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        damage_equivalent_load(ASTM, **arguments)


@pytest.mark.parametrize("m", [1, 3.5, 4, 10, 400])
def test_a_cosine_gives_its_range_for_every_exponent(m):
    assert load_statistics(cosine(), {"x": Counting(m)})["x_del"] == pytest.approx(2.0)


def test_a_cosines_damage():
    cycles = count_cycles(cosine().values["x"])
    assert SNCurve(m=3, log_a=12).damage(cycles.range, cycles.count) == pytest.approx(
        8e-11, 1e-9, 0
    )


def test_the_start_up_counts_in_nothing():
    kept = between(run_of(range(7), [0, 0, 11, 9, 11, 9, 11]), 2)
    row = load_statistics(kept, {"x": Counting(4)})
    assert (duration_of(kept), row["x_mean"], row["x_min"]) == (4, pytest.approx(10.2), 9)
    assert row["x_del"] == pytest.approx(1.681793, **SIX_DECIMALS)


def test_goodman_doubles_a_range_at_half_the_ultimate_load():
    for sign in (1, -1):
        cycles = goodman(count_cycles(sign * np.array([4, 6, 4])), ultimate_load=10)
        assert (set(cycles.range), cycles.count.sum()) == ({4}, 1)
    with pytest.raises(InputError, match="ultimate load"):
        goodman(count_cycles([4, 6, 4]), ultimate_load=5)


def test_the_racetrack_takes_out_small_cycles_and_keeps_large_ones_exactly():
    assert list(racetrack([0, 10.3, 9.9, 10.1, -5.7, -5.2, -5.5, 3], 1.0)) == [0, 10.3, -5.7, 3]


def test_runs_combine_as_a_power_mean_however_many_seeds_they_have():
    assert power_mean([1, 2], 4) == pytest.approx(1.707476, **SIX_DECIMALS)
    assert power_mean([1, 2, 2, 2], 4, [3, 1, 1, 1]) == pytest.approx(1.707476, **SIX_DECIMALS)


def test_windows_tile_a_run_and_a_short_run_has_none():
    windows = windows_of(cosine(), 3)
    assert [(w.time[0], w.time[-1]) for w in windows] == [(0, 3), (3, 6), (6, 9)]
    with pytest.raises(InputError, match="less than one window"):
        windows_of(cosine(), 11)


def test_stress_in_a_thin_tube_is_the_handbooks():
    tube, radius, wall = Section(diameter=6.0, thickness=0.006), 2.997, 0.006
    # The thin-wall formulas are good to the ratio of wall to diameter.
    assert tube.stress_per_load("kN m") == pytest.approx(1e-3 / (np.pi * radius**2 * wall), 2e-3)
    assert tube.stress_per_load("N") == pytest.approx(1e-6 / (2 * np.pi * radius * wall))
    with pytest.raises(InputError, match="no stress"):
        Section(area=1).stress_per_load("kN m")


def test_a_details_damage_in_closed_form():
    section = Section(area=0.01, stress_concentration=2)  # so 100 kN give 20 MPa
    detail = Detail(sn_curve=SNCurve(m=3, log_a=12), section=section)
    assert detail.damage(100, 1e7, "kN") == pytest.approx(1e7 * 20**3 / 1e12)


def test_bending_in_one_plane_is_interpolated_exactly_around_the_section():
    angles = np.array([10.0, 75.0, -200.0])
    at = [abs(moment_at(3.0, -4.0, angle)) ** 3.5 for angle in (*ANGLES, *angles)]
    found = interpolate_around(np.tile(np.array(at[:6])[:, None], 3), angles, 3.5)
    np.testing.assert_allclose(found, at[6:])


@pytest.mark.parametrize("size", [2, 3, 17, 1001])
def test_statistics_of_several_channels_are_numpys(size):
    """The offset is that of a mooring tension in N, where one pass over squares would fail."""
    values = 1e9 + np.random.default_rng(size).normal(size=(size, 3))
    channels = dict(zip("abc", values.T, strict=True))
    signals = Signals(np.arange(size, dtype=float), channels, dict.fromkeys(channels, "N"))
    row = load_statistics(signals, dict.fromkeys(channels, Counting(3)))
    for name, signal in channels.items():
        assert row[f"{name}_mean"] == pytest.approx(signal.mean(), rel=1e-14)
        assert row[f"{name}_std"] == pytest.approx(signal.std(), rel=1e-9)
        assert (row[f"{name}_min"], row[f"{name}_max"]) == (signal.min(), signal.max())
    values[-1, 1] = np.nan
    with pytest.raises(InputError, match=f"Channel b: Sample {size - 1} "):
        load_statistics(signals, dict.fromkeys(channels, Counting(3)))
