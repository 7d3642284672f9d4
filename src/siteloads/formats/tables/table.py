"""A user's table as it was read, and its columns by the names and in the units that we need."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.frames import frame_as_read, table_of
from siteloads.core.tables import Table
from siteloads.core.units import are_different_units, conversion_factor, split_heading
from siteloads.formats.tables.names import loose_key, number_repeats, without_number


@dataclass(frozen=True, eq=False)
class UserTable(Table):
    """Columns under the user's own headings. `source` names the table in messages.

    `units` are those stated apart from the headings, as in a row of units; `unit` minds both.
    `not_numbers` says which cell keeps a column of mostly numbers from being numeric.
    `head` has the rows of a sheet that come before the data, with tabs between their cells.
    `exponents` has the Wöhler exponent of each column that the file states to be a 1 Hz DEL.
    """

    not_numbers: dict[str, str] = field(default_factory=dict)
    source: object = "the table"
    head: str = ""
    exponents: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, frame: pd.DataFrame, source: object) -> Self:
        """Any DataFrame, with a named index as columns."""
        table = table_of(frame)
        rows, names = table.rows, frame.index.names
        named = any(names) or isinstance(frame.index, pd.DatetimeIndex)
        rows = rows.reset_index(drop=not named or any(name in rows.columns for name in names))
        rows.columns = pd.Index(number_repeats([str(name) for name in rows.columns]))
        units = table.units if isinstance(table.units, dict) else {}
        not_numbers = table.about.pop("not_numbers", {})
        return cls(rows, units, table.findings, table.about, not_numbers, source)

    def frame(self) -> pd.DataFrame:
        """As users get it: with the units of the headings too, and `not_numbers`."""
        units = dict(self.units)
        for name in self.rows:
            try:
                units |= {name: unit} if (unit := self.unit(name)) else {}
            except InputError:  # refused as an unknown unit, but only if the column is used
                units[name] += f" or {split_heading(without_number(name))[1]}"
        about = self.about | {"not_numbers": self.not_numbers}
        if self.exponents:
            about |= {"exponents": self.exponents, "del_frequency": 1.0}
        return frame_as_read(Table(self.rows, units, self.findings, about))

    def numbers(self, name: str) -> Floats:
        """A column as floats, NaN where missing, or an error that names a cell that is no number.

        Zero-padded whole numbers, which are kept as text, are numbers here.
        """
        if name not in self.rows:
            raise InputError(f"{self.source} has no column {name!r}. {suggestion(name, self.rows)}")
        column = self.rows[name]
        if column.dtype.kind in "mM":
            raise InputError(
                f"{self.source}: column {name!r} holds times, not numbers. Name another."
            )
        numbers = pd.to_numeric(column, errors="coerce")
        if (faulty := np.flatnonzero(numbers.isna() & column.notna())).size:
            found = f"data row {faulty[0] + 1} holds {column.iloc[faulty[0]]!r}"
            raise InputError(
                f"{self.source}: column {name!r} must hold numbers, but "
                f"{self.not_numbers.get(name, found)}. Correct or empty that cell."
            )
        return numbers.to_numpy(dtype=np.float64, na_value=np.nan)

    def unit(self, name: str, like: str = "") -> str:
        """A column's unit from `units` or its heading, or ''. See `split_heading` for `like`."""
        stated, named = self.units.get(name, ""), split_heading(without_number(name), like)[1]
        if stated in ("", "-"):
            return named or stated
        if named != "-" and are_different_units(named, stated):
            raise InputError(
                f"{self.source}: column {name!r} has the unit {named!r} in its name, but "
                f"{stated!r} below it. Remove the wrong one."
            )
        return stated

    def matched(self, names: Iterable[str], like: Mapping[str, str] | None = None) -> Self:
        """With the columns renamed that differ from `names` only by case, word breaks or a unit.

        `like` has a unit of each name's kind. A name without a column is the caller's to report.
        """
        wanted, like, found = list(dict.fromkeys(names)), like or {}, dict[str, str]()
        for name in wanted:
            free = [x for x in self.rows if x not in wanted and x not in found.values()]
            fitting = [name] if name in self.rows else _fitting(name, free, like.get(name, ""))
            if len(fitting) > 1:
                raise InputError(
                    f"{self.source}: {name!r} could be any of the columns "
                    f"{listing(map(repr, fitting))}. Name one of them in full, or remove the "
                    "others."
                )
            if fitting:
                found[name] = fitting[0]
        result = self.renamed(found, like)
        result.findings.notes += [
            f"Column {old!r} was taken as {new!r}." for new, old in found.items() if old != new
        ]
        return result

    def renamed(self, columns: Mapping[str, str], like: Mapping[str, str]) -> Self:
        """With each of `columns`, new name to old, under its new name and with its unit."""
        new = {old: name for name, old in columns.items()}
        kept = [name for name in self.rows if name in new or name not in columns]
        origin = {new.get(name, name): name for name in kept} | dict(columns)
        units = {name: self.units.get(old, "") for name, old in origin.items()}
        units |= {name: self.unit(old, like.get(name, "")) for name, old in columns.items()}
        return replace(
            self,
            rows=self.rows[list(origin.values())].set_axis(list(origin), axis="columns"),
            units={name: unit for name, unit in units.items() if unit},
            findings=self.findings.copy(),
            exponents={n: self.exponents[x] for n, x in origin.items() if x in self.exponents},
            not_numbers={
                name: self.not_numbers[x] for name, x in origin.items() if x in self.not_numbers
            },
        )

    def in_units(self, units: Mapping[str, str]) -> Self:
        """With each column of `units` that is there as numbers in that unit; '' allows any."""
        rows, findings = self.rows.copy(deep=False), self.findings.copy()
        units = {name: unit for name, unit in units.items() if name in rows}
        for name, unit in units.items():
            stated = self.unit(name, unit)
            try:
                factor = conversion_factor(stated, unit) if stated and unit else 1.0
            except InputError as error:
                raise InputError(f"{self.source}, column {name!r}: {error}") from None
            rows[name] = factor * self.numbers(name)
            if factor != 1:
                findings.notes.append(f"{name} was converted from {stated} to {unit}.")
        converted = {name: unit for name, unit in units.items() if unit}
        return replace(self, rows=rows, units=self.units | converted, findings=findings)


def _fitting(name: str, labels: list[str], like: str) -> list[str]:
    key = loose_key(name)
    return [
        label
        for label in labels
        if key in (loose_key(label), loose_key(split_heading(without_number(label), like)[0]))
    ]
