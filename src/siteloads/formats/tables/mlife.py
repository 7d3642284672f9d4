"""MLife's short-term DELs, as text or in a workbook, as a table with a row for each run.

MLife writes a titled block for each group of channels and each kind of Goodman correction. Below
its names and units it has L_Ult and L_MF, and then a row for each exponent and file.

- Amplitudes, and DELs at another frequency, become ranges at 1 Hz.
- Several exponents give columns such as `TwrBsMyt m=4`. A study whose `m` the file lacks is
  refused.
- DELs without Goodman's correction are taken. If there are none, those at zero mean or else at a
  fixed mean are, with a warning. `Aggregate` is left out, and lifetime DELs are refused.
- The conditions come from `campaign.cases`, by the names of the runs. `MeanWindspeed` is
  `wind_speed`, unless the case list has one.

The reader follows MLife's source code, and is tested on files written to it, not on MLife's own.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.units import bare_unit
from siteloads.formats.tables.cells import Row, TextTable, cells_under, quoted_rows
from siteloads.formats.tables.columns import typed_table
from siteloads.formats.tables.options import TableOptions
from siteloads.formats.tables.table import UserTable

_OPENING = re.compile(r"These (short-term|lifetime) damage.equivalent load estimates", re.I)
_KINDS = ("without Goodman Correction", "at Zero Mean", "at Fixed Mean")  # the preferred one first
_TITLE = re.compile(f"Short-term DELs ({'|'.join(_KINDS)})")
_HEADER = re.compile(r'[\s,;"]*m"? *([\t,;|]?) *"?Filename')
_OF_RUNS = ["MeanWindspeed", "Elapsed Time", "Datapoints", "Equivalent Cycles"]


def is_mlife(opening: str) -> bool:
    """Whether a file or a sheet that opens with this text is one of MLife's tables of DELs."""
    return _OPENING.search(opening[:2000]) is not None


def mlife_rows(text: str) -> list[Row]:
    """The cells of MLife's text, in which only its place tells the column of one after a blank."""
    rows, header, names, separator = [], "", list[str](), ""
    for number, line in enumerate(text.split("\n"), 1):
        if found := _HEADER.match(line):
            header, separator = line, found[1]
            names = re.findall(r"Elapsed +Time|Equivalent +Cycles|\S+", line)
        if not header or _TITLE.search(line):
            rows.append(Row(number, [line]))
        elif separator:
            rows += quoted_rows(separator, [line], number, strict=False)
        elif cells := names if found else line.split():
            is_full = len(cells) == len(names) or cells[0].startswith("L_")
            rows.append(Row(number, cells if is_full else cells_under(names, header, line)))
    return rows


def mlife_table(rows: Sequence[Row], options: TableOptions, source: object) -> UserTable:
    """DELs as ranges at 1 Hz. A channel has a column for each of its exponents."""
    texts = [" ".join(row.cells) for row in rows]
    titles = {at: found[1] for at, text in enumerate(texts) if (found := _TITLE.search(text))}
    form = re.search("peak-to-valley ranges|one-sided amplitudes", " ".join(texts[:20]))
    if not titles or not form:
        raise InputError(
            f"{source} is not the whole of MLife's short-term DELs, which have a row for each run. "
            "Name its file '..._Short-term_DELs.txt' or '..._Short-term.xlsx'."
        )
    kind = min(titles.values(), key=_KINDS.index)
    spans = zip(titles, [*list(titles)[1:], len(rows)], strict=True)
    blocks = [_block(rows[at + 1 : to], options, source) for at, to in spans if titles[at] == kind]

    first, loads = blocks[0], dict[tuple[str, float], pd.Series]()
    runs = first.rows.drop_duplicates("Filename").set_index("Filename")[_OF_RUNS]
    frequency = runs["Equivalent Cycles"] / runs["Elapsed Time"]
    if not np.allclose(frequency, frequency.iloc[0], rtol=1e-3):
        raise InputError(f"{source} has cycles that fit no one frequency. Run MLife again.")
    for block in blocks:
        first.units.update(block.units)
        for m, part in block.rows.set_index("Filename").groupby("m"):
            if not part.index.equals(runs.index):
                raise InputError(
                    f"{source} does not list each file once for m = {m}. It was cut short, or two "
                    "runs have one name: run MLife again."
                )
            exponent = float(part["m"].iloc[0])
            factor = (2 if "amplitudes" in form[0] else 1) * frequency ** (1 / exponent)
            dels = part.drop(columns=["m", *_OF_RUNS]).dropna(axis="columns", how="all")
            loads |= {(name, exponent): factor * dels[name] for name in dels}

    channels, units, exponents = [name for name, _ in loads], dict(first.units), {}
    for (name, m), values in loads.items():
        label = name if channels.count(name) == 1 else f"{name} m={m:g}"
        runs[label], units[label], exponents[label] = values, first.units.get(name, ""), m
    stated = f"{form[0]} at {frequency.iloc[0]:.4g} Hz"
    findings = Findings([f"MLife's DELs {kind}, {stated}, are given as ranges at 1 Hz."])
    if any("Aggregate" in row.cells for row in rows):
        findings.notes.append("Its aggregate of all files is no run, and was left out.")
    if kind != _KINDS[0]:
        findings.warnings.append(f"MLife's DELs have Goodman's correction: they are DELs {kind}.")
    units = {name: unit for name, unit in units.items() if unit and name in runs}
    return UserTable(runs.reset_index(), units, findings, source=source, exponents=exponents)


def _block(rows: Sequence[Row], options: TableOptions, source: object) -> UserTable:
    rows = [row for row in rows if row.filled and not {"L_Ult", "L_MF", "Aggregate"} & {*row.cells}]
    names = [" ".join(name.split()) for name in rows[0].cells] if len(rows) > 1 else []
    if not {"m", "Filename", *_OF_RUNS} <= {*names}:
        raise InputError(
            f"{source} has a block of DELs without its header or rows. Run MLife again."
        )
    has_units = not rows[1].cells[names.index("m")]
    units = [bare_unit(cell) for cell in rows[1].cells] if has_units else []
    text = TextTable.of(names, units, rows[1 + has_units :], None)
    table = typed_table(text, options.model_copy(update={"text_columns": ("Filename",)}), source)
    wanted = {name: "" for name in table.rows if name != "Filename"} | {"Elapsed Time": "s"}
    table = table.in_units(wanted)
    if not (table.rows[["m", "Elapsed Time", "Equivalent Cycles"]] > 0).all(axis=None):
        raise InputError(
            f"{source} has a row without its exponent, time or cycles. Run MLife again."
        )
    return table
