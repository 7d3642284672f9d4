"""The chance that a detail has failed in fatigue, year by year.

The limit state is that of the JCSS Probabilistic Model Code, part 3, "Fatigue models for metallic
structures". A detail has failed by year t if

    Δ · 10^δ  <  (t / T) · D(X)

where D(X) is the Miner sum over T years on the design curve, with every range X times as large.
The capacity Δ and the factors that make up X are lognormal. δ is the normal shift of log a, the
same for both slopes. With one slope D(X) = D X^m, so the logarithm of the margin is normal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from pydantic import Field, NonNegativeFloat
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.schema import Schema

LAST_YEAR = 500
# The values of ln X at which the growth of the damage is tabulated; densest where it is used.
LOG_FACTORS = np.sinh(np.linspace(-4, 4, 65)) / 2
_ALONG = np.linspace(-40, 40, 801)
_ACROSS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


class Uncertainties(Schema):
    """Three lognormal factors with a mean of 1, and the scatter of the S-N curve."""

    capacity_cov: float = Field(default=0.3, ge=0, le=2)
    """The coefficient of variation of Miner's sum at failure."""
    stress_cov: float = Field(default=0.1, ge=0, le=1)
    """That of the global stress."""
    concentration_cov: float = Field(default=0.2, ge=0, le=1)
    """That of the stress concentration."""
    log_a_std: float = Field(default=0.2, ge=0, le=2)
    """The standard deviation of log10 a."""
    log_a_margin: NonNegativeFloat = 2.0
    """How many of those the given curve lies below the mean curve; 0 for a mean curve."""

    @property
    def in_words(self) -> str:
        return (
            f"Reliability takes coefficients of variation of {self.capacity_cov:g} for Miner's sum "
            f"at failure, {self.stress_cov:g} for the stress and {self.concentration_cov:g} for "
            f"its concentration. log10 a has a standard deviation of {self.log_a_std:g}, and the "
            f"given curve lies {self.log_a_margin:g} of them below the mean. The defaults are for "
            "welded steel, after the JCSS Probabilistic Model Code."
        )


class Reliability(Uncertainties):
    """The uncertainties of a detail's fatigue life, and the reliability that it is to keep.

    The defaults are for welded steel, after the JCSS Probabilistic Model Code. Give your own for a
    blade, a chain or a rope.
    """

    target: float = Field(default=3.3, gt=0, lt=10)
    """For the annual reliability index; that of IEC 61400-1 by default. DNV-ST-0119's 10⁻⁴ and 10⁻⁵
    a year are 3.72 and 4.26."""


@dataclass(frozen=True)
class Margin:
    """One detail's limit state, for the Miner sum `damage` over `years`, of the slope `m`.

    `own` has further standard deviations of ln X by name, whose medians are 1. For two slopes,
    `growth` is ln(D(X) / D) at `LOG_FACTORS`.
    """

    damage: float
    years: float
    m: float
    stated: Uncertainties
    own: Mapping[str, float] = field(default_factory=dict)
    growth: Floats | None = None

    def __post_init__(self) -> None:
        if not any([*self._of_strength.values(), *self._of_stress.values()]):
            raise InputError("Every uncertainty is 0, so there is no reliability index. Give one.")

    @property
    def _of_strength(self) -> dict[str, float]:
        capacity = _log_deviation(self.stated.capacity_cov)
        return {"capacity": capacity, "sn_curve": np.log(10) * self.stated.log_a_std}

    @property
    def _of_stress(self) -> dict[str, float]:
        stress, concentration = self.stated.stress_cov, self.stated.concentration_cov
        stated = {"stress": _log_deviation(stress), "concentration": _log_deviation(concentration)}
        return stated | dict(self.own)

    def _normals(self) -> tuple[float, float, float, float]:
        """The mean and the standard deviation of ln(Δ · 10^δ), and those of ln X."""
        strength, stress = self._of_strength, self._of_stress
        return (
            self.stated.log_a_margin * strength["sn_curve"] - strength["capacity"] ** 2 / 2,
            float(np.linalg.norm(list(strength.values()))),
            -(stress["stress"] ** 2 + stress["concentration"] ** 2) / 2,
            float(np.linalg.norm(list(stress.values()))),
        )

    def beta(self, years: Floats) -> Floats:
        """-Φ⁻¹ of the probability of failure by the end of each of these years."""
        strength, strength_std, stress, stress_std = self._normals()
        room = strength - np.log(self.damage * years / self.years)
        deviation = np.hypot(strength_std, self.m * stress_std)
        if self.growth is None:
            return (room - self.m * stress) / deviation
        # In standard normal space the limit state is a nearly straight line. Its distance is found
        # along its normal, and the probability beyond it is summed across by Gauss and Hermite.
        cos, sin = self.m * stress_std / deviation, strength_std / deviation
        distances = []
        for across in _ACROSS:
            log_factor = stress + stress_std * (cos * _ALONG - sin * across)
            used = np.interp(log_factor, LOG_FACTORS, self.growth)
            used += strength_std * (sin * _ALONG + cos * across)
            distances.append(np.interp(room, used, _ALONG))
        side = np.where(distances[len(_ACROSS) // 2] < 0, -1.0, 1.0)  # keeps the smaller tail
        weights = _WEIGHTS[:, None] / _WEIGHTS.sum()
        return -side * ndtri_exp(logsumexp(log_ndtr(-side * np.array(distances)), 0, weights))

    def shares(self) -> dict[str, float]:
        """Each uncertainty's share α² of the margin's variance, at the design point of `years`."""
        _, strength_std, stress, stress_std = self._normals()
        m, beta = self.m, self.beta(np.array([self.years]))[0]
        if self.growth is not None:
            slopes = np.gradient(self.growth, LOG_FACTORS)
            for _ in range(8):
                at = stress + beta * m * stress_std**2 / np.hypot(strength_std, m * stress_std)
                m = float(np.interp(at, LOG_FACTORS, slopes))
        terms = self._of_strength | {name: m * x for name, x in self._of_stress.items()}
        return {name: x**2 / sum(y**2 for y in terms.values()) for name, x in terms.items()}

    def load_factor(self, design_fatigue_factor: float) -> float:
        """The X at which DFF · D(X) = 1."""
        room = -np.log(design_fatigue_factor * self.damage)
        if self.growth is None:
            return float(np.exp(room / self.m))
        return float(np.exp(np.interp(room, self.growth, LOG_FACTORS)))


def annual(beta: Floats) -> Floats:
    """-Φ⁻¹ of (P(t) - P(t-1)) / (1 - P(t-1)), from the cumulative index in the years 1, 2, ..."""
    found = ndtri_exp(np.diff(log_ndtr(beta), prepend=0.0))
    return np.where(np.isfinite(found), found, beta)  # where P is past floating point's range


def _log_deviation(coefficient_of_variation: float) -> float:
    return float(np.sqrt(np.log1p(coefficient_of_variation**2)))
