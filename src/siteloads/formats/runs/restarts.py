"""OpenFAST appends to its text output when it restarts, and so writes some times twice."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from siteloads.core.errors import listing
from siteloads.formats.runs.recording import Decoded, Recording


def resumed(recording: Recording, is_marked: bool = False) -> Recording:
    """The run without the samples that a restart from a checkpoint wrote again.

    OpenFAST does not always mark a restart. It is then told from disorder, and from two runs in
    one file, by going back to a time that was written before and is not the first.
    """
    kept = np.ones(0, dtype=bool)

    def decode(channels: Sequence[int]) -> Decoded:
        nonlocal kept
        time, columns = recording.decode(channels)
        restarts = np.flatnonzero(time[1:] < time[:-1]) + 1
        kept = np.ones(len(time), dtype=bool)
        if not restarts.size or not (is_marked or all(time[x] in time[1:x] for x in restarts)):
            return time, columns
        for at in restarts:
            kept[:at] &= time[:at] < time[at]
        recording.notes.append(
            f"The run was restarted at {listing(f'{time[at]:g}' for at in restarts)} s. The later "
            f"samples were kept, and {np.count_nonzero(~kept):,} earlier ones left out."
        )
        return time[kept], [column[kept] for column in columns]

    return replace(
        recording, decode=decode, place=lambda at: recording.place(np.flatnonzero(kept)[at])
    )
