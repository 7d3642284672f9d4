"""Arithmetic on named arrays, written as text. The text is walked as a tree and never executed."""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, suggestion

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def _interpolate(x: Floats, knots: Floats, values: Floats) -> Floats:
    if np.any(np.diff(knots) <= 0):
        raise ValueError("the first list of interp must ascend")
    return np.interp(x, knots, values)


# Name: (function, number of arguments; None for two or more).
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int | None]] = {
    "abs": (np.abs, 1),
    "cos": (np.cos, 1),
    "exp": (np.exp, 1),
    "interp": (_interpolate, 3),
    "log": (np.log, 1),
    "max": (lambda *values: reduce(np.maximum, values), None),
    "min": (lambda *values: reduce(np.minimum, values), None),
    "sin": (np.sin, 1),
    "sqrt": (np.sqrt, 1),
}


def names_in(expression: float | str) -> frozenset[str]:
    """The names that an expression reads. Anything but arithmetic is an `InputError`."""
    return _parse(expression)[1] if isinstance(expression, str) else frozenset()


def evaluate(expression: float | str, values: Mapping[str, ArrayLike]) -> Floats:
    """The expression's value, element by element. It is NaN where the arithmetic is undefined."""
    if not isinstance(expression, str):
        return np.asarray(expression, dtype=float)
    tree, names = _parse(expression)
    for name in sorted(names - values.keys()):
        raise InputError(f"{expression!r} reads the unknown {name!r}. {suggestion(name, values)}")
    try:
        with np.errstate(all="ignore"):
            return np.asarray(_value(tree, values), dtype=float)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{expression!r} cannot be evaluated: {error}. Correct it.") from None


@lru_cache(maxsize=1024)
def _parse(text: str) -> tuple[ast.expr, frozenset[str]]:
    try:
        tree = ast.parse(text.strip(), mode="eval").body
        return tree, _check(tree, text)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"{text!r} is not a formula. Write it like '0.5 + 0.1 * wind_speed ** 2'."
        ) from None


def _check(node: ast.expr, text: str) -> frozenset[str]:
    """Refuse every construct that `_value` does not know, and collect the names."""
    match node:
        case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
            children = []
        case ast.Name(id=name):
            return frozenset([name])
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            children = [operand]
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            children = [left, right]
        case ast.Call(
            func=ast.Name(id="interp"),
            args=[x, ast.List(elts=knots), ast.List(elts=levels)],
            keywords=[],
        ):
            children = [x, *knots, *levels]
        case ast.Call(func=ast.Name(id=name), args=children, keywords=[]) if (
            name in _FUNCTIONS and name != "interp"
        ):
            wanted = _FUNCTIONS[name][1]
            if len(children) < 2 if wanted is None else len(children) != wanted:
                raise InputError(f"In {text!r}, give {name} {wanted or '2 or more'} argument(s).")
        case _:
            raise InputError(
                f"{ast.unparse(node)!r} is not allowed in the formula {text!r}. Use numbers, "
                "names, + - * / and ** for a power, interp(x, [...], [...]), and the functions "
                f"{', '.join(name for name in _FUNCTIONS if name != 'interp')}."
            )
    return frozenset().union(*(_check(child, text) for child in children))


def _value(node: ast.expr, values: Mapping[str, ArrayLike]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return np.float64(number)
        case ast.Name(id=name):
            return np.asarray(values[name], dtype=float)
        case ast.List(elts=items):
            return np.array([_value(item, values) for item in items])
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)](_value(operand, values))
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATORS[type(op)](_value(left, values), _value(right, values))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _FUNCTIONS[name][0](*(_value(argument, values) for argument in arguments))
    raise AssertionError(f"_check let {ast.dump(node)} through")
