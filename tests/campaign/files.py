"""OpenFAST text files of cosines at 1 Hz, whose 1 Hz DEL is twice the amplitude for every m."""

import numpy as np

TIME = np.arange(0, 20.01, 0.25)
COSINE = np.cos(2 * np.pi * TIME)


def write_out(path, channels, unit="kN-m", time=TIME):
    """A channel is its values, or those and a unit of its own."""
    pairs = {n: one if isinstance(one, tuple) else (one, unit) for n, one in channels.items()}
    names, units = "\t".join(pairs), "\t".join(f"({own})" for _, own in pairs.values())
    rows = np.column_stack([time, *(values + 0 * time for values, _ in pairs.values())])
    np.savetxt(path, rows, delimiter="\t", header=f"\n\nTime\t{names}\n(s)\t{units}", comments="")
