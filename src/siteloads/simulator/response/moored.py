"""The turbine's response, with the lines' dynamics added to their quasi-static tensions."""

import math

import numpy as np

from siteloads.simulator.channels import ENDS
from siteloads.simulator.floater import Floater, Linearisation
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.kernels import Phasors
from siteloads.simulator.linear.system import Response

_TO_CHANNELS = 1e-3 * np.repeat([1, math.radians(1)], 3)[:, None]  # kN per m and per deg


class MooredResponse(Response):
    """Past the frequencies of the waves, the platform hardly moves and the lines add nothing."""

    def __init__(self, floater: Floater, model: Linearisation) -> None:
        impedance = floater.grid.impedance
        if model.lines:
            impedance = impedance.copy()
            impedance += model.lines.impedance(floater.grid.waves, floater.line_mass)
        super().__init__(model.modes, floater.grid.frequency, impedance)
        rows = floater.outputs.rows
        self._lines, self._waves = model.lines, floater.grid.waves
        self._motions = [rows[name][0] for name in var.MOTIONS]
        self._ends = {
            rows[f"{name}_{number + 1}"][0]: (end, line)
            for end, name in enumerate(ENDS)
            for line, number in enumerate(model.lines.numbers if model.lines else ())
        }

    def __call__(self, inputs: Phasors, rows: list[int]) -> Phasors:
        return self._with_lines(super().__call__(inputs, self._needed(rows)), rows)

    def transfer(self, rows: list[int]) -> Phasors:
        return self._with_lines(super().transfer(self._needed(rows)), rows)

    def _needed(self, rows: list[int]) -> list[int]:
        if self._ends.keys().isdisjoint(rows):
            return rows
        return rows + [row for row in self._motions if row not in rows]

    def _with_lines(self, found: Phasors, rows: list[int]) -> Phasors:
        """From the `_needed` rows, (rows, ..., frequencies)."""
        if self._lines and not self._ends.keys().isdisjoint(rows):
            needed, wet = self._needed(rows), self._waves.size
            motions = found[[needed.index(row) for row in self._motions], ..., :wet]
            gains = self._lines.tensions(self._waves) * _TO_CHANNELS
            for place, row in enumerate(rows):
                if row in self._ends:
                    added = np.einsum("mf,m...f->...f", gains[self._ends[row]], motions)
                    found[place, ..., :wet] += added
        return found[: len(rows)]
