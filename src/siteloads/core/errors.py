"""The one error that bad input raises, and helpers for its messages."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Real


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError` that says what, where, and the remedy.

    Examples:
        >>> try:
        ...     siteloads.damage_equivalent_load([0, 1], m=-4)
        ... except siteloads.InputError as error:
        ...     print(error)
        m is -4. Give a finite number above zero.
    """


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, and count those past the first `most`."""
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most} more"


def suggestion(name: object, candidates: Iterable[object]) -> str:
    """One sentence with the candidates nearest to a wrong name, or else with those there are."""
    names = list(dict.fromkeys(map(str, candidates)))
    wanted = str(name).casefold()
    close = get_close_matches(wanted, {known.casefold() for known in names}, n=3)
    nearest = [known for folded in close for known in names if known.casefold() == folded]
    if nearest:
        return f"Did you mean {' or '.join(map(repr, nearest))}?"
    return f"Choose from: {listing(names, most=12)}." if names else "There is none to choose from."


def require_positive(**values: object) -> None:
    """Raise an `InputError` for the first value that is not a finite number above zero."""
    for name, value in values.items():
        if not (
            isinstance(value, float | int | Real) and math.isfinite(value) and float(value) > 0
        ):
            raise InputError(f"{name} is {value!r}. Give a finite number above zero.")
