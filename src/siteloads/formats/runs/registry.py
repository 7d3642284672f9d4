"""Which reader a run file needs: by its content where that tells, and else by its name."""

from pathlib import Path
from typing import Any

from siteloads.core.errors import InputError, listing
from siteloads.formats.limits import check_file_size
from siteloads.formats.netcdf import SIGNATURES
from siteloads.formats.runs import bladed, hdf5, openfast_binary
from siteloads.formats.runs.flex import open_flex
from siteloads.formats.runs.hawc2 import open_hawc2
from siteloads.formats.runs.hawc2_hdf5 import open_hawc2_hdf5
from siteloads.formats.runs.netcdf import open_netcdf
from siteloads.formats.runs.openfast_text import open_openfast_text
from siteloads.formats.runs.recording import Recording, sibling
from siteloads.formats.runs.series import open_series
from siteloads.formats.runs.sima import open_sima
from siteloads.formats.tables.reader import TABLE_SIGNATURES
from siteloads.formats.text import looks_binary, wide_encoding

RUN_SUFFIXES = (
    *(".outb", ".out", ".sel", ".hdf5", ".h5", ".$PJ", ".$pj", ".int", ".res"),
    *(".nc", ".parquet", ".csv", ".tsv", ".xlsx", ".txt", ".dat", ".MD.out"),
)
"""The endings to try after a case's name, the most exact and the fastest to read first."""


def open_run(path: Path, time: str | None, options: dict[str, Any]) -> Recording:
    """`time` and `options` are for plain series: a simulator's own format leaves nothing open."""
    recording = _open_by_name(path)
    if recording is None:
        check_file_size(path)
        with path.open("rb") as file:
            start = file.read(512)
        if start.startswith(TABLE_SIGNATURES):
            return open_series(path, time, options)
        if start.startswith(SIGNATURES):
            if start.startswith(hdf5.SIGNATURE):
                recording = open_hawc2_hdf5(path) or open_sima(path)
            if recording is None:
                recording, time = open_netcdf(path, time), None
        elif path.suffix.lower() in (".int", ".res") and _is_binary(start):
            recording = open_flex(path)
        elif start.startswith(openfast_binary.SIGNATURES):
            recording = openfast_binary.open_openfast_binary(path)
        elif time is None and not options:
            recording = open_openfast_text(path)
    if recording is None:
        return open_series(path, time, options)
    if unused := [*options, *([] if time is None else ["time"])]:
        raise InputError(
            f"{path} is {recording.format}, to which {listing(map(repr, unused))} does not apply. "
            "Leave that option out."
        )
    return recording


def _open_by_name(path: Path) -> Recording | None:
    suffix = path.suffix.lower()
    if path.name.lower().endswith((".outb", ".outb.gz")):
        return openfast_binary.open_openfast_binary(path)
    if suffix not in (".sel", ".dat") and not bladed.SUFFIX.fullmatch(suffix):
        return None
    check_file_size(path)
    if suffix == ".dat":
        return open_hawc2(path) if sibling(path, path.stem + ".sel") else None
    return open_hawc2(path) if suffix == ".sel" else bladed.open_bladed(path)


def _is_binary(start: bytes) -> bool:
    return (b"\0" in start or looks_binary(start)) and wide_encoding(start) is None
