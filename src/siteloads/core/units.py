"""Units as simulators and people spell them, and the factors between them."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from siteloads.core.errors import InputError


class Unit(NamedTuple):
    """What a unit measures, and its size in the SI unit of that kind."""

    kind: str
    size: float


_PREFIXES = {"m": 1e-3, "": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}
# The foot, the pound and standard gravity are exact by definition (NIST SP 811, 2008).
_FOOT = 0.3048
_GRAVITY = 9.80665
_POUND_FORCE = 0.45359237 * _GRAVITY
_DEGREE = math.pi / 180


def _prefixed(symbol: str) -> dict[str, float]:
    return {prefix + symbol: size for prefix, size in _PREFIXES.items()}


# Each key holds the spellings of one unit, as `_compact` leaves them.
_SIZES: dict[str, dict[str, float]] = {
    "force": {
        **_prefixed("N"),
        "newton newtons": 1.0,
        "kilonewton kilonewtons": 1e3,
        "meganewton meganewtons": 1e6,
        "lbf": _POUND_FORCE,
        "kip kips": 1e3 * _POUND_FORCE,
        "daN": 10.0,
        "kgf": _GRAVITY,
        "tf": 1e3 * _GRAVITY,
    },
    "moment": {
        **_prefixed("Nm"),
        "Nmm": 1e-3,
        "kNmm": 1.0,
        # FAST 7 writes kN·m in Latin-1. A double-byte code page turns its last two bytes into "?".
        "kN?": 1e3,
        "lbfft ftlbf ftlb lbft": _POUND_FORCE * _FOOT,
        "kipft ftkip": 1e3 * _POUND_FORCE * _FOOT,
    },
    "stress": {
        **_prefixed("Pa"),
        **_prefixed("N/m2"),
        "hPa mbar": 1e2,
        "bar": 1e5,
        "N/mm2": 1e6,
        "psi": _POUND_FORCE / 0.0254**2,
        "ksi": 1e3 * _POUND_FORCE / 0.0254**2,
    },
    "angle": {
        "rad radian radians": 1.0,
        "mrad": 1e-3,
        "deg degs degree degrees ° degT degN °N °T degreetrue degreestrue": _DEGREE,
    },
    "length": {
        "m meter meters metre metres": 1.0,
        "mm": 1e-3,
        "cm": 1e-2,
        "km": 1e3,
        "ft foot feet": _FOOT,
        "in inch": 0.0254,
    },
    "speed": {
        "m/s m/sec mps meter/second meters/second metre/second metres/second": 1.0,
        "cm/s": 1e-2,
        "mm/s": 1e-3,
        "km/h km/hr kph kmh kmph": 1 / 3.6,
        "kn kt kts knot knots": 1852 / 3600,
        "mph mile/hour miles/hour": 5280 * _FOOT / 3600,
        "ft/s": _FOOT,
    },
    "acceleration": {"m/s2 m/s/s m/sec2": 1.0, "ft/s2": _FOOT},
    "rotation rate": {
        "rad/s rad/sec": 1.0,
        "deg/s deg/sec °/s": _DEGREE,
        "rpm rev/min r/min 1/min": math.pi / 30,
        "rps rev/s": 2 * math.pi,
    },
    "frequency": {"Hz 1/s": 1.0, "kHz": 1e3},
    "power": _prefixed("W"),
    "mass": {"kg": 1.0, "tonne tonnes": 1e3},
    "time": {
        "s sec secs second seconds": 1.0,
        "ms msec millisecond milliseconds": 1e-3,
        "μs us microsecond microseconds": 1e-6,
        "ns nanosecond nanoseconds": 1e-9,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
        "d day days": 86400.0,
        "yr yrs year years": 365.25 * 86400,
    },
    "ratio": {"- 1 fraction dimensionless unitless": 1.0, "% percent pct": 1e-2},
}
_UNITS = {
    spelling: Unit(kind, size)
    for kind, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_FOLDED = {spelling.lower() for spelling in _UNITS}


_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\}")
_COMPOUND = re.compile(r"(.*[^\s_])[\s_]*\(([a-zA-Z][^()=]*)\)")
_NARROW = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_LOADS = "tension|force|thrust|load|moment|torque|power|del"
# What may stand before a unit: a break, or nothing as in 'SpeedMPH', 'TI%' and 'TensionkN'.
# The capital of 'PeakNm' is no break, nor is that of 'M_Nm' a prefix.
_BREAK = re.compile(
    rf"(?:[\s_]+in[\s_]+|[\s_,;:/.-]+|(?<=[a-jln-z\d])(?=[A-Z])|(?<=[km])(?=[A-MOQ-VX-Z])|(?=[%°])"
    rf"|(?:{'|'.join(f'(?<=(?i:{word}))' for word in _LOADS.split('|'))})(?=k[NW]))"
    r"(?![mkMG][\s_-]+[NWP])"
)
# As a heading's last word these are more often no unit: 'tower_foot', 'U_bar', 'WS_mn', 'Vel_N'.
_ALSO_WORDS = ("m", "n", "w", "mn", "pa", "bar", "psi", "tf", "foot", "meter", "metre")
# After a number these belong to the name: 'del_1Hz', 'speed_300_ft', 'moment_45_deg'.
_OF_LABELS = {"frequency", "length", "angle", "ratio"}
_KIND_BY_NAME = {
    "s": re.compile(r"time|duration|elapsed|zeit|^t$|^tid$", re.IGNORECASE),
    "m/s": re.compile(r"speed|spd|velocity|^ws", re.IGNORECASE),
    "m": re.compile(r"heave|surge|sway|disp|height|elev|depth", re.IGNORECASE),
    "N": re.compile(r"tension|force|thrust", re.IGNORECASE),
}


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit in brackets, as in 'Hs (m)' or 'TwrBsMyt_[kN-m] mean'.

    The 2 of 'T[2]' is no unit, and round or curly brackets hold one only if it is a known unit.
    """
    heading = heading.translate(_NARROW)
    for match in reversed(list(_BRACKETED.finditer(heading))):
        unit = match[0][1:-1].strip()
        name = heading[: match.start()].rstrip(" _~") + heading[match.end() :]
        if name.strip() and not unit.isdigit() and (match[1] is not None or _is_spelling(unit)):
            return name.strip(), unit
    return heading, ""


@lru_cache(maxsize=4096)
def split_heading(heading: str, like: str = "") -> tuple[str, str]:
    """The name and the unit in a column's heading, or the heading and ''.

    The unit is in brackets, or is the last word: 'Tension_kN', 'WindSpeedMPH', 'M / kN m'. One
    that may as well be a word, as in 'hs_m', counts only if it is of the column's kind. `like` is
    any unit of that kind; without it the name may tell, as in 'Time_ms' and 'wind_speed_ms'.
    """
    heading, unit = split_unit(heading)
    if unit:
        return heading, unit
    if compound := _COMPOUND.fullmatch(heading):  # an unknown one, to be refused and not lost
        parts = re.findall(r"[^\W\d]+", compound[2].lower())
        if all(part in _FOLDED or part in ("t", "ton", "lb", "g") for part in parts):
            return compound[1], compound[2]
    for match in _BREAK.finditer(heading, max(1, len(heading) - 30)):
        name, unit = heading[: match.start()], heading[match.end() :].strip()
        told = [kind for kind, words in _KIND_BY_NAME.items() if words.search(name)]
        kinds = {reading.kind for one in ([like] if like else told) for reading in _readings(one)}
        word = _compact(unit).lower()
        if word == "ms" and "speed" in kinds and (like or "time" not in kinds):
            return name, "m/s"
        if not _is_spelling(unit) or word in ("-", "1", "in") or unit[0].isdigit():
            continue
        own = {reading.kind for reading in _readings(unit)}
        if re.search(r"(?<![A-Za-z\d])\d+$", name) and own & _OF_LABELS - kinds:
            continue
        if "time" in own:  # 'tp_min' is the least period, and 'time_min' is in minutes
            if "time" in kinds and (word.startswith("s") or "s" in told):
                return name, unit
        elif word not in _ALSO_WORDS or unit in ("MN", "Pa") or kinds & (own or {"force"}):
            return name, unit
    return heading, ""


@lru_cache(maxsize=1024)
def bare_unit(text: str) -> str:
    """A unit without the padding and the brackets around it: '(kN-m) ' gives 'kN-m'."""
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]", "{}"):
        return text[1:-1].strip()
    return text


def is_unit(text: str) -> bool:
    """Whether `text` spells a unit that `conversion_factor` knows."""
    return bool(_readings(text))


def are_of_one_kind(first: str, second: str) -> bool:
    """Whether both are known units, and one converts to the other."""
    return any(one.kind == other.kind for one in _readings(first) for other in _readings(second))


def are_alike(first: str, second: str) -> bool:
    """Whether both are units of one kind."""
    return bool({one.kind for one in _readings(first)} & {one.kind for one in _readings(second)})


def are_different_units(first: str, second: str) -> bool:
    """Whether both are known units, and are not two spellings of one."""
    return is_unit(first) and is_unit(second) and not {*_readings(first)} & {*_readings(second)}


@lru_cache(maxsize=256)
def conversion_factor(from_unit: str, to_unit: str) -> float:
    """The number that turns a value in `from_unit` into one in `to_unit`.

    Letter case matters only where it tells two units of one kind apart, as in mN and MN.
    """
    if _compact(from_unit) == _compact(to_unit):
        return 1.0
    for unit in (from_unit, to_unit):
        if not _readings(unit):
            raise InputError(
                f"Cannot convert {from_unit!r} to {to_unit!r}: the unit {unit!r} is unknown, or "
                "its letter case leaves milli and mega open. Spell it like 'kN m', 'MN', 'MPa', "
                "'m/s', 'deg', 'rpm' or '%'."
            )
    for source in _readings(from_unit):
        for target in _readings(to_unit):
            if source.kind == target.kind:
                return source.size / target.size
    raise InputError(
        f"Cannot convert {from_unit!r} ({_readings(from_unit)[0].kind}) to {to_unit!r} "
        f"({_readings(to_unit)[0].kind}). Check that the right channel or column is named."
    )


def _is_spelling(text: str) -> bool:
    """Whether `text` spells a unit, even one such as 'mnm' that cannot be converted."""
    return _compact(text).lower() in _FOLDED


def _compact(text: str) -> str:
    """One spelling for products, powers and quotients: 'kN-m' is 'kNm', 'm s**-1' is 'm/s'."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("Â", ""))
    text = re.sub("[−–—]", "-", bare_unit(text))
    if text in ("-", "--"):
        return "-"
    text = re.sub(r"\^|\*\*|[{}]", "", text)
    text = re.sub(r"[ _]per[ _]", "/", text)
    text = re.sub(r"(sec|min|hr|s|h)-1$", r"/\1", text)
    text = re.sub(r"(mm|m|s)-2$", r"/\g<1>2", text)
    return re.sub(r"[\s\-·⋅∙•*×._\ufffd]|(?<=N)\?(?=m)", "", text)


@lru_cache(maxsize=1024)
def _readings(text: str) -> tuple[Unit, ...]:
    """The units that `text` may mean, the literal one first: 'kn' is a knot, or else a kN."""
    spelling = _compact(text)
    if spelling in _UNITS and not spelling.islower():
        return (_UNITS[spelling],)  # whoever writes 'kN' minds the case, and means no knot
    alike = {unit for known, unit in _UNITS.items() if known.lower() == spelling.lower()}
    kinds = [unit.kind for unit in alike]
    certain = sorted(unit for unit in alike if kinds.count(unit.kind) == 1)
    return (_UNITS[spelling], *certain) if spelling in _UNITS else tuple(certain)
