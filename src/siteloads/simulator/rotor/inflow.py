"""The wind that the blades meet, as harmonics around the rotor.

A field on the disc is Σ Re(cₙ e^(inψ)), with ψ the azimuth from upright. Four fields stand for
the wind along a blade: the axial wind's level, slope and bend over the radius, and the wind towards
the trailing edge. Each harmonic of the turbulence is an independent process, whose spectrum is
Kaimal's times a Fourier coefficient of the IEC 61400-1 coherence around the disc.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from siteloads.core.arrays import Floats
from siteloads.simulator.condition import Condition
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.linear.kernels import Phasors, compiled
from siteloads.simulator.linear.variables import FIELDS
from siteloads.simulator.rotor.aerodynamics import BladeElements
from siteloads.turbine.description import Turbine

HARMONICS = 13

_AZIMUTHS = np.linspace(0, 2 * np.pi, 96, endpoint=False)
_AXIAL = FIELDS - 1
_LOWER = np.tril_indices(_AXIAL)
ENTRIES = np.array([*zip(*_LOWER, strict=True), (_AXIAL, _AXIAL)])
"""The field and the source of noise that each entry of a root joins."""
_COS, _SIN = np.cos(_AZIMUTHS), np.sin(_AZIMUTHS)
_TO_HARMONICS = 2 / _AZIMUTHS.size * np.exp(-1j * np.outer(range(HARMONICS + 1), _AZIMUTHS))
_TO_HARMONICS[0] /= 2
_KAIMAL = (1.0, 8.1), (0.8, 2.7), (0.5, 0.66)
"""Of the axial, lateral and vertical wind: its deviation and its length, over the reference's."""
_DECAYS = np.geomspace(3e-3, 30, 41)  # 1/m
_PLACES = np.arange(_DECAYS.size, dtype=np.float32)[:, None]


def kaimal(frequency: Floats, wind: float, deviation: float, length: float) -> Floats:
    """S = 4 σ² (L/U) / (1 + 6 f L/U)^(5/3), one-sided, in (m/s)²/Hz."""
    return 4 * deviation**2 * length * wind ** (2 / 3) / (wind + 6 * frequency * length) ** (5 / 3)


@dataclass(frozen=True)
class Gusts:
    """Square roots of the spectral matrices of the fields, in m/s/√Hz.

    The second axis holds a root's entries: the lower triangle of the axial fields, which are
    correlated, and then the tangential field.
    """

    near: NDArray[np.float32]
    """(3, entries, frequencies): the disc's mean, and the parts with cos ψ and sin ψ."""
    far: NDArray[np.float32]
    """(harmonics from 2, entries, leading frequencies): the real or the imaginary part of cₙ."""


def colour(roots: NDArray[np.float32], noise: Phasors) -> Phasors:
    """Fields (parts, fields, frequencies) from independent noise, by a root of `Gusts`."""
    fields = np.zeros(noise.shape, np.complex64)
    add_coloured(fields, roots, noise, 0, 1)
    return fields


@compiled
def add_coloured(
    fields: Phasors, roots: NDArray[np.float32], noise: Phasors, first: int, step: int
) -> None:
    """As `colour`, but added to `fields` from the place `first`, upwards or downwards by `step`."""
    for part in range(len(roots)):
        for entry in range(len(ENTRIES)):
            root, draws = roots[part, entry], noise[part, ENTRIES[entry, 1]]
            field = fields[part, ENTRIES[entry, 0]]
            for at in range(root.size):
                field[np.uint64(first + step * at)] += root[at] * draws[at]


class Inflow:
    def __init__(self, turbine: Turbine, elements: BladeElements, length: Floats) -> None:
        self._turbine = turbine
        self._stations = np.array(turbine.tower.stations)
        self._scale = 0.7 * min(turbine.hub_height, 60)
        radius = elements.radius
        # An element's lift answers a gust in proportion to its area and speed.
        weights = elements.chord * radius * length
        weights /= weights.sum()
        powers = np.vander(radius / radius[-1], _AXIAL, increasing=True)
        self.shapes = powers @ np.linalg.inv(np.linalg.cholesky(powers.T * weights @ powers)).T
        """(elements, axial fields): orthonormal polynomials, of which the first is 1."""
        self._probes = self.shapes.T * weights
        self._heights = 1 + np.outer(radius, np.cos(_AZIMUTHS[::8])) / turbine.hub_height

        fine = (radius[:, None] + length[:, None] * [-1 / 3, 0, 1 / 3]).ravel()
        roots = _coherence_roots(fine, np.repeat(self._probes / 3, 3, axis=1))
        self._roots = roots.reshape(_DECAYS.size, -1).T.astype(np.float32)

    def gusts(self, condition: Condition, frequency: Floats, passing: int | None = None) -> Gusts:
        """The harmonics from 2 are given at the first `passing` frequencies, or else at all."""
        axial, lateral, vertical = (
            kaimal(
                frequency, condition.wind_speed, share * condition.wind_deviation, n * self._scale
            ).astype(np.float32)
            for share, n in _KAIMAL
        )
        weights = np.maximum(1 - np.abs(self._place(condition, frequency) - _PLACES), 0)
        roots = (self._roots @ weights).reshape(-1, len(ENTRIES) - 1, frequency.size)
        level = roots[:, 0] ** 2
        in_plane = (lateral + vertical) / 2
        near = np.empty((3, len(ENTRIES), frequency.size), np.float32)
        slow = slice(0, passing or frequency.size)
        far = np.empty((HARMONICS - 1, len(ENTRIES), slow.stop), np.float32)
        near[0, :-1] = roots[0] * np.sqrt(axial)
        near[1:, :-1] = roots[1] * np.sqrt(2 * axial)
        far[:, :-1] = roots[2:-1, :, slow] * np.sqrt(2 * axial[slow])
        # A blade meets v cos ψ + w sin ψ, which moves each harmonic of v and w up and down by one.
        near[0, -1] = np.sqrt(in_plane * level[1])
        near[1:, -1] = np.sqrt(np.array([lateral, vertical]) * level[0] + in_plane * level[2])
        far[:, -1] = np.sqrt(in_plane[slow] * (level[1:-2, slow] + level[3:, slow]))
        return Gusts(near, far)

    def rotor_wind(self, condition: Condition, frequency: Floats) -> Floats:
        """The spectrum of the wind averaged over the rotor, in (m/s)²/Hz."""
        point = kaimal(frequency, condition.wind_speed, condition.wind_deviation, 8.1 * self._scale)
        return (
            point * np.interp(self._place(condition, frequency), _PLACES[:, 0], self._roots[0]) ** 2
        )

    def mean_wind(self, condition: Condition) -> float:
        """The sheared wind averaged over the rotor, in m/s."""
        return condition.wind_speed * float(
            self._probes[0] @ (self._heights**condition.shear_exponent).mean(axis=1)
        )

    def variance(self, condition: Condition) -> Floats:
        """Of the axial wind that each element meets, from turbulence and shear, in (m/s)²."""
        sheared = condition.wind_speed * self._heights**condition.shear_exponent
        return condition.wind_deviation**2 + sheared.var(axis=1)

    def cross_flow(self, condition: Condition) -> float:
        """The rms wind across a blade over a turn, from tilt, yaw and gusts, per mean wind."""
        skew = np.radians([self._turbine.rotor.shaft_tilt, condition.yaw_misalignment])
        gusts = condition.turbulence_intensity / 100 * np.array([share for share, _ in _KAIMAL[1:]])
        return math.sqrt((skew @ skew + gusts @ gusts) / 2)

    def steady(self, condition: Condition, points: Floats) -> Complexes:
        """(harmonics from 0, fields) of shear and of the potential flow around the tower.

        `points` are the elements of an upright blade, in the axes of the shaft.
        """
        turbine = self._turbine
        tilt = math.radians(turbine.rotor.shaft_tilt)
        along, radius = points[:, :1], points[:, 2:]
        up = radius * _COS
        x = along * math.cos(tilt) + up * math.sin(tilt) - turbine.rotor.overhang
        y = -radius * _SIN
        z = turbine.hub_height + up * math.cos(tilt) - along * math.sin(tilt)
        free = condition.wind_speed * (z / turbine.hub_height) ** condition.shear_exponent
        tower = np.interp(z, self._stations[:, 0], self._stations[:, 1] / 2, right=0.0)
        doublet = free * (tower / np.maximum(x**2 + y**2, tower**2 + 1e-9)) ** 2
        axial = self._probes @ (free - doublet * (x**2 - y**2))
        tangential = self._probes[0] @ (-2 * doublet * x * y) * _COS
        return _TO_HARMONICS @ np.vstack([axial, tangential]).T

    def _place(self, condition: Condition, frequency: Floats) -> NDArray[np.float32]:
        """Where the coherence of each frequency lies among the tabulated decays."""
        waves = frequency / max(condition.wind_speed, 1e-6)
        decay = 12 * np.hypot(waves, 0.12 / (8.1 * self._scale))
        return np.interp(np.log(decay), np.log(_DECAYS), _PLACES[:, 0]).astype(np.float32)


def _coherence_roots(radius: Floats, probes: Floats) -> Floats:
    """Cholesky factors (decays, harmonics from 0, entries) for the coherence exp(-decay × d)."""
    angles = (np.arange(96) + 0.5) * np.pi / 96
    inner, outer = np.triu_indices(radius.size)  # the coherence is symmetric
    distance = np.abs(radius[inner, None] - radius[outer, None] * np.exp(1j * angles))
    transform = np.cos(np.outer(angles, np.arange(HARMONICS + 2))) / angles.size
    roots, coefficients = [], np.empty((HARMONICS + 2, radius.size, radius.size))
    for decay in _DECAYS:
        # Where the exponential underflows it is slow.
        half = (np.exp(np.maximum(-decay * distance, -100)) @ transform).T
        coefficients[:, inner, outer] = coefficients[:, outer, inner] = half
        factors = np.linalg.cholesky(probes @ coefficients @ probes.T + 1e-12 * np.eye(_AXIAL))
        roots.append(factors[:, *_LOWER])
    return np.array(roots)
