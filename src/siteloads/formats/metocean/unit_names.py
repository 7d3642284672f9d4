"""The further spellings that units have in metocean files."""

import re

from siteloads.core import units
from siteloads.core.errors import InputError

_COMPASS = re.compile(
    r"(?:°|deg(?:ree)?s?)[ _.,]*\(?"
    r"(?:t\b|true|n\b|north\b|clockwise|cw|from|to|coming|going|naut).*"
)
_SPEED = re.compile(
    r"met(?:er|re)s?(?:[ _.]s(?:ec(?:ond)?)?\^?-1|(?:/|[ _]per[ _])s(?:ec(?:ond)?)?)"
)
_SPELLINGS = {"ms": "m/s", "m_s": "m/s", "s-1": "Hz"}
_NO_UNIT = ("", "-", "--", "1", "~", "none", "unknown", "n/a")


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


def _respelt(unit: str) -> str:
    folded = unit.strip().casefold()
    if _SPEED.fullmatch(folded):
        return "m/s"
    return "deg" if _COMPASS.fullmatch(folded) else _SPELLINGS.get(folded, unit)
