"""What a controller does in a steady wind, in SI units on the rotor's shaft."""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.turbine.controller import Controller, Rosco
from siteloads.turbine.description import Turbine

RPM = math.pi / 30


def generator_torque(controller: Controller | Rosco, rpm: Floats) -> Floats:
    """The torque law below rated wind, in N m on the generator's shaft.

    A controller that tracks a speed has none, and the most that it can hold is returned.
    """
    c = controller
    if isinstance(c, Rosco):
        return np.minimum((c.optimal_gain or math.inf) * rpm**2, c.rated_torque)
    optimal = c.optimal_gain * rpm**2
    start = (rpm - c.start_speed) / (c.optimal_speed - c.start_speed)
    start *= c.optimal_gain * c.optimal_speed**2
    slip = (rpm - c.synchronous_speed) / (c.full_torque_speed - c.synchronous_speed)
    torque = np.maximum(np.where(rpm < c.optimal_speed, start, optimal), slip * c.rated_torque)
    return np.clip(torque, 0, c.rated_torque)


class Schedule:
    def __init__(self, turbine: Turbine) -> None:
        self._controller = controller = turbine.controller
        self._gear = turbine.nacelle.gear_ratio
        self._radius = turbine.rotor.radius
        self.fine_pitch = math.radians(controller.fine_pitch)
        self.rated_speed = controller.rated_speed * RPM / self._gear
        self.rated_torque = controller.rated_torque * self._gear
        self.steepest_torque = math.inf
        """Per rotor speed. Where a loop holds the speed, it is that loop's proportional gain."""
        if isinstance(controller, Rosco):
            self.steepest_torque = controller.torque_gains[0] * self._gear**2

    def torque(self, speed: Floats) -> Floats:
        return self._gear * generator_torque(self._controller, speed * self._gear / RPM)

    def least_speed(self, wind: Floats) -> Floats:
        """The rotor turns faster only where the air's torque is above `torque`."""
        controller = self._controller
        stalling = np.minimum(5 * wind / self._radius, 0.5 * self.rated_speed)
        if not isinstance(controller, Rosco):
            return stalling
        ratio = controller.tip_speed_ratio
        wanted = ratio * wind / self._radius if ratio else stalling
        return np.clip(wanted, controller.minimum_speed * RPM / self._gear, self.rated_speed)

    def least_pitch(self, wind: Floats) -> Floats:
        controller = self._controller
        if not (isinstance(controller, Rosco) and controller.minimum_pitch):
            return np.full(wind.size, self.fine_pitch)
        winds, angles = np.array(controller.minimum_pitch).T
        return np.maximum(np.radians(np.interp(wind, winds, angles)), self.fine_pitch)

    def pitch_gains(self, pitch: Floats) -> Floats:
        """(2, pitches): the proportional and the integral gain."""
        controller = self._controller
        if isinstance(controller, Rosco):
            angles, *gains = np.array(controller.pitch_gains).T
            return self._gear * np.array([np.interp(np.degrees(pitch), angles, x) for x in gains])
        halving = math.radians(controller.gain_halving_pitch)
        factor = halving / (halving + pitch)
        if controller.schedule_whole_integral:
            # θ = G(θ) I: a rise in pitch also shrinks the integral that holds the mean pitch.
            factor /= 1 + pitch / (halving + pitch)
        gains = [controller.proportional_gain, controller.integral_gain]
        return self._gear * np.outer(gains, factor)
