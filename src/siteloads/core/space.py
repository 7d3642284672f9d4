"""A region of conditions in which each variable's bounds may depend on the variables before it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
import scipy  # which loads `special` when it is first used
from pydantic import Field, PositiveFloat, model_validator

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError, suggestion
from siteloads.core.expressions import evaluate, names_in
from siteloads.core.quantities import FEATURES
from siteloads.core.schema import Schema

# Case lists are saved with few decimals, so a value may miss its bound by this share of the range.
ROUNDING = 1e-4

Conditions: TypeAlias = pd.DataFrame | Mapping[str, Floats]  # arrays spare the cost of a frame


class Variable(Schema):
    """A feature's bounds, and its distribution between them.

    A bound is a number or a formula of earlier variables, of `definitions`, and of the turbine's
    `cut_in`, `cut_out`, `hub_height` and `water_depth`. Formulas have `+ - * / **`, `abs`, `cos`,
    `exp`, `log`, `max`, `min`, `sin`, `sqrt` and `interp(x, [...], [...])`. They are parsed, never
    executed. Quote one that has a comma and stands inside `{ }`.
    """

    min: float | str
    """The lower bound, in the feature's unit."""
    max: float | str
    """The upper bound, in the feature's unit."""
    beta: tuple[PositiveFloat, PositiveFloat] | None = None
    """a and b of a Beta distribution between the bounds. Without them it is uniform."""
    unit: str | None = None
    """The unit of a feature that is not a standard one."""
    period: PositiveFloat | None = None
    """The period of an angle that is not a standard one, such as 360."""


class VariableSpace(Schema):
    """Variables in order, and `definitions`: named constants and formulas for their bounds."""

    variables: dict[str, Variable] = Field(min_length=1)
    definitions: dict[str, float | str] = {}

    @model_validator(mode="after")
    def _bounds_read_only_earlier_variables(self) -> Self:
        for name in self.variables.keys() & self.definitions.keys():
            raise ValueError(f"{name!r} is both a variable and a definition. Rename one.")
        for position, (name, variable) in enumerate(self.variables.items()):
            for bound in (variable.min, variable.max):
                for read in sorted(self._variables_read(bound, ()) - set(self.names[:position])):
                    raise ValueError(
                        f"a bound of {name!r} reads {read!r}, which does not come before it. "
                        "Reorder the variables."
                    )
        return self

    def _variables_read(self, formula: float | str, path: tuple[str, ...]) -> set[str]:
        found = set()
        for name in sorted(names_in(formula)):
            if name in path:
                raise ValueError(f"the definition {name!r} reads itself. Break the circle.")
            if name in self.definitions:
                found |= self._variables_read(self.definitions[name], (*path, name))
            elif name in self.variables:
                found.add(name)
            else:
                known = [*self.variables, *self.definitions]
                raise ValueError(
                    f"{formula!r} reads the unknown {name!r}. {suggestion(name, known)}"
                )
        return found

    @property
    def names(self) -> list[str]:
        return list(self.variables)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each variable that has one."""
        standard = {name: FEATURES[name].unit for name in self.names if name in FEATURES}
        return standard | {name: v.unit for name, v in self.variables.items() if v.unit}

    @property
    def periods(self) -> dict[str, float]:
        """The period of each periodic variable."""
        standard = {name: FEATURES[name].period for name in self.names if name in FEATURES}
        own = {name: v.period for name, v in self.variables.items() if v.period}
        return {name: period for name, period in (standard | own).items() if period}

    def from_unit(self, unit: Floats) -> pd.DataFrame:
        """Conditions from points of the unit cube, shape (rows, variables).

        The inverse Rosenblatt transform (Dimitrov et al. 2018):
        x_i = lower_i(x_<i) + F_i^-1(u_i) (upper_i(x_<i) - lower_i(x_<i)).
        """
        shares = dict(zip(self.names, np.asarray(unit, dtype=float).T, strict=True))

        def place(name: str, lower: Floats, upper: Floats) -> Floats:
            beta = self.variables[name].beta
            share = scipy.special.betaincinv(*beta, shares[name]) if beta else shares[name]
            return lower + share * (upper - lower)

        return pd.DataFrame({name: x for name, x, _, _ in self._walk(len(unit), place)})

    def to_unit(self, conditions: Conditions) -> Floats:
        """The Rosenblatt transform, shape (rows, variables).

        Outside the bounds it goes on linearly, below 0 and above 1. Where the bounds meet it is ½.
        """
        columns = []
        for name, x, lower, upper in self._locate(conditions):
            share = np.divide(
                x - lower, upper - lower, out=np.full(len(x), 0.5), where=upper > lower
            )
            if beta := self.variables[name].beta:
                inside = np.clip(share, 0.0, 1.0)
                share = scipy.special.betainc(*beta, inside) + share - inside
            columns.append(share)
        return np.column_stack(columns)

    def bounds(self, conditions: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The lower and the upper bound of each variable in each row."""
        found = list(self._locate(conditions))
        lower = pd.DataFrame({name: low for name, _, low, _ in found}, index=conditions.index)
        upper = pd.DataFrame({name: high for name, _, _, high in found}, index=conditions.index)
        return lower, upper

    def outside(self, conditions: pd.DataFrame) -> pd.DataFrame:
        """Whether each variable of each row lies outside its bounds. NaN does."""
        return pd.DataFrame(self.beyond(conditions), index=conditions.index)

    def beyond(self, conditions: Conditions) -> dict[str, Flags]:
        """`outside`, by the variable's name."""
        flags = {}
        for name, x, lower, upper in self._locate(conditions):
            slack = ROUNDING * (upper - lower) + 1e-12 * np.abs(upper)
            flags[name] = ~((x >= lower - slack) & (x <= upper + slack))
        return flags

    def off_their_only_value(self, conditions: Conditions) -> set[str]:
        """The variables that some row has outside bounds which meet."""
        found = self._locate(conditions)
        return {name for name, x, low, high in found if ((low == high) & ~np.isclose(x, low)).any()}

    def clamp(self, conditions: pd.DataFrame) -> pd.DataFrame:
        """A copy with each variable moved to its nearest bound where it lies outside."""
        return conditions.assign(**self.inside(conditions))

    def inside(self, conditions: Conditions) -> dict[str, Floats]:
        """`clamp`, by the variable's name."""
        return {name: np.clip(x, low, high) for name, x, low, high in self._locate(conditions)}

    def _locate(self, conditions: Conditions) -> Iterator[tuple[str, Floats, Floats, Floats]]:
        periods = self.periods

        def read(name: str, lower: Floats, upper: Floats) -> Floats:
            if name not in conditions:
                raise InputError(
                    f"The conditions have no column {name!r}. {suggestion(name, conditions)}"
                )
            x = np.asarray(conditions[name], dtype=float)
            if name not in periods:
                return x
            if not (turned := (x < lower) | (x > upper)).any():
                return x
            start = (lower + upper - periods[name]) / 2
            return np.where(turned, start + (x - start) % periods[name], x)

        columns = conditions.values() if isinstance(conditions, Mapping) else [conditions]
        return self._walk(max(map(len, columns)), read)

    def _walk(
        self, rows: int, value_of: Callable[[str, Floats, Floats], Floats]
    ) -> Iterator[tuple[str, Floats, Floats, Floats]]:
        """Name, values and bounds of each variable in turn."""
        earlier: dict[str, Floats] = {}
        known: dict[str, Floats] = {}
        for name, variable in self.variables.items():
            lower = np.broadcast_to(self._evaluate(variable.min, known), rows)
            upper = np.broadcast_to(self._evaluate(variable.max, known), rows)
            _check_bounds(name, lower, upper, earlier)
            x = value_of(name, lower, upper)
            # A formula need only make sense inside the space, so later bounds see clamped values.
            earlier[name] = known[name] = np.fmin(np.fmax(x, lower), upper)
            yield name, x, lower, upper

    def _evaluate(self, formula: float | str, known: dict[str, Floats]) -> Floats:
        """Each definition that is worked out is added to what is `known`."""
        for name in (names_in(formula) & self.definitions.keys()) - known.keys():
            known[name] = self._evaluate(self.definitions[name], known)
        return evaluate(formula, known)


def _check_bounds(name: str, lower: Floats, upper: Floats, earlier: Mapping[str, Floats]) -> None:
    faulty = ~(np.isfinite(lower) & np.isfinite(upper) & (lower <= upper))
    if faulty.any():
        row = int(faulty.argmax())
        place = ", ".join(f"{other} = {x[row]:.4g}" for other, x in earlier.items())
        raise InputError(
            f"The variable space gives {name!r} the bounds {lower[row]:.4g} to {upper[row]:.4g}"
            f"{f' at {place}' if place else ''}. Both must be finite, with min at most max: "
            "correct the formulas, or limit them with min(...) and max(...)."
        )
