"""Some channels of a run, as a campaign reads them."""

from pathlib import Path

from siteloads.formats.runs.lookup import ChannelFinder
from siteloads.formats.runs.reader import signals_in
from siteloads.formats.runs.registry import open_run


def read_signals(path, channels):
    return signals_in(ChannelFinder(open_run(Path(path), None, {})), channels)
