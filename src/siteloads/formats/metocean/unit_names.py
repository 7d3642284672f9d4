"""The further spellings that units have in metocean files."""

import re

from siteloads.core import units
from siteloads.core.errors import InputError
from siteloads.formats.metocean.variables import Convention

_COMPASS = re.compile(
    r"(?!.*(?:east|counter|anti|cartes))(?:°|deg(?:ree)?s?)[ _.,-]*\(?"
    r"(?:t\b|true|n\b|north\b|clockwise|cw|from|to|coming|going|naut).*"
    r"|\ufffd"  # a degree sign that some program could not read
)
_SPEED = re.compile(r"met(?:er|re)s?(?:[ _.]s(?:ec(?:ond)?)?\^?-1|/s(?:ec)?|[ _]per[ _]s(?:ec)?)")
_SPELLINGS = {"ms": "m/s", "m_s": "m/s", "s-1": "Hz"}
_NO_UNIT = ("", "-", "--", "1", "~", "none", "unknown", "n/a", "<no units specified>")
_DIRECTED = re.compile(r"\b(?:(from|coming)|to|towards?|going)\b(?! (?:the |true |geo\w+ )*n)")


def stated_unit(text: str) -> str:
    """The unit in a file's attribute or units row, or '' if that only holds its place."""
    return "" if text.strip().casefold() in _NO_UNIT else text.strip()


def is_unit(text: str) -> bool:
    return units.is_unit(_respelt(text))


def factor(unit: str, standard: str) -> float | None:
    """What turns `unit` into `standard`, or None if it is unknown or measures something else."""
    try:
        return units.conversion_factor(_respelt(unit), standard)
    except InputError:
        return None


def convention_in(text: str) -> Convention | None:
    """What a unit such as 'deg N (going to)' says. 'From north' is only where angles start."""
    found = _DIRECTED.search(text.casefold().replace("_", " "))
    return None if found is None else "from" if found[1] else "towards"


def _respelt(unit: str) -> str:
    folded = unit.strip().casefold()
    if _SPEED.fullmatch(folded):
        return "m/s"
    return "deg" if _COMPASS.fullmatch(folded) else _SPELLINGS.get(folded, unit)
