"""Mean and slow wave drift, by Newman's approximation from the mean drift in regular waves.

With T(f) the mean load per amplitude squared, waves aⱼ give the load
Re ΣΣ aⱼ aₖ* (Tⱼ + Tₖ)/2 e^(i(ωⱼ - ωₖ)t). Its mean is 2 ∫ S T df, and its spectrum at the
difference frequency μ is 8 ∫ S(f) S(f + μ) ((T(f) + T(f + μ))/2)² df (Pinkster).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.special import jvp, yvp

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.core.quantities import GRAVITY
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, WAVE_STEP, at_frequencies
from siteloads.simulator.hull.strips import Strips
from siteloads.simulator.hull.waves import wave_number
from siteloads.simulator.linear.geometry import (
    Complexes,
    interpolate,
    rigid_motion,
    rotation,
    twice,
)
from siteloads.turbine.description import Turbine
from siteloads.turbine.platform import MeanDrift

HIGHEST_DIFFERENCE = 0.06
"""In Hz: above a floater's slow modes, and below the waves' own forces."""
_FAR_HEADING = math.radians(20)
_LEVERS = np.repeat([1.0, 100.0], 3)  # m: they make moments comparable with forces


@dataclass(frozen=True)
class SeaDrift:
    """The drift in one sea. Both arrays are at `WAVE_FREQUENCIES`."""

    per_wave: Floats
    """T, as (frequencies, 6) in N and N m per m²."""
    sea: Floats
    """S, in m²/Hz."""
    turned: bool
    """Whether T is that of a distant heading, turned with the waves."""

    @cached_property
    def mean(self) -> Floats:
        return 2 * WAVE_STEP * self.sea @ self.per_wave

    @cached_property
    def _directions(self) -> Floats:
        weighted = self.sea[:, None] * self.per_wave / _LEVERS
        sizes, directions = np.linalg.eigh(weighted.T @ weighted)
        return directions.T[sizes >= 1e-6 * sizes[-1]][::-1]

    def roots(self, frequency: Floats, most: int = 6) -> Floats:
        """Roots of the load's spectrum in independent parts, largest first: (parts, 6, frequency).

        The parts are the principal directions of S T, which are uncorrelated as μ goes to 0.
        """
        directions = self._directions[:most]
        count = math.ceil(HIGHEST_DIFFERENCE / WAVE_STEP) + 1
        roots = np.zeros((len(directions), 6, frequency.size))
        for root, direction in zip(roots, directions, strict=True):
            own = self.per_wave @ (direction / _LEVERS)
            factors = self.sea * np.array([np.ones_like(own), own, own**2])
            padded = np.hstack([factors, np.zeros((3, count))])
            pairs = [np.correlate(padded[n], factors[2 - n]) for n in range(3)]
            density = 2 * WAVE_STEP * np.maximum(pairs[0] + 2 * pairs[1] + pairs[2], 0)
            spectrum = np.interp(frequency, np.arange(count + 1) * WAVE_STEP, density)
            root[:] = np.outer(direction * _LEVERS, np.sqrt(spectrum * _is_slow(frequency)))
        return roots

    def amplitudes(self, frequency: Floats, waves: Complexes) -> Complexes:
        """The slow load (6, leading frequencies) under waves of these complex amplitudes.

        It is the product of two envelopes, the elevation's and that of the waves weighted by T.
        """
        count = int(_is_slow(frequency).sum())
        per_wave = at_frequencies(frequency, self.per_wave).T
        size = fft.next_fast_len(waves.size + count, real=True)
        envelopes = fft.ifft(np.vstack([waves, per_wave * waves]), size, norm="forward")
        load = (envelopes[1:] * envelopes[0].conj()).real
        return 2 * fft.rfft(load, norm="forward")[:, 1 : count + 1]


class Drift:
    """T for any heading: from a panel code's table, or else from the hull's columns."""

    def __init__(self, turbine: Turbine, members: list[Strips]) -> None:
        flow = turbine.platform.potential_flow
        self._headings: Floats | None = None
        if flow and flow.drift:
            self._headings, self._table = _in_wave_axes(flow.drift)
        else:
            self._table = _of_columns(turbine, members)

    def in_sea(self, sea: Floats, heading: float) -> SeaDrift:
        """`heading` is where the waves travel, in rad."""
        if self._headings is None:
            per_wave = math.cos(heading) * self._table[0] + math.sin(heading) * self._table[1]
            return SeaDrift(per_wave, sea, False)
        within = self._headings[0] + (heading - self._headings[0]) % (2 * np.pi)
        own = interpolate(np.array([within]), self._headings, self._table)[0]
        far = bool(np.abs(self._headings - within).min() > _FAR_HEADING)
        return SeaDrift(own @ twice(rotation(2, heading)).T, sea, far)


def cylinder_drift(ka: Floats) -> Floats:
    """The mean force on a fixed, deep cylinder over ρ g a A², which tends to 2/3 in short waves.

    It is Havelock's, 4 / (π² (ka)³) Σ (1 - n (n + 1) / (ka)²)² / |Hₙ'(ka) Hₙ₊₁'(ka)|².
    """
    orders = np.arange(math.ceil(ka.max()) + 12)[:, None]
    with np.errstate(all="ignore"):  # high orders overflow in long waves, where they add nothing
        inverse = np.nan_to_num(1 / (jvp(orders, ka) ** 2 + yvp(orders, ka) ** 2))
    terms = (1 - orders[:-1] * orders[1:] / ka**2) ** 2 * inverse[:-1] * inverse[1:]
    return 4 / (np.pi**2 * ka**3) * terms.sum(axis=0)


def _of_columns(turbine: Turbine, members: list[Strips]) -> Floats:
    """T (2, frequencies, 6) for waves along x and y. Each column is fixed, and feels no other."""
    piercing = [strips for strips in members if strips.edges[-1, 2] > -1e-6 and strips.axis[2] > 0]
    if not piercing:
        raise InputError(
            f"{turbine.name!r} has `slow_drift`, but no member that pierces the surface. Give its "
            "columns under `platform.members`, or a file of mean drift as `platform.wamit.drift`."
        )
    k = wave_number(WAVE_FREQUENCIES, turbine.water_depth)
    twice_kh = np.minimum(2 * k * turbine.water_depth, 50)
    # The share of the waves' energy that travels above the keel, and its speed in finite depth.
    keel = min(strips.edges[0, 2] for strips in members)
    flux = -np.expm1(2 * k * keel) * (1 + twice_kh / np.sinh(twice_kh))
    ka = np.geomspace(1e-3, 16, 120)  # beyond it the drift is level
    curve, table = np.log(cylinder_drift(ka)), np.zeros((2, k.size, 6))
    for strips in piercing:
        radius = strips.edge_radii[-1]
        share = np.exp(np.interp(np.log(k * radius), np.log(ka), curve))
        force = turbine.water_density * GRAVITY * radius * flux * share
        table += force[:, None] * rigid_motion(strips.edges[-1])[:2, None]
    return table


def _in_wave_axes(drift: MeanDrift) -> tuple[Floats, Floats]:
    """Headings in rad around the whole circle, and T (headings, frequencies, 6) along the waves.

    In those axes T changes least with the heading. It falls to 0 towards 0 Hz, and stays level
    past the table's last frequency.
    """
    headings, first = np.unique(np.radians(np.mod(drift.headings, 360)), return_index=True)
    frequencies, tables = np.array([0, *drift.frequencies]), []
    for heading, index in zip(headings, first, strict=True):
        loads = np.array([[0] * 6, *drift.loads[index]]) @ twice(rotation(2, heading))
        tables.append(interpolate(WAVE_FREQUENCIES, frequencies, loads))
    return np.append(headings, headings[0] + 2 * np.pi), np.array([*tables, tables[0]])


def _is_slow(frequency: Floats) -> Flags:
    return frequency <= HIGHEST_DIFFERENCE
