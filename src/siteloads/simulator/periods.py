"""The natural periods of the whole turbine, for a user to check against its definition."""

from copy import copy

import numpy as np
from scipy.optimize import linear_sum_assignment

from siteloads.simulator.floater import CALM, Floater
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import interpolate


def natural_periods(floater: Floater) -> dict[str, float]:
    """In s, idling in calm air and water, each with the added mass at its own frequency.

    A mode is named after the coordinate that takes most part in it. The blade's are those of one
    blade on a fixed hub.
    """
    table, found = floater.water.added_mass, {}
    trial = copy(floater)
    trial.water = copy(floater.water)
    for index, name in enumerate([*var.MOTIONS, "tower_fore_aft", "tower_side_side"]):
        frequency = np.zeros(1)
        for _ in range(3):
            trial.water.added_mass = interpolate(frequency, WAVE_FREQUENCIES, table)
            poles, shapes = np.linalg.eig(trial.equilibrium(CALM).system.a)
            participation = np.abs(shapes * np.linalg.inv(shapes).T)[: var.COORDINATES]
            _, chosen = linear_sum_assignment(participation * (poles.imag >= 0), maximize=True)
            frequency = np.abs(poles[chosen[[index]]]) / (2 * np.pi)
        found[name] = 1 / float(frequency[0])
    flap, edge = (1 / floater.blade.frequencies).tolist()
    return found | {"blade_flap": flap, "blade_edge": edge}
