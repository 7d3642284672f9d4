"""The variables of the linear model.

Every load is a linear form: a row of coefficients over these columns. An array of forms has the
columns on its last axis.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
COORDINATES = 14
"""Six of the platform and two of the tower. Then two blade modes, each as its mean over the blades
and its parts with the cosine and sine of the azimuth (Coleman's transformation)."""
PLATFORM, TOWER, BLADE = slice(0, 6), slice(6, 8), slice(8, 14)
FIELDS = 4
"""Of the wind along a blade: three axial, and lastly one tangential."""

_COUNTS = (COORDINATES + 1, COORDINATES, COORDINATES + 1, 26, 6, 3 * FIELDS, 2, 1, 1)
(
    ACCELERATIONS,  # of the coordinates, and lastly of the rotor
    POSITIONS,
    VELOCITIES,  # lastly the rotor's speed
    FILTERS,  # as many as any turbine needs for its controller and the lags of the air
    HULL_LOAD,
    BLADE_WIND,  # mean, cosine and sine part, each of the fields of the inflow
    TOWER_WIND,  # along and across the wind
    EXTRA_THRUST,
    CONSTANT,
) = (slice(sum(_COUNTS[:index]), sum(_COUNTS[: index + 1])) for index in range(len(_COUNTS)))
INPUTS = slice(HULL_LOAD.start, EXTRA_THRUST.stop)

COLUMN = np.eye(CONSTANT.stop)
"""The form of each variable itself."""
ONE = COLUMN[-1]
ROTOR_ACCELERATION = COLUMN[ACCELERATIONS][-1]
ROTOR_SPEED = COLUMN[VELOCITIES][-1]
DERIVATIVES = np.array(
    [COLUMN[part][:COORDINATES] for part in (POSITIONS, VELOCITIES, ACCELERATIONS)]
)
"""(3, coordinates, columns): the coordinates, and their first and second derivatives."""


def among_inputs(part: slice) -> slice:
    """Where some of the inputs lie in a vector of all inputs."""
    return slice(part.start - INPUTS.start, part.stop - INPUTS.start)


_ON_TOWER = [0, 1], [0, -1]
"""The tower shares the rotor's mean axial wind and the lateral wind, which a blade meets with the
cosine of its azimuth."""


def wind_inputs(fields: NDArray[Any]) -> NDArray[np.complex64]:
    """All inputs, from the mean, cosine and sine part of the fields (3, fields, frequencies)."""
    inputs = np.zeros((INPUTS.stop - INPUTS.start, fields.shape[-1]), np.complex64)
    inputs[among_inputs(BLADE_WIND)] = fields.reshape(3 * FIELDS, -1)
    inputs[among_inputs(TOWER_WIND)] = fields[_ON_TOWER]
    return inputs


def per_field(per_input: NDArray[Any]) -> NDArray[Any]:
    """A response (rows, 3, fields, frequencies), from one to each input."""
    fields = per_input[:, among_inputs(BLADE_WIND)].copy().reshape(len(per_input), 3, FIELDS, -1)
    fields[:, *_ON_TOWER] += per_input[:, among_inputs(TOWER_WIND)]
    return fields
