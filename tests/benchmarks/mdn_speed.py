"""The timed parts of the `mdn` benchmark.

CPU seconds are summed over threads, so they still mean something on a busy machine.
"""

import time

import numpy as np
import pandas as pd

from tests.benchmarks.mdn_tables import iea10mw, oc3_openfast

ROWS = 8250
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
    """Four channels on 8,250 rows, with import and compilation, then their moments of two orders
    in 219,000 rows. Targets on 2 cores: 60 s and 2 s."""
    table = resampled(iea10mw(CHANNELS), ROWS)
    model, training = timed(lambda: table.fit(0))
    site = resampled(table, 219_000).training[table.features]
    _, moments = timed(lambda: model.moments(site, dict.fromkeys(CHANNELS, (3.5, 7))))
    return pd.DataFrame({"training": training, "moments": moments}).T


def epoch_time(seeds):
    """Milliseconds for one epoch of one network on 8,250 rows, once compiled. Target: mdn is 10
    times as fast as the published recipe through Keras's fit."""
    from siteloads.surrogates.methods.mdn.plan import CHAINS

    found = {"Keras fit, 1 channel": _keras_epoch()}
    for label, channels in (("mdn, 1 channel", CHANNELS[:1]), ("mdn, 4 channels", CHANNELS)):
        table = resampled(iea10mw(channels), ROWS)
        _, short, long = (timed(lambda t=table, n=n: t.fit(0, epochs=n))[1] for n in (1, 10, 70))
        found[label] = (long - short) / 60 / CHAINS
    return (1000 * pd.DataFrame(found).T).rename(columns={"wall_s": "wall_ms", "cpu_s": "cpu_ms"})


def demo_time(seeds):
    """Twelve fits of 7 features and 7 targets: on 1,000 and on 400 rows, and on five folds of each.
    Target on 2 cores: 70 s. Then one fit with the quick options, once compiled."""
    table, sizes = oc3_openfast(), [1000, *[800] * 5, 400, *[320] * 5]
    _, twelve = timed(lambda: [resampled(table, rows).fit(0) for rows in sizes])
    _, quick = timed(lambda: table.fit(0, members=2, epochs=100))
    return pd.DataFrame({"twelve fits": twelve, "members 2, epochs 100": quick}).T


def _keras_epoch():
    from siteloads.analysis.published import mdn_training as recipe
    from siteloads.analysis.published.mdn import COMPONENTS, MOST_HELD_OUT, WIDTHS
    from siteloads.surrogates.parts.keras_on_jax import keras, negative_log_likelihood

    table = resampled(iea10mw(), ROWS)
    rows = table.training[[*table.features, table.targets[0]]]
    x, y = np.split(((rows - rows.mean()) / rows.std()).to_numpy(np.float32), [3], axis=1)
    penalty = {"kernel_regularizer": keras.regularizers.L1L2(recipe.L1, recipe.L2)}
    hidden = [keras.layers.Dense(width, "relu", **penalty) for width in WIDTHS[2025]]
    network = keras.Sequential([*hidden, keras.layers.Dense(3 * COMPONENTS, **penalty)])
    network.compile(
        keras.optimizers.Adam(recipe.LEARNING_RATE),
        lambda y, outputs: negative_log_likelihood(*outputs.T.reshape(3, COMPONENTS, -1), y[:, 0]),
    )

    def fit(epochs):
        share = MOST_HELD_OUT / ROWS
        network.fit(x, y, recipe.BATCH, epochs, verbose=0, validation_split=share)

    fit(1)
    return timed(lambda: fit(30))[1] / 30
