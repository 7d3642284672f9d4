"""The reliability index that goes with a Miner sum."""

import math

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, require_positive
from siteloads.core.findings import Findings
from siteloads.core.frames import frame_of
from siteloads.core.tables import Table
from siteloads.lifetime.reliability import LAST_YEAR, Margin, Uncertainties, annual


def fatigue_reliability(
    damage: float,
    m: float = 3,
    years: float = 25,
    *,
    until: float | None = None,
    **uncertainties: float,
) -> pd.DataFrame:
    """Give the reliability index of a detail on an S-N curve of one slope, year by year.

    Every year does the same damage. Inspections and corrosion are not modelled, and the default
    uncertainties are for welded steel. For two slopes, give `assess` the detail.

    Args:
        damage: Miner's sum over `years` on the design curve, without a design fatigue factor.
        m: The curve's slope.
        years: The life over which that damage is done, in years.
        until: The last year of the table; by default `years`.
        **uncertainties: `capacity_cov` (0.3), `stress_cov` (0.1), `concentration_cov` (0.2),
            `log_a_std` (0.2) and `log_a_margin` (2), as under a study's `lifetime.reliability`.

    Returns:
        A row for each `year` from 1. `beta` is the index of failure by the year's end, and
        `annual_beta` that of failure within the year, given none before. `attrs["notes"]` has the
        uncertainties, and `attrs["shares"]` their shares of the variance.

    Examples:
        >>> by_year = siteloads.fatigue_reliability(damage=1 / 3, m=3, years=25)
        >>> by_year.loc[25].round(2).to_dict()
        {'beta': 2.38, 'annual_beta': 3.07}
    """
    last = years if until is None else until
    require_positive(damage=damage, m=m, years=years, until=last)
    if last > LAST_YEAR:
        raise InputError(f"The table would have {last:g} years. Give at most {LAST_YEAR}.")
    stated = Uncertainties.parse(uncertainties, "the arguments")
    margin = Margin(float(damage), float(years), float(m), stated)
    index = pd.RangeIndex(1, math.ceil(last) + 1, name="year")
    beta = margin.beta(np.array(index, dtype=float))
    rows = pd.DataFrame({"beta": beta, "annual_beta": annual(beta)}, index)
    return frame_of(Table(rows, {}, Findings([stated.in_words]), {"shares": margin.shares()}))
