"""The time series of one simulation, from any simulator's files."""

from siteloads.formats.runs.reader import read_run
from siteloads.formats.runs.registry import RUN_SUFFIXES

__all__ = ["RUN_SUFFIXES", "read_run"]
