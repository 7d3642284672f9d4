"""What every rule for choosing runs offers."""

from typing import NamedTuple, Protocol

import pandas as pd

from siteloads.core.arrays import Floats, Integers


class Estimate(NamedTuple):
    """The damage rate Σ w E[DEL^m] and its 95 % interval, each of shape (channels, sites)."""

    rate: Floats
    low: Floats
    high: Floats


class Learner(Protocol):
    """Runs are rows of the population's conditions with `<channel>_del`, which is NaN if failed."""

    def propose(self) -> Integers:
        """The population's rows to simulate next. There are none once all are known."""

    def update(self, runs: pd.DataFrame) -> Estimate:
        """Learn from all runs so far, of which the newest batch comes last."""

    def reason_to_stop(self) -> str | None:
        """A sentence, once the rule's own criterion is met."""
