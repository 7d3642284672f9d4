"""Damage equivalent loads from a spectrum, by Dirlik's estimate of the rainflow ranges."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, hyp1f1

from siteloads.core.errors import InputError, require_positive


def dirlik_load(frequency: ArrayLike, density: ArrayLike, m: float, tone: float = 0.0) -> float:
    """The 1 Hz equivalent load range of a Gaussian signal with this one-sided spectrum (per Hz).

    DEL = (ν E[S^m])^(1/m), with the rate of peaks ν = √(m₄/m₂) and the range moment
    E[S^m] = (2√m₀)^m [G₁ Q^m Γ(1 + m) + 2^(m/2) Γ(1 + m/2) (G₂ |R|^m + G₃)] (Dirlik 1985).

    `tone` is the part of the variance that is a sine of steady amplitude. Taken for noise, a pure
    sine would come out 49 % too high at m = 8. So the damage is scaled by the ratio of the m-th
    moments of Rice's and Rayleigh's envelopes, which is exact for noise alone and a sine alone.
    """
    require_positive(m=m)
    m0, m1, m2, m4 = _moments(frequency, density)
    if not 0 <= tone < math.inf:
        raise InputError(f"tone is {tone!r}. Give a variance, which is zero or more.")
    if m2 == 0:
        return 0.0
    log_moment = m * math.log(2 * math.sqrt(m0)) + _log_shape(m0, m1, m2, m4, m)
    if tone > 0:
        noise = max(1 - tone / m0, 1e-6)
        log_moment += m / 2 * math.log(noise) + math.log(hyp1f1(-m / 2, 1, 1 - 1 / noise))
    return math.exp((0.5 * math.log(m4 / m2) + log_moment) / m)


def _log_shape(m0: float, m1: float, m2: float, m4: float, m: float) -> float:
    """The logarithm of the square bracket in the range moment."""
    rayleigh = m / 2 * math.log(2) + gammaln(1 + m / 2)
    irregularity = m2 / math.sqrt(m0) / math.sqrt(m4)
    if irregularity > 1 - 1e-6:
        return rayleigh  # the limit of a narrow band, where the weights are 0/0
    mean_frequency = m1 / m0 * math.sqrt(m2 / m4)
    g1 = max(2 * (mean_frequency - irregularity**2) / (1 + irregularity**2), 1e-300)
    rest = 1 - irregularity - g1 + g1**2
    r = (irregularity - mean_frequency - g1**2) / rest
    g2 = rest / (1 - r)
    g3 = 1 - g1 - g2
    q = 1.25 * g1  # Dirlik's 1.25 (α - G₃ - G₂ R) / G₁, without its cancellation
    tail = math.log(g1) + m * math.log(q) + gammaln(1 + m)
    return float(np.logaddexp(tail, math.log(max(g2 * abs(r) ** m + g3, 1e-300)) + rayleigh))


def _moments(frequency: ArrayLike, density: ArrayLike) -> list[float]:
    """mₙ = ∫ fⁿ S df for n = 0, 1, 2 and 4, by the trapezoidal rule."""
    f, s = np.asarray(frequency, dtype=float), np.asarray(density, dtype=float)
    if f.ndim != 1 or f.shape != s.shape or f.size < 2:
        raise InputError(
            f"The spectrum has {f.shape} frequencies and {s.shape} densities. Give two "
            "one-dimensional arrays of one length, at least 2."
        )
    if not (np.isfinite(f).all() and f[0] >= 0 and ((steps := f[1:] - f[:-1]) > 0).all()):
        raise InputError("The spectrum's frequencies must rise from 0 Hz or above. Sort them.")
    if (faulty := np.flatnonzero(~(np.isfinite(s) & (s >= 0)))).size:
        raise InputError(
            f"The spectrum is {s[faulty[0]]} at {f[faulty[0]]:g} Hz. Give finite densities that "
            "are not negative."
        )
    areas, squares = s * np.convolve(steps, [0.5, 0.5]), f * f
    return [float(x) for x in (areas.sum(), areas @ f, areas @ squares, areas @ squares**2)]
