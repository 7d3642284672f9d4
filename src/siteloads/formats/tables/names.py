"""Column names: units within them, repeats among them, and matching them to wanted names."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from siteloads.core.errors import InputError, listing
from siteloads.core.units import are_different_units, is_unit

if TYPE_CHECKING:
    import pandas as pd

_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_NARROW = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")


def split_unit(label: str) -> tuple[str, str]:
    """The name and the unit in a label such as 'Hs (m)' or 'TwrBsMyt_[kN-m] mean'.

    The 2 of 'T[2]' is no unit, and round brackets hold one only if it is a known unit.
    """
    label = label.translate(_NARROW)
    for match in reversed(list(_BRACKETED.finditer(label))):
        unit = match[0][1:-1].strip()
        name = label[: match.start()].rstrip(" _") + label[match.end() :]
        if name.strip() and not unit.isdigit() and (match[1] is not None or is_unit(unit)):
            return name.strip(), unit
    return label, ""


def loose_key(name: str) -> str:
    """What is left of a name without letter case and without the breaks between its words."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    # A break before a digit may be a minus sign, or part two numbers.
    return re.sub(r"-(?!\d)|(?<!\d)[\s_]+|[\s_]+(?!\d)", "", folded)


def number_repeats(names: Sequence[str], numbers: Sequence[int] | None = None) -> list[str]:
    """Make names unique: each that repeats gets '#' and its number, by default its position."""
    unique = list(names)
    while len(set(unique)) < len(unique):
        counts = Counter(unique)
        unique = [
            f"{name}#{number}" if counts[name] > 1 else name
            for number, name in zip(numbers or range(1, len(names) + 1), unique, strict=True)
        ]
    return unique


def without_number(name: str) -> str:
    """The name that `number_repeats` was given."""
    return re.sub(r"#\d+$", "", name)


def column_unit(table: pd.DataFrame, label: str, source: object) -> str:
    """A column's unit from the row of units, or else from its name. '' if neither has one."""
    stated = table.attrs.get("units", {}).get(label, "")
    named = split_unit(without_number(label))[1]
    if stated in ("", "-"):
        return named or stated
    if named != "-" and are_different_units(named, stated):
        raise InputError(
            f"{source}: column {label!r} has the unit {named!r} in its name, but {stated!r} below "
            "it. Remove the wrong one."
        )
    return stated


def match_columns(table: pd.DataFrame, names: Iterable[str], source: object) -> pd.DataFrame:
    """Rename columns that differ from `names` only by case, word breaks or a bracketed unit.

    Such a unit goes to `attrs["units"]`. Other columns stay, and a name without a column is the
    caller's to report. Two columns that fit one name equally are an error.
    """
    wanted = list(dict.fromkeys(names))
    labels = [label for label in table.columns if isinstance(label, str)]
    renamed: dict[str, str] = {}
    for name in wanted:
        free = [label for label in labels if label not in wanted and label not in renamed]
        fitting = [name] if name in labels else _fitting(name, free)
        if len(fitting) > 1:
            raise InputError(
                f"{source}: {name!r} could be any of the columns {listing(map(repr, fitting))}. "
                "Name one of them in full, or remove the others."
            )
        renamed.update(dict.fromkeys(fitting, name))

    result = table.rename(columns=renamed)
    for key in ("units", "not_numbers"):
        by_column = table.attrs.get(key, {})
        result.attrs[key] = {renamed.get(label, label): text for label, text in by_column.items()}
    for label, name in renamed.items():
        if unit := column_unit(table, label, source):
            result.attrs["units"][name] = unit
    result.attrs["notes"] = [
        *table.attrs.get("notes", []),
        *(f"Column {old!r} was taken as {new!r}." for old, new in renamed.items() if old != new),
    ]
    return result


def _fitting(name: str, labels: list[str]) -> list[str]:
    key = loose_key(name)
    return [
        label
        for label in labels
        if key in (loose_key(label), loose_key(split_unit(without_number(label))[0]))
    ]
