"""The prior of `LoadProcess`: its coordinates, and what is expected of its kernel."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.quantities import FEATURES, IDLING
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.likelihood import Parameters, Prior

PEAKEDNESS = "peakedness"
# For the wind's part, the waves' part and the rest: what is expected before any run.
AMPLITUDES = (0.4, 0.4, 0.02)
LENGTHS = {
    "wind_speed": (1.5, 6.0, 2.0),
    "hs": (8.0, 12.0, 3.0),
    "tp": (10.0, 2.0, 1.5),
    PEAKEDNESS: (60.0, 15.0, 10.0),
    "wave_misalignment": (30.0, 2.0, 3.0),
    "wind_heading": (2.0, 2.0, 3.0),
    "state": (0.5, 2.0, 1.0),
}
OTHER_LENGTHS = (6.0, 30.0, 6.0)
SEED_SCATTER = 0.08
PRIOR = Prior(amplitude=0.8, scale=0.6, noise=0.7, noise_slope=0.15)


class Coordinates:
    """Conditions as points of unit spread at the site. Angles lie on a circle."""

    def __init__(self, conditions: pd.DataFrame, weight: Floats, inputs: Sequence[str]) -> None:
        self._inputs = [name for name in (*inputs, "state") if conditions[name].nunique() > 1]
        columns = self._columns(conditions)
        self.names = [name for name, _ in columns]
        raw = self._stacked(conditions)
        self._centre = np.average(raw, 0, weight) if columns else np.empty(0)
        spread = np.sqrt(weight @ (raw - self._centre) ** 2 / weight.sum())
        bounded = [name in ("state", PEAKEDNESS) or bool(_period(name)) for name in self.names]
        self._spread = np.where(bounded, 1.0, spread)

    def __call__(self, conditions: pd.DataFrame) -> Floats:
        return (self._stacked(conditions) - self._centre) / self._spread

    def _stacked(self, conditions: pd.DataFrame) -> Floats:
        columns = [values for _, values in self._columns(conditions)]
        return np.column_stack([np.empty((len(conditions), 0)), *columns])

    def _columns(self, conditions: pd.DataFrame) -> list[tuple[str, Floats]]:
        columns = []
        for name in self._inputs:
            if name == "state":
                columns.append((name, (conditions[name] == IDLING).to_numpy(dtype=float)))
                continue
            values = conditions[name].to_numpy(dtype=float)
            if period := _period(name):
                columns += [(name, part(2 * np.pi * values / period)) for part in (np.cos, np.sin)]
            else:
                offset = {"hs": 0.5, "tp": 0.0}.get(name)
                columns.append((name, values if offset is None else np.log(values + offset)))
        if {"hs", "tp"} <= set(self._inputs):
            # IEC 61400-3 makes the sea's spectrum more peaked as Tp / √Hs falls from 5 to 3.6.
            hs, tp = (conditions[name].to_numpy(dtype=float) for name in ("hs", "tp"))
            columns.append((PEAKEDNESS, (tp / np.sqrt(hs + 1e-9)).clip(3.6, 5.0) / -0.5))
        return columns


def usual_parameters(names: Sequence[str], noisy: bool) -> Parameters:
    """A term for each part. The noise is the seeds' scatter of ln DEL, and varies with all."""
    scales = 1 / np.reshape([LENGTHS.get(name, OTHER_LENGTHS) for name in names], (-1, 3)).T
    usual = Kernel("linear_matern", np.array(AMPLITUDES), scales, 0 * scales)
    return Parameters.about(usual, noisy * SEED_SCATTER, len(names), PRIOR)


def _period(name: str) -> float | None:
    return FEATURES[name].period if name in FEATURES else None
