"""The front of the built-in turbine: time series, spectra and equivalent loads for a condition."""

import threading
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core.errors import InputError, suggestion
from siteloads.core.quantities import OPERATING
from siteloads.fatigue.signals import Signals
from siteloads.simulator import validity
from siteloads.simulator.condition import Condition
from siteloads.simulator.floater import CALM, Floater, Linearisation
from siteloads.simulator.linear.variables import MOTIONS
from siteloads.simulator.periods import natural_periods
from siteloads.simulator.response.spectra import Spectra, response_spectra
from siteloads.simulator.response.synthesis import synthesise
from siteloads.simulator.rotor.schedule import RPM
from siteloads.simulator.settings import SimulatorSettings
from siteloads.turbine.description import Turbine


class Simulator:
    """A floating turbine, linearised anew for each condition.

    A condition maps the standard features to values. `wind_heading` defaults to 0 and `state` to
    operating. Calls in a row for one condition share its linearisation.
    """

    def __init__(self, turbine: Turbine, settings: SimulatorSettings | None = None) -> None:
        self.turbine = turbine
        self.settings = settings or SimulatorSettings()
        self._floater = Floater(turbine, self.settings)
        self.mooring_line = self.settings.mooring_line or self._floater.mooring.upwind_line
        """The number of the line behind `fairlead_tension` and `anchor_tension`."""
        if self.mooring_line > len(turbine.mooring):
            raise InputError(
                f"mooring_line is {self.mooring_line}, but {turbine.name!r} has "
                f"{len(turbine.mooring)} lines. Give a number from 1 to {len(turbine.mooring)}."
            )
        self.channels = self._floater.outputs.units()
        """The unit of each channel."""
        self._latest = threading.local()

    def time_series(
        self,
        condition: Mapping[str, Any],
        wind_seed: int,
        wave_seed: int,
        channels: Iterable[str] | None = None,
    ) -> Signals:
        """One stationary run from 0 to the duration, of all channels or of those named."""
        for name, seed in (("wind_seed", wind_seed), ("wave_seed", wave_seed)):
            if not isinstance(seed, Integral):
                raise InputError(f"{name} is {seed!r}. Give a whole number.")
        sources = self._sources(channels)
        model, seeds = self._linearise(condition), (int(wind_seed), int(wave_seed))
        return Signals(
            np.linspace(0, self.settings.duration, self.settings.steps + 1),
            synthesise(self._floater, model, seeds, sources, self.settings.steps),
            {name: self.channels[name] for name in sources},
        )

    def spectra(
        self, condition: Mapping[str, Any], channels: Iterable[str] | None = None
    ) -> Spectra:
        """The expected spectra of `time_series`."""
        sources = self._sources(channels)
        return response_spectra(self._floater, self._linearise(condition), sources)

    def dirlik_loads(
        self, condition: Mapping[str, Any], exponents: Mapping[str, float]
    ) -> dict[str, float]:
        """The 1 Hz equivalent load range of each channel in `exponents`, at its Wöhler exponent."""
        spectra = self.spectra(condition, exponents)
        return {name: spectra.load(name, m) for name, m in exponents.items()}

    def cautions(self, condition: Mapping[str, Any]) -> tuple[str, ...]:
        """Reasons to distrust the results of this condition, as fixed texts."""
        return validity.cautions(self.turbine, self._linearise(condition))

    def natural_periods(self) -> dict[str, float]:
        """In s: of the platform's six motions, the tower and a blade, at rest in calm water."""
        return natural_periods(self._floater)

    @property
    def calm_offset(self) -> dict[str, float]:
        """Where the platform floats with no wind and no waves, in m and deg."""
        shift, turn = self._floater.calm_offset.reshape(2, 3)
        return dict(zip(MOTIONS, [*shift.tolist(), *np.degrees(turn).tolist()], strict=True))

    def steady_curve(self, winds: ArrayLike) -> pd.DataFrame:
        """Operation in a steady, uniform wind, with the platform leaning under the thrust.

        The columns are `wind_speed` (m/s), `rotor_speed` (rpm), `blade_pitch` (deg), the air's
        `thrust` (kN) and the electrical `power` (kW).
        """
        winds = np.atleast_1d(np.asarray(winds, float))
        for wind in winds:
            validity.refuse_impossible(
                self.turbine, CALM._replace(wind_speed=wind, state=OPERATING)
            )
        curve = self._floater.steady_curve(winds)
        return pd.DataFrame(
            {
                "wind_speed": winds,
                "rotor_speed": curve["speed"] / RPM,
                "blade_pitch": np.degrees(curve["pitch"]),
                "thrust": curve["thrust"] / 1e3,
                "power": curve["power"] * self.turbine.nacelle.efficiency / 1e3,
            }
        )

    def _linearise(self, given: Mapping[str, Any]) -> Linearisation:
        condition, latest = Condition.of(given), getattr(self._latest, "found", None)
        if latest is None or latest.equilibrium.condition != condition:
            validity.refuse_impossible(self.turbine, condition)
            latest = self._floater.linearise(condition)
            validity.refuse_runaway(latest)
            self._latest.found = latest
        return latest

    def _sources(self, channels: Iterable[str] | None) -> dict[str, str]:
        """The model's own name for each channel asked for."""
        if channels is None:
            channels = self.channels
        sources = {}
        for name in [channels] if isinstance(channels, str) else channels:
            if name not in self.channels:
                raise InputError(
                    f"The built-in turbine has no channel {name!r}. "
                    + suggestion(name, self.channels)
                )
            numbered = f"{name}_{self.mooring_line}"
            sources[name] = numbered if numbered in self.channels else name
        return sources
