"""Columns of text to dates and times, whatever their spelling, unless the order is open."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from siteloads.core.errors import InputError
from siteloads.formats.tables.cells import MONTHS
from siteloads.formats.tables.numbers import all_match

# An offset needs a time of day before it: in 1965-01-31-23, the 23 is the hour.
_TIME = (
    r"(?:(?:T|_|-|,?\s+)(?P<hour>\d\d?)(?:[:.](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?\s*(?P<half>[AP]M)?"
    r"\s*(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours_east>\d\d?):?(?P<minutes_east>\d\d)?)?)?$"
)
_NAME = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*"
_SPELLINGS = [
    f"(?i)^{date}{_TIME}"
    for date in (
        r"(?P<year>[12]\d{3})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<middle>\d\d?)[-/.](?P<year>[12]\d{3}|\d\d)",
        rf"(?P<day>\d\d?)[-\s./]*{_NAME}[-\s.,/]*(?P<year>[12]\d{{3}}|\d\d)",
        rf"{_NAME}\.?\s+(?P<day>\d\d?),?\s+(?P<year>[12]\d{{3}})",
    )
]
# Digits with few marks or none are a time only in a column that is known to hold times.
_COMPACT = (
    r"^(?P<year>[12]\d{3})[-/.]?(?P<month>\d\d)[-/.]?(?P<day>\d\d)(?:[-_ T:]?(?P<hour>\d\d)"
    r"(?:[-:]?(?P<minute>\d\d)(?:[-:]?(?P<second>\d\d))?)?)?(?P<utc>Z)?"
    r"(?P<half>)(?P<sign>)(?P<hours_east>)(?P<minutes_east>)$"
)
_ISO = r"^[12]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?$"
_DATE_NAME = re.compile(r"(?<![a-z])(?:date|datum|dato|datetime|timestamp)(?![a-z])", re.IGNORECASE)
_LAST_SHORT_YEAR = 68  # as POSIX has it: 69 is 1969, and 68 is 2068


def as_dates(
    cells: Any,
    name: str,
    day_first: bool | None,
    place: Callable[[int], str],
    notes: list[str],
    surely: bool = False,
) -> pd.Series | None:
    """The column as times, in UTC if they state an offset, or None if it holds something else."""
    if all_match(cells, _ISO):
        try:
            return pc.cast(cells, pa.timestamp("us")).to_pandas()
        except pa.ArrowInvalid:
            pass  # 24:00, or an impossible date: the general way reads or names it
    spellings = [_COMPACT, *_SPELLINGS] if surely else _SPELLINGS
    spelling = next((form for form in spellings if all_match(cells, form)), None)
    if spelling is None:
        return None
    rows = np.flatnonzero(cells.is_valid().to_numpy(zero_copy_only=False))
    found = pc.extract_regex(cells.drop_null(), spelling)
    parts = {field.name: found.field(field.name) for field in found.type}

    def fault(flags: np.ndarray, cause: str) -> InputError:
        row = int(rows[np.argmax(flags)])
        return InputError(f"{place(row)}: {cells[row].as_py()!r} in column {name!r} {cause}")

    year = _numbers(parts["year"])
    if (year < 100).any():
        if not (_DATE_NAME.search(name) or "time" in name.lower() or _given(parts["minute"]).any()):
            return None  # 12-10-01 is as likely the name of a case
        year = np.where(year < 100, year + np.where(year > _LAST_SHORT_YEAR, 1900, 2000), year)
        notes.append(f"Column {name!r}: two-digit years were taken as 1969 to 2068.")
    of_day = _time_of_day(parts)
    if "first" in parts:
        first, middle = _numbers(parts["first"]), _numbers(parts["middle"])
        if day_first is None:
            day_first = _day_comes_first(
                first, middle, 60 * of_day[0] + of_day[1], parts["mark"][0].as_py()
            )
        if day_first is None:
            raise fault(
                first != middle,
                "may have the day or the month first. Set `day_first` to true or false, or write "
                "dates like 2024-01-31.",
            )
        day, month = (first, middle) if day_first else (middle, first)
        notes.append(f"Column {name!r} was read with the {'day' if day_first else 'month'} first.")
    else:
        day, month = _numbers(parts["day"]), _month_numbers(parts["month"])

    local = from_fields([year, month, day, *of_day])
    if (impossible := np.isnat(local)).any():
        raise fault(impossible, "is no date and time. Correct it, or check `day_first`.")
    zoned = _given(parts["utc"]) | _given(parts["sign"])
    if (unsure := _equals(parts["sign"], "-") & ~_given(parts["minute"])).any():
        raise fault(unsure, "may end in minutes or in an offset. Write it like 2024-01-31 13:30.")
    if zoned.any() and not zoned.all():
        raise fault(~zoned, "states no time zone, though other rows do. Add its offset.")

    east = 3600 * _numbers(parts["hours_east"]) + 60 * _numbers(parts["minutes_east"])
    east = np.where(_equals(parts["sign"], "-"), -east, east)
    if east.any():
        notes.append(f"Column {name!r} was converted to UTC by its stated offsets.")
    times = np.full(len(cells), np.datetime64("NaT", "us"))
    times[rows] = local - east.astype("timedelta64[s]")
    return pd.Series(times).dt.tz_localize("UTC" if zoned.any() else None)


def from_fields(fields: Sequence[np.ndarray]) -> np.ndarray:
    """From year, month, day, and perhaps hour, minute and second. NaT for an impossible time."""
    given = np.array([*fields, *[np.zeros(len(fields[0]))] * (6 - len(fields))], dtype=float)
    valid = ((given >= 0) & (given < 1e4)).all(axis=0)
    year, month, day, hour, minute, second = given = np.where(valid, given, 0)
    valid &= (given[:3] % 1 == 0).all(axis=0) & (month >= 1) & (month <= 12)
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    seconds = 3600 * hour + 60 * minute + second  # 24:00 is the end of the day
    valid &= (days.astype("datetime64[M]") == months) & (minute < 60) & (second < 61)
    times = days + np.round(seconds * 1e6).astype("timedelta64[us]")
    return np.where(valid & (seconds <= 86400), times, np.datetime64("NaT", "us"))


def from_serial_days(values: np.ndarray, name: str, notes: list[str]) -> pd.Series | None:
    """Dates from a spreadsheet's day numbers of 1927 to 2119, if the column is named a date."""
    known = values[~np.isnan(values)]
    if not (_DATE_NAME.search(name) and known.size and known.min() > 1e4 and known.max() < 8e4):
        return None
    notes.append(f"Column {name!r} was read as a spreadsheet's days since 1899-12-30.")
    elapsed = pd.to_timedelta(np.round(values * 86400.0), unit="s")
    return pd.Series(pd.Timestamp("1899-12-30") + elapsed).astype("datetime64[us]")


def _day_comes_first(
    first: np.ndarray, middle: np.ndarray, minutes: np.ndarray, mark: str
) -> bool | None:
    if (first > 12).any():
        return True
    if (middle > 12).any():
        return False
    # Where a logger steps past midnight in under an hour, the number that rises by 1 is the day.
    midnight = np.diff(minutes) < -23 * 60
    steps = set(zip(np.diff(first)[midnight], np.diff(middle)[midnight], strict=True))
    if steps in ({(1, 0)}, {(0, 1)}):
        return steps == {(1, 0)}
    # No country writes the month first between points.
    return True if mark == "." or (first == middle).all() else None


def _time_of_day(parts: dict[str, Any]) -> list[np.ndarray]:
    """Hour, minute and second. 13 PM has no hour."""
    hour = _numbers(parts["hour"])
    of_half = np.where(hour > 12, np.nan, hour % 12 + 12 * _equals(parts["half"], "pm"))
    second = _numbers(pc.replace_substring(parts["second"], ",", "."))
    return [np.where(_given(parts["half"]), of_half, hour), _numbers(parts["minute"]), second]


def _month_numbers(cells: Any) -> np.ndarray:
    if cells[0].as_py().isdigit():
        return _numbers(cells)
    return pc.index_in(pc.utf8_lower(cells), pa.array(MONTHS)).to_numpy(zero_copy_only=False) + 1.0


def _numbers(cells: Any) -> np.ndarray:
    return pc.cast(pc.utf8_lpad(cells, 1, "0"), pa.float64()).to_numpy()


def _equals(cells: Any, text: str) -> np.ndarray:
    return pc.equal(pc.ascii_lower(cells), text).to_numpy(zero_copy_only=False)


def _given(cells: Any) -> np.ndarray:
    return ~_equals(cells, "")
