"""Predictions outside the training bounds.

The scatter is that at the nearest bound. An extrapolated one is a guess, and in a 10th moment a few
records with a wide one would outweigh all the others.

The level is the method's own, unless it says that it knows nothing out there, as a network does.
Then the load goes on in a straight line, with the slope that it has over the same distance inside
the bounds. Fatigue loads are nearly proportional to turbulence and wave height, so holding them
would be unsafe. A falling load falls by the same factor instead, and so stays above 0.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.mixture import Mixture

LONGEST_SECANT = 0.7  # of a feature's trained range


class Beyond(NamedTuple):
    """Rows outside the bounds: the `nearest` points within, and where the level is asked for.

    Those are the rows themselves, or points inside from which they lie `reach` times as far as the
    nearest points do.
    """

    nearest: Inputs
    asked: Inputs
    reach: Floats | None

    @classmethod
    def of(cls, given: Inputs, nearest: Inputs, straight: bool) -> "Beyond":
        if not straight:
            return cls(nearest, given, None)
        layout = given.layout
        out = _steps(nearest, given)
        share = LONGEST_SECANT / np.maximum(np.abs(out).max(axis=1), LONGEST_SECANT)
        mirrored = nearest.raw - share[:, None] * out * (layout.highest - layout.lowest)
        within = layout.space.inside(dict(zip(layout.features, mirrored.T, strict=True)))
        asked = layout.inputs(np.column_stack([within[name] for name in layout.features]))
        # Where the bounds are narrow, the mirrored point was stopped by the far one.
        along = np.sum(_steps(asked, nearest) * out, axis=1) / (np.sum(out**2, axis=1) + 1e-300)
        return cls(nearest, asked, 1 / np.maximum(along, share / 4))

    def prediction(self, nearest: Mixture, asked: Mixture) -> Mixture:
        """From the method's predictions at both."""
        here, level, power = nearest.centre(), asked.centre(), nearest.power
        if self.reach is not None and power == 1:
            level = here + self.reach * (here - level)
        elif self.reach is not None:
            load, inside = (np.maximum(x, 1e-100) ** power for x in (here, level))
            falling = load * np.minimum(load / inside, 1) ** self.reach
            rising = load + self.reach * np.maximum(load - inside, 0)
            moved = np.where(load > inside, rising, falling) ** (1 / power)
            level = np.minimum(here, 0) + moved
        return replace(nearest, means=nearest.means + (level - here))


def _steps(start: Inputs, end: Inputs) -> Floats:
    """From one set of rows to another, in trained ranges, and the short way round."""
    layout, steps = start.layout, end.raw - start.raw
    for name, period in layout.periods.items():
        own = steps[:, layout.features.index(name)]
        own[:] = (own + period / 2) % period - period / 2
    ranges = layout.highest - layout.lowest
    return steps / np.where(ranges > 0, ranges, np.inf)
