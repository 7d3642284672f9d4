"""The mean position of a moored turbine."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.simulator.condition import Condition
from siteloads.simulator.linear import variables as var
from siteloads.simulator.mooring.catenaries import Mooring, MooringState
from siteloads.turbine.description import Turbine

_SETTLED = 0.05  # m: the lines are linear over a last step of this size
_LARGEST_TILT = math.radians(25)
_LARGEST_SINKAGE = 0.1  # of the draught


class Statics:
    def __init__(self, turbine: Turbine, mooring: Mooring) -> None:
        self._turbine, self._mooring = turbine, mooring
        self.at_rest = mooring.at(np.zeros(6))

    def settle(self, condition: Condition, balances: Floats) -> tuple[Floats, MooringState]:
        """The mean coordinates, by Newton's method. Only the mooring is not linear."""
        stiffness, load = -balances[:, var.POSITIONS], balances[:, -1]
        coordinates, mooring = np.zeros(var.COORDINATES), self.at_rest
        for _ in range(60):
            tangent, residual = stiffness.copy(), load - stiffness @ coordinates
            tangent[var.PLATFORM, var.PLATFORM] += mooring.stiffness
            residual[var.PLATFORM] += mooring.load
            step = np.linalg.solve(tangent, residual).astype(float)
            size = np.abs(step).max()
            if size < _SETTLED:
                if mooring.in_range and np.hypot(*coordinates[3:5]) < _LARGEST_TILT:
                    return coordinates + step, mooring.moved(step[var.PLATFORM])
                break
            coordinates += step * min(1, 0.1 * self._turbine.water_depth / size)
            mooring = self._mooring.at(coordinates[var.PLATFORM])
        raise InputError(
            f"{self._turbine.name!r} finds no upright position within reach of its mooring when "
            f"{condition.state} at {condition.wind_speed:g} m/s. Check the platform's mass, centre "
            "of mass and members, and the lines."
        )

    def check_upright(self, offset: Floats, draught: float, growth: float) -> None:
        """From the offset in calm water, and the fastest growth of any mode there in 1/s."""
        if abs(offset[2]) > _LARGEST_SINKAGE * draught:
            raise InputError(
                f"{self._turbine.name!r} floats {abs(offset[2]):.1f} m "
                f"{'above' if offset[2] > 0 else 'below'} its water line. Make the platform's "
                "mass, with its ballast, agree with the volume that it displaces."
            )
        if growth > 1e-4:
            raise InputError(
                f"{self._turbine.name!r} is unstable in calm water. Lower the platform's centre of "
                "mass, or check its members, its extra stiffness and the tower's stiffness."
            )
