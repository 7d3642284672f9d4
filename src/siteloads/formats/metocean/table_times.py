"""The time of each row of a table, in whichever columns and spelling it has it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.formats.metocean import clock
from siteloads.formats.metocean.clock import ANY_ZONE, parse_zone, stated_zone, zone_in
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.options import COUNT, Request
from siteloads.formats.metocean.recognise import same_name
from siteloads.formats.metocean.variables import Times
from siteloads.formats.tables.dates import as_dates, from_fields
from siteloads.formats.tables.names import without_number
from siteloads.formats.tables.table import UserTable

_STAMPS = (
    *("validtime", "datetime", "timestamp", "dateandtime", "date", "datum", "dato", "yyyymmdd"),
    *("time", "timeindex", "zeit", "tid", "yyyymmddhh", "yyyymmddhhmm", "epoch", "unixtime"),
    *("timeanddate", "datetimestamp"),
)
_TIMES_OF_DAY = ("time", "timeofday", "hhmm", "hour", "hr", "hh", "uhrzeit", "zeit", "tid")
_FIELDS = (
    ("year", "yyyy", "yy", "yr"),
    ("month", "mm", "mo", "mon", "m"),
    ("day", "dd", "dy", "d"),
    ("hour", "hh", "hr", "h"),
    ("minute", "mm", "min", "mn", "mi"),
    ("second", "ss", "sec"),
)
_ZONE_IN_CELL = r"^(.*\d(?: ?[AP]M)?) +(?![AP]M$)([A-Za-z]{2,5})$"
_ZONED_ORIGIN = re.compile(r"(?:[A-Za-z]|(?::[\d.]+| |UTC)[+-][\d:]+)$")
_ANY_DAY = "2000-01-01"
_SPREADSHEET_DAYS = "days since 1899-12-30"


def time_columns(table: UserTable, request: Request) -> list[str]:
    """One column of times, or a date and a time of day, or three to six calendar fields."""
    rows, source, labels = table.rows, str(table.source), list(table.rows.columns)
    if stated := request.options.time:
        wanted = [stated] if isinstance(stated, str) else stated
        return [_named(name, labels, source) for name in wanted]
    keys = {label: _key(label) for label in labels}
    fields: list[str] = []
    for spellings in _FIELDS:
        found = [label for label in labels if keys[label] in spellings and label not in fields]
        if not found:
            break
        fields.append(found[0])
    dated = [label for label in labels if rows[label].dtype.kind == "M"]
    named = [label for name in _STAMPS for label in labels if keys[label] == name]
    stamps = [label for label in named if label in dated] + dated
    timed = [label for label in stamps if _has_time_of_day(rows[label])]
    if timed and (timed[0] in named or len(fields) < 4):
        return timed[:1]
    if len(fields) > 3 or (len(fields) == 3 and not stamps):
        return fields
    if not (stamps := stamps + named):
        raise InputError(
            f"{source} has no column of time among {listing(map(repr, labels))}. Call it 'time', "
            "or name it with the option `time`."
        )
    hours = [label for name in _TIMES_OF_DAY for label in labels if keys[label] == name]
    return [stamps[0], *[label for label in hours if label != stamps[0]][:1]]


def utc_times(table: UserTable, columns: Sequence[str], zone: str, request: Request) -> Times:
    """The times in UTC, with NaT in rows that leave theirs empty. `zone` is the file's, or ''."""
    rows, source, last = table.rows, str(table.source), table.rows[columns[-1]]
    zones = next((rows[name] for name in rows if _key(name) in ("timezone", "tzcd")), None)
    is_text = last.dtype == "str" and not request.options.time_format
    if is_text and last[:20].str.match(_ZONE_IN_CELL).any():
        stamps, zones = (part for _, part in last.str.extract(_ZONE_IN_CELL).items())
        table = replace(table, rows=rows.assign(**{columns[-1]: stamps.fillna(last)}))
    times, is_utc = _as_written(table, columns, request)
    faulty = np.isnat(times) & rows[list(columns)].notna().any(axis=1).to_numpy()
    if faulty.any() or np.isnat(times).all():
        row = int(faulty.argmax())
        cells = " ".join(str(rows[name].iloc[row]).removesuffix(".0") for name in columns)
        raise InputError(
            f"{_place(table, row)}: {cells!r} under {listing(map(repr, columns))} is no time "
            f"between {clock.FIRST_YEAR} and {clock.LAST_YEAR}. Correct it, name the right columns "
            "with `time`, or give the `time_format`."
        )
    if is_utc:
        return times
    in_heading = zone_in(" ".join(f"{name} [{table.units.get(name, '')}]" for name in columns))
    if zones is None or request.options.time_zone or in_heading.upper() in ("UTC", "GMT"):
        return _to_utc(times, in_heading or zone, source, request)
    for own, at in zones.groupby(zones.astype("str").fillna("")).indices.items():
        times[at] = _to_utc(times[at], str(own) or in_heading or zone, source, request)
    return times


def _place(table: UserTable, row: int) -> str:
    index = table.rows.index
    place = f"line {index[row]}" if index.name == "line" else f"data row {row + 1}"
    return f"{table.source}, {place}"


def _key(label: str) -> str:
    return squeezed(ANY_ZONE.sub("", re.sub(r"[(\[].*[)\]]", "", without_number(label))))


def _named(name: str, labels: list[str], source: str) -> str:
    fitting = [name] if name in labels else [label for label in labels if same_name(label, name)]
    if not fitting:
        raise InputError(f"{source} has no `time` column {name!r}. {suggestion(name, labels)}")
    return fitting[0]


def _has_time_of_day(column: pd.Series) -> bool:
    present = column.dropna()
    return bool((present != present.dt.normalize()).any())


def _as_written(table: UserTable, columns: Sequence[str], request: Request) -> tuple[Times, bool]:
    """The times on the file's own clock, and whether that is known to be UTC."""
    if (form := request.options.time_format) and table.rows[columns[0]].dtype.kind != "M":
        first, *rest = (table.rows[name].astype("str") for name in columns)
        try:
            stamps = first.str.cat(rest, sep=" ") if rest else first
            parsed = pd.to_datetime(stamps, format=form, errors="coerce", utc=True)
        except (ValueError, re.error) as error:
            raise InputError(f"The `time_format` {form!r} cannot be used: {error}.") from None
        return clock.plausible(parsed.dt.tz_localize(None).to_numpy()), "%z" in form.lower()
    if len(columns) > 2:
        year, *fields = map(table.numbers, columns[:6])
        if (short := year < 100).any():
            request.note("Took two-digit years as 1950 to 2049.")
            year = np.where(short, year + np.where(year >= 50, 1900, 2000), year)
        return clock.plausible(from_fields([year, *fields])), False
    times, is_utc = _stamps(table, table.rows[columns[0]], request)
    if len(columns) == 2 and (request.options.time or _all_midnight(times)):
        hours, has_offset = _time_of_day(table, table.rows[columns[1]], request)
        times, is_utc = times + (hours - np.datetime64(_ANY_DAY)), is_utc or has_offset
    return times, is_utc


def _all_midnight(times: Times) -> bool:
    return bool((np.isnat(times) | (times == times.astype("datetime64[D]"))).all())


def _stamps(table: UserTable, column: pd.Series, request: Request) -> tuple[Times, bool]:
    name, source = str(column.name), str(table.source)
    if column.dtype.kind not in "fiuM":
        cells, notes = pa.array(column.astype("str"), pa.string()), list[str]()
        day_first, place = request.options.day_first, partial(_place, table)
        parsed = as_dates(cells, name, day_first, place, notes, surely=True)
        for note in notes:
            request.note(note)
        if parsed is None:  # the cells that do not even begin like a date are then named
            is_begun = column.astype("str").str.match(r"\d{4}|\d\d?[-/. ]") | column.isna()
            is_faulty = is_begun.all() | ~is_begun
            return np.where(is_faulty, clock.NO_TIME, np.datetime64(_ANY_DAY, "s")), False
        column = parsed
    if column.dtype.kind == "M":
        if column.dt.tz is None:
            return clock.plausible(column.to_numpy()), False
        if str(column.dt.tz) != "UTC":
            request.note(f"Converted times from {column.dt.tz} to UTC.")
        return clock.plausible(column.dt.tz_convert(None).to_numpy()), True

    numbers = column.to_numpy(dtype=float, na_value=np.nan)
    heading = f"{name} [{table.units.get(name, '')}]"
    if since := re.search(r"[a-z]+ since [^)\]]+", heading):
        is_utc = not request.options.time_zone or bool(_ZONED_ORIGIN.search(since[0].strip()))
        return clock.from_elapsed(numbers, since[0], "standard", source), is_utc
    times = clock.from_digits(numbers)
    known = numbers[np.isfinite(numbers)]
    if not known.size or np.isnat(times).mean() < 0.5:
        return times, False
    for low, high, unit in (
        (1e4, 8e4, _SPREADSHEET_DAYS),
        (1e8, 4e9, "seconds since 1970-01-01"),
        (1e11, 4e12, "milliseconds since 1970-01-01"),
    ):
        # Elapsed seconds or hours would start lower, and MJD has another origin.
        if low < known.min() and known.max() < high and "jd" not in heading.casefold():
            request.warn(f"Took the numbers in {name!r} as {unit}. Check the years.")
            return clock.from_elapsed(numbers, unit, "standard", source), unit != _SPREADSHEET_DAYS
    return times, False


def _time_of_day(table: UserTable, column: pd.Series, request: Request) -> tuple[Times, bool]:
    """From '13:30', '1:30 PM', 1330 or 13, as `_stamps` gives that time on `_ANY_DAY`."""
    if column.dtype.kind == "m":
        return np.datetime64(_ANY_DAY) + column.to_numpy().astype("timedelta64[s]"), False
    numbers = pd.to_numeric(column.astype("str"), errors="coerce").to_numpy(float, na_value=np.nan)
    if not np.isfinite(numbers).any():
        return _stamps(table, f"{_ANY_DAY} " + column.astype("str"), request)
    top, ones = np.nanmax(numbers), np.ones(len(column))
    with np.errstate(invalid="ignore"):
        if top > 2400:
            fields = [numbers // 1e4, numbers // 100 % 100, numbers % 100]
        elif top > 24 or _key(str(column.name)) == "hhmm":
            fields = [numbers // 100, numbers % 100]
        else:
            fields = [numbers * (24 if top < 1 else 1)]  # a spreadsheet's share of a day
    return clock.plausible(from_fields([2000 * ones, ones, ones, *fields])), False


def _to_utc(times: Times, stated: str, source: str, request: Request) -> Times:
    if not (chosen := request.options.time_zone) and not stated:
        request.note(
            "Took times as UTC: the source states no zone. If it has another, set time_zone."
        )
        return times
    remedy = (
        "Set `time_zone` to an offset such as 'UTC+01:00', or with summer time to a place such as "
        "'Europe/Oslo'."
    )
    zone = parse_zone(chosen) if chosen else stated_zone(stated, source, remedy)
    local = pd.DatetimeIndex(times)
    # When the clocks go back an hour comes twice, and the first is in summer time.
    zoned = local.tz_localize(zone, ambiguous=~local.duplicated(), nonexistent="NaT")
    if (skipped := zoned.isna() & local.notna()).any():
        raise InputError(
            f"{source}: {local[skipped][0]} does not exist in {zone}, where the clocks skip that "
            "hour. If the file keeps no summer time, set `time_zone` to an offset like 'UTC+01:00'."
        )
    utc = zoned.tz_convert(None).to_numpy().astype("datetime64[s]")
    request.note(f"Converted {COUNT} from {zone} to UTC.", ((utc != times) & local.notna()).sum())
    return utc
