"""The time of each row of a table, in whichever columns and spelling it has it."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.formats.metocean import clock
from siteloads.formats.metocean.findings import COUNT
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.recognise import same_name
from siteloads.formats.metocean.request import Request
from siteloads.formats.metocean.variables import Times
from siteloads.formats.metocean.zones import parse_zone
from siteloads.formats.tables.names import without_number
from siteloads.formats.tables.table import UserTable

_STAMPS = (
    *("validtime", "datetime", "timestamp", "dateandtime", "date", "datum", "dato", "yyyymmdd"),
    *("time", "timeindex", "zeit", "tid", "yyyymmddhh", "yyyymmddhhmm", "epoch", "unixtime"),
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
_ZONE = re.compile(
    r"(?<![a-z])((?:utc|gmt)(?: ?[+\-−] ?\d[\d:.]*)?|local|lst|[cwe]es?t|mez|bst|[ecmp][sd]t|jst)"
    r"(?![a-z])|\b((?:africa|america|asia|atlantic|australia|europe|pacific)/\w+)",
    re.IGNORECASE,
)
_YEAR_FIRST = (
    r"^(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)(?:[-_ T:]?(\d\d)(?:[-:]?(\d\d)(?:[-:]?(\d\d))?)?)?Z?$"
)
_TIME_OF_DAY = r"(?i)^(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AP]M)?$"
_SPREADSHEET_DAYS = "days since 1899-12-30"


def time_columns(table: pd.DataFrame, source: str, request: Request) -> list[str]:
    """One column of times, or a date and a time of day, or three to six calendar fields."""
    labels = list(table.columns)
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
    dated = [label for label in labels if table[label].dtype.kind == "M"]
    named = [label for name in _STAMPS for label in labels if keys[label] == name]
    stamps = [label for label in named if label in dated] + dated
    timed = [label for label in stamps if _has_time_of_day(table[label])]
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


def utc_times(
    table: pd.DataFrame, columns: Sequence[str], zone: str, source: str, request: Request
) -> Times:
    """The times in UTC, with NaT in rows that leave theirs empty. `zone` is the file's, or ''."""
    times, is_utc = _as_written(table, columns, source, request)
    faulty = np.isnat(times) & table[list(columns)].notna().any(axis=1).to_numpy()
    if faulty.any() or np.isnat(times).all():
        row = int(faulty.argmax())
        cells = " ".join(str(table[name].iloc[row]).removesuffix(".0") for name in columns)
        place = f"line {table.index[row]}" if "rows" in table.attrs else f"data row {row + 1}"
        raise InputError(
            f"{source}, {place}: {cells!r} under {listing(map(repr, columns))} is no time between "
            f"{clock.FIRST_YEAR} and {clock.LAST_YEAR}. Correct it, name the right columns with "
            "`time`, or give the `time_format`."
        )
    if is_utc:
        return times
    units = table.attrs.get("units", {})
    in_heading = _ZONE.search(" ".join(f"{name} {units.get(name, '')}" for name in columns))
    zone = request.options.time_zone or (in_heading[0] if in_heading else zone)
    return _to_utc(times, zone, source, request)


def _key(label: str) -> str:
    return squeezed(_ZONE.sub("", re.sub(r"[(\[].*[)\]]", "", without_number(label))))


def _named(name: str, labels: list[str], source: str) -> str:
    fitting = [name] if name in labels else [label for label in labels if same_name(label, name)]
    if not fitting:
        raise InputError(f"{source} has no `time` column {name!r}. {suggestion(name, labels)}")
    return fitting[0]


def _has_time_of_day(column: pd.Series) -> bool:
    present = column.dropna()
    return bool((present != present.dt.normalize()).any())


def _as_written(
    table: pd.DataFrame, columns: Sequence[str], source: str, request: Request
) -> tuple[Times, bool]:
    """The times on the file's own clock, and whether that is known to be UTC."""
    if (form := request.options.time_format) and table[columns[0]].dtype.kind != "M":
        first, *rest = (table[name].astype("str") for name in columns)
        try:
            stamps = first.str.cat(rest, sep=" ") if rest else first
            parsed = pd.to_datetime(stamps, format=form, errors="coerce", utc=True)
        except (ValueError, re.error) as error:
            raise InputError(f"The `time_format` {form!r} cannot be used: {error}.") from None
        return clock.plausible(parsed.dt.tz_localize(None).to_numpy()), "%z" in form.lower()
    if len(columns) > 2:
        year, *fields = (UserTable.of(table, source).numbers(name) for name in columns[:6])
        if (short := year < 100).any():
            request.findings.notes.say("Took two-digit years as 1950 to 2049.")
            year = np.where(short, year + np.where(year >= 50, 1900, 2000), year)
        return clock.from_fields([year, *fields]), False
    times, is_utc = _stamps(table, columns[0], source, request)
    if len(columns) == 2 and (request.options.time or _all_midnight(times)):
        times = times + _time_of_day(table[columns[1]])
    return times, is_utc


def _all_midnight(times: Times) -> bool:
    return bool((np.isnat(times) | (times == times.astype("datetime64[D]"))).all())


def _stamps(table: pd.DataFrame, name: str, source: str, request: Request) -> tuple[Times, bool]:
    column = table[name]
    if column.dtype == object:
        column = column.astype("str")  # Parquet's dates
    if column.dtype.kind == "M":
        if column.dt.tz is None:
            return clock.plausible(column.to_numpy()), False
        if str(column.dt.tz) != "UTC":
            request.findings.notes.say(f"Converted times from {column.dt.tz} to UTC.")
        return clock.plausible(column.dt.tz_convert(None).to_numpy()), True
    if column.dtype.kind not in "fiu":
        fields = column.astype("str").str.extract(_YEAR_FIRST).replace("", None).astype(float)
        fields.iloc[:, 3:] = fields.iloc[:, 3:].fillna(0.0)
        return clock.from_fields(list(fields.to_numpy().T)), False

    numbers = column.to_numpy(dtype=float, na_value=np.nan)
    heading = f"{name} [{table.attrs.get('units', {}).get(name, '')}]"
    if since := re.search(r"[a-z]+ since [^)\]]+", heading):
        return clock.from_elapsed(numbers, since[0], "standard", source), True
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
            request.findings.warnings.say(
                f"Took the numbers in {name!r} as {unit}. Check the years."
            )
            return clock.from_elapsed(numbers, unit, "standard", source), unit != _SPREADSHEET_DAYS
    return times, False


def _time_of_day(column: pd.Series) -> np.ndarray:
    """From '13:30', '1:30 PM', 1330 or 13."""
    if column.dtype.kind == "m":
        return column.to_numpy().astype("timedelta64[s]")
    numbers = pd.to_numeric(column.astype("str"), errors="coerce").to_numpy(float, na_value=np.nan)
    if np.isfinite(numbers).any():
        top = np.nanmax(numbers)
        with np.errstate(invalid="ignore"):
            if top > 2400:
                fields = [numbers // 1e4, numbers // 100 % 100, numbers % 100]
            elif top > 24 or _key(str(column.name)) == "hhmm":
                fields = [numbers // 100, numbers % 100]
            else:
                fields = [numbers * (24 if top < 1 else 1)]  # a spreadsheet's share of a day
    else:
        parts = column.astype("str").str.extract(_TIME_OF_DAY).replace("", None)
        hour, minute, second = parts[[0, 1, 2]].astype(float).to_numpy().T
        after_noon = (parts[3].astype("str").str.upper() == "PM").to_numpy()
        hour = np.where(parts[3].notna(), hour % 12 + 12 * after_noon, hour)
        fields = [hour, minute, np.nan_to_num(second)]
    ones = np.ones(len(column))
    return clock.from_fields([2000 * ones, ones, ones, *fields]) - np.datetime64("2000-01-01", "s")


def _to_utc(times: Times, stated: str, source: str, request: Request) -> Times:
    notes = request.findings.notes
    if not stated:
        notes.say("Took times as UTC: the source states no zone. If it has another, set time_zone.")
        return times
    # 'CET' in a heading may or may not follow summer time.
    is_plain = request.options.time_zone or not re.fullmatch(
        r"(?i)(?!utc|gmt|ut$|z$)[a-z]+", stated
    )
    if not is_plain or (zone := parse_zone(stated)) is None:
        raise InputError(
            f"{source} gives its time zone as {stated!r}, which leaves the offset open. Set "
            "`time_zone` to an offset such as 'UTC+01:00', or with summer time to a place such as "
            "'Europe/Oslo'."
        )
    local = pd.DatetimeIndex(times)
    # When the clocks go back an hour comes twice, and the first is in summer time.
    zoned = local.tz_localize(zone, ambiguous=~local.duplicated(), nonexistent="NaT")
    if (skipped := zoned.isna() & local.notna()).any():
        raise InputError(
            f"{source}: {local[skipped][0]} does not exist in {stated}, where the clocks skip that "
            "hour. If the file keeps no summer time, set `time_zone` to an offset like 'UTC+01:00'."
        )
    utc = zoned.tz_convert(None).to_numpy().astype("datetime64[s]")
    notes.count(f"Converted {COUNT} from {zone} to UTC.", ((utc != times) & local.notna()).sum())
    return utc
