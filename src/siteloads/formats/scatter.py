"""Scatter tables: how often each cell of sea states and winds occurs.

Variables have the names and units that records may have, such as `Hm0` or `Wind speed 10 m [kn]`. A
wind speed of no height is at the hub. A list's column of weights is called `probability`,
`occurrences`, `count`, `hours`, `frequency`, `percent` or `weights`, and its sum is all the time.

Bins are ranges such as `2-3`, `-15 to 15` or the sector `345-15`, or are centres or points of the
compass. Each bin becomes Sobol points spread over it, while a number in a list stays as it is.

WAsP's `.tab` gives wind speed and direction at its height, with its factor on speeds and its offset
of directions applied. State the `shear_exponent` that takes it to the hub, and the
`turbulence_class`.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import RECORD_UNITS
from siteloads.core.tables import Table
from siteloads.core.units import split_heading, split_unit
from siteloads.formats import limits
from siteloads.formats.metocean.headings import convention_in, factor, meaning_of, stated_unit
from siteloads.formats.metocean.variables import compass_bearing
from siteloads.formats.tables import TableOptions, open_table, parse_table
from siteloads.formats.tables.names import loose_key, without_number
from siteloads.formats.tables.reader import TABLE_SIGNATURES
from siteloads.formats.tables.table import UserTable
from siteloads.formats.text import read_text
from siteloads.formats.wasp import is_wasp_table, wasp_cells

WEIGHTS = ("probability", "occurrence", "count", "hour", "frequency", "weight", "percent")
_WEIGHT = re.compile(rf"(?:{'|'.join(WEIGHTS)}|prob|probabilitie|freq|frequencie|percentage)s?")
_SPELLINGS = {loose_key(name): name for name in RECORD_UNITS} | {"u": "wind_speed"}
_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"
_RANGE = re.compile(
    rf"[\[(]?\s*({_NUMBER})°?\s*(?:-|–|\.\.|to|;|, )\s*({_NUMBER})\s*[\])]?\s*([a-z/°%]*)"
)
_TOTALS = ("sum", "total", "all")


class _Variable(NamedTuple):
    """`name` has the height of a wind speed, `unit` is the file's or '', and `turn` is in deg."""

    name: str
    quantity: str
    unit: str
    turn: float = 0.0


def open_scatter(path: Path, options: TableOptions | None = None) -> Table:
    """One row per cell: its `weight`, and `<variable>_min` and `<variable>_max`.

    A table is WAsP's, or a matrix whose corner names its rows and columns, as in 'Hs/Tp', or a
    list with a column for each variable and one of `WEIGHTS`. Bins are ranges or centres. In a
    list, a variable's values are taken as they are.
    """
    findings, text = Findings(), ""
    if not limits.read_bytes(path).startswith(TABLE_SIGNATURES):
        text = read_text(path, encoding=options.encoding if options else None, notes=findings.notes)
    if is_wasp_table(text):
        cells = wasp_cells(text, path, findings)
    else:
        table = parse_table(text, path, options) if text else open_table(path, options)
        findings.extend(table.findings)
        weights = [x for x in table.rows if _WEIGHT.fullmatch(loose_key(split_heading(x)[0]))]
        cells = _list(table, weights, findings) if weights else _matrix(table, findings)
    if not (cells["weight"] >= 0).all() or not 0 < cells["weight"].sum() < np.inf:
        raise InputError(f"{path}: cells must be finite, not negative and not all 0. Correct them.")
    findings.notes.append(
        f"The cells of {path.name} sum to {cells['weight'].sum():.6g}, which is taken as all time."
    )
    return Table(cells, findings=findings)


def _variable(heading: str) -> _Variable | None:
    name, unit = split_unit(heading)
    if (meaning := meaning_of(heading)) and meaning.key.quantity in RECORD_UNITS:
        quantity = meaning.key.quantity
        is_turned = "towards" in (meaning.convention, convention_in(meaning.unit))
        name = quantity if quantity == "wind_direction" else str(meaning.key)
        # Only ERA5 means the energy period by 'mean wave period'.
        is_vague = quantity == "te" and meaning.remark
        return None if is_vague else _Variable(name, quantity, meaning.unit, 180.0 * is_turned)
    for words, own in ((name, unit), split_heading(heading, "deg")):
        if quantity := _SPELLINGS.get(loose_key(words), ""):
            return _Variable(quantity, quantity, own)
    return None


def _list(table: UserTable, weights: list[str], findings: Findings) -> pd.DataFrame:
    found = {label: v for label in table.rows if (v := _variable(without_number(label)))}
    if len(weights) > 1 or not found or len({v.name for v in found.values()}) < len(found):
        raise InputError(
            f"{table.source} must have one column of {listing(WEIGHTS)}, and some of "
            f"{listing(RECORD_UNITS, 20)}, each once. It has {listing(table.rows, 20)}: rename or "
            "remove columns."
        )
    if unread := [label for label in table.rows if label not in (*found, *weights)]:
        findings.warnings.append(
            f"The scatter table's columns {listing(unread)} are not read. If they hold a feature, "
            "give them its standard name."
        )
    cells = {"weight": table.numbers(weights[0])}
    for label, variable in found.items():
        name, column = variable.name, table.rows[label]
        if stated_unit(table.units.get(label, "")):
            variable = variable._replace(unit=table.unit(label, RECORD_UNITS[variable.quantity]))
        if column.isna().any():
            raise InputError(
                f"{table.source}: data row {column.isna().argmax() + 1} has no {name}. Add it."
            )
        if column.dtype.kind in "fiu":
            edges = _standard(
                np.array([table.numbers(label)] * 2), variable, table.source, findings
            )
            findings.notes.append(f"The scatter table's {name} is taken as values, not as bins.")
        else:
            at, labels = pd.factorize(column)
            edges = _bins(list(labels), variable, table.source, findings)[:, at]
        cells |= {f"{name}_min": edges[0], f"{name}_max": edges[1]}
    return pd.DataFrame(cells)


def _matrix(table: UserTable, findings: Findings) -> pd.DataFrame:
    corner, *labels = table.rows.columns
    variables = [_variable(part) for part in re.split(r"\s*[/\\]\s*(?![^\[(]*[\])])", corner)]
    down, across = variables if len(variables) == 2 else (None, None)
    if down is None or across is None or down.name == across.name:
        raise InputError(
            f"{table.source}: the corner cell {corner!r} must name the variable of the rows and "
            "then that of the columns, as in 'Hs/Tp'. Or list the cells, with a column "
            f"{WEIGHTS[0]!r}."
        )
    columns = [label for label in labels if label.casefold() not in _TOTALS]
    is_total = table.rows[corner].astype("str").str.casefold().isin(_TOTALS).to_numpy()
    if not columns or is_total.all():
        raise InputError(f"{table.source} has no cells below and beside {corner!r}. Add them.")
    if is_total.any() or columns != labels:
        findings.notes.append("The scatter table's totals are not cells, and are left out.")
    counts = np.column_stack([table.numbers(label) for label in columns])[~is_total]
    if empty := int(np.isnan(counts).sum()):
        findings.notes.append(f"{empty} empty cells of the scatter table count as 0.")
    cells = {"weight": np.where(np.isnan(counts), 0.0, counts).ravel()}
    axes = (down, table.rows[corner][~is_total].tolist()), (across, columns)
    for (variable, bins), at in zip(axes, np.indices(counts.shape).reshape(2, -1), strict=True):
        low, high = _bins(bins, variable, table.source, findings)[:, at]
        cells |= {f"{variable.name}_min": low, f"{variable.name}_max": high}
    findings.notes.append(
        f"The scatter table's rows are {down.name}, and its columns {across.name}."
    )
    return pd.DataFrame(cells)


def _standard(edges: Floats, variable: _Variable, source: object, findings: Findings) -> Floats:
    """Lower and upper edges in the standard unit. A sector such as 345-15 becomes -15 to 15."""
    unit = RECORD_UNITS[variable.quantity]
    if (scale := factor(variable.unit or unit, unit)) is None:
        raise InputError(
            f"{source} gives {variable.name} in {variable.unit!r}, which cannot be converted to "
            f"{unit}. Correct the heading."
        )
    if scale != 1:
        findings.notes.append(f"{variable.name} was converted from {variable.unit} to {unit}.")
    if variable.turn:
        findings.notes.append(f"{variable.name} was turned from 'going towards' to 'coming from'.")
    edges = scale * edges + variable.turn
    if unit == "deg":
        edges[0] -= 360 * (edges[0] > edges[1])
        edges -= 360 * (edges[1] > 360)
    return edges


def _bins(
    labels: Sequence[object], variable: _Variable, source: object, findings: Findings
) -> Floats:
    """Edges (2, bins) from labels such as '2-3', '2.0-3.0 | 0.21%', or centres: '2.5', 'NNE'."""
    name, is_angle = variable.name, RECORD_UNITS[variable.quantity] == "deg"
    texts = [str(label).split("|")[0].strip().casefold().replace("−", "-") for label in labels]
    if is_angle and None not in (points := [compass_bearing(text) for text in texts]):
        texts = [str(point) for point in points]
    if all(re.fullmatch(_NUMBER, text) for text in texts) and len(set(texts)) == len(texts) > 1:
        centres = np.array([float(text.replace(",", ".")) for text in texts])
        # Empty rows may have been left out, so the smallest step is the width of a bin.
        steps = np.diff(np.sort(centres))
        width = steps.min()
        if not (width > 0 and np.allclose(steps / width, np.round(steps / width), atol=0.05)):
            raise InputError(
                f"{source}: the centres of {name} are unevenly spaced, so their bins are not "
                "known. Write each as a range such as '2-3'."
            )
        findings.notes.append(
            f"The scatter table's values of {name} are taken as centres of bins {width:g} wide."
        )
        edges = np.array([centres - width / 2, centres + width / 2])
        if not is_angle and variable.quantity != "shear_exponent":
            edges[0, centres >= 0] = edges[0, centres >= 0].clip(min=0)
        return _standard(edges, variable, source, findings)
    found = []
    for label, text in zip(labels, texts, strict=True):
        match = _RANGE.fullmatch(text)
        low, high = (float(x.replace(",", ".")) for x in match.groups()[:2]) if match else (0, 0)
        if not match or not (low < high or (is_angle and 180 <= low - high < 360)):
            raise InputError(
                f"{source}: {label!r} is no bin of {name}. Write every bin as a rising range such "
                "as '2-3', or every bin as its centre."
            )
        own = variable._replace(unit=match[3] or variable.unit)
        found.append(_standard(np.array([[low], [high]]), own, source, findings))
    return np.hstack(found)
