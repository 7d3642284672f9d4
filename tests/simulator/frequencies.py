"""The natural frequencies of the built-in turbine, for comparison with published ones."""

from copy import copy
from types import SimpleNamespace

import numpy as np
from scipy.optimize import linear_sum_assignment

from siteloads.simulator import variables as var
from siteloads.simulator.floater import CALM
from siteloads.simulator.geometry import interpolate
from siteloads.simulator.hydrodynamics import WAVE_FREQUENCIES


def natural_frequencies(simulator):
    """In Hz, idling in calm air and water, each with the added mass at its own frequency."""
    floater, found = copy(simulator._floater), {}
    table = floater.water.added_mass
    for index, name in enumerate([*var.MOTIONS, "tower_fore_aft", "tower_side_side"]):
        frequency = np.zeros(1)
        for _ in range(3):
            floater.water = SimpleNamespace(
                added_mass=interpolate(frequency, WAVE_FREQUENCIES, table)
            )
            poles, shapes = np.linalg.eig(floater.equilibrium(CALM).system.a)
            participation = np.abs(shapes * np.linalg.inv(shapes).T)[: var.COORDINATES]
            _, chosen = linear_sum_assignment(participation * (poles.imag > 0), maximize=True)
            frequency = np.abs(poles[chosen[[index]]]) / (2 * np.pi)
        found[name] = float(frequency[0])
    return found
