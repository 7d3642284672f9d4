"""What the tables of some makers leave unsaid about their columns, put in familiar words."""

import re
from collections.abc import Sequence

from siteloads.core.units import split_unit
from siteloads.formats.metocean.headings import factor, stated_unit
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.preamble import cells_of
from siteloads.formats.metocean.variables import Label
from siteloads.formats.tables.names import without_number

_OTHER = "something else"
# From NDBC's "Measurement descriptions and units", with the headings from before 2007. Its MWD is
# the direction at the peak and its SwH is swell, where ERA5's are of the mean and the total sea.
_NDBC = {
    "WSPD|SPD": ("wind speed", "m/s"),
    "WDIR|WD|DIR": ("wind from direction", "deg"),
    "WVHT|H0|HO": ("hs", "m"),
    "DPD": ("tp", "s"),
    "APD|AVP": ("tm02", "s"),
    "MWD": ("peak wave direction from", "deg"),
    "SWH": (_OTHER, ""),
}
_NORA10 = {
    r"W(\d+)": (r"wind speed \1 m", "m/s"),
    r"D(\d+)": (r"wind from direction \1 m", "deg"),
    "HS": ("hs", "m"),
    "TP": ("tp", "s"),
    "DIRM": ("wave direction from", "deg"),
    "DIRP": ("peak wave direction from", "deg"),
}
# {0} is the height that the lines above the table give.
_VORTEX = {"M": ("wind speed {0}", ""), "D": ("wind from direction {0}", "")}
_VORTEX |= {"SD": ("wind speed std {0}", "")}
_FIRST_WINDCUBE = {
    r"VHM(\d+)": (r"wind speed {\1} m", "m/s"),
    r"DVH(\d+)": (r"wind speed std {\1} m", "m/s"),
    r"AZIM(\d+)": (r"wind from direction {\1} m", "deg"),
}
_ALTITUDES = re.compile(r"(?i)altitudes ?\(m\) ?=(.*)")
_NRG = re.compile(
    r"(?i)(?:.*_)?ch(\d+)_?(?:(anem|vane)_([\d.]+(?:m|ft))?_[^_]*_)?(avg|sd)(?:_(\S+))?"
)
_NRG_FIELD = re.compile(r'(?im)^"?(channel|type|description|height|units)[ #:"\t,;]+(.*?)[\t,;"]*$')
_NO_MEAN = re.compile(r"(?i)std|max|min|tm[xn]")
_LEGEND = re.compile(r"#\s*variable_name(.)\s*standard_name", re.IGNORECASE)


def described(labels: Sequence[Label], head: str) -> tuple[list[Label], bool]:
    """The labels with all that the lines before the data add, and whether the times are UTC."""
    legend = _legend(head)
    labels = [legend.get(x.name.casefold(), x)._replace(name=x.name) for x in labels]
    words = {_word(label) for label in labels}
    if {"W10", "D10", "DIRM"} <= {word.rpartition(" ")[2] for word in words}:
        return _renamed(labels, _NORA10, last_word=True), False
    has_ndbc_wind = {"YY", "YYYY"} & words and {"GST", "GSP", "GDR", "WSPD10"} & words
    if has_ndbc_wind or {"WVHT", "SWP"} & words:
        return _renamed(labels, _NDBC), True
    if {"YYYYMMDD", "M", "D"} <= words:
        hub = re.search(r"(?i)hub-height[ =]+(\d+(?:\.\d+)?)", head)
        labels = _renamed(labels, _VORTEX, [f"{hub[1]} m" if hub else ""])
    elif "vhm1" in map(squeezed, words) and (heights := _ALTITUDES.search(head)):
        labels = _renamed(labels, _FIRST_WINDCUBE, ["", *re.findall(r"\d+", heights[1])])
    elif re.search(r'(?im)^"?TOA5', head):
        labels = _with_statistics(labels, head)
    elif any(_NRG.fullmatch(split_unit(label.name)[0]) for label in labels):
        channels = _channels(head)
        labels = [_nrg(label, channels) for label in labels]
    return labels, bool({"VALID_TIME", "VALID TIME", "VALIDTIME"} & words)  # ERA5's


def _word(label: Label) -> str:
    return split_unit(without_number(label.name))[0].upper()


def _renamed(
    labels: Sequence[Label],
    aliases: dict[str, tuple[str, str]],
    heights: Sequence[str] = (),
    last_word: bool = False,
) -> list[Label]:
    """Of a name that comes again, the first is the total sea, and the rest wind sea and swell."""
    renamed, seen = [], set()
    for label in labels:
        word = squeezed(_word(label).rpartition(" ")[2] if last_word else _word(label)).upper()
        for pattern, (alias, unit) in aliases.items():
            if match := re.fullmatch(pattern, word):
                alias = re.sub(
                    r"\{(\d+)\}", lambda n: "".join(heights[int(n[1]) :][:1]), match.expand(alias)
                )
                unit = label.unit or split_unit(without_number(label.name))[1] or unit
                label = label._replace(alias=_OTHER if word in seen else alias, unit=unit)
        seen.add(word)
        renamed.append(label)
    return renamed


def _with_statistics(labels: Sequence[Label], head: str) -> list[Label]:
    """The last line of a TOA5 header has each column's statistic, which its name need not have."""
    rows = [cells_of(line) for line in head.split("\n") if line.strip('\t,;" ')]
    statistics = dict(zip(rows[-3], rows[-1], strict=False)) if len(rows) > 3 else {}
    aliases = {name: f"{name} {x}" for name, x in statistics.items() if _NO_MEAN.match(x)}
    return [label._replace(alias=aliases.get(label.name, "")) for label in labels]


def _channels(head: str) -> dict[str, dict[str, str]]:
    """The settings that NRG's loggers list above the table, by channel."""
    channels: dict[str, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for key, value in _NRG_FIELD.findall(head):
        if key.casefold() == "channel":
            settings = channels.setdefault(value, {})
        settings[key.casefold()] = value
    return channels


def _nrg(label: Label, channels: dict[str, dict[str, str]]) -> Label:
    """From 'Ch1_Anem_80.00m_N_Avg_m/s', or from 'CH1Avg' and the settings of that channel."""
    name, bracketed = split_unit(label.name)
    if not (match := _NRG.fullmatch(name)):
        return label
    number, kind, height, statistic, unit = match.groups("")
    settings = channels.get(number, {})
    unit = label.unit or bracketed or unit or settings.get("units", "")
    kind = (kind or f"{settings.get('type', '')} {settings.get('description', '')}").casefold()
    height = height or settings.get("height", "").replace(",", ".")
    if re.fullmatch(r"[\d.]+", height):  # a logger that is set to mph may mean feet
        height = "" if unit.casefold() == "mph" else f"{height} m"
    is_speed = "anem" in kind or bool(factor(unit, "m/s"))
    if re.search(r"vert|prop|gust", kind) or not (is_speed or re.search(r"vane|wind dir", kind)):
        return label
    quantity = "wind speed" if is_speed else "wind from direction"
    height = height if re.search(r"[1-9]", height) else ""
    return label._replace(alias=f"{quantity} {height} ch{number} {statistic}", unit=unit)


def _legend(head: str) -> dict[str, Label]:
    """MET Norway's metocean-api writes '#name;standard_name;long_name;units' for each column."""
    lines = head.replace('"', "").split("\n")
    start = next(filter(None, map(_LEGEND.match, lines)), None)
    if start is None:
        return {}
    width = start.string.count(start[1]) + 1
    labels = {}
    for line in lines:
        cells = [cell.strip("# ") for cell in line.split(start[1])]
        if line.startswith("#") and len(cells) >= width >= 4:
            unit_at = 3 + len(cells) - width  # a long name may hold the separator
            name, long_name = cells[0], " ".join(cells[2:unit_at])
            labels[name.casefold()] = Label(name, stated_unit(cells[unit_at]), cells[1], long_name)
    return labels
