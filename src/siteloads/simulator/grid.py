"""The frequencies of a run: the multiples of one over its duration."""

import math

import numpy as np
from scipy.fft import next_fast_len

from siteloads.core.arrays import Floats
from siteloads.simulator.geometry import Complexes, interpolate, multiples
from siteloads.simulator.hydrodynamics import WAVE_FREQUENCIES
from siteloads.simulator.inflow import HIGHEST_GUST

HIGHEST_RESPONSE = 2.4
"""In Hz: above the highest mode, in which the blades swing edgewise against the generator."""


class Grid:
    """`gusts` and `waves` are leading parts of `frequency`, in Hz."""

    def __init__(self, duration: float, added_mass: Floats, damping: Floats) -> None:
        self.step = 1 / duration
        self.frequency = multiples(self.step, math.floor(HIGHEST_RESPONSE * duration))
        self.gusts = self.frequency[self.frequency <= HIGHEST_GUST]
        self.waves = self.frequency[self.frequency <= WAVE_FREQUENCIES[-1]]
        omega = 2 * np.pi * WAVE_FREQUENCIES[:, None, None]
        reaction = 1j * omega * damping - omega**2 * (added_mass - added_mass[0])
        self.impedance = self.at_waves(reaction)
        """The water's reaction beyond the added mass of the slowest motion, at `waves`."""
        self.samples = next_fast_len(math.ceil(2.5 * self.frequency.size))
        """Enough in time to multiply signals with little aliasing."""

    def at_waves(self, table: Complexes) -> Complexes:
        """A table over the hydrodynamic frequencies, at `waves`."""
        return interpolate(self.waves, WAVE_FREQUENCIES, table)
