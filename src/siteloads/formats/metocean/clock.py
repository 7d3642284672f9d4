"""Time zones as people write them, and times from rows of digits or from 'hours since'."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.variables import Times
from siteloads.formats.tables.dates import from_fields

# Abbreviations that stand for one offset, by hours east of Greenwich.
_FIXED: dict[float, str] = {
    **{-10: "HST", -9: "AKST", -8: "AKDT", -7: "PDT", -6: "MDT", -4: "EDT", -3: "BRT ART"},
    **{0: "UTC GMT UT Z", 1: "WEST WAT", 2: "CEST MESZ SAST CAT", 3: "EEST MSK EAT", 7: "ICT WIB"},
    **{8: "AWST HKT SGT PHT", 9: "JST KST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT"},
    **{12: "NZST", 13: "NZDT"},
}
_HOURS = {name: hours for hours, names in _FIXED.items() for name in names.split()}
# These are in use in several places, or also for a clock that keeps summer time.
_OPEN = "local|lst|[cwe]et|mez|[abcegimnp]st|[ac]dt|(?-i:[ECMPL]T)"
_OFFSET = re.compile(
    r"(?:utc|gmt)?\s*([+\-−]?)\s*(\d\d?)(?::?(\d\d)|([.,]\d+))?\s*(?:h|hrs?|hours?)?", re.IGNORECASE
)
EXACT_ZONE = re.compile(
    r"(?:utc|gmt) ?[+\-−] ?\d[\d:.]*(?:,\d+(?= ?h))?|(?<=[(\[ ])[+\-−]\d\d:\d\d"
    r"|(?:africa|america|asia|atlantic|australia|europe|pacific|etc|us)/[\w+-]+",
    re.IGNORECASE,
)
ANY_ZONE = re.compile(
    rf"{EXACT_ZONE.pattern}|(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
    rf"(?:{'|'.join(name for name in _HOURS if len(name) > 2)}|{_OPEN}"
    r"|\w+ (?:standard|daylight|summer) time|(?<=[(\[])(?-i:[A-Z]{1,3}T)(?=[)\]]))(?![a-z])",
    re.IGNORECASE,
)
FIRST_YEAR, LAST_YEAR = 1800, 2300
NO_TIME = np.datetime64("NaT", "s")
_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")


def zone_in(text: str) -> str:
    """The words of a heading or a remark that name a zone, or ''."""
    found = EXACT_ZONE.search(text) or ANY_ZONE.search(text)
    return found[0] if found else ""


def parse_zone(text: str) -> tzinfo | None:
    """The zone in 'UTC', 'AEST', 'GMT+1', '-05:00', '5.5' or 'Europe/Oslo', or else None."""
    text = text.strip()
    if text.upper() in _HOURS:
        return timezone(timedelta(hours=_HOURS[text.upper()]))
    if match := _OFFSET.fullmatch(text):
        sign, hours, minutes, fraction = match.groups("")
        offset = timedelta(
            hours=float(hours + fraction.replace(",", ".")), minutes=int(minutes or 0)
        )
        if offset > timedelta(hours=14):
            return None
        return timezone(offset if sign in ("", "+") else -offset)
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def stated_zone(text: str, source: str, remedy: str) -> tzinfo:
    """The zone that a file states. A name such as 'CET' or 'IST' is refused."""
    zone = None if text.isalpha() and text.upper() not in _HOURS else parse_zone(text)
    if zone is None:
        raise InputError(
            f"{source} gives its time zone as {text!r}, which leaves the offset open. {remedy}"
        )
    return zone


def plausible(times: Times) -> Times:
    """The times to the second, with NaT for any outside the years that records can have."""
    with np.errstate(over="ignore"):
        seconds = (times + np.timedelta64(500, "ms")).astype("datetime64[s]")
    years = seconds.astype("datetime64[Y]").astype(np.int64) + 1970
    return np.where((years >= FIRST_YEAR) & (years <= LAST_YEAR), seconds, NO_TIME)


def from_digits(numbers: Floats) -> Times:
    """From numbers such as 20140131, 2014013123 or 201401312350."""
    known = numbers[np.isfinite(numbers)]
    digits = len(f"{np.median(known):.0f}") if known.size else 0
    if digits not in (8, 10, 12, 14):
        return np.full(len(numbers), NO_TIME)
    with np.errstate(invalid="ignore"):
        rest = [numbers // 10.0**power % 100 for power in range(digits - 6, -1, -2)]
        return plausible(from_fields([numbers // 10.0 ** (digits - 4), *rest]))


def from_elapsed(numbers: Floats, units: str, calendar: str, source: str) -> Times:
    """From a count such as 'hours since 1900-01-01 00:00 +01:00', in UTC."""
    import cftime

    if calendar.casefold() not in _CALENDARS:
        raise InputError(
            f"{source} has the calendar {calendar!r}, whose days are not real ones. Convert it to "
            "the standard calendar, for instance with xarray's convert_calendar."
        )
    # cftime would pass over the name of a zone, and over the offset '-6:00' that CF allows.
    if named := re.search(r"(?<=\d) +([A-Za-z]{2,5})$", units.strip()):
        zone = stated_zone(named[1], source, "Write its offset there, as in '+01:00'.")
        offset = np.timedelta64(zone.utcoffset(None), "s")
        return from_elapsed(numbers, units.strip()[: named.start()], calendar, source) - offset
    spelt = re.sub(r"(:\d+(?:\.\d*)?) ?(?:UTC)?([+-])(\d)(?::(\d\d))?$", _padded, units.strip())
    valid = np.abs(numbers) < 1e19
    if not valid.any():
        return np.full(numbers.shape, NO_TIME)
    unit, _, origin = spelt.partition(" since ")
    if unit.casefold() == "nanoseconds":
        numbers, unit = numbers / 1e3, "microseconds"
    anchor = np.floor(np.median(numbers[valid]))
    try:
        at, after = cftime.num2date(
            np.array([anchor, anchor + 1], dtype=np.int64), f"{unit} since {origin}", calendar
        )
        start = np.datetime64(at.isoformat(), "us")
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"{source}: its times in {units!r} cannot be read ({error}). Write the unit like "
            "'hours since 1900-01-01', or fetch the file again."
        ) from None
    elapsed = (np.where(valid, numbers, anchor) - anchor) * (after - at).total_seconds()
    valid &= np.abs(elapsed) < 1e11
    steps = np.round(np.where(valid, elapsed, 0) * 1e6).astype("timedelta64[us]")
    return plausible(np.where(valid, start + steps, NO_TIME))


def _padded(match: re.Match[str]) -> str:
    return f"{match[1]} {match[2]}0{match[3]}:{match[4] or '00'}"
