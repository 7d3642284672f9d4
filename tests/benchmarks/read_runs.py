"""How fast OpenFAST files are read, beside weio, openfast-io and pCrunch.

    python -m tests.benchmarks.read_runs [FILE ...]

Each reader gives all channels of a file that is in the system's cache. Times are the least CPU
time of several turns, in which the readers alternate. A peer that fails on a file is left out.
"""

import sys
import time
from pathlib import Path

import numpy as np
from openfast_io import FAST_output_reader
from pCrunch import OpenFASTAscii, OpenFASTBinary
from weio.fast_output_file import FASTOutputFile

from siteloads.formats.runs import read_run
from siteloads.formats.runs.presets import PRESETS, names_of
from tests.conftest import SHARED_DATA
from tests.formats.runs.signals import read_signals

CAMPAIGN_FILE = SHARED_DATA / "oc3_openfast/runs/case0000.outb"
FILES = [
    CAMPAIGN_FILE,
    SHARED_DATA / "runs/openfast_outb/id2_Test1.outb",
    SHARED_DATA / "runs/openfast_outb/id4_fastout_allnodes.outb",
    SHARED_DATA / "oc3_openfast/formats/binary_uncompressed.outb",
    SHARED_DATA / "oc3_openfast/formats/text_tab.out",
    SHARED_DATA / "oc3_openfast/formats/text_fixed_width.out",
    SHARED_DATA / "runs/openfast_out/AOC_WSt.out",
]
TURNS, SECONDS_PER_TURN = 7, 0.03


def readers(path):
    name, is_binary = str(path), path.suffix == ".outb"
    openfast_io = getattr(FAST_output_reader, f"load_{'binary' if is_binary else 'ascii'}_output")
    return {
        "siteloads": lambda: read_run(path),
        "weio": lambda: FASTOutputFile(name).data,
        "openfast-io": lambda: openfast_io(name)[0],
        "pCrunch": lambda: (OpenFASTBinary if is_binary else OpenFASTAscii)(name).data,
    }


def reads_all(read, shape):
    try:
        return np.shape(read()) == shape
    except Exception:  # noqa: BLE001 - a peer may fail in any way
        return False


def milliseconds(reads):
    best = dict.fromkeys(reads, np.inf)
    for _ in range(TURNS):
        for name, read in reads.items():
            start, count = time.process_time(), 0
            while (spent := time.process_time() - start) < SECONDS_PER_TURN:
                read()
                count += 1
            best[name] = min(best[name], 1e3 * spent / count)
    return best


def main(paths):
    names = list(readers(paths[0]))
    print(f"{'ms per file':30}", *(f"{name:>12}" for name in names), "  fastest peer / siteloads")
    for path in paths:
        run = read_run(path)
        shape = (run.sizes["time"], len(run) + 1)
        times = milliseconds(
            {
                n: read
                for n, read in readers(path).items()
                if n == names[0] or reads_all(read, shape)
            }
        )
        cells = [f"{times[name]:12.2f}" if name in times else f"{'fails':>12}" for name in names]
        ratio = min((times[name] for name in names[1:] if name in times), default=np.nan)
        print(f"{path.name:30}", *cells, f"  {ratio / times['siteloads']:.1f}")
    if CAMPAIGN_FILE in paths:
        names = {name: names_of(name, "openfast") for name in PRESETS["openfast"]}
        seven = milliseconds({"": lambda: read_signals(CAMPAIGN_FILE, names)})[""]
        print(f"The 7 standard channels of {CAMPAIGN_FILE.name}: {seven:.2f} ms")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or FILES)
