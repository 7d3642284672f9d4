"""1,000 OpenFAST files to a load table of seven channels, beside pCrunch, on the same cores.

python -m tests.benchmarks.campaign_speed
"""

import multiprocessing
import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from pCrunch import FatigueParams, read

import siteloads
from siteloads.core.quantities import CHANNELS
from siteloads.formats.runs.presets import LINE_ENDS, names_of
from tests.benchmarks.timing import best_seconds
from tests.conftest import SHARED_DATA

FILES = 1000
OURS = {name + "_2" * (name in LINE_ENDS): channel for name, channel in CHANNELS.items()}
NAMES = {channel: names_of(channel, "openfast")[0] for channel in OURS}


def by_siteloads(folder, names):
    table = siteloads.tabulate_runs(pd.DataFrame({"case_id": names}), folder, list(OURS), 100)
    return table[[f"{channel}_del" for channel in OURS]].to_numpy()


def by_pcrunch(path):
    slopes = {NAMES[name]: FatigueParams(slope=channel.m) for name, channel in OURS.items()}
    output = read(str(path))
    output.trim_data(100, 700)
    output.fc = slopes
    output.summary_stats()
    loads = output.get_DELs()[0]
    return [loads[name] / (1000 if "tension" in channel else 1) for channel, name in NAMES.items()]


def timed_pcrunch(path):
    started = time.process_time()
    return [*by_pcrunch(path), time.process_time() - started]


def main():
    runs = sorted((SHARED_DATA / "oc3_openfast" / "runs").glob("*.outb"))
    with tempfile.TemporaryDirectory() as scratch:
        folder, names = Path(scratch), [f"run{number}" for number in range(FILES)]
        paths = [folder / f"{name}.outb" for name in names]
        for number, path in enumerate(paths):
            shutil.copyfile(runs[number % len(runs)], path)
        with multiprocessing.get_context("spawn").Pool(os.cpu_count()) as pool:
            pool.map(by_pcrunch, paths[:16], 1)  # so that its imports are not timed
            started = time.perf_counter()
            found = np.array(pool.map(timed_pcrunch, paths))
            peer = time.perf_counter() - started
        theirs, peer_cpu = found[:, :-1], found[:, -1].sum()
        apart = np.abs(theirs / by_siteloads(folder, names) - 1)
        print(f"DELs differ by {np.median(apart):.1%} in the median, and at most {apart.max():.1%}")
        # pCrunch bins the ranges, and closes the residue into full cycles.
        assert np.median(apart) < 0.03
        ours = best_seconds(lambda: by_siteloads(folder, names), 3)
        our_cpu = best_seconds(lambda: by_siteloads(folder, names), 3, time.process_time)
    print(f"siteloads {ours:.2f} s, pCrunch {peer:.1f} s: {peer / ours:.1f} times")
    print(f"In CPU time {our_cpu:.2f} s and {peer_cpu:.1f} s: {peer_cpu / our_cpu:.1f} times")


if __name__ == "__main__":
    main()
