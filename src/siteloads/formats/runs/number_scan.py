"""The hot loop of the text readers: plain decimal numbers between spaces or tabs."""

from typing import Any

import numpy as np
from numba import njit

from siteloads.core.arrays import Floats, Integers

_SPACE, _NEWLINE, _POINT, _PLUS, _MINUS, _ZERO, _NINE = b" \n.+-09"
_TAB, _RETURN, _COMMENT, _FENCE, _END_OF_FILE = b"\t\r#`\x1a"
_LOWER_CASE, _E, _D = 0x20, *b"ed"
_MOST_DIGITS = 18  # that fit an int64
# Up to 15 digits and 1e22, both factors are exact and so is the rounding of the result
# (Clinger 1990). Past that, the last bit may differ.
_POWERS = np.array([float(f"1e{power}") for power in range(290)])


@njit(cache=True, nogil=True, error_model="numpy")
def scan_rows(text: np.ndarray, slots: Integers) -> tuple[Floats, Integers, np.ndarray]:
    """Parse the bytes `text`, which end in a line feed. Blank and comment lines are no rows.

    Column c goes to row `slots[c]` of the result, or nowhere if that is negative. Also returns
    where each row of text starts, and whether it was plain: if not, its values are undefined.
    """

    # Inner functions are inlined. Passing `text` to outer ones would count its references.
    def byte(at: int) -> int:
        return text[np.uint64(at)]  # an unsigned index spares the check for a negative one

    def after_blanks(at: int) -> int:
        while byte(at) == _SPACE or byte(at) == _TAB or byte(at) == _RETURN:
            at += 1
        return at

    def signed(at: int) -> tuple[int, int]:
        is_minus = byte(at) == _MINUS
        return 1 - 2 * is_minus, at + (is_minus | (byte(at) == _PLUS))

    def digits(at: int, number: Any) -> tuple[Any, int]:
        while _ZERO <= byte(at) <= _NINE:
            number = 10 * number + (np.int64(byte(at)) - _ZERO)
            at += 1
        return number, at

    def number(at: int) -> tuple[float, int]:
        """The number at `at`, or NaN if it is not plain, and where it ends."""
        sign, start = signed(at)
        mantissa, at = digits(start, 0)
        count, power = at - start, 0
        if byte(at) == _POINT:
            mantissa, end = digits(at + 1, mantissa)
            count, power, at = count + end - at - 1, at + 1 - end, end
        is_plain = 0 < count <= _MOST_DIGITS
        if byte(at) | _LOWER_CASE == _E or byte(at) | _LOWER_CASE == _D:
            exponent_sign, start = signed(at + 1)
            exponent, at = digits(start, 0)
            power += exponent_sign * exponent
            is_plain &= 0 < at - start <= 3
        size = np.nan
        if is_plain and byte(at) <= _SPACE and abs(power) < len(_POWERS):
            size = mantissa / _POWERS[-power] if power < 0 else mantissa * _POWERS[power]
        return sign * size, at

    lines = 0
    for at in range(len(text)):
        lines += byte(at) == _NEWLINE
    # A complete row has a byte for each column. With more lines than that, some are not plain.
    most = min(lines, len(text) // len(slots) + 1)
    values = np.empty((slots.max() + 1, most))
    starts, plain = np.empty(most, np.int64), np.empty(most, np.bool_)
    at = row = 0
    while at < len(text) and row < most:
        starts[row] = at
        at = after_blanks(at)
        is_row = byte(at) not in (_NEWLINE, _COMMENT, _FENCE, _END_OF_FILE)
        column = 0
        while is_row and column < len(slots) and byte(at) > _SPACE:
            if slots[column] < 0:
                while byte(at) > _SPACE:
                    at += 1
            else:
                value, at = number(at)
                if np.isnan(value):
                    break
                values[slots[column], row] = value
            at = after_blanks(at)
            column += 1
        plain[row] = column == len(slots) and byte(at) == _NEWLINE
        while byte(at) != _NEWLINE:
            at += 1
        at += 1
        row += is_row
    return values[:, :row], starts[:row], plain[:row]
