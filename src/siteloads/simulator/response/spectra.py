"""Response spectra: the sum over the independent parts of the wind and the sea."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from siteloads.core.arrays import Floats, Integers
from siteloads.fatigue.dirlik import dirlik_load
from siteloads.simulator.channels import WAVE_ELEVATION
from siteloads.simulator.floater import Floater, Linearisation
from siteloads.simulator.hull.drift import HIGHEST_DIFFERENCE
from siteloads.simulator.hull.hydrodynamics import at_frequencies
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.linear.kernels import Phasors, compiled
from siteloads.simulator.linear.system import HULL
from siteloads.simulator.linear.variables import FIELDS
from siteloads.simulator.response.grid import Grid
from siteloads.simulator.response.moored import moored_response
from siteloads.simulator.rotor.inflow import ENTRIES, HARMONICS, Gusts
from siteloads.simulator.rotor.thrust import slow_filter
from siteloads.turbine.description import BLADES


@dataclass(frozen=True)
class Spectra:
    """One-sided densities in each channel's unit squared per Hz, at evenly spaced frequencies.

    `tones` is the part of a channel's variance that is a sine of steady amplitude, such as a
    blade's weight once per turn. It is included in the density, and so is `by_waves`, the part
    that the sea drives.
    """

    frequency: Floats
    density: dict[str, Floats]
    means: dict[str, float]
    tones: dict[str, float]
    by_waves: dict[str, Floats]

    def load(self, name: str, m: float) -> float:
        """Dirlik's 1 Hz equivalent load range of a channel, at the Wöhler exponent `m`."""
        return self._dirlik(self.density[name], m, self.tones[name])

    def loads_apart(self, name: str, m: float) -> tuple[float, float]:
        """The same of the sea's part alone, and of all the rest."""
        sea = self.by_waves[name]
        rest = np.maximum(self.density[name] - sea, 0)
        return self._dirlik(sea, m, 0.0), self._dirlik(rest, m, self.tones[name])

    def _dirlik(self, density: Floats, m: float, tone: float) -> float:
        # The densities are means over steps, so a zero at each end makes the trapezoid their sum.
        frequency = np.arange(self.frequency.size + 2) * self.frequency[0]
        return dirlik_load(frequency, np.concatenate([[0], density, [0]]), m, tone)


def response_spectra(floater: Floater, model: Linearisation, sources: dict[str, str]) -> Spectra:
    """The spectrum of each key of `sources`, from the output that it names."""
    state, outputs, grid = model.equilibrium, floater.outputs, model.grid
    condition, count = state.condition, grid.frequency.size
    needed = ["rotor_speed", *sources.values()]
    rows = sorted({row for name in needed for row in outputs.rows.get(name, [])})
    transfer = moored_response(floater, model).transfer(rows)

    sea = np.zeros(count)
    sea[: grid.waves.size] = floater.wave_spectrum(grid.waves, condition.hs, condition.tp)
    gusts = floater.inflow.gusts(condition, grid.gusts, grid.passing.size)
    parts = _slow_parts(floater, model, transfer, sea, gusts)
    drifting = _drift_spectra(model, transfer, grid.frequency)

    # The rotor's speed wanders with the wind, and smears each of its harmonics.
    speed = parts[rows.index(outputs.rows["rotor_speed"][0]), 1:]
    spin = _Spin(
        state.rotor.speed / (2 * np.pi * grid.step),
        math.sqrt((np.abs(speed) ** 2).sum() * grid.step) / 60 / grid.step,
    )
    passing = _passing_spectra(gusts, state.harmonics, spin, grid)
    per_wind = transfer[:, var.among_inputs(var.BLADE_WIND)].reshape(len(rows), 3, FIELDS, count)

    densities, means, tones = {}, {}, dict.fromkeys(sources, 0.0)
    by_waves = dict.fromkeys(sources, sea)
    for name, own in sources.items():
        if name == WAVE_ELEVATION:
            densities[name], means[name] = sea, 0.0
            continue
        first, *cyclic = outputs.rows[own]
        row, means[name] = rows.index(first), float(state.means[first])
        total = _density(parts[row], per_wind[row], passing) + drifting[row]
        by_waves[name] = drifting[row].copy()
        by_waves[name][: parts.shape[-1]] += np.abs(parts[row, 0]) ** 2
        if cyclic:
            # y cos ψ + z sin ψ moves half of y ∓ iz up, and half down, by the rotor's frequency.
            # An idling rotor may not get through one turn, and then shows only part of the sine.
            tones[name] = float(
                (state.means[cyclic] ** 2).sum() / 2 * (1 - np.sinc(spin.mean) ** 2)
            )
            y, z = map(rows.index, cyclic)
            up, down = (
                _density(parts[y] + side * parts[z], per_wind[y] + side * per_wind[z], passing) / 4
                for side in (-1j, 1j)
            )
            total += _turned(up, down, tones[name] / grid.step, spin)
        densities[name] = np.maximum(total, 0)
    return Spectra(grid.frequency, densities, means, tones, by_waves)


@compiled
def _density(slow: Phasors, per_wind: Phasors, passing: Phasors) -> Floats:
    """Σ |s|² over the `slow` parts, and Σ h S hᴴ over the matrices S of the `passing` wind.

    `per_wind` is the response to the mean, cosine and sine part of the fields.
    """
    total = np.zeros(passing.shape[-1])
    for part in range(len(slow)):
        for at in range(slow.shape[1]):
            total[at] += slow[part, at].real ** 2 + slow[part, at].imag ** 2
    fast = np.empty_like(per_wind)  # to the mean, and to a wind that whirls either way
    for field in range(FIELDS):
        for at in range(total.size):
            cos, sin = per_wind[1, field, at], np.complex64(1j) * per_wind[2, field, at]
            fast[0, field, at] = per_wind[0, field, at]
            fast[1, field, at], fast[2, field, at] = cos + sin, cos - sin
    for part in range(len(fast)):
        for i in range(FIELDS):
            for j in range(i + 1):
                left, middle, right = fast[part, i], passing[part, i, j], fast[part, j]
                times = 1.0 if i == j else 2.0  # S is Hermitian
                for at in range(total.size):
                    total[at] += times * (left[at] * middle[at] * right[at].conjugate()).real
    return total


def _slow_parts(
    floater: Floater, model: Linearisation, transfer: Phasors, sea: Floats, gusts: Gusts
) -> Phasors:
    """Roots of the output spectra of the sea, the wind's parts, and the bend.

    They are (rows, parts, frequencies), as far as the waves or the gusts reach.
    """
    grid = model.grid
    wet, windy = grid.waves.size, grid.gusts.size
    parts = np.zeros((len(transfer), 3 * FIELDS + 2, max(wet, windy)), np.complex64)
    wave_load = at_frequencies(grid.waves, model.wave_load).T * np.sqrt(sea[:wet])
    parts[:, 0, :wet] = (transfer[:, HULL, :wet] * wave_load.astype(np.complex64, "C")).sum(axis=1)
    per_field, near = var.per_field(transfer[..., :windy]), gusts.near.astype(np.complex64)
    for entry, (field, source) in enumerate(ENTRIES):
        parts[:, 1 + source : -1 : FIELDS, :windy] += per_field[:, :, field] * near[:, entry]
    if bend := model.bend:
        slow = np.abs(gusts.near[0, 0] * slow_filter(grid.gusts, floater.operation)) ** 2
        per_thrust = transfer[:, var.among_inputs(var.EXTRA_THRUST).start, :windy]
        parts[:, -1, :windy] = per_thrust * np.sqrt(bend.spectrum(slow, grid.step))
    return parts


def _drift_spectra(model: Linearisation, transfer: Phasors, frequency: Floats) -> Floats:
    """What the slow drift adds to each row."""
    spectra = np.zeros((len(transfer), frequency.size))
    if model.drift:
        slow = frequency <= HIGHEST_DIFFERENCE
        roots = model.drift.roots(frequency[slow])
        parts = np.einsum("rmf,pmf->prf", transfer[:, HULL, slow], roots)
        spectra[:, slow] = (np.abs(parts) ** 2).sum(axis=0)
    return spectra


@dataclass(frozen=True)
class _Spin:
    """The rotor's frequency and its standard deviation, in steps of the grid."""

    mean: float
    deviation: float

    def line(self, multiple: int, steps: Integers) -> Floats:
        """The share of a harmonic of the rotor that falls on each of these steps."""
        centre, width = multiple * self.mean, max(multiple * self.deviation, 0.5)
        around = round(centre) + np.arange(-math.ceil(6 * width), math.ceil(6 * width) + 1)
        total = np.exp(-0.5 * ((around - centre) / width) ** 2).sum()
        scores = ((steps - centre) / width) ** 2
        return np.exp(-0.5 * scores, where=scores < 100, out=np.zeros(steps.size)) / total


def _signed_steps(reach: int) -> Integers:
    """Steps out to `reach` either way or further, in the order of a circular convolution."""
    size = 2 * fft.next_fast_len(reach + 1, real=True)
    return np.concatenate([np.arange(size // 2), np.arange(-size // 2, 0)])


def _turned(up: Floats, down: Floats, tone: float, spin: _Spin) -> Floats:
    """The one-sided spectrum of parts that move up and down by the rotor's frequency."""
    count = up.size
    steps = _signed_steps(count + math.ceil(abs(spin.mean) + 8 * max(spin.deviation, 0.5)))
    two_sided = np.zeros(steps.size)
    two_sided[0], two_sided[1 : count + 1], two_sided[-count:] = tone, up, down[::-1]
    moved = fft.irfft(fft.rfft(two_sided) * fft.rfft(spin.line(1, steps)))
    folded = moved[1 : count + 1] + moved[: -count - 1 : -1]
    folded[0] += moved[0]
    return folded


def _passing_spectra(gusts: Gusts, steady: Complexes, spin: _Spin, grid: Grid) -> Phasors:
    """Spectral matrices (3, fields, fields, frequencies) of the harmonics 2 and up.

    The first is of the mean over the blades. The others are of the cosine part of a cyclic wind
    that whirls with the rotor and against it. Only the lower triangles are filled in.
    """
    count, windy = grid.frequency.size, gusts.far.shape[-1]
    steps = _signed_steps(count + windy)
    lines = np.array([spin.line(n, steps) for n in range(BLADES, HARMONICS, BLADES)], np.float32)
    roots = np.zeros((HARMONICS - 1, FIELDS, FIELDS, windy), np.float32)
    roots[:, ENTRIES[:, 1], ENTRIES[:, 0]] = gusts.far
    random = np.zeros((HARMONICS - 1, len(ENTRIES), steps.size // 2 + 1), np.float32)
    for pair, (i, j) in enumerate(ENTRIES):
        random[:, pair, 1 : windy + 1] = (
            np.einsum("hsf,hsf->hf", roots[:, :, i], roots[:, :, j]) / 2
        )
    # The random part is even in frequency, so its Fourier transform is a cosine transform.
    lagged = fft.dct(random, type=1, overwrite_x=True).reshape(
        len(lines), BLADES, *random.shape[1:]
    )
    smears = fft.rfft(lines)
    real, imaginary = np.einsum("lhpt,clt->chpt", lagged, np.array([smears.real, smears.imag]))
    spread = fft.irfft(real + 1j * imaginary)
    tones = steady[2:, :, None] * steady[2:, None].conj() / (2 * grid.step)
    tones = tones.reshape(len(lines), BLADES, FIELDS, FIELDS)

    # Of the harmonics 3k - 1, 3k and 3k + 1, the middle one gives the mean. At negative
    # frequencies the other two change places.
    ahead, behind = [1, 2, 0], [1, 0, 2]
    positive, negative = slice(1, count + 1), slice(None, -count - 1, -1)
    moved = np.concatenate([tones[:, ahead], tones[:, behind].conj()], dtype=np.complex64)
    shares = np.concatenate([lines[:, positive], lines[:, negative]], dtype=np.complex64)
    matrices = (moved.reshape(len(shares), -1).T @ shares).reshape(3, FIELDS, FIELDS, count)
    matrices.real[:, *ENTRIES.T] += spread[ahead, :, positive] + spread[behind, :, negative]
    return matrices
