"""Linear waves and their spectra. Frequencies are in Hz and densities in m²/Hz."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.quantities import GRAVITY


def jonswap(frequency: Floats, hs: float, tp: float) -> Floats:
    """The JONSWAP spectrum, with the peak factor γ that IEC 61400-3 takes from Tp / √Hs.

    S = (5/16) Hs² Tp (1 - 0.287 ln γ) times `jonswap_shape` at x = f Tp.
    """
    if hs == 0:
        return np.zeros_like(frequency)
    period_ratio = tp / math.sqrt(hs)
    peak_factor = 5.0 if period_ratio <= 3.6 else max(1.0, math.exp(5.75 - 1.15 * period_ratio))
    shape = jonswap_shape(frequency * tp, peak_factor)
    return 5 / 16 * hs**2 * tp * (1 - 0.287 * math.log(peak_factor)) * shape


def jonswap_shape(x: Floats, peak_factor: float) -> Floats:
    """x⁻⁵ exp(-1.25 x⁻⁴) γ^r, with r = exp(-(x - 1)² / 2σ²): σ is 0.07 up to x = 1, then 0.09."""
    return x**-5 * np.exp(-1.25 * x**-4) * _peak_enhancement(x, peak_factor)


def torsethaugen(frequency: Floats, hs: float, tp: float) -> Floats:
    """Wind sea and swell from one Hs and Tp: the simplified form of Torsethaugen and Haver 2004."""
    if hs == 0:
        return np.zeros_like(frequency)
    developed = 6.6 * hs ** (1 / 3)
    if tp <= developed:
        distance = min(1.0, (developed - tp) / max(developed - 2 * math.sqrt(hs), 1e-9))
        first_hs = hs * (0.7 + 0.3 * math.exp(-((distance / 0.5) ** 2)))
        second_hs = math.sqrt(max(hs**2 - first_hs**2, 0.0))
        peak_factor = 35 * steepness(first_hs, tp) ** 0.857
        second_tp = developed + 2
    else:
        distance = min(1.0, (tp - developed) / (25 - developed))
        first_hs = hs * (0.6 + 0.4 * math.exp(-((distance / 0.3) ** 2)))
        second_hs = math.sqrt(max(hs**2 - first_hs**2, 0.0))
        peak_factor = 35 * steepness(hs, developed) ** 0.857 * (1 + 6 * distance)
        second_tp = 6.6 * second_hs ** (1 / 3)
    density = _wave_system(frequency, first_hs, tp, max(peak_factor, 1.0))
    if second_hs > 0:
        density += _wave_system(frequency, second_hs, second_tp, 1.0)
    return density


SPECTRA = {"jonswap": jonswap, "torsethaugen": torsethaugen}


def steepness(hs: float, tp: float) -> float:
    """Hs over the deep-water length of a wave of period Tp."""
    return 2 * math.pi * hs / (GRAVITY * tp**2)


def wave_number(frequency: Floats, depth: float) -> Floats:
    """k in rad/m from ω² = g k tanh(k h), by Newton's method."""
    deep = (2 * np.pi * frequency) ** 2 * depth / GRAVITY
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):
        tanh = np.tanh(kh)
        kh -= (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def depth_profiles(k: Floats, z: Floats, depth: float) -> tuple[Floats, Floats]:
    """cosh k(z + h) and sinh k(z + h), both over sinh k h, of shape (points, frequencies).

    Times ω they are the horizontal and vertical speeds of the water per wave amplitude.
    """
    direct = np.exp(np.outer(z, k))
    mirrored = np.exp(-np.outer(z + 2 * depth, k))
    scale = -np.expm1(-2 * k * depth)
    return (direct + mirrored) / scale, (direct - mirrored) / scale


def _wave_system(frequency: Floats, hs: float, tp: float, peak_factor: float) -> Floats:
    x = frequency * tp
    scale = 3.26 * (1 + 1.1 * math.log(peak_factor) ** 1.19) / peak_factor
    return hs**2 * tp / 16 * scale * x**-4 * np.exp(-(x**-4)) * _peak_enhancement(x, peak_factor)


def _peak_enhancement(x: Floats, peak_factor: float) -> Floats:
    width = np.where(x <= 1, 0.07, 0.09)
    return peak_factor ** np.exp(-0.5 * ((x - 1) / width) ** 2)
