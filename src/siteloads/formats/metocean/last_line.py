"""Whether a text file was cut short. One cut within its last number still has all its fields."""

import re

import numpy as np

from siteloads.core.errors import InputError
from siteloads.formats.metocean.request import Request

_LINES_COMPARED = 20
_LAST_NUMBER = re.compile(r"(?:\d(?:[.,]\d*)?)?$")


def check_last_line(text: str, source: str, request: Request) -> None:
    """Without a line break at its end, the last line must look like those before it."""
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
