"""Stated values: a constant, a formula, or a distribution whose parameters are formulas."""

from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.expressions import evaluate, names_in
from siteloads.core.schema import Schema

PARAMETERS = {
    "weibull": ("scale", "shape"),
    "normal": ("mean", "std"),
    "lognormal": ("mean", "std"),
    "uniform": ("min", "max"),
}


class Distribution(Schema):
    """A link in a chain of conditional distributions (Dimitrov et al. 2018).

    Each parameter is a number, or a formula of the variables before it, in the variable's unit.
    """

    distribution: Literal["weibull", "normal", "lognormal", "uniform"]
    """Its family."""
    scale: float | str | None = None
    """Of `weibull`."""
    shape: float | str | None = None
    """Of `weibull`."""
    mean: float | str | None = None
    """Of `normal` or `lognormal`: that of the variable itself, not of its logarithm."""
    std: float | str | None = None
    """The standard deviation, likewise."""
    min: float | str | None = None
    """The lower end of `uniform`."""
    max: float | str | None = None
    """The upper end of `uniform`."""

    @model_validator(mode="after")
    def _has_its_own_parameters(self) -> Self:
        wanted = PARAMETERS[self.distribution]
        if set(self.model_dump(exclude_none=True)) != {"distribution", *wanted}:
            raise ValueError(f"give a {self.distribution} distribution {' and '.join(wanted)} only")
        return self

    @property
    def parameters(self) -> dict[str, float | str]:
        return {name: getattr(self, name) for name in PARAMETERS[self.distribution]}

    def given(self, values: Mapping[str, Floats]) -> Any:
        """The frozen scipy distribution of each row. It answers NaN where a parameter is absurd."""
        from scipy import stats

        first, second = (evaluate(formula, values) for formula in self.parameters.values())
        with np.errstate(all="ignore"):
            match self.distribution:
                case "weibull":
                    return stats.weibull_min(second, scale=first)
                case "normal":
                    return stats.norm(first, second)
                case "uniform":
                    return stats.uniform(first, second - first)
                case "lognormal":
                    variance = np.log1p((second / first) ** 2)
                    spread = np.sign(second) * np.sqrt(variance)
                    return stats.lognorm(spread, scale=first * np.exp(-variance / 2))


Statement = float | str | Distribution


def variables_read(statement: Statement) -> frozenset[str]:
    formulas = statement.parameters.values() if isinstance(statement, Distribution) else [statement]
    return frozenset().union(*map(names_in, formulas))


def describe(statement: Statement) -> str:
    if isinstance(statement, Distribution):
        parameters = " and ".join(f"{k} {describe(v)}" for k, v in statement.parameters.items())
        return f"{statement.distribution} with {parameters}"
    return statement if isinstance(statement, str) else f"{statement:g}"


def realise(name: str, statement: Statement, values: Mapping[str, Floats], unit: Floats) -> Floats:
    """The stated value in each row. A distribution gives its quantile at `unit`.

    It is NaN in the rows where a variable that the statement reads is NaN.
    """
    if isinstance(statement, Distribution):
        result = statement.given(values).ppf(unit)
    else:
        result = np.broadcast_to(evaluate(statement, values), unit.shape)
    read = sorted(variables_read(statement))
    known = np.all([np.isfinite(values[other]) for other in read], axis=0)
    if (faulty := known & ~np.isfinite(result)).any():
        row = int(faulty.argmax())
        place = ", ".join(f"{other} = {values[other][row]:.4g}" for other in read)
        raise InputError(
            f"The stated {name}, {describe(statement)}, has no finite value"
            f"{f' at {place}' if place else ''}. Correct it, or limit it with max(...)."
        )
    return np.where(known, result, np.nan)
