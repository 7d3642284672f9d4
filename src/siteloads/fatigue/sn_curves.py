"""From load ranges to Miner damage: a section's stress per load, and an S-N curve."""

import math
from collections.abc import Collection, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.load_table import del_at
from siteloads.core.schema import Schema
from siteloads.core.units import are_of_one_kind, conversion_factor
from siteloads.fatigue.sn_curves_dnv import REFERENCE_THICKNESS, named_curve, with_edition
from siteloads.fatigue.two_slopes import Ranges, exponents_for

WIDEST = 50.0  # m; a tube given in mm would all but never crack


class SNCurve(Schema):
    """N = 10^log_a S^-m, with S a range.

    The name of one of DNV's curves may stand for all of it. Its S is in MPa.

    | Name | Edition | Slopes |
    |---|---|---|
    | `dnv_air_<class>` | DNVGL-RP-C203, April 2016, Table 2-1 | 3 and 5, knee at 10⁷ |
    | `dnv_cathodic_<class>` | its Table 2-2, cathodic protection | 3 and 5, knee at 10⁶ |
    | `dnv_free_corrosion_<class>` | its Table 2-4 | 3 |
    | `dnv_stud_chain`, `dnv_studless_chain` | DNVGL-OS-E301, July 2018 | 3 |
    | `dnv_stranded_rope`, `dnv_spiral_rope` | the same | 4; 4.8 |

    The classes, with their thickness exponents, are B1 and B2 (0), C (0.05), C1 (0.10), C2 (0.15),
    D and E (0.20), and F, F1, F3, G, W1, W2 and W3 (0.25). Of two slopes, B1 and B2 have 4 and 5.
    Under free corrosion C and C1 have 0.15, the larger of what two transcriptions say.

    The figures were checked against public transcriptions, not against DNV's documents. The 2024
    edition changes B1 to C2: check yours, and give its numbers where they differ.
    """

    m: PositiveFloat
    """The slope, or the first of two."""
    log_a: float
    """log10 of its intercept."""
    m2: PositiveFloat | None = None
    """The slope past the knee."""
    knee_cycles: PositiveFloat = 1e7
    """The number of cycles at the knee."""
    thickness_exponent: NonNegativeFloat = 0.0
    """k of the thickness correction."""
    source: str | None = None
    """The curve's origin, for the report. With one, S must be a stress (MPa)."""

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        return named_curve(given) if isinstance(given, str) else given

    @property
    def knee(self) -> float:
        """The S at `knee_cycles`."""
        return float((10**self.log_a / self.knee_cycles) ** (1 / self.m))

    @property
    def description(self) -> str:
        """Its source and edition, or else its numbers."""
        second = f", {self.m2:g} past {self.knee_cycles:.3g} cycles" if self.m2 else ""
        return with_edition(self.source or f"log a {self.log_a:g}, m {self.m:g}{second}")

    @property
    def best_exponents(self) -> list[float]:
        """Those to count its DELs with: the slopes, and midway between them."""
        second = self.m2 or self.m
        return sorted({self.m, (self.m + second) / 2, second})

    def range_at(self, cycles: float) -> float:
        """The S that lasts so many cycles."""
        m = self.m2 if self.m2 and cycles > self.knee_cycles else self.m
        return float(self.knee * (self.knee_cycles / cycles) ** (1 / m))

    def endurance_curve(self) -> Any:
        """The same curve in fatpack."""
        import fatpack

        if self.m2 is None:
            curve = fatpack.LinearEnduranceCurve(self.knee)
            curve.m, curve.Nc = self.m, self.knee_cycles
        else:
            curve = fatpack.BiLinearEnduranceCurve(self.knee)
            curve.m1, curve.m2 = self.m, self.m2
            curve.Nc = curve.Nd = self.knee_cycles
        return curve

    def damage_per_cycle(self, ranges: ArrayLike) -> Floats:
        """1 / N(S) of each range."""
        stresses = np.atleast_1d(np.asarray(ranges, dtype=float))
        felt, damage = stresses > 0, np.zeros(stresses.shape)
        damage[felt] = 1 / self.endurance_curve().get_endurance(stresses[felt])
        return damage

    def damage(self, ranges: ArrayLike, counts: ArrayLike) -> float:
        """Miner's sum, D = Σ n / N(S)."""
        return float(np.sum(np.asarray(counts) * self.damage_per_cycle(ranges)))


class Section(Schema):
    """What turns a load into the S of an S-N curve, which comes in MPa.

    Give a tube, a `modulus`, an `area` or a `breaking_load`.
    """

    diameter: PositiveFloat | None = None
    """A tube's outer diameter, in m."""
    thickness: PositiveFloat | None = None
    """Its wall, in m."""
    modulus: PositiveFloat | None = None
    """The section modulus under a moment, in m³."""
    area: PositiveFloat | None = None
    """The area under a force, in m². A chain's is that of both legs."""
    breaking_load: PositiveFloat | None = None
    """In the channel's unit. S is then the load's share of it, as in a T-N curve."""
    stress_concentration: float = Field(default=1.0, ge=1)
    """A factor on every range."""

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        given = self.model_dump(exclude_none=True).keys() - {"stress_concentration"}
        if given not in ({"diameter", "thickness"}, {"modulus"}, {"area"}, {"breaking_load"}):
            raise ValueError(
                "give `diameter` and `thickness`, `modulus`, `area` or `breaking_load`"
            )
        if self.diameter and self.thickness and self.thickness > self.diameter / 2:
            raise ValueError("the wall is thicker than the radius. Give both in m")
        if self.diameter and self.diameter > WIDEST:
            raise ValueError(f"no tube is {self.diameter:g} m wide. Give it and its wall in m")
        return self

    def stress_per_load(self, unit: str) -> float:
        """S for a load of 1 `unit`: M / W for a bending moment, and F / A for a force."""
        if self.breaking_load:
            return self.stress_concentration / self.breaking_load
        modulus, area = self.modulus, self.area
        if self.diameter and self.thickness:
            inner = self.diameter - 2 * self.thickness
            modulus = math.pi * (self.diameter**4 - inner**4) / (32 * self.diameter)
            area = math.pi * (self.diameter**2 - inner**2) / 4
        for size, kind in ((modulus, "MN m"), (area, "MN")):
            if size and are_of_one_kind(unit, kind):
                return self.stress_concentration * conversion_factor(unit, kind) / size
        raise InputError(
            f"This section gives no stress for a load in {unit!r}. A bending moment needs a tube "
            "or a `modulus`, and a force a tube or an `area`."
        )


class Detail(Schema):
    """A place that can crack."""

    sn_curve: SNCurve
    """The name of a built-in curve, or a curve's constants."""
    section: Section | None = None
    """What turns the load into a stress. Without it, the curve's S is the load itself."""
    thickness: PositiveFloat | None = Field(default=None, lt=1)
    """Of the plate through which a crack grows, in m; by default a tube's wall. Above 25 mm, ranges
    grow by (t / 25 mm)^k."""
    design_fatigue_factor: float = Field(default=1.0, ge=1)
    """DFF. The design check asks that DFF times Miner's sum is at most 1."""

    @model_validator(mode="before")
    @classmethod
    def _has_a_curve(cls, given: Any) -> Any:
        keys = given if isinstance(given, Mapping) else {}
        misspelt = keys.keys() - cls.model_fields.keys()
        if not (isinstance(given, Detail) or keys.get("sn_curve") or misspelt):
            raise ValueError(
                "this detail has no S-N curve, and so no damage, life or reliability. Give "
                "`sn_curve`: a name such as dnv_air_D, or {m: 3, log_a: 12.164}"
            )
        return given

    @model_validator(mode="after")
    def _curve_has_what_it_needs(self) -> Self:
        if self.sn_curve.thickness_exponent and not self._plate:
            raise ValueError("this curve is weaker in thick plates. Give the `thickness` in m")
        if self.sn_curve.source and self.section and self.section.breaking_load:
            raise ValueError("this curve is in MPa. Give the section's `area`, not a breaking load")
        return self

    @property
    def _plate(self) -> float | None:
        return self.thickness or (self.section.thickness if self.section else None)

    @property
    def thickness_factor(self) -> float:
        """(t / 25 mm)^k on every range, and 1 for a thinner plate."""
        thicker = max((self._plate or 0.0) / REFERENCE_THICKNESS, 1.0)
        return float(thicker**self.sn_curve.thickness_exponent)

    def stress_per_load(self, unit: str) -> float:
        """The curve's S for a load of 1 `unit`, with the thickness effect."""
        if self.section:
            scale = self.section.stress_per_load(unit)
        elif not self.sn_curve.source:
            scale = 1.0
        elif are_of_one_kind(unit, "MPa"):
            scale = conversion_factor(unit, "MPa")
        else:
            raise InputError(
                f"The curve {self.sn_curve.source} is in MPa, and the load in {unit!r}. Give the "
                "`section` that turns one into the other."
            )
        return scale * self.thickness_factor

    def stress_unit(self, unit: str) -> str:
        """That of the curve's S, for a load in `unit`."""
        if self.section and self.section.breaking_load:
            return "of the breaking load"
        return "MPa" if self.section or self.sn_curve.source else unit

    def damage(self, ranges: ArrayLike, counts: ArrayLike, unit: str) -> float:
        """Miner's sum of load ranges in `unit`, without the design fatigue factor."""
        stresses = self.stress_per_load(unit) * np.asarray(ranges, dtype=float)
        return self.sn_curve.damage(stresses, counts)

    def has_one_slope(self, m: float) -> bool:
        """Whether a DEL at `m` gives its damage."""
        return {self.sn_curve.m, self.sn_curve.m2 or m} == {m}

    def damage_of_sums(self, sums: Mapping[float, ArrayLike], unit: str) -> Floats:
        """Miner's sum from Σ n S^m by exponent, with S in `unit`. From DEL^m it is per second."""
        used = {m: sums[m] for m in self.exponents_among(sums)}
        if len(used) == 1:
            return self.damage(1.0, 1.0, unit) * np.asarray(used[self.sn_curve.m], dtype=float)
        return np.add(*self.damage_of_ranges(Ranges.of(used), unit))

    def damage_of_ranges(
        self, ranges: Ranges, unit: str, factor: Floats | float = 1.0
    ) -> tuple[Floats, Floats]:
        """Miner's sum above the knee and below it, with every range times `factor`."""
        curve, stress = self.sn_curve, factor * self.stress_per_load(unit)
        above, below = ranges.miner(curve.m, curve.m2 or curve.m, curve.knee / stress)
        return above / curve.knee_cycles, below / curve.knee_cycles

    def exponents_among(
        self, counted: Collection[float], channel: str = "<channel>"
    ) -> list[float]:
        """Those of a channel's exponents whose DELs give this detail's damage."""
        curve = self.sn_curve
        slopes = sorted({curve.m, curve.m2 or curve.m})
        if used := exponents_for(slopes, counted):
            return used
        wanted = curve.best_exponents
        text = (
            f"a DEL at m = {' or '.join(f'{m:g}' for m in sorted(counted))} gives the damage only "
            "on a curve of that one slope. Count the runs with `channels: "
            f"{{{channel}: {{also_m: [{listing(f'{m:g}' for m in wanted)}]}}}}` and fit again. In "
            f"a table of DELs, such a column is called {del_at(channel, wanted[-1])}."
        )
        for m in [m for m in counted if curve.m <= m <= (curve.m2 or 0)][:1]:
            log_a = math.log10(curve.knee_cycles) + m * math.log10(curve.knee)
            bound = (
                f"m: {m:g}, log_a: {log_a:.4f}, thickness_exponent: {curve.thickness_exponent:g}"
            )
            text += f" The line through the knee, `sn_curve: {{{bound}}}`, gives an upper bound."
        raise InputError(text)
