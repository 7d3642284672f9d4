"""The timed part of the `mdn` benchmark.

CPU seconds are summed over threads, so they still mean something on a busy machine.
"""

import time

import pandas as pd

from tests.benchmarks.mdn_tables import iea10mw

CHANNELS = ("TwrBsMyt", "YawBrMyn", "TwrBsMxt", "RootMyb1")


def timed(work):
    """The result of `work`, and what it took."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    return result, pd.Series(
        {"wall_s": time.perf_counter() - wall, "cpu_s": time.process_time() - cpu}
    )


def resampled(table, rows):
    """A table of any length. Its rows repeat, which changes no timing."""
    return table._replace(training=table.training.sample(rows, replace=True, random_state=0))


def training_time(seeds):
    """Four channels on 7,462 runs, with import and compilation, then their moments of two orders
    in 219,000 rows."""
    table = iea10mw(CHANNELS)
    model, training = timed(lambda: table.fit(0))
    site = resampled(table, 219_000).training[table.features]
    _, moments = timed(lambda: model.moments(site, dict.fromkeys(CHANNELS, (3.5, 7))))
    return pd.DataFrame({"training": training, "moments": moments}).T
