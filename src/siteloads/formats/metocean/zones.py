"""Time zones as people write them."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from siteloads.core.errors import InputError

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
