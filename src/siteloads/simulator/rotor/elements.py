"""The kinematics of one blade's elements, in the blade's axes.

A blade's motions are those of the hub (6), the rotor's angle and two modes. Its loads are the
work-conjugates of these, and then the moment at its root.
"""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import cross_matrix, rigid_motion
from siteloads.simulator.rotor.operation import PER_PITCH, PER_RADIAL, Regime
from siteloads.turbine.description import BLADES

HUB, MOMENT, SHAFT, MODES, ROOT = slice(0, 6), slice(3, 6), 6, slice(7, 9), slice(9, 12)
FLAP = MODES.start
CAUSES = var.FIELDS + MODES.stop + 1
"""Of the air's loads: the fields of the wind, the blade's velocities, and lastly its pitch."""
TURN = cross_matrix([1.0, 0.0, 0.0])


class Elements:
    """How the elements of the bent blade move, and how forces on them add up."""

    def __init__(self, points: Floats, shapes: Floats, root: Floats, wind_shapes: Floats) -> None:
        turning = (points @ TURN.T)[..., None]
        self.motion = np.concatenate([rigid_motion(points), turning, shapes], axis=2)
        about_root = -cross_matrix(points - root)
        self._conjugates = np.concatenate([self.motion, about_root], axis=2)
        self.gather = self._conjugates.reshape(-1, 12).T

        chords = np.diff(points[:, [0, 2]], axis=0)
        slope = np.arctan2(*chords.T)
        slope = (np.append(slope[0], slope) + np.append(slope, slope[-1])) / 2
        self.directions = np.zeros((len(points), 3, 2))
        self.directions[:, 0, 0], self.directions[:, 2, 0] = np.cos(slope), -np.sin(slope)
        self.directions[:, 1, 1] = -1
        self._per_force = self.directions.swapaxes(1, 2) @ self._conjugates

        # The normal wind, the tangential wind and the pitch at each element, per cause.
        self._causes = np.zeros((3, len(points), CAUSES))
        normal, tangential, pitch = self._causes
        normal[:, : var.FIELDS - 1] = wind_shapes
        normal[:, var.FIELDS : -1] = -self._per_force[:, 0, :9]
        tangential[:, var.FIELDS - 1], tangential[:, var.FIELDS : -1] = 1, -self.motion[:, 1]
        pitch[:, -1] = 1

    def loads(self, forces: Floats) -> Floats:
        """(12, elements), from forces (elements, 2) downwind and in the sense of rotation."""
        return (forces[:, None] @ self._per_force)[:, 0].T

    def per_cause(self, regime: Regime, rows: slice) -> Floats:
        """(12, causes): the loads per field of the wind, velocity of the blade, and pitch."""
        forces = regime.loads[rows].transpose(1, 2, 0) @ self._causes.swapaxes(0, 1)
        forces[..., var.FIELDS + 2] -= regime.loads[PER_RADIAL]
        forces[:, 0, var.FIELDS - 1] += regime.suction
        return self._per_force.reshape(-1, 12).T @ forces.reshape(-1, forces.shape[-1])

    def extra_thrust(self, regime: Regime) -> Floats:
        """One blade's loads per N of rotor thrust, spread as a change of pitch spreads it."""
        spread = regime.loads[PER_PITCH] * [1, 0]
        total = BLADES * spread.sum()
        return self.loads(spread).sum(axis=1) / total if total else np.zeros(12)
