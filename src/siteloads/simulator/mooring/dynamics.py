"""The inertia and drag of mooring lines, linear about their mean shapes and in their own planes.

The part of a line that hangs is a chain of `LINKS` links, hinged where it meets the seabed.
Its coordinates are each link's turn θ and the strain ε of the whole line, whose energy is
½ Σ T l θ² + ½ EA L ε². They are scaled so that this is ½ |y|². For a motion x of the fairlead,

    y = Y x + Σ φₖ λ φₖᵀ M Y x / (1 - λ / ωₖ²),   λ = ω² - i ω α,

where Y x is the quasi-static shape, and φₖ are the modes with the fairlead held. Morison's drag in
still water is linearised for the line's own Gaussian motion, and spread as α times its mass so that
it takes the same power. So no equations are solved frequency by frequency.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.linear.geometry import rigid_motion
from siteloads.simulator.linear.kernels import Phasors, compiled
from siteloads.simulator.linear.system import real_product
from siteloads.simulator.mooring.catenaries import MooringState
from siteloads.turbine.description import Turbine

LINKS = 16  # enough for the modes that the tower's swing reaches, near the eighth
_OWN_DAMPING = 0.02  # of critical: it keeps a resonance finite in a calm sea
_TOLERANCE = 0.05
_MOST_STEPS = 20
_SLOWEST_WAVES = 0.05  # Hz
_EVERY = 3  # so many frequencies count as one in the drag, which follows only a root of their sum
_MIDDLES = np.arange(LINKS) + 0.5
_PHASES = np.outer(_MIDDLES, np.arange(LINKS) / LINKS)
# From slopes at the links' middles to displacements there, by the cosine series through them.
# A plain sum of straight links would make the higher modes far too stiff.
_BELOW = _MIDDLES[:, None] * np.sinc(_PHASES) @ np.linalg.inv(np.cos(np.pi * _PHASES))


class _Shapes(NamedTuple):
    """Strips are the links for motion across them, the links for motion along, and the seabed's.

    Every array has the lines first.
    """

    fairlead: Floats
    """(2, 6): its outward and upward motion per motion of the platform."""
    static: Floats
    """(strips, 2): the motion of the strips per slow motion of the fairlead."""
    modes: Floats
    """(strips, modes)."""
    flexibilities: Floats
    """1 / ωₖ², in s²."""
    lengths: Floats
    to_ends: Floats
    """(2, strips): the tension at the fairlead and the anchor per load on a strip, at rest."""


@dataclass(frozen=True)
class LinearLines:
    """The lines in one condition."""

    numbers: list[int]
    """Of the lines that have dynamics, from 0."""
    damping: Floats
    """(6, 6), on the platform's slow motion."""
    fairlead: Floats
    flexibilities: Floats
    rates: Floats
    """α, in 1/s."""
    direct: Floats
    """(lines, 2 ends, 2 directions): the mass that the quasi-static shape shows to each end."""
    modal: Floats
    """(lines, 2 ends × 2 directions, modes): the same for each mode."""
    shares: Floats
    """(lines, modes, 2 directions): φₖᵀ M Y."""
    following: Floats
    """(lines, 2, 2): Yᵀ M Y."""

    def impedance(self, frequency: Floats, slow_mass: Floats) -> Phasors:
        """The lines' force against the platform's displacement: (6, 6, frequencies).

        It is -λ Yᵀ M y, less the `slow_mass` and the `damping` that the platform already has. A
        chain's first axial mode may lie near the tower's, and then takes much of its energy.
        """
        omega = 2 * np.pi * frequency
        pairs = (self.shares[..., None] * self.shares[:, :, None]).reshape(len(self.rates), -1, 4)
        forces = self._forces(omega, pairs.mT, self.following).reshape(-1, omega.size)
        levers = np.einsum("lia,ljb->ablij", self.fairlead, self.fairlead).reshape(36, -1)
        table = np.column_stack([-levers, slow_mass.ravel(), self.damping.ravel()])
        parts = np.vstack([forces, omega**2, -1j * omega], dtype=np.complex64)
        # α is that of motion in waves. Slower motion keeps the drag that was found for it.
        parts *= (1 / (1 + (_SLOWEST_WAVES / frequency) ** 4)).astype(np.float32)
        return real_product(table, parts).reshape(6, 6, -1)

    def tensions(self, frequency: Floats) -> Phasors:
        """What dynamics add per motion of the platform, in N: (2 ends, lines, 6, frequencies)."""
        per_fairlead = self._forces(2 * np.pi * frequency, self.modal, self.direct)
        return real_product(self.fairlead.mT[:, None], per_fairlead).swapaxes(0, 1)

    def _forces(self, omega: Floats, modal: Floats, direct: Floats) -> Phasors:
        """λ times the masses (lines, 2, 2, frequencies) of the modes and of the static shape."""
        masses = real_product(modal, _gains(omega, self.rates, self.flexibilities))
        masses += direct.reshape(-1, 4, 1).astype(np.float32)
        masses *= (omega**2 - 1j * omega * self.rates[:, None, None]).astype(np.complex64)
        return masses.reshape(-1, 2, 2, omega.size)


class Lines:
    """Those of a turbine's lines that have `dynamics`."""

    def __init__(self, turbine: Turbine) -> None:
        self._numbers, rows, density = [], [], turbine.water_density
        masses, drags = [], []
        for number, line in enumerate(turbine.mooring):
            if own := line.dynamics:
                self._numbers.append(number)
                rows.append([line.length, line.axial_stiffness, line.wet_weight(density)])
                added = np.array([own.added_mass, own.axial_added_mass])
                masses.append(line.mass_per_length + density * np.pi * line.diameter**2 / 4 * added)
                # As in MoorDyn, the axial coefficient is on the line's surface.
                drags.append(
                    density / 2 * line.diameter * np.array([own.drag, np.pi * own.axial_drag])
                )
        self._length, self._stiffness, self._weight = np.reshape(rows, (-1, 3, 1)).swapaxes(0, 1)
        self._masses, self._drags = (
            np.repeat(np.reshape(x, (-1, 2)), [LINKS, LINKS + 1], axis=1) for x in (masses, drags)
        )
        self._motion = rigid_motion([line.fairlead for line in turbine.mooring])[self._numbers]

    def mass(self, mooring: MooringState) -> Floats:
        """(6, 6): what the lines add to the platform's mass in slow motion."""
        if not self._numbers:
            return np.zeros((6, 6))
        shapes = self._shapes(mooring)
        return _on_platform(shapes, self._masses * shapes.lengths)

    def linearise(
        self, mooring: MooringState, frequency: Floats, speeds: Phasors
    ) -> LinearLines | None:
        """For a motion of the platform, or None where every line is quasi-static.

        `speeds` (parts, 6, frequencies) are the roots of its velocity's variance: in the waves, and
        then in each slow load, under which the lines keep their static shapes.
        """
        if not self._numbers:
            return None
        shapes, omega = self._shapes(mooring), 2 * np.pi * frequency[::_EVERY]
        speeds = np.asarray(speeds, np.complex64)
        parts = speeds[1:].view(np.float32)
        slow = (parts @ parts.mT).sum(axis=0)
        in_waves = speeds[0, :, ::_EVERY] * np.float32(math.sqrt(_EVERY))
        masses = self._masses * shapes.lengths
        drags = math.sqrt(8 / math.pi) * self._drags * shapes.lengths
        shares = shapes.modes.mT @ (masses[..., None] * shapes.static)
        following = shapes.static @ shapes.fairlead
        slow_variance = ((following @ slow) * following).sum(axis=2) + 1e-12
        static, drives = (real_product(x, in_waves) for x in (following, shares @ shapes.fairlead))

        def balance(moving: Phasors) -> tuple[Floats, Floats]:
            """Each strip's damping, and the α that takes the same power from the waves' motion."""
            variance = np.vecdot(moving.view(np.float32), moving.view(np.float32)) + 1e-12
            dampers = drags * np.sqrt(variance + slow_variance)
            return dampers, (dampers * variance).sum(axis=1) / (masses * variance).sum(axis=1)

        dampers, rates = balance(static)
        for _ in range(_MOST_STEPS):
            modal = _gains(omega, rates, shapes.flexibilities) * drives
            dampers, found = balance(static + real_product(shapes.modes, modal))
            settled = (np.abs(found - rates) < _TOLERANCE * rates + 1e-4).all()
            # At a resonance more drag means less motion, so a whole step would overshoot.
            rates = found**0.75 * rates**0.25
            if settled:
                break

        loads = shapes.to_ends * masses[:, None]
        modal_masses = (loads @ shapes.modes)[:, :, None] * shares.mT[:, None]
        return LinearLines(
            self._numbers,
            _on_platform(shapes, dampers),
            shapes.fairlead,
            shapes.flexibilities,
            rates,
            loads @ shapes.static,
            modal_masses.reshape(len(rates), 4, -1),
            shares,
            shapes.static.mT @ (masses[..., None] * shapes.static),
        )

    def _shapes(self, mooring: MooringState) -> _Shapes:
        count, pulls = len(self._numbers), mooring.pulls[self._numbers]
        hanging = np.minimum(pulls[:, 1:] / self._weight, self._length)
        link, lying = hanging / LINKS, self._length - hanging
        # A line that hangs straight down has no pull along the seabed, and no plane of its own.
        level = np.maximum(pulls[:, :1], 1e-3 * pulls[:, 1:])
        upward = pulls[:, 1:] - self._weight * (hanging - link * _MIDDLES)
        tension = np.hypot(level, upward)
        along = (level + 1j * upward) / tension  # directions in the plane are complex numbers

        # How each coordinate moves the middle of each link, and the fairlead.
        turns = 1j * along * np.sqrt(link / tension)
        unit_strain = 1 / np.sqrt(self._stiffness * self._length)
        stretched = (lying + link * (along @ _BELOW.T)) * unit_strain
        middles = np.concatenate([_BELOW * turns[:, None], stretched[..., None]], axis=2)
        end = np.hstack([turns, (lying + link * along.sum(axis=1, keepdims=True)) * unit_strain])
        own_axes = middles * along.conj()[..., None]
        strips = np.concatenate([own_axes.imag, own_axes.real, np.zeros((count, 1, LINKS + 1))], 1)
        strips[:, -1, -1:] = lying * unit_strain / 2
        lengths = np.hstack([np.repeat(link, 2 * LINKS, axis=1), lying])

        held = np.stack([end.real, end.imag], axis=1)
        least_energy = np.linalg.solve(held @ held.mT, held).mT
        static = strips @ least_energy
        free = strips - static @ held
        inertia = free.mT @ ((self._masses * lengths)[..., None] * free)
        flexibilities, modes = np.linalg.eigh(inertia)

        # By virtual work the fairlead bears its quasi-static share of a load, the anchor the rest.
        top = np.hstack([level, pulls[:, 1:]]) / np.hypot(level, pulls[:, 1:])
        foot = level + 1j * (pulls[:, 1:] - self._weight * hanging)
        foot /= np.abs(foot)
        directions = np.hstack([1j * along, along, np.ones((count, 1))])
        rest = directions - static @ [1, 1j]
        # Where the seabed's friction takes all the pull, nothing reaches the anchor.
        reaches = mooring.tensions[1, self._numbers, None] > 0
        to_ends = np.stack([-(static @ top[..., None])[..., 0], (rest / foot).real * reaches], 1)

        outward = mooring.outward[self._numbers, None] @ self._motion
        fairlead = np.concatenate([outward, self._motion[:, 2:]], axis=1)
        # The first two eigenvalues are the zeros of the held fairlead.
        return _Shapes(
            fairlead, static, free @ modes[..., 2:], flexibilities[:, 2:], lengths, to_ends
        )


@compiled
def _gains(omega: Floats, rates: Floats, flexibilities: Floats) -> Phasors:
    """λ / (1 - λ / ωₖ²), as (lines, modes, frequencies)."""
    lines, modes = flexibilities.shape
    gains = np.empty((lines, modes, omega.size), np.complex64)
    for line in range(lines):
        for mode in range(modes):
            flexibility, rate = abs(flexibilities[line, mode]), rates[line]
            damping = 2 * _OWN_DAMPING * math.sqrt(flexibility) + rate * flexibility
            for at in range(omega.size):
                inertia = complex(omega[at] ** 2, -omega[at] * rate)
                real, imaginary = 1 - flexibility * omega[at] ** 2, damping * omega[at]
                size = 1 / (real**2 + imaginary**2)
                gains[line, mode, at] = inertia * complex(real * size, -imaginary * size)
    return gains


def _on_platform(shapes: _Shapes, per_strip: Floats) -> Floats:
    """Masses or dampers on the strips as a matrix (6, 6), where the lines follow statically."""
    following = (shapes.static @ shapes.fairlead).reshape(-1, 6)
    return following.T * per_strip.ravel() @ following
