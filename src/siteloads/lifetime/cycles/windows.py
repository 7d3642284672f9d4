"""Every stretch of one length in a site's records."""

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.weights import hours_covered


class Windows:
    """Windows of `hours`, wholly inside the records' span. Nothing happens in a gap.

    A record holds from its time on, for the hours that it covers. A sum over a sliding window is
    then largest where the window starts or ends with a record, so those are all there are.
    """

    def __init__(self, time: pd.DatetimeIndex, hours: float) -> None:
        self.hours, self._first = hours, time.min()
        self.record_hours = hours_covered(time)
        since = ((time - self._first) / pd.Timedelta(hours=1)).to_numpy()
        self._begins, self._instant = np.unique(since, return_inverse=True)
        self._lengths = np.bincount(self._instant, self.record_hours)
        ends = self._begins + self._lengths
        if ends[-1] < hours - 1e-6:
            raise InputError(
                f"The records span {ends[-1]:g} h, less than one storm window of {hours:g} h. "
                "Shorten `storm_hours`, or add records."
            )
        starts = np.concatenate([self._begins, ends - hours]).clip(0, max(ends[-1] - hours, 0))
        self._starts = np.unique(starts.round(6))
        self.missing_share = float(max(1 - self._lengths.sum() / ends[-1], 0.0))
        self._edges = [self._locate(self._starts), self._locate(self._starts + hours)]

    @property
    def starts(self) -> pd.DatetimeIndex:
        return self._first + pd.to_timedelta(np.rint(3600 * self._starts), unit="s")

    def sums(self, per_hour: Floats) -> Floats:
        """The integral over each window of a rate that each record has."""
        amounts = np.bincount(self._instant, per_hour * self.record_hours)
        before = np.cumsum(amounts) - amounts
        start, end = (before[instant] + share * amounts[instant] for instant, share in self._edges)
        return np.maximum(end - start, 0.0)

    def overlap(self, window: int) -> Floats:
        """The hours of each record inside one window."""
        start = self._starts[window]
        inside = np.minimum(self._begins + self._lengths, start + self.hours)
        inside -= np.maximum(self._begins, start)
        return (
            np.where(inside > 1e-5, inside / self._lengths, 0.0)[self._instant] * self.record_hours
        )

    def _locate(self, moments: Floats) -> tuple[np.ndarray, Floats]:
        """The last instant that has begun at each moment, and the share of it that is over."""
        instant = np.searchsorted(self._begins, moments, side="right") - 1
        return instant, np.minimum((moments - self._begins[instant]) / self._lengths[instant], 1.0)
