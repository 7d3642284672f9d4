"""A linear system x' = A x + B u, y = C x + D u, and its response through its modes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.linear.kernels import Phasors, reaction, resolvent

HULL = var.among_inputs(var.HULL_LOAD)
OFFSETS = slice(0, 6)
SPEEDS = slice(var.COORDINATES, var.COORDINATES + 6)
"""Where the platform's position and velocity lie among the states."""


@dataclass(frozen=True)
class System:
    a: Floats
    b: Floats
    c: Floats
    d: Floats

    @classmethod
    def of(cls, balances: Floats, filter_rates: Floats, outputs: Floats) -> Self:
        """Solve the balances for the accelerations, and put those into the other forms."""
        states = slice(var.POSITIONS.start, var.FILTERS.start + len(filter_rates))
        accelerations = -np.linalg.inv(balances[:, var.ACCELERATIONS]) @ balances
        filter_rates, results = (
            forms + forms[:, var.ACCELERATIONS] @ accelerations for forms in (filter_rates, outputs)
        )
        rates = np.vstack([var.DERIVATIVES[1], accelerations, filter_rates])
        return cls(*(x[:, part] for x in (rates, results) for part in (states, var.INPUTS)))

    def damped(self, damping: Floats) -> Self:
        """With a further damping matrix (6, 6) on the platform."""
        a, c = self.a.copy(), self.c.copy()
        a[:, SPEEDS] -= self.b[:, HULL] @ damping
        c[:, SPEEDS] -= self.d[:, HULL] @ damping
        return replace(self, a=a, c=c)

    def modes(self) -> "Modes":
        poles, shapes = np.linalg.eig(self.a)
        poles = poles.astype(complex, copy=False)
        return Modes(poles, shapes, np.linalg.solve(shapes, self.b), self.c @ shapes, self.d)


@dataclass(frozen=True)
class Modes:
    poles: Complexes
    shapes: Complexes
    inputs: Complexes
    outputs: Complexes
    direct: Floats


class Response:
    """Outputs for inputs at evenly spaced frequencies.

    `impedance` (leading frequencies, 6, 6) is the part of the water's reaction that varies with
    frequency, as a force against the platform's displacement.
    """

    def __init__(self, modes: Modes, frequency: Floats, impedance: Phasors) -> None:
        self._impedance = impedance
        self._gains = resolvent(modes.poles, frequency)
        self._offsets, self._inputs, self._outputs, self._direct = (
            matrix.astype(np.complex64)
            for matrix in (modes.shapes[OFFSETS], modes.inputs, modes.outputs, modes.direct)
        )
        self._receptance = self._through(self._offsets, HULL, len(impedance))

    def estimate(self, inputs: Phasors, row: int) -> Phasors:
        """One output without the varying impedance, for inputs (inputs, leading frequencies)."""
        per_input = (self._outputs[row] * self._inputs.T) @ self._gains[:, : inputs.shape[1]]
        return ((per_input + self._direct[row, :, None]) * inputs).sum(axis=0)

    def __call__(self, inputs: Phasors, rows: list[int]) -> Phasors:
        """(rows, frequencies) from inputs (inputs, frequencies)."""
        wet = len(self._impedance)
        amplitudes = self._inputs @ inputs
        amplitudes *= self._gains
        offsets = amplitudes[:, :wet].T @ self._offsets.T
        load = reaction(self._impedance, self._receptance, offsets.reshape(wet, 6, 1))[..., 0].T
        amplitudes[:, :wet] += (self._inputs[:, HULL] @ load) * self._gains[:, :wet]
        # All rows, so that none is rounded otherwise for the company that it is asked in.
        outputs = self._outputs @ amplitudes
        outputs += self._direct @ inputs
        outputs[:, :wet] += self._direct[:, HULL] @ load
        return outputs[rows]

    def transfer(self, rows: list[int]) -> Phasors:
        """The response to each input alone: (rows, inputs, frequencies)."""
        wet = len(self._impedance)
        outputs = self._through(self._outputs[rows], slice(None), None) + self._direct[rows]
        offsets = self._through(self._offsets, slice(None), wet)
        loads = reaction(self._impedance, self._receptance, offsets)
        outputs[:wet] += outputs[:wet, :, HULL] @ loads
        return outputs.transpose(1, 2, 0).copy()

    def _through(self, shapes: Phasors, inputs: slice, count: int | None) -> Phasors:
        """(leading frequencies, rows of `shapes`, inputs), by way of the modes."""
        pairs = shapes.T[:, :, None] * self._inputs[:, None, inputs]
        sums = self._gains[:, :count].T @ pairs.reshape(len(pairs), -1)
        return sums.reshape(-1, *pairs.shape[1:])
