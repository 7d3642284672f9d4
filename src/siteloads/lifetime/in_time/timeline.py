"""When each record holds, and the running sum of a damage rate through the gaps between them."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import DamageRates, Exposure
from siteloads.core.errors import InputError
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.weights import hours_covered


class Timeline:
    """A site's records in order of time. Times are ms since 1970 in UTC; one with no zone is UTC.

    Record `order[i]` holds from `start[i]` to `end[i]`. Records of one instant follow each other.
    `purpose` is what needs the times, and `remedy` what else the user can do without them.
    """

    def __init__(self, site: SiteConditions, purpose: str, remedy: str = "") -> None:
        if site.time is None:
            raise InputError(
                f"{purpose} needs records in time, and there are no times in {site.what}. Give "
                f"records, not a scatter table or a class, with their times as the index. {remedy}"
            )
        hours, stamps = hours_covered(site.time), site.time.as_unit("ms").asi8
        self.order = np.argsort(stamps, kind="stable")
        stamps, length = stamps[self.order], (3.6e6 * hours[self.order] + 1e-3).astype(np.int64)
        rank = np.arange(len(stamps))
        rank -= np.maximum.accumulate(rank * np.r_[True, np.diff(stamps) > 0])
        self.start = stamps + rank * length
        self.end = self.start + length
        self.seconds = 3600 * hours  # in the site's order

    @classmethod
    def of(cls, exposure: Exposure, purpose: str, remedy: str) -> "Timeline":
        """Made once for all turbines of a farm."""
        return exposure.once("timeline", lambda: cls(exposure.site, purpose, remedy))

    def pieces(self, seconds: float) -> Integers:
        """The record in which each stretch of this length begins, with the gaps closed up."""
        begun = np.ceil(np.cumsum(self.end - self.start) / (1000 * seconds)).astype(np.int64)
        return np.repeat(self.order, np.diff(begun, prepend=0))


class Calendar:
    """The time from commissioning, or else the first record, to the end of the last record.

    It is cut at `edges` into spans that lie in one month, and in one record or one gap. A `span`
    in ms widens it, over records that were left out.
    """

    def __init__(
        self, timeline: Timeline, commissioned: date | None, span: tuple[int, int] | None = None
    ) -> None:
        self.timeline, (first, last) = timeline, span or (timeline.start[0], timeline.end[-1])
        begin = first if commissioned is None else np.datetime64(commissioned, "ms").astype(int)
        if begin >= last:
            raise InputError(
                f"The turbine is commissioned on {commissioned}, after the records end on "
                f"{as_times(timeline.end[-1:])[0]:%Y-%m-%d}, so it has no history. Add later "
                "records or correct `commissioned`. Without it, the result is a new turbine's life."
            )
        from_month, to_month = np.array([min(begin, first), last], "M8[ms]").astype("M8[M]")
        months = np.arange(from_month, to_month + 1)
        starts = months.astype("M8[ms]").astype(np.int64)
        self.month_ends = np.r_[starts[(starts > begin) & (starts < last)], last]

        before_gaps = timeline.end[timeline.end < np.r_[timeline.start[1:], last]]
        edges = np.sort(np.r_[timeline.start, before_gaps, self.month_ends, begin], kind="stable")
        self.edges = edges[(edges >= begin) & np.r_[True, np.diff(edges) > 0]]
        self.seconds = np.diff(self.edges) / 1000
        latest = np.searchsorted(timeline.start, self.edges[:-1], side="right") - 1
        self.record = timeline.order[latest]
        self.in_gap = (latest < 0) | (self.edges[:-1] >= timeline.end[latest])
        self._starts, self._months = starts, months.astype(np.int64) % 12

    def damage(self, rates: DamageRates, name: str) -> Floats:
        """The damage in each span. A gap has the mean rate of its calendar month.

        So has a record without weight. A month that no record falls in has that of the whole year.
        """
        exposure, weight = rates.exposure, rates.exposure.site.weight
        weighted = exposure.by_record(exposure.weight * rates.channels[name].mean)
        time, damage = (np.bincount(self._month_of_record, x, 12) for x in (weight, weighted))
        climate = np.divide(damage, time, out=np.full(12, weighted.sum()), where=time > 0)
        rate = (weighted / np.where(weight > 0, weight, 1.0))[self.record]
        filled = np.flatnonzero(self.filled(exposure.site))
        rate[filled] = climate[self._month_at(self.edges[filled])]
        return rate * self.seconds

    def filled(self, site: SiteConditions) -> np.ndarray:
        """Whether each span's damage is the climate's."""
        return self.in_gap | (site.weight[self.record] == 0)

    def running(self, by_span: Floats, times: Integers) -> Floats:
        """The sum from the beginning to each of these times."""
        return np.interp(times, self.edges, np.r_[0.0, np.cumsum(by_span)])

    @cached_property
    def _month_of_record(self) -> Integers:
        months = np.empty(len(self.timeline.order), dtype=np.int64)
        months[self.timeline.order] = self._month_at(self.timeline.start)
        return months

    def _month_at(self, times: Integers) -> Integers:
        return self._months[np.searchsorted(self._starts, times, side="right") - 1]


def as_times(times: Integers) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(times.astype("M8[ms]").astype("M8[us]"), tz="UTC", name="time")
