"""The controller's loops, linear about partial load and about full load.

Each regime runs its own loop. The rotor's speed is the regimes' weighted mean, and a state holds
the gap between the two.

Below rated, ROSCO's torque loop tracks the tip speed ratio between the minimum and the rated speed,
and the pitch follows its least value. Both use a wind that is estimated from the torque. With
`optimal_gain`, the loops that hold either speed are proportional only. Its notch filters, set point
smoother, individual pitch, tower damping and speed exclusion are left out.
"""

import math
from typing import NamedTuple

from siteloads.core.arrays import Floats
from siteloads.simulator.linear import variables as var
from siteloads.simulator.rotor.filters import Filters
from siteloads.simulator.rotor.operation import Regime
from siteloads.turbine.controller import LowPass, Rosco
from siteloads.turbine.description import Turbine

_NONE = 0 * var.ONE


class Loop(NamedTuple):
    """Forms on the rotor's shaft: the regime's own speed less the rotor's, and what it commands."""

    speed_offset: Floats = _NONE
    pitch: Floats = _NONE
    torque: Floats = _NONE


class Control:
    """`loops` has one for each regime. `close` then gives them the torque of the air."""

    def __init__(
        self, turbine: Turbine, regimes: tuple[Regime, ...], filters: Filters, nacelle: Floats
    ) -> None:
        """`nacelle` (6, columns) is the hub's velocity in the axes of the shaft."""
        self._turbine, self._regimes, self.filters = turbine, regimes, filters
        self._estimator: tuple[Floats, Floats] | None = None
        self.loops = [Loop()]
        if len(regimes) == 1:
            return  # idling
        partial, full = regimes
        (gap,), (self._gap_rate,) = filters.new(1)
        offsets = -full.share * gap, partial.share * gap
        controller = turbine.controller
        if isinstance(controller, Rosco):
            measure = controller.speed_filter.frequency, controller.speed_filter.damping_ratio
        else:
            measure = controller.filter_frequency, None
        below, above = (filters.low_pass(var.ROTOR_SPEED + offset, *measure) for offset in offsets)
        torques = [partial.torque_slope * below, full.torque_slope * above]
        pitch = full.proportional_gain * above + full.integral_gain * filters.integral(above)
        pitches = [_NONE, pitch]
        if isinstance(controller, Rosco):
            wind = self._estimated_wind(controller)
            if controller.tip_speed_ratio:
                error = below - partial.speed_per_wind * wind
                proportional, integral = controller.torque_gains
                torques[0] = proportional * error + integral * filters.integral(error)
                torques[0] *= turbine.nacelle.gear_ratio**2
            feedback = self._floating_feedback(controller, nacelle)
            # At partial load the least pitch cuts off one half of the feedback.
            commands = partial.pitch_per_wind * wind + feedback / 2, pitch + feedback
            pitches = [self._through(controller.pitch_actuator, one) for one in commands]
        self.loops = [Loop(*parts) for parts in zip(offsets, pitches, torques, strict=True)]

    def close(self, torques: list[Floats], slopes: Floats, inertia: float) -> None:
        """Take each regime's torque of the air, and at partial load its `slopes`.

        Those are per wind, rotor speed and pitch, once the wake has followed.
        """
        if len(torques) == 1:
            return
        partial, full = (air - loop.torque for air, loop in zip(torques, self.loops, strict=True))
        self._gap_rate += (full - partial) / inertia
        if self._estimator:
            (state, change), rates = self._estimator
            (per_wind, per_speed, per_pitch), loop = slopes, self.loops[0]
            known = per_speed * (var.ROTOR_SPEED + loop.speed_offset) + per_pitch * loop.pitch
            omega = _estimator_bandwidth(self._turbine, self._regimes[0].wind, per_wind / inertia)
            rates[0] = omega * change
            rates[1] = omega * ((torques[0] - known) / per_wind - state - math.sqrt(2) * change)

    def _through(self, low_pass: LowPass | None, signal: Floats) -> Floats:
        if low_pass is None:
            return signal
        return self.filters.low_pass(signal, low_pass.frequency, low_pass.damping_ratio)

    def _estimated_wind(self, controller: Rosco) -> Floats:
        """The wind that explains the rotor's torque, as late as the controller learns of it."""
        self._estimator = self.filters.new(2)
        return self.filters.low_pass(self._estimator[0][0], controller.wind_filter_frequency)

    def _floating_feedback(self, controller: Rosco, nacelle: Floats) -> Floats:
        if (feedback := controller.floating_feedback) is None:
            return _NONE
        signal = nacelle[4 if feedback.signal == "pitch_rate" else 0]
        signal = self._through(feedback.low_pass, signal)
        if feedback.high_pass_frequency:
            signal = signal - self.filters.low_pass(signal, feedback.high_pass_frequency)
        return feedback.gain * signal


def _estimator_bandwidth(turbine: Turbine, wind: float, gain: float) -> float:
    """ROSCO's Kalman filter settles to a Butterworth filter with ω² = gain √(q / r), in rad/s.

    `gain` is the rotor's acceleration per wind. The noise densities of the wind and of the measured
    speed are fixed in ROSCO 2.10, but for the time step, taken here as 0.025 s.
    """
    q = math.pi * wind**3 * 0.18**2 / (6 * turbine.rotor.radius) + 2**2 / 600
    return math.sqrt(abs(gain) * math.sqrt(q / (0.02 * 0.025)))
