"""The workspace that the release made: its studies, and what is compared of their results."""

import os
import tarfile

from tests.release.answers import RELEASE

ARCHIVE = RELEASE / "workspace.tar.xz"
# Output files and hindcasts count by their size and time.
WRITTEN_AT = 1_700_000_000

# The pipelines that were run on each study.
RUNS = {
    "kept": (
        "__default__,cyclic_loads,sweeps,"
        "sensitivity,importance_sampling,extreme_loads,short_case_list,active_learning"
    ),
    "tabled": "from_table,method_comparison,learning_curves",
    "listed": "from_weighted_cases",
}


def unpack(folder):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    date_inputs(folder)
    return folder


def date_inputs(folder):
    for path in (folder / "inputs").rglob("*"):
        os.utime(path, (WRITTEN_AT, WRITTEN_AT))


def lifetime_answers(loads):
    return {
        "rows": loads.filter(["site", "channel", "unit"]),
        "life load": loads["load"],
        "interval width": loads["load_high"] / loads["load_low"] - 1,
    }


def campaign_answers(table):
    return {name: table[name] for name in table if name.endswith("_del")}
