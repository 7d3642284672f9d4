"""Records in a table: NDBC and NORA10 text, and any CSV, Excel or Parquet file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean import dialects
from siteloads.formats.metocean.findings import COUNT
from siteloads.formats.metocean.grid import Grid
from siteloads.formats.metocean.last_line import check_last_line
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.number_blocks import number_blocks
from siteloads.formats.metocean.preamble import NO_PREAMBLE, Preamble, split_preamble
from siteloads.formats.metocean.recognise import recognise
from siteloads.formats.metocean.request import Request
from siteloads.formats.metocean.table_times import time_columns, utc_times
from siteloads.formats.metocean.unit_names import stated_unit
from siteloads.formats.metocean.values import Raw, has_waves, standardise
from siteloads.formats.metocean.variables import WAVES, WIND, Label, Part, Position, Times
from siteloads.formats.tables import TableOptions, parse_table, read_table
from siteloads.formats.tables.names import split_unit
from siteloads.formats.tables.table import UserTable
from siteloads.formats.text import read_text

_GAP_WORDS = ("MM",)  # in NDBC's real-time files


def read_text_table(path: Path, source: str, request: Request) -> list[Part]:
    notes: list[str] = []
    text = read_text(path, encoding=request.options.encoding, notes=notes)
    if text.lstrip()[:14].casefold().startswith(("<!doctype", "<html", "<?xml", '{"')):
        raise InputError(
            f"{source} is a web page or a server's reply, not records. The download failed: "
            "fetch the file again."
        )
    preamble, text = split_preamble(text)
    options = _table_options(request)
    tables = None if options.keys() - {"encoding"} else number_blocks(text, source)
    tables = tables or [parse_table(text, source, TableOptions.model_validate(options)).frame()]
    for note in notes:
        request.findings.notes.say(note)
    check_last_line(text, source, request.findings)
    return [part for table in tables for part in _parts(table, preamble, source, request)]


def read_binary_table(path: Path, source: str, request: Request) -> list[Part]:
    return _parts(read_table(path, **_table_options(request)), NO_PREAMBLE, source, request)


def _table_options(request: Request) -> dict[str, object]:
    options, time = request.options.for_tables(), request.options.time
    if request.options.time_format:
        options["text_columns"] = (time,) if isinstance(time, str) else time or ("time", "date")
    return options


def _parts(table: pd.DataFrame, preamble: Preamble, source: str, request: Request) -> list[Part]:
    findings = request.findings
    labels, zone = _labels(table, preamble)
    try:
        timed = time_columns(table, source, request)
    except InputError:
        if recognise(labels, request.options, findings):
            raise
        return []
    where = {_plain(name): name for name in table.columns}
    north, east = where.get("latitude", where.get("lat")), where.get("longitude", where.get("lon"))
    labels = [label for label in labels if label.name not in (*timed, north, east)]
    meanings = recognise(labels, request.options, findings)
    if not meanings:
        return []
    for note in table.attrs.get("notes", []):
        if not note.startswith("Column") or any(repr(name) in note for name in timed):
            findings.notes.say(note)

    times = utc_times(table, timed, zone, source, request)
    dated = ~np.isnat(times)
    findings.warnings.count(f"Left out {COUNT} with no time.", (~dated).sum(), "row")
    columns = [Raw(name, m, _numbers(table, name, source, request)) for name, m in meanings.items()]
    if north and east:
        places = np.column_stack([_numbers(table, name, source, request) for name in (north, east)])
        groups = list(_at_site(places, times, columns, source, request))
    else:
        for position in preamble.positions:
            grid = Grid(source, np.array(position.latitude), np.array(position.longitude))
            grid.nearest(request.site, request.options.max_distance_km, findings)
        groups = [(dated, columns, preamble.positions)]

    heights = _numbers(table, where["height"], source, request) if "height" in where else None
    return [
        Part(source, times[level], standardise(source, raws, request.options, findings), positions)
        for rows, group, positions in groups
        for level, raws in _by_height(rows & dated, group, times, heights)
        if level.any()
    ]


def _plain(name: str) -> str:
    return squeezed(split_unit(name)[0].partition("(")[0])


def _labels(table: pd.DataFrame, preamble: Preamble) -> tuple[list[Label], str]:
    """What is known of each column, and the time zone of the source or ''."""
    units = table.attrs.get("units", {})
    labels = [
        preamble.labels.get(name.casefold(), Label(name, stated_unit(str(units.get(name, "")))))
        for name in table.columns
    ]
    labels = [label._replace(name=name) for label, name in zip(labels, table.columns, strict=True)]
    if dialects.is_nora10(labels):
        return dialects.describe_nora10(labels), preamble.zone
    if dialects.is_ndbc(labels):
        return dialects.describe_ndbc(labels), preamble.zone or "UTC"
    is_era5 = any(squeezed(name) == "validtime" for name in table.columns)
    return labels, preamble.zone or ("UTC" if is_era5 else "")


def _numbers(table: pd.DataFrame, name: str, source: str, request: Request) -> Floats:
    column = table[name]
    if isinstance(column.dtype, pd.StringDtype):
        words = [mark for mark in request.options.missing_values if isinstance(mark, str)]
        gaps = column.str.upper().isin([word.upper() for word in (*_GAP_WORDS, *words)])
        if gaps.any():
            # The words kept the table's reader from seeing numbers here.
            column = column.mask(gaps)
            if not column.str.contains(".", regex=False).any():
                column = column.str.replace(",", ".")
            return UserTable.of(column.to_frame(), source).numbers(name)
    return UserTable.of(table, source).numbers(name)


def _at_site(
    places: Floats, times: Times, columns: list[Raw], source: str, request: Request
) -> Iterator[tuple[Flags, list[Raw], list[Position]]]:
    """The rows of the point nearest to the site, and for waves those of the nearest at sea."""
    most_km, findings = request.options.max_distance_km, request.findings
    placed = np.isfinite(places).all(axis=1)
    if not placed.any():
        yield np.ones(len(times), dtype=bool), columns, []
        return
    points, point_of = np.unique(np.nan_to_num(places, nan=999.0), axis=0, return_inverse=True)
    if len(points) == 1 or 3 * len(np.unique(times)) > 2 * len(times):
        # With one row for each time, several positions are those of a buoy on its mooring.
        grid = Grid(source, *np.quantile(places[placed], [0.5], axis=0, method="nearest").T)
        cell = grid.nearest(request.site, most_km, findings)
        yield np.ones(len(times), dtype=bool), columns, [grid.position(cell)]
        return
    grid = Grid(source, *np.where(points == 999.0, np.nan, points).T)
    cell = sea_cell = grid.nearest(request.site, most_km, findings)
    waves = [raw for raw in columns if raw.meaning.key.quantity in WAVES]
    if waves:
        wet = np.logical_or.reduce([has_waves(raw.values) for raw in waves])
        at_sea = np.bincount(point_of, wet) > 0
        if not at_sea[cell]:
            sea_cell = grid.nearest_at_sea(request.site, lambda: at_sea, most_km, findings) or cell
    if sea_cell != cell:
        yield point_of == sea_cell[0], waves, [grid.position(sea_cell)]
        columns = [raw for raw in columns if raw.meaning.key.quantity in WIND]
    yield point_of == cell[0], columns, [grid.position(cell)]


def _by_height(
    rows: Flags, columns: list[Raw], times: Times, heights: Floats | None
) -> Iterator[tuple[Flags, list[Raw]]]:
    """A table may have a row for each time and height, with the height in a column."""
    if not columns:
        return
    levels = np.unique(heights[rows]) if heights is not None else np.array([])
    is_stacked = len(levels) > 1 and 3 * len(np.unique(times[rows])) < 2 * rows.sum()
    if not ((is_stacked or len(levels) == 1) and len(levels) <= 50 and (levels >= 2).all()):
        yield rows, [raw._replace(values=raw.values[rows]) for raw in columns]
        return
    for height in levels:
        level = rows & (heights == height)
        yield level, [raw._replace(values=raw.values[level]).at(height) for raw in columns]
