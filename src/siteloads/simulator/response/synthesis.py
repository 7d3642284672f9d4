"""Seeded time series, as the steady response to a periodic wind and sea.

Wind and waves get Gaussian Fourier coefficients, so their strength scatters from seed to seed as
that of a real record does. A seed draws the same coefficients in every condition.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from siteloads.core.arrays import Floats
from siteloads.simulator.channels import WAVE_ELEVATION
from siteloads.simulator.floater import Floater, Linearisation
from siteloads.simulator.hull.hydrodynamics import at_frequencies
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.linear.kernels import Phasors, compiled
from siteloads.simulator.linear.system import HULL
from siteloads.simulator.linear.variables import FIELDS
from siteloads.simulator.response.grid import Grid
from siteloads.simulator.response.moored import moored_response
from siteloads.simulator.rotor.inflow import HARMONICS, Gusts, add_coloured, colour
from siteloads.simulator.rotor.schedule import RPM
from siteloads.simulator.rotor.thrust import slow_filter
from siteloads.turbine.description import BLADES

_WIND_STREAM, _WAVE_STREAM = 1, 2
_BATCH = 4  # series that are transformed at once: more would not stay in the processor's cache


def synthesise(
    floater: Floater,
    model: Linearisation,
    seeds: tuple[int, int],
    sources: dict[str, str],
    steps: int,
) -> dict[str, Floats]:
    """Each key of `sources` from the output it names, at `steps` + 1 times over the duration."""
    state, grid = model.equilibrium, model.grid
    condition = state.condition
    wind_draws, wave_draws = (
        np.random.Generator(np.random.SFC64([stream, seed % 2**64]))
        for stream, seed in zip((_WIND_STREAM, _WAVE_STREAM), seeds, strict=True)
    )
    start = wind_draws.uniform(0, 2 * np.pi)
    inputs = np.zeros((var.INPUTS.stop - var.INPUTS.start, grid.frequency.size), np.complex64)

    sea = floater.wave_spectrum(grid.waves, condition.hs, condition.tp)
    waves = np.sqrt(sea * grid.step) * _noise(wave_draws, sea.shape).astype(np.complex128)
    inputs[HULL, : waves.size] = at_frequencies(grid.waves, model.wave_load).T * waves
    if model.drift:
        drift = model.drift.amplitudes(grid.waves, waves)
        inputs[HULL, : drift.shape[1]] += drift

    gusts = floater.inflow.gusts(condition, grid.gusts, grid.passing.size)
    near = colour(
        gusts.near * math.sqrt(grid.step), _noise(wind_draws, (3, FIELDS, grid.gusts.size))
    )
    inputs[:, : grid.gusts.size] += var.wind_inputs(near)
    if model.bend:
        slow = _series(near[0, 0] * slow_filter(grid.gusts, floater.operation), grid.samples)
        inputs[var.among_inputs(var.EXTRA_THRUST)] = _coefficients(model.bend(slow[:-1]), grid)

    # The blades cut through the gusts at the speed that these slower inputs give the rotor.
    response = moored_response(floater, model)
    speed = response.estimate(inputs, floater.outputs.rows["rotor_speed"][0])
    wander = speed * RPM / (2j * np.pi * grid.waves)
    turn = _whole_passages(state.rotor.speed / grid.step)

    def azimuth(samples: int) -> Floats:
        return start + np.linspace(0, turn, samples + 1) + _series(wander, samples)

    passing = _passing_wind(gusts, state.harmonics, azimuth(grid.samples)[:-1], wind_draws, grid)
    inputs[var.among_inputs(var.BLADE_WIND)] += _coefficients(passing, grid)

    channels = dict.fromkeys(sources.values())
    rows = [row for name in channels for row in floater.outputs.rows.get(name, [])]
    series = _series(response(inputs, rows), steps, state.means[rows])
    by_row = dict(zip(rows, series, strict=True))
    values = {}
    cos = sin = None
    for name in channels:
        if name == WAVE_ELEVATION:
            values[name] = _series(waves, steps)
            continue
        values[name], *cyclic = (by_row[row] for row in floater.outputs.rows[name])
        if cyclic:
            if cos is None or sin is None:
                cos, sin = _cos_sin(azimuth(steps))
            values[name] = values[name] + cyclic[0] * cos + cyclic[1] * sin
    return {name: values[x] if x == name else values[x].copy() for name, x in sources.items()}


def _whole_passages(turn: float) -> float:
    """The rotor's turn over the run, rounded so that the run is periodic, unless it only creeps."""
    passage = 2 * np.pi / BLADES
    return passage * round(turn / passage) if abs(turn) > 20 * passage else turn


def _passing_wind(
    gusts: Gusts, steady: Complexes, azimuth: Floats, draws: np.random.Generator, grid: Grid
) -> NDArray[np.float32]:
    """The blades' wind from harmonics 2 and up: (mean, cosine and sine part × fields, times)."""
    count = gusts.far.shape[-1]
    roots = gusts.far * math.sqrt(grid.step / 2)
    ahead, behind = _noise(draws, (2, HARMONICS - 1, FIELDS, count))
    cos, sin = _cos_sin(BLADES * azimuth)
    passage = cos + 1j * sin
    carrier = np.ones_like(passage)
    winds = np.zeros((3, FIELDS, grid.samples), np.float32)
    for first in range(0, HARMONICS - 1, BLADES):
        own = slice(first, first + BLADES)
        coefficients = np.zeros((BLADES, FIELDS, grid.samples), np.complex64)
        coefficients[..., 0] = steady[2:][own]
        add_coloured(coefficients, roots[own], ahead[own], 1, 1)
        add_coloured(coefficients, roots[own], behind[own], grid.samples - 1, -1)
        carrier *= passage
        _add_passage(winds, fft.ifft(coefficients, norm="forward", overwrite_x=True), carrier)
    return winds.reshape(-1, grid.samples)


@compiled
def _add_passage(winds: NDArray[np.float32], harmonics: Phasors, carrier: Phasors) -> None:
    """Add the harmonics 3k - 1, 3k and 3k + 1 around the rotor to the wind that the blades meet.

    The middle one adds to the mean over the blades, and the others to the cosine and sine part.
    Both arrays are (3, fields, times), and the `carrier` is e^(3ikψ) at the rotor's azimuth ψ.
    """
    for field in range(winds.shape[1]):
        for time in range(carrier.size):
            below, at, above = (
                harmonics[0, field, time] * carrier[time],
                harmonics[1, field, time] * carrier[time],
                harmonics[2, field, time] * carrier[time],
            )
            winds[0, field, time] += at.real
            winds[1, field, time] += above.real + below.real
            winds[2, field, time] += below.imag - above.imag


def _noise(draws: np.random.Generator, shape: tuple[int, ...]) -> Phasors:
    """Complex Gaussians whose real parts have unit variance."""
    return draws.standard_normal((*shape, 2), dtype=np.float32).view(np.complex64)[..., 0]


def _cos_sin(angle: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
    # Within one turn single precision is ample, and many times faster.
    within = (angle - 2 * np.pi * np.rint(angle / (2 * np.pi))).astype(np.float32)
    return np.cos(within), np.sin(within)


def _series(amplitudes: NDArray[Any], samples: int, mean: Floats | float = 0.0) -> Floats:
    """mean + Σ Re(aₖ e^(2πi k t / T)) from k = 1, at `samples` + 1 times from 0 to T."""
    rows, means = np.atleast_2d(amplitudes), np.reshape(mean, (-1, 1))
    series = np.empty((len(rows), samples + 1))
    spectra = np.zeros((min(len(rows), _BATCH), max(samples // 2, rows.shape[1]) + 1), np.complex64)
    for first in range(0, len(rows), _BATCH):
        own = slice(first, first + _BATCH)
        count = len(rows[own])
        np.multiply(rows[own], 0.5, out=spectra[:count, 1 : rows.shape[1] + 1])
        # A whole batch is quicker than a part, since its series share each instruction.
        series[own, :-1] = fft.irfft(spectra, samples, norm="forward")[:count]
        series[own, :-1] += means[own]
    series[:, -1] = series[:, 0]
    return series.reshape(*amplitudes.shape[:-1], samples + 1)


def _coefficients(series: NDArray[Any], grid: Grid) -> Complexes:
    return 2 * fft.rfft(series, norm="forward")[..., 1 : grid.frequency.size + 1]
