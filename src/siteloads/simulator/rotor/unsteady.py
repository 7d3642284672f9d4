"""How the loads of the air lag: the wake behind the rotor, and the lift behind the angle of attack.

Each lag has one strength a blade. It is measured by the load on the flapwise mode, and spread along
the blade as a change of pitch spreads it.
"""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.rotor.filters import Filters
from siteloads.simulator.rotor.operation import Regime
from siteloads.turbine.description import Turbine

_STATION = 0.7  # of the radius: the section whose time constants stand for the blade
_AT_ONCE = 0.6  # Øye's share of a change that the near wake follows
_LATE_LIFT, _LIFT_DECAY = 0.3, 0.14
"""The slow term of Beddoes's indicial lift, 1 - A exp(-b s) with s in half chords. The lag of its
fast term is largely cancelled by the lead of the air's added mass."""


class Lags:
    """Loads are forms (3, columns): the mean, cosine and sine part over the blades."""

    def __init__(self, turbine: Turbine, radius: Floats) -> None:
        self._radius = turbine.rotor.radius
        chords = [row[2] for row in turbine.rotor.blade.elements]
        self._chord = float(np.interp(_STATION * self._radius, radius, chords))

    def wake(self, filters: Filters, regimes: tuple[Regime, ...], load: Floats) -> Floats:
        """What is left of `load`, by which a frozen wake exceeds one in equilibrium.

        In Øye's model, as AeroDyn has it, the wake follows by (1 + k τ₁ s) / (1 + τ₁ s)(1 + τ₂ s)
        with τ₁ = 1.1 R / U (1 - 1.3 a) and τ₂ = (0.39 - 0.26 r²/R²) τ₁.
        """
        wind, speed, induction = _means(regimes)
        far = 1.1 * self._radius / (wind * (1 - 1.3 * min(induction, 0.5)))
        near = (0.39 - 0.26 * _STATION**2) * far
        passed = _AT_ONCE * load + (1 - _AT_ONCE) * filters.blade_lag(load, far, speed)
        return load - filters.blade_lag(passed, near, speed)

    def lift(self, filters: Filters, regimes: tuple[Regime, ...], load: Floats) -> Floats:
        """What the lag of the lift adds to a quasi-steady `load`."""
        wind, speed, _ = _means(regimes)
        flow = float(np.hypot(wind, speed * _STATION * self._radius))
        time_constant = self._chord / (2 * flow * _LIFT_DECAY)
        return _LATE_LIFT * (filters.blade_lag(load, time_constant, speed) - load)


def _means(regimes: tuple[Regime, ...]) -> list[float]:
    shares = np.array([regime.share for regime in regimes])
    return (shares @ [[one.wind, one.speed, one.induction] for one in regimes]).tolist()
