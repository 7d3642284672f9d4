"""Rows of text: the quick way through NDBC's and NORA10's, and whether the last was cut short."""

import re

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.formats.metocean.options import Request
from siteloads.formats.tables.names import number_repeats
from siteloads.formats.tables.table import UserTable

_HEADER = re.compile(
    r"\n[# \t]*((?:YY|YYYY|YEAR)[ \t]+MM?[ \t]+DD?[ \t]+HH?[ \t][^\n]*)", re.IGNORECASE
)
_UNITS = re.compile(r"\s*#?\s*(yr[ \t][^\n]*)", re.IGNORECASE)
_HEAD_CHARACTERS = 20_000
# NDBC's wave summaries give these in words.
_WORDS = ("SWD", "WWD", "STEEPNESS")
_LINES_COMPARED = 20
_LAST_NUMBER = re.compile(r"(?:\d(?:[.,]\d*)?)?$")


def number_blocks(text: str, source: str) -> list[UserTable] | None:
    """From rows of numbers between spaces, the year first. None for other text.

    There is a table for each header, as files joined end to end have several.
    """
    text = "\n" + text
    head = text[:_HEAD_CHARACTERS]
    first = _HEADER.search(head.replace('"', ""))
    if first is None:
        return None
    if '"' in head or first[1].rstrip().endswith((",", ";")):
        # A spreadsheet has taken each line for one cell, and saved it as CSV.
        text = "\n".join(line.rstrip(",; ").strip('"') for line in text.split("\n"))
    headers = list(_HEADER.finditer(text))
    tables = []
    for header, end in zip(headers, [*(h.start() for h in headers[1:]), len(text)], strict=False):
        names, units = number_repeats(header[1].split()), _UNITS.match(text, header.end(), end)
        start = (units or header).end()
        lines = text[start:end].replace("MM", "nan").split("\n")
        numbers = [at for at, line in enumerate(lines) if line.lstrip()[:1].isdigit()]
        others = (lines[at].strip() for at in set(range(len(lines))).difference(numbers))
        if not numbers or any(line and line[0] != "#" for line in others):
            return None
        rows = [lines[at] for at in numbers]
        places = np.array(numbers) + text.count("\n", 0, start)
        width = _common_width(rows, names, places, source)
        wanted = [at for at in range(width) if names[at].upper() not in _WORDS]
        try:
            values = np.loadtxt(rows, usecols=wanted, ndmin=2, comments=None)
        except ValueError:
            return None  # the general reader knows decimal commas, and names a faulty cell
        table = pd.DataFrame(
            values, columns=[names[at] for at in wanted], index=pd.Index(places, name="line")
        )
        stated = units[1].split() if units else []
        tables.append(UserTable(table, dict(zip(names, stated, strict=False)), source=source))
    return tables or None


def _common_width(rows: list[str], names: list[str], places: np.ndarray, source: str) -> int:
    """Nothing marks an empty cell between spaces, so a row with too few would be read askew."""
    widths = np.array([len(row.split()) for row in rows])
    wrong = widths != len(names)
    if names[-1].upper() == "TIDE":
        # NDBC added this column in the course of 2000, and not to the rows before.
        short = np.pad(widths == len(names) - 1, 1)
        wrong &= ~(short[1:-1] & (short[:-2] | short[2:]))
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{source}, line {places[row]}: {widths[row]} fields under {len(names)} column names. "
            "The file is damaged or cut short there: fetch it again, or remove the line."
        )
    return int(widths.min())


def check_last_line(text: str, source: str, request: Request) -> None:
    """Without a line break it must look like those before it: a cut number is still a field."""
    *before, last = text[-20_000:].split("\n")[-_LINES_COMPARED - 1 :]
    if not before or not last.lstrip()[:1].isdigit():
        return
    separator = next((mark for mark in "\t;,|" if mark in before[-1]), "\n")
    *usual, length = [
        len(_LAST_NUMBER.findall(line.rpartition(separator)[2])[0])
        for line in (*before, last)
        if line.lstrip()[:1].isdigit()
    ]
    is_fixed = len(usual) == _LINES_COMPARED and min(usual) == max(usual)
    if last.count(separator) < before[-1].count(separator) or (is_fixed and 0 < length < usual[0]):
        raise InputError(
            f"{source} ends in the middle of a line: it was cut short. Fetch it again, or if its "
            "last line is right, end that with a line break."
        )
    if not usual or length < np.median(usual):
        request.warn(
            f"{source} ends in a short value and without a line break, so it may be cut short."
        )
