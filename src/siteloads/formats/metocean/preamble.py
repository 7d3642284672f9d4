"""The lines before a table's data: setting them apart, and what they state."""

import re

import numpy as np

from siteloads.core.errors import InputError
from siteloads.formats.metocean.clock import ANY_ZONE, EXACT_ZONE, zone_in
from siteloads.formats.metocean.options import Request
from siteloads.formats.metocean.variables import QUANTITIES, WAVES, Meaning, Position
from siteloads.formats.tables.cells import is_value

_HEAD_CHARACTERS = 50_000
_MANY_LINES = 20
_DATA = re.compile(
    r'(?im)^[ \t"]*(?:\d+[-/.\d \t,;:T"]{8}|\d\d?[-./ ]*[a-z]{3,9}[-./, ]*\d\d+ \d\d?:'
    r"|[a-z]{3,9}\.? \d\d?,? \d{4},? \d\d?:)"
)
_APART = r'[ \t"]*[:=,;\t][ \t",;]*'
_DEGREES = (
    rf"{_APART}([NSEW]?) ?([+-]?\d{{1,3}}(?:[.,]\d+)?)(?:[^\w\n.,;] ?(\d\d?(?:[.,]\d+)?)')?"
    r"[ °]*([NSEW](?![a-z]))?"
)
_LATITUDE = re.compile(rf"\blat(?:itude)?{_DEGREES}", re.IGNORECASE)
_LONGITUDE = re.compile(rf"\blon(?:g|gitude)?{_DEGREES}", re.IGNORECASE)
# The zone of the data outranks that of the site, which NREL gives beside it.
_ZONE_KEYS = (
    r"data[ _]time[ _]?zone|utc_offset_seconds",
    r"(?<!site[ _])(?<!local[ _])time[ _]?zone|utc[ _]offset|offset from utc|time offset \(hrs\)",
    r"time[ _]?(?:zone|reference|base|standard)|tz|zeitzone",
)
# It ends with its cell, or where Vortex's next entry begins.
_ZONE_VALUE = r'([^\s,;"](?:[^\t\n,;" ]|,(?=\d\d?(?: ?h|[\t;\n]))| (?! |\S+=))*)'
_ZONE_REMARK = r"\b(?:times?|time ?stamps?|dates?)(?: sync| are| is| given| in|[ :=(])+"
_SPEED_UNIT = re.compile(
    r"(?im)^(?!.*current).*(?:wind|threshold|units?\b).*?\b(knots|kts|mph|km/h)\b(?!.*m/s)"
)
_WAVE_UNIT = re.compile(
    r"(?im)^(?!.*\b(?:depth|elevation|altitude|sensor|anemometer)).*?\b(?:waves?|hs|hm0|units?)\b"
    r"[^\d\n]*?(?<![\d_]) *\b(feet|ft|cm)\b"
)
_TOWARDS = re.compile(
    r"(?im)^(?!.*\b(?:from|currents?)\b)(.*\bdirections?\b.*)\b(?:going[ -]to|towards?)\b"
    r"(?! *(?:the )?(?:true |magnetic )?(?:north|east))"
)


def cells_of(line: str) -> list[str]:
    return [cell.strip('" ') for cell in line.split(max("\t;,", key=line.count))]


def split_preamble(text: str, source: str, request: Request) -> tuple[str, str, int | None]:
    """All before the data, the text without lines that mislead, and the line of names if known."""
    end = text.rfind("\n", 0, _HEAD_CHARACTERS) if len(text) > _HEAD_CHARACTERS else len(text)
    lines = text[:end].split("\n")
    filled = [at for at, line in enumerate(lines) if line.strip('\t,;" ')]
    rows = [cells_of(lines[at]) for at in filled[:_MANY_LINES]]
    facts, header = [], None
    for at, (row, below, third) in enumerate(zip(rows, rows[1:], rows[2:], strict=False)):
        words = [cell.casefold() for cell in row]
        if {"speed", "direction"} & set(words) and _is_srw(rows[at - 2 : at + 3]):
            return "", _with_times(text, filled[at - 2 : at + 3], source, request), None
        site = dict(zip(words, below, strict=False))
        if re.match(r"-?\d", site.get("latitude", "")) and not any(map(is_value, third)):
            # Open-Meteo and NREL put a table of one row above their records.
            facts = [f"{key}: {value}" for key, value in site.items()]
            lines[filled[at]] = lines[filled[at + 1]] = ""
        elif {"siteid", "site timezone"} <= set(words):  # the WIND Toolkit's line of pairs
            facts, lines[filled[at]] = [lines[filled[at]]], ""
    head = "\n".join(lines)
    head = head[: data.start()] if (data := _DATA.search(head)) else head
    filled = [at for at in filled if at < head.count("\n")]
    if len(filled) > 3 and re.match(r'(?i)"?TOA5', lines[filled[-4]]):
        header, lines[filled[-1]] = filled[-3], ""
    elif len(filled) > _MANY_LINES and re.match(r'(?i)"?(?:timestamp|date)', lines[filled[-1]]):
        header = filled[-1]  # below a logger's settings, which may fill hundreds of lines
    if header is not None:
        lines[:header] = [""] * header
    return "\n".join([*facts, head]), "\n".join(lines) + text[end:], header and header + 1


def _is_srw(rows: list[list[str]]) -> bool:
    """Its lines are the place, a description, the quantities, their units and their heights."""
    return (
        len(rows) == 5
        and not any(map(is_value, rows[3]))
        and all(
            is_value(height) and re.match(r"(?i)temp|pres|speed|dir", name)
            for name, height in zip(rows[2], rows[4], strict=False)
            if name
        )
    )


def _with_times(text: str, header: list[int], source: str, request: Request) -> str:
    """SAM's .srw as a plain table. Its rows are a year of 365 days in even steps, in UTC."""
    lines = text.split("\n")
    place, _, names, units, heights = (cells_of(lines[at]) for at in header)
    separator = max("\t;,", key=lines[header[2]].count)
    data = [at for at in range(header[4] + 1, len(lines)) if lines[at].strip('\t,;"` ')]
    year = re.sub(r"\.0$|\D", "", "".join(place[4:5]))
    if not re.fullmatch(r"(19|20)\d\d", year):
        year = "2001"
        request.warn(f"{source} states no year, so it was taken as 2001. Join no waves to it.")
    per_hour, rest = divmod(len(data), 8760)
    if rest and per_hour and len(data) != 8784:
        raise InputError(
            f"{source} has {len(data):,} rows, where a .srw file has 8,760 or a multiple of that, "
            "so their times are not known. Fetch it again."
        )
    request.warn(
        f"{source} is less than a year. Took its rows as hours from 1 January.", not per_hour
    )
    times = np.arange(f"{year}-01", f"{int(year) + 1}-01", 3600 // max(per_hour, 1), dtype="M8[s]")
    if not rest:
        times = times[~np.char.startswith(times.astype(str), f"{year}-02-29")]
    for at, time in zip(data, times.astype(str), strict=False):
        lines[at] = f"{time}{separator}{lines[at]}"
    titles = [
        f"{name} {height.replace(',', '.')}m [{unit}]" if name else ""
        for name, height, unit in zip(names, heights, units, strict=False)
    ]
    lines[: header[4] + 1] = [""] * header[4] + [separator.join(["time", *titles])]
    return "\n".join(lines)


def positions_in(head: str) -> list[Position]:
    pairs = zip(_LATITUDE.findall(head), _LONGITUDE.findall(head), strict=False)
    positions = [Position(_degrees(*north), _degrees(*east)) for north, east in pairs]
    # A logger that was given no position writes zeros.
    return [position for position in positions if abs(position.latitude) <= 90 and any(position)]


def _degrees(before: str, number: str, minutes: str, after: str) -> float:
    value = abs(float(number.replace(",", "."))) + float(minutes.replace(",", ".") or 0) / 60
    return -value if number[0] == "-" or (before + after).upper() in ("S", "W") else value


def zone_above(head: str) -> str:
    """The time zone that these lines state, or ''."""
    for keys in _ZONE_KEYS:
        if found := re.search(rf"(?i)\b({keys}){_APART}{_ZONE_VALUE}", head):
            if found[1].casefold().endswith("seconds") and found[2].lstrip("-").isdigit():
                return f"UTC{int(found[2]) / 3600:+g}"
            exact = EXACT_ZONE.search(found[2])
            return exact[0] if exact else found[2].partition("(")[0].strip(" .") or found[2][1:-1]
    remark = re.search(rf"(?i){_ZONE_REMARK}(?={ANY_ZONE.pattern})(.*)", head)
    alone = re.search(rf"(?im)^[#%!\s]*({EXACT_ZONE.pattern})[ \t,;]*$", head)
    return zone_in(remark[1]) if remark else alone[1] if alone else ""


def as_stated_above(head: str, meaning: Meaning) -> Meaning:
    """With the unit or the convention that these lines give, where its own heading gives none."""
    quantity = meaning.key.quantity
    standard = QUANTITIES[quantity].unit
    unit = {"m/s": _SPEED_UNIT, "m": _WAVE_UNIT}.get(standard)
    if unit and not meaning.unit and (found := unit.search(head)):
        return meaning._replace(unit=found[1])
    own, other = ("wave", "wind") if quantity in WAVES else ("wind", "wave")
    for said in _TOWARDS.findall(head.casefold()) if standard == "deg" else ():
        if not meaning.convention and (own in said or other not in said):
            return meaning._replace(convention="towards")
    return meaning
