"""A linear system x' = A x + B u, y = C x + D u, and its response through its modes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteloads.core.arrays import Floats, Integers
from siteloads.simulator.linear import variables as var
from siteloads.simulator.linear.geometry import Complexes
from siteloads.simulator.linear.kernels import (
    Phasors,
    add_products,
    compiled,
    products,
    reaction,
    resolvent,
)

HULL, ALL = var.among_inputs(var.HULL_LOAD), slice(None)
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

    `impedance` (6, 6, leading frequencies) is the part of the water's and the lines' reaction that
    varies with frequency, as a force against the platform's displacement. `further` has what some
    rows gain by that displacement, beyond the modes: (6, leading frequencies) for each.
    """

    def __init__(
        self, modes: Modes, frequency: Floats, impedance: Phasors, further: Mapping[int, Phasors]
    ) -> None:
        self._impedance, self._further, self._wet = impedance, further, impedance.shape[-1]
        self._gains = resolvent(modes.poles, frequency)
        self._offsets, self._inputs, self._outputs = (
            x.astype(np.complex64) for x in (modes.shapes[OFFSETS], modes.inputs, modes.outputs)
        )
        self._direct = modes.direct.astype(np.float32)
        self._pairs = np.flatnonzero(modes.poles.imag > 0)  # each is followed by its conjugate
        self._wet_gains = _paired(self._gains, self._pairs, self._wet)
        self._receptance = self._through(self._offsets, HULL, self._wet_gains)

    def estimate(self, inputs: Phasors, row: int) -> Phasors:
        """One output without the varying impedance, for inputs (inputs, frequencies)."""
        per_input = self._through(self._outputs[[row]], ALL, self._wet_gains, self._direct[row])
        return products(per_input, inputs[:, None])[0, 0]

    def __call__(self, inputs: Phasors, rows: list[int]) -> Phasors:
        """(rows, frequencies) from inputs (inputs, frequencies)."""
        wet = self._wet
        amplitudes = self._inputs @ inputs
        amplitudes *= self._gains
        offsets = (self._offsets @ amplitudes[:, :wet])[:, None]
        load = reaction(self._impedance, self._receptance, products(self._impedance, offsets))
        add_products(offsets, self._receptance, load)
        amplitudes[:, :wet] += (self._inputs[:, HULL] @ load[:, 0]) * self._gains[:, :wet]
        # All rows, so that none is rounded otherwise for the company that it is asked in.
        outputs = self._outputs @ amplitudes
        outputs += real_product(self._direct, inputs)
        outputs[:, :wet] += real_product(self._direct[:, HULL], load[:, 0])
        return self._with_further(outputs[rows, None], rows, offsets)[:, 0]

    def transfer(self, rows: list[int]) -> Phasors:
        """The response to each input alone: (rows, inputs, frequencies)."""
        gains = _paired(self._gains, self._pairs, self._gains.shape[1])
        outputs = self._through(self._outputs[rows], ALL, gains, self._direct[rows])
        offsets = self._through(self._offsets, ALL, self._wet_gains)
        # The reaction to a unit offset, since there are fewer of those than inputs.
        loads = reaction(self._impedance, self._receptance, self._impedance)
        moved = products(self._receptance, loads)
        moved[range(6), range(6)] += 1
        per_offset = self._with_further(products(outputs[:, HULL, : self._wet], loads), rows, moved)
        add_products(outputs, per_offset, offsets)
        return outputs

    def _with_further(self, outputs: Phasors, rows: list[int], offsets: Phasors) -> Phasors:
        for place, row in enumerate(rows):
            if row in self._further:
                add_products(outputs[place : place + 1], self._further[row][None], offsets)
        return outputs

    def _through(
        self, shapes: Phasors, inputs: slice, paired: Phasors, direct: ArrayLike = 0
    ) -> Phasors:
        """(rows of `shapes`, inputs, frequencies), by way of the modes' `_paired` gains."""
        residues = shapes[:, None] * self._inputs[:, inputs].T
        parts = np.empty((*residues.shape[:2], len(paired)), np.float32)
        parts[..., :-1], parts[..., -1] = residues.real, direct
        parts[..., self._pairs + 1] = residues.imag[..., self._pairs]
        sums = real_product(parts.reshape(-1, len(paired)), paired)
        return sums.reshape(*parts.shape[:2], -1)


@compiled
def _paired(gains: Phasors, pairs: Integers, count: int) -> Phasors:
    """The first `count` gains for real residues, and lastly the direct path's gain of 1.

    Two conjugate modes give g P + g' P* = (g + g') Re P + i (g - g') Im P.
    """
    paired = np.ones((len(gains) + 1, count), np.complex64)
    for mode in range(len(gains)):
        for at in range(count):
            paired[mode, at] = gains[mode, at]
    for mode in pairs:
        first, second = paired[mode], paired[mode + 1]
        for at in range(count):
            own, other = first[at], second[at]
            first[at], second[at] = own + other, np.complex64(1j) * (own - other)
    return paired


def real_product(matrix: NDArray[Any], phasors: Phasors) -> Phasors:
    """A real matrix times (..., frequencies), at half the cost of a complex one."""
    return (matrix.astype(np.float32, copy=False) @ phasors.view(np.float32)).view(np.complex64)
