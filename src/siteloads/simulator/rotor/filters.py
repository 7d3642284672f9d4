"""The states of filters and integrators, handed out as a linear model needs them."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.linear import variables as var

_COLUMNS = var.COLUMN[var.FILTERS]
PER_AZIMUTH = np.array([[0, 0, 0], [0, 0, 1], [0, -1, 0]])
"""The derivative in the azimuth, of a blade's quantity as its mean, cosine and sine part."""


class Filters:
    """Signals and results are forms. Frequencies are in Hz, and time constants in s."""

    def __init__(self) -> None:
        self._rates = np.zeros(_COLUMNS.shape)
        self.count = 0

    @property
    def rates(self) -> Floats:
        return self._rates[: self.count]

    def new(self, count: int) -> tuple[Floats, Floats]:
        """The forms of more states, and their rates for the caller to fill in."""
        rows = slice(self.count, self.count + count)
        self.count += count
        return _COLUMNS[rows], self._rates[rows]

    def integral(self, signal: Floats) -> Floats:
        (state,), (rate,) = self.new(1)
        rate += signal
        return state

    def low_pass(
        self, signal: Floats, frequency: float, damping_ratio: float | None = None
    ) -> Floats:
        """ω / (s + ω), or with a damping ratio ω² / (s² + 2 ζ ω s + ω²)."""
        omega = 2 * math.pi * frequency
        if damping_ratio is None:
            (state,), (rate,) = self.new(1)
            rate += omega * (signal - state)
            return state
        (state, change), rates = self.new(2)
        rates += omega * np.array([change, signal - state - 2 * damping_ratio * change])
        return state

    def blade_lag(self, signal: Floats, time_constant: float, speed: float) -> Floats:
        """1 / (1 + τ s) on each blade of a rotor that turns at `speed` (rad/s).

        The signal and the result (3, columns) are the mean, cosine and sine part over the blades.
        """
        states, rates = self.new(3)
        rates += (signal - states) / time_constant - speed * PER_AZIMUTH @ states
        return states

    def at_rest(self, first: int) -> Floats:
        """The variables, with the states from number `first` replaced by their steady values."""
        own = slice(var.FILTERS.start + first, var.FILTERS.start + self.count)
        if first == self.count:
            return var.COLUMN
        rates, forms = self.rates[first:], var.COLUMN.copy()
        forms[own] -= np.linalg.solve(rates[:, own], rates)
        return forms
