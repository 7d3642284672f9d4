"""Scatter tables: how often each cell of sea states and winds occurs."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import FEATURES
from siteloads.core.units import conversion_factor
from siteloads.formats.tables import TableOptions, open_table
from siteloads.formats.tables.names import loose_key, split_unit
from siteloads.formats.tables.table import UserTable

_UNITS = {name: feature.unit for name, feature in FEATURES.items()}
_UNITS |= {"te": "s", "tz": "s", "wind_direction": "deg", "wave_direction": "deg"}
VARIABLES = tuple(_UNITS)
WEIGHTS = ("probability", "occurrences", "occurrence", "count", "hours", "frequency", "weight")
_SPELLINGS = {loose_key(name): name for name in VARIABLES} | {
    "hm0": "hs",
    "swh": "hs",
    "tm02": "tz",
    "u": "wind_speed",
    "ws": "wind_speed",
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_RANGE = re.compile(
    rf"[\[(]?\s*({_NUMBER})\s*(?:-|–|\.\.|to|;|, )\s*({_NUMBER})\s*[\])]?\s*[a-z/]*"
)
_TOTALS = ("sum", "total", "all")


def read_scatter(path: Path, options: TableOptions | None = None) -> pd.DataFrame:
    """One row per cell: its `weight`, and `<variable>_min` and `<variable>_max`.

    A table is either a matrix whose corner names its rows and columns, as in 'Hs/Tp', or a list
    with a column for each variable and one of `WEIGHTS`. Bins are ranges or centres. In a list, a
    variable's values are taken as they are.
    """
    table = open_table(path, options)
    findings = table.findings
    named = table.matched([*VARIABLES, *WEIGHTS], _UNITS)
    weights = [name for name in WEIGHTS if name in named.rows]
    cells = _list(named, weights, path, findings) if weights else _matrix(table, path, findings)
    if not (cells["weight"] >= 0).all() or not 0 < cells["weight"].sum() < np.inf:
        raise InputError(f"{path}: cells must be finite, not negative and not all 0. Correct them.")
    findings.notes.append(
        f"The cells of {path.name} sum to {cells['weight'].sum():.6g}, which is taken as all time."
    )
    cells.attrs = findings.as_attrs()
    return cells


def _list(read: UserTable, weights: list[str], path: Path, findings: Findings) -> pd.DataFrame:
    table = read.rows
    variables = [name for name in table if name in VARIABLES]
    if len(weights) > 1 or not variables:
        raise InputError(
            f"{path} must have one column of {listing(WEIGHTS)}, and some of "
            f"{listing(VARIABLES, 20)}. It has {listing(table, 20)}: rename or remove columns."
        )
    if unread := [name for name in table if name not in (*variables, *weights)]:
        findings.warnings.append(
            f"The scatter table's columns {listing(unread)} are not read. If they hold a feature, "
            "give them its standard name."
        )
    cells = {"weight": read.numbers(weights[0])}
    for name in variables:
        if table[name].dtype.kind in "fiu":
            low = high = read.numbers(name)
            findings.notes.append(f"The scatter table's {name} is taken as values, not as bins.")
        else:
            low, high = _bins(table[name].tolist(), name, path, Findings())
        if np.isnan(low).any():
            raise InputError(
                f"{path}: data row {np.isnan(low).argmax() + 1} has no {name}. Add it."
            )
        factor = _factor(read.units.get(name, ""), name, path, findings)
        cells |= {f"{name}_min": factor * low, f"{name}_max": factor * high}
    return pd.DataFrame(cells)


def _matrix(read: UserTable, path: Path, findings: Findings) -> pd.DataFrame:
    table = read.rows
    corner = str(table.columns[0])
    parts = re.split(r"\s*[/\\]\s*(?![^\[(]*[\])])", corner)
    names = [_SPELLINGS.get(loose_key(split_unit(part)[0])) for part in parts]
    if len(names) != 2 or names[0] is None or names[1] is None or names[0] == names[1]:
        raise InputError(
            f"{path}: the corner cell {corner!r} must name the variable of the rows and then that "
            f"of the columns, as in 'Hs/Tp'. Or list the cells, with a column {WEIGHTS[0]!r}."
        )
    columns = [name for name in table.columns[1:] if str(name).casefold() not in _TOTALS]
    is_total = table[table.columns[0]].astype("str").str.casefold().isin(_TOTALS).to_numpy()
    if is_total.any() or len(columns) < table.shape[1] - 1:
        findings.notes.append("The scatter table's totals are not cells, and are left out.")
    counts = np.column_stack([read.numbers(name) for name in columns])[~is_total]
    if empty := int(np.isnan(counts).sum()):
        findings.notes.append(f"{empty} empty cells of the scatter table count as 0.")
    down = _bins(table[table.columns[0]][~is_total].tolist(), names[0], path, findings)
    across = _bins(columns, names[1], path, findings)
    down_factor, across_factor = (
        _factor(split_unit(part)[1], str(name), path, findings)
        for part, name in zip(parts, names, strict=True)
    )
    row, column = np.indices(counts.shape).reshape(2, -1)
    findings.notes.append(f"The scatter table's rows are {names[0]}, and its columns {names[1]}.")
    return pd.DataFrame(
        {
            "weight": np.where(np.isnan(counts), 0.0, counts).ravel(),
            f"{names[0]}_min": down_factor * down[0][row],
            f"{names[0]}_max": down_factor * down[1][row],
            f"{names[1]}_min": across_factor * across[0][column],
            f"{names[1]}_max": across_factor * across[1][column],
        }
    )


def _factor(stated: str, name: str, path: Path, findings: Findings) -> float:
    try:
        factor = conversion_factor(stated or _UNITS[name], _UNITS[name])
    except InputError as error:
        raise InputError(f"{path}, {name}: {error}") from None
    if factor != 1:
        findings.notes.append(f"{name} was converted from {stated} to {_UNITS[name]}.")
    return factor


def _bins(
    labels: Sequence[object], name: str, path: Path, findings: Findings
) -> tuple[Floats, Floats]:
    """Edges from labels such as '2-3', '2.0-3.0 | 0.21%' or the centre '2.5'."""
    texts = [str(label).split("|")[0].strip().casefold() for label in labels]
    if all(re.fullmatch(_NUMBER, text) for text in texts) and len(set(texts)) == len(texts) > 1:
        centres = np.array([float(text.replace(",", ".")) for text in texts])
        # Empty rows may have been left out, so the smallest step is the width of a bin.
        steps = np.diff(np.sort(centres))
        width = steps.min()
        if not (width > 0 and np.allclose(steps / width, np.round(steps / width), atol=0.05)):
            raise InputError(
                f"{path}: the centres of {name} are unevenly spaced, so their bins are not known. "
                "Write each as a range such as '2-3'."
            )
        findings.notes.append(
            f"The scatter table's values of {name} are taken as centres of bins {width:g} wide."
        )
        low = centres - width / 2
        return low if _UNITS[name] == "deg" else low.clip(min=0), centres + width / 2
    found = []
    for label, text in zip(labels, texts, strict=True):
        match = _RANGE.fullmatch(text)
        pair = [float(edge.replace(",", ".")) for edge in match.groups()] if match else []
        if not pair or pair[0] >= pair[1]:
            raise InputError(
                f"{path}: {label!r} is no bin of {name}. Write every bin as a rising range such as "
                "'2-3', or every bin as its centre."
            )
        found.append(pair)
    return np.array(found)[:, 0], np.array(found)[:, 1]
