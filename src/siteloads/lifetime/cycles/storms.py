"""Soil damage in a site's storm windows, and the capacity that keeps it under a limit."""

from dataclasses import dataclass

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.fatigue.soil import Soil
from siteloads.lifetime.cycles.windows import Windows
from siteloads.surrogates.cycles.model import HOUR
from siteloads.surrogates.cycles.spectrum import Spectra
from siteloads.surrogates.cycles.tail import Tails

TOLERANCE = 1e-7  # of the logarithm of a capacity


def hourly_dose(cycles: Spectra | Tails, soil: Soil, capacity: float) -> Floats:
    return HOUR * cycles.rate(lambda ranges: soil.dose(ranges, capacity))


@dataclass(frozen=True)
class Storm:
    """One window: its `rows` of the exposure, and their cycles and hours in it."""

    window: int
    rows: Integers
    cycles: Spectra | Tails
    hours: Floats
    soil: Soil

    def doses(self, capacity: float) -> Floats:
        return self.hours * hourly_dose(self.cycles, self.soil, capacity)

    def damage(self, capacity: float, dose_factor: float = 1.0) -> float:
        """Eq. 8 for the sum of the doses, about the mean level that they weigh out."""
        doses = self.doses(capacity)
        if not doses.any():
            return 0.0
        mean = doses @ self.cycles.mean / doses.sum()
        return float(self.soil.damage(dose_factor * doses.sum(), mean, capacity))

    def capacity_for(self, limit: float, least: float, dose_factor: float = 1.0) -> float:
        """The smallest capacity from `least` up whose damage is at most `limit`."""
        from scipy.optimize import brentq

        def excess(step: float) -> float:
            return self.damage(least * np.exp(step), dose_factor) - limit

        if excess(0.0) <= 0:
            return least
        high = 1.0
        while excess(high) > 0:
            high *= 2
        return float(least * np.exp(brentq(excess, 0.0, high, xtol=TOLERANCE) + 2 * TOLERANCE))


@dataclass(frozen=True)
class Storms:
    """All windows of a site. `cycles` has a row for each state that a `record` can be in.

    A storm does not average over availability, so each record counts in its more damaging state.
    """

    windows: Windows
    record: Integers
    cycles: Spectra | Tails
    soil: Soil

    def survey(self, capacity: float) -> tuple[Floats, Storm]:
        """The damage in every window, and the worst of them."""
        doses = hourly_dose(self.cycles, self.soil, capacity)
        dose, row = (
            np.zeros(len(self.windows.record_hours)),
            np.full(len(self.windows.record_hours), -1),
        )
        np.maximum.at(dose, self.record, doses)
        worse = np.flatnonzero(doses == dose[self.record])
        row[self.record[worse]] = worse
        total, moment = (self.windows.sums(dose * x) for x in (1.0, self.cycles.mean[row]))
        mean = np.divide(moment, total, out=np.zeros(len(total)), where=total > 0)
        # A difference of running sums is noise where a window has next to no dose.
        mean = mean.clip(self.cycles.mean.min(), self.cycles.mean.max())
        damage = self.soil.damage(total, mean, capacity)
        window = int(damage.argmax())
        hours = self.windows.overlap(window)
        inside = np.flatnonzero((hours > 0) & (row >= 0))
        rows = row[inside]
        return damage, Storm(window, rows, self.cycles.take(rows), hours[inside], self.soil)

    def size(self, limit: float, least: float) -> tuple[float, Storm]:
        """The smallest capacity from `least` up that keeps every window to `limit`.

        The worst window changes with the capacity. So the capacity rises to what the worst one
        needs, until that one needs no more.
        """
        capacity = least
        while True:
            storm = self.survey(capacity)[1]
            needed = storm.capacity_for(limit, capacity)
            if needed == capacity:
                return capacity, storm
            capacity = needed
