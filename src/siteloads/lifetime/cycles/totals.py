"""All cycles of a life, as a short list and as a range-mean matrix."""

import math

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.fatigue.cycles import Cycles
from siteloads.surrogates.cycles.runs import condense
from siteloads.surrogates.cycles.spectrum import SEED_WEIGHTS, Spectra

MEAN_CLASSES = 24
RANGE_CLASSES = 100
SIZE_STEP = 0.01  # of the logarithm of a size
RAREST = 1e-3  # cycles in a life; the largest classes that hold fewer are left out


def life_cycles(spectra: Spectra, seconds: Floats) -> pd.DataFrame:
    """`range`, `mean` and expected `count` of the classes of cycles, for so long of each row.

    `mean` is the centre of a class of `mean_width`.
    """
    from scipy import sparse

    width = _round_step(max(np.ptp(spectra.mean), 1e-3 * spectra.size.max()) / MEAN_CLASSES)
    levels, level = np.unique(np.floor(spectra.mean / width), return_inverse=True)
    steps, upper = np.divmod(np.log(spectra.seed_sizes()) / SIZE_STEP, 1)
    sizes = np.exp(SIZE_STEP * np.arange(steps.min(), steps.max() + 2))
    # Each seed of each row is shared between the two nearest sizes.
    lower = level * len(sizes) + (steps - steps.min()).astype(np.int64)
    cells = np.array([lower, lower + 1])
    rows = np.broadcast_to(np.arange(len(seconds)), cells.shape)
    weights = (np.array([1 - upper, upper]) * SEED_WEIGHTS[:, None] * seconds).astype(np.float32)
    pooling = sparse.csr_array(
        (weights.ravel(), (cells.ravel(), rows.ravel())), (len(levels) * len(sizes), len(seconds))
    )
    counts = (pooling @ spectra.counts).astype(float).reshape(len(levels), -1)
    ranges = np.outer(sizes, spectra.nodes).ravel()
    tables = []
    for centre, own in zip((levels + 0.5) * width, counts, strict=True):
        found = condense(Cycles(ranges, np.zeros(len(ranges)), own))
        table = pd.DataFrame({"range": found.range, "mean": centre, "count": found.count})
        tables.append(table[np.cumsum(found.count[::-1])[::-1] >= RAREST])
    return pd.concat(tables, ignore_index=True).assign(mean_width=width)


def range_mean_matrix(cycles: pd.DataFrame) -> pd.DataFrame:
    """Counts from `life_cycles`, with the centres of even classes: range down, mean across."""
    width, mean_width = (
        _round_step(cycles["range"].max() / RANGE_CLASSES),
        cycles["mean_width"].iloc[0],
    )
    down = np.floor(cycles["range"].to_numpy() / width).astype(int)
    across = np.rint((cycles["mean"] - cycles["mean"].min()).to_numpy() / mean_width).astype(int)
    counts = np.zeros((down.max() + 1, across.max() + 1))
    np.add.at(counts, (down, across), cycles["count"].to_numpy())
    return pd.DataFrame(
        counts,
        pd.Index((np.arange(len(counts)) + 0.5) * width, name="range"),
        pd.Index(cycles["mean"].min() + mean_width * np.arange(counts.shape[1]), name="mean"),
    )


def _round_step(least: float) -> float:
    """The next of 1, 2 and 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= least * (1 - 1e-12))
