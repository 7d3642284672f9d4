"""The size of the `mdn` networks and the length of their training, from the number of rows.

The rules were chosen on held-out training rows of tables of 136 to 7,000 rows.
"""

import math
from typing import NamedTuple

import numpy as np
from pydantic import PositiveInt

from siteloads.core.schema import Schema

LAYERS = 3
# No one weight of the prior suits both a smooth channel and a resonance, so the chains differ.
LIGHTEST_PRIOR, HEAVIEST_PRIOR = 0.25, 1.1

STEPS_PER_CALL = 100

# Past this many rows, layers and batches are larger, and chains are fewer and longer.
LARGE_TABLE = 2500


class Options(Schema):
    """An ensemble of mixture density networks.

    All targets share the hidden layers, so a prediction depends a little on which targets were
    fitted together. Targets whose residuals are correlated share their weight in the likelihood.
    A signed target is learnt as it is, and any other load as its square root.

    `{members: 2, epochs: 100}` is a quick fit for trying out a study, and too rough for results.
    """

    members: PositiveInt = 16
    """The number of networks. Fewer than 8 get neither the blend nor the lift."""
    width: PositiveInt | None = None
    """The units in each of the three hidden layers; by default 32, or 48 above 2,500 rows."""
    epochs: PositiveInt | None = None
    """The passes through the table. By default they follow the number of rows."""


class Plan(NamedTuple):
    """A chain for each of `prior_weights` runs for `calls`.

    It gives a member after each number of calls in `draws`. The learning rate falls from
    `first_rate` to `last_rate` as a cosine. `caution` is 1 for few runs, and 0 for many.
    """

    widths: tuple[int, ...]
    batch: int
    calls: int
    draws: tuple[int, ...]
    first_rate: float
    last_rate: float
    prior_weights: list[float]
    caution: float


def plan_for(rows: int, options: Options) -> Plan:
    width, batch, chains = (48, 128, 4) if rows > LARGE_TABLE else (32, 64, 8)
    size = min(max(rows / 200, 1), 100)
    steps = options.epochs * rows / batch if options.epochs else 24_000 / chains * size**0.5
    chains = min(options.members, chains)
    each = math.ceil(options.members / chains)
    calls = max(math.ceil(steps / STEPS_PER_CALL), each)
    # The posterior narrows as rows are added, and the jitter of the batches must stay inside it.
    first_rate, last_rate = 0.02 / size**0.2, 0.005 / size
    # Members are drawn once the rate is within a few times its last value.
    interval = max(1, round(math.sqrt(last_rate / first_rate) * calls / each))
    draws = tuple(calls - interval * draw for draw in range(each))
    widths = (options.width or width,) * LAYERS
    # More rows bear out a more detailed function than a fixed prior would allow.
    priors = np.geomspace(HEAVIEST_PRIOR, LIGHTEST_PRIOR, chains) * max(size / 5, 1) ** -0.4
    caution = float(np.interp(rows, [500, LARGE_TABLE], [1, 0]))
    return Plan(widths, batch, calls, draws, first_rate, last_rate, priors.tolist(), caution)
