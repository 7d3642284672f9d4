"""WAsP's observed wind climate (.tab): how often each speed occurs in each sector of direction.

Below a title come latitude, longitude and height; the number of sectors, a factor on the speeds
and an offset of the directions; each sector's share; and for each class of speed its upper limit
and its frequency within each sector (as the manuals of WindFarmer and Windographer describe it).
"""

import re

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


def _rows(text: str) -> list[tuple[int, list[float]]]:
    """Each filled line's number and its numbers. A line with a word has none."""
    rows = []
    for line, content in enumerate(text.replace('"', "").split("\n"), 1):
        content = content.strip("\t,; ")
        has_decimal_commas = re.search(r"\d[\s;]+[\d-]", content)
        cells = re.split(r"[\s,;]+", content.replace(",", ".") if has_decimal_commas else content)
        if content:
            rows.append((line, [*map(float, cells)] if all(map(_NUMBER.fullmatch, cells)) else []))
    return rows


def _start(rows: list[tuple[int, list[float]]]) -> int | None:
    for at in range(min(10, len(rows) - 3)):
        place, form, first, second = (numbers for _, numbers in rows[at : at + 4])
        is_framed = len(place) == 3 and len(form) in (3, 4) and len(second) == form[0] + 1 > 4
        if is_framed and len(second) - len(first) in (0, 1):
            return at
    return None


def is_wasp_table(text: str) -> bool:
    return _start(_rows(text[:5000])) is not None


def wasp_cells(text: str, source: object, findings: Findings) -> pd.DataFrame:
    """The cells as `open_scatter` gives them, with the wind speed at the file's height."""
    rows = _rows(text)
    (_, place), (_, form), *rows = rows[_start(rows) :]
    height, sectors, (factor, offset) = place[2], int(form[0]), form[1:3]
    # A table of counts may have no line of shares.
    shares = np.array(rows.pop(0)[1]) if len(rows[0][1]) == sectors else None
    for line, numbers in rows:
        if len(numbers) != sectors + 1:
            raise InputError(
                f"{source}, line {line}: a class of speed needs its upper limit and {sectors} "
                "frequencies. Correct the line, or export the file again."
            )
    table = np.array([numbers for _, numbers in rows])
    edges, weights = factor * np.append(0.0, table[:, 0]), table[:, 1:]
    if height <= 0 or factor <= 0 or (np.diff(edges) < 0).any():
        raise InputError(
            f"{source}: the height and the factor on speeds must be above 0, and the classes of "
            "speed must rise. Correct them."
        )
    if shares is not None:
        sums = weights.sum(axis=0)
        _check_sums(sums, shares, source, findings)
        weights = shares * weights / np.where(sums > 0, sums, 1.0)
    speed, sector = np.indices(weights.shape).reshape(2, -1)
    findings.notes.append(
        f"The WAsP table has {sectors} sectors of wind at {height:g} m. Its factor of {factor:g} "
        f"on speeds and its offset of {offset:g}° are applied."
    )
    return pd.DataFrame(
        {
            "weight": weights.ravel(),
            f"wind_speed_{height:g}m_min": edges[speed],
            f"wind_speed_{height:g}m_max": edges[speed + 1],
            "wind_direction_min": offset + 360 * (sector - 0.5) / sectors,
            "wind_direction_max": offset + 360 * (sector + 0.5) / sectors,
        }
    )


def _check_sums(sums: np.ndarray, shares: np.ndarray, source: object, findings: Findings) -> None:
    """A sector sums to 1000, 100 or 1, or in a table of counts in proportion to its share."""
    sums, shares = sums[shares > 0], shares[shares > 0]
    if not sums.size or not sums.all():
        raise InputError(f"{source} has a sector with a share and no speeds. Export it again.")
    is_whole = any(np.allclose(sums, whole, rtol=0.005) for whole in (1000, 100, 1))
    if not is_whole and not np.allclose(sums / sums.sum(), shares / shares.sum(), atol=0.002):
        findings.warnings.append(
            f"The sectors of {source} sum to {sums.min():.4g} to {sums.max():.4g}, and not to "
            "1000. Each is scaled to its share. Check that no class of speed is missing."
        )
