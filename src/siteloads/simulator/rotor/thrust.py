"""The part of the thrust curve that no straight line follows, above all its peak at rated wind."""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import factorial

from siteloads.core.arrays import Floats
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.rotor.operation import Operation

_ORDERS = 8
_SCORES = np.linspace(-5, 5, 201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_HERMITE = hermevander(_SCORES, _ORDERS) / np.sqrt(factorial(np.arange(_ORDERS + 1)))


def slow_filter(frequency: Floats, operation: Operation) -> Complexes:
    """The wind that the rotor follows: a Butterworth filter at the speed loop's frequency."""
    ratio = frequency / operation.bandwidth
    return 1 / np.add(1 - ratio**2, 1j * math.sqrt(2) * ratio)


class ThrustBend:
    """The steady thrust less its best line, over a Gaussian slow wind. It is a load of its own."""

    def __init__(self, operation: Operation, wind: float, deviation: float) -> None:
        self._deviation = deviation
        thrust = np.interp(wind + deviation * _SCORES, operation.winds, operation.thrust)
        self._coefficients = (_WEIGHTS * thrust) @ _HERMITE
        self._bend = thrust - _HERMITE[:, :2] @ self._coefficients[:2]

    def __call__(self, slow_gusts: Floats) -> Floats:
        """In N."""
        return np.interp(slow_gusts / self._deviation, _SCORES, self._bend)

    def spectrum(self, slow_spectrum: Floats, step: float) -> Floats:
        """In N²/Hz, on the frequencies `step`, 2 `step` and so on.

        By Mehler's formula the autocovariance is Σ cₙ² ρⁿ, over the Hermite coefficients from 2.
        """
        correlation = np.fft.irfft(np.append(0, slow_spectrum))
        powers = np.append([0, 0], self._coefficients[2:] ** 2)
        covariance = np.vander(correlation / correlation[0], powers.size, increasing=True) @ powers
        return np.maximum(np.fft.rfft(covariance).real[1:], 0) * 2 / (covariance.size * step)
