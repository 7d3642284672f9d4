"""Text output of OpenFAST, FAST 6 to 8 and their modules, MoorDyn among them.

Free lines come first, then names that begin with Time, their units in brackets, and the numbers.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from siteloads.core.units import bare_unit
from siteloads.formats.limits import check_column_count
from siteloads.formats.runs.number_rows import NumberRows, read_lines
from siteloads.formats.runs.recording import INVALID_UNIT, Decoded, Recording
from siteloads.formats.runs.restarts import resumed
from siteloads.formats.runs.series import open_series, seconds_per
from siteloads.formats.text import decode_labels

_HEADER = re.compile(
    rb"(?:^|(?<=\n))[ \t]*(time[ \t][^\n]*)\n\s*([(\[][^\n]*)(?:\n|\Z)(?:[ \t\r]*\n)*",
    re.IGNORECASE,
)
_CLOSING = re.compile(rb"(?<=\n)[ \t]*This output file was closed on")
_RESTART = b"#Restarting here"
_HEADER_BYTES = 2**22
_UNIT = re.compile(rb"\([^\t()]*\)(?=[\s(\[]|$)|\[[^\t\[\]]*\]|\S+")
_MODULES = ("MD", "MAP", "FEAM", "SD", "HD", "SeaSt", "SrvD", "AD", "ED")


def open_openfast_text(path: Path) -> Recording | None:
    """The run, or None if the file does not have this layout."""
    data = read_lines(path)
    header = _HEADER.search(data, 0, _HEADER_BYTES)
    if header is None or re.match(rb"[^\n]*[,;\"]", data[header.end() : header.end() + 4096]):
        return None
    names, units = decode_labels(header[1].split()), decode_labels(_UNIT.findall(header[2]))
    check_column_count(len(names), path)
    if len(names) != len(units):  # between tabs, a unit may be blank
        units = decode_labels(header[2].split(b"\t"))
    if len(names) != len(units):
        return None
    units = [bare_unit(unit) for unit in units]
    notes: list[str] = []
    seconds = seconds_per(units[0], path, notes)
    if closing := _CLOSING.search(data, max(header.end(), len(data) - 200)):
        data = data[: closing.start()]
    is_marked = data.find(b"#", header.end()) > 0 and _RESTART in data
    if is_marked:  # a run that was killed stops within a row, and the mark follows on that line
        data = re.sub(rb"(?m)^[^\n]+(?=%s)" % _RESTART, b"", data)
    rows = NumberRows(path, data, header.end(), len(names))

    def decode(channels: Sequence[int]) -> Decoded:
        columns = rows.columns([0, *(channel + 1 for channel in channels)])
        return columns[0] * seconds, columns[1:]

    recording = Recording(
        path=path,
        format="OpenFAST text",
        names=names[1:],
        units=units[1:],
        decode=decode,
        faults=invalid_channels(units[1:]),
        notes=notes,
        place=rows.place,
        companions=lambda: module_outputs(path),
    )
    return resumed(recording, is_marked)


def module_outputs(path: Path) -> list[Recording]:
    """The files that modules write beside a run's main output, such as case.MD.out."""
    recordings = []
    for module in _MODULES:
        other = path.with_name(f"{path.stem}.{module}.out")
        if other.is_file() and other.stat().st_size:
            recording = open_openfast_text(other)
            if recording is None and module == "MD":  # MoorDyn can leave out the row of units
                recording = open_series(other, None, {})
            recordings += [recording] if recording else []
    return recordings


def invalid_channels(units: Sequence[str]) -> dict[int, str]:
    """An output that the model does not have is written all the same, as zeros."""
    cause = "OpenFAST marks it INVALID, so it holds zeros and not a result"
    return {at: cause for at, unit in enumerate(units) if unit.upper() == INVALID_UNIT}
