"""The load signals of one run, whichever simulator made them."""

from dataclasses import dataclass

from siteloads.core.arrays import Floats


@dataclass(frozen=True)
class Signals:
    """Channels on one time axis in s. `units` has the unit of each channel, '' where unknown."""

    time: Floats
    values: dict[str, Floats]
    units: dict[str, str]
    notes: tuple[str, ...] = ()
    """What the reader of the run's file skipped or assumed."""
