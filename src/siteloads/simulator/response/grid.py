"""The frequencies of a run: the multiples of one over its duration.

Gusts reach 1.5 times the highest of the first tower mode, the flapwise mode and 3P. The response
reaches 12P and the highest mode: 2.4 Hz at 5 MW, and 1.8 Hz at 15 MW.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.fft import next_fast_len

from siteloads.core.arrays import Floats
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, at_frequencies
from siteloads.simulator.linear.geometry import multiples
from siteloads.simulator.rotor.inflow import HARMONICS


class Reach(NamedTuple):
    """The highest frequencies of a run, in Hz."""

    response: float
    gusts: float
    """At a fixed point. Faster gusts are too small to load a blade as a whole."""
    passing: float
    """The same for the harmonics from 2 around the rotor, which its turning speeds up."""

    @classmethod
    def of(cls, rotor: float, tower: float, flap: float, highest: float) -> Self:
        """From the rated frequency of the rotor, and those of the turbine's modes.

        In the `highest` the blades swing edgewise against the generator. Rounding lets turbines
        that differ a little draw the same wind from a seed.
        """
        loaded = max(tower, flap, 3 * rotor)
        response = max((HARMONICS - 1) * rotor, 1.06 * highest, 2 * loaded)
        return cls(*(max(round(one, 1), 0.1) for one in (response, 1.5 * loaded, 1.05 * loaded)))

    def past(self, edge: float) -> Self:
        """For a rotor that hardly turns, and so speeds up no gust towards its edgewise mode."""
        gusts = min(max(self.gusts, round(1.25 * edge, 1)), self.response)
        return self._replace(gusts=gusts, passing=gusts)


class Grid:
    """`gusts`, `passing` and `waves` are leading parts of `frequency`, in Hz."""

    def __init__(self, duration: float, reach: Reach, added_mass: Floats, damping: Floats) -> None:
        self.step = 1 / duration
        self.frequency = multiples(self.step, math.floor(reach.response * duration))
        self.gusts = self.frequency[self.frequency <= reach.gusts]
        self.passing = self.frequency[self.frequency <= reach.passing]
        self.waves = self.frequency[self.frequency <= WAVE_FREQUENCIES[-1]]
        omega = 2 * np.pi * WAVE_FREQUENCIES[:, None, None]
        reaction = 1j * omega * damping - omega**2 * (added_mass - added_mass[0])
        self.impedance = (
            at_frequencies(self.waves, reaction).transpose(1, 2, 0).astype(np.complex64, "C")
        )
        """The water's reaction beyond the added mass of the slowest motion: (6, 6, `waves`)."""
        self.samples = next_fast_len(math.ceil(2.5 * self.frequency.size))
        """Enough in time to multiply signals with little aliasing."""
