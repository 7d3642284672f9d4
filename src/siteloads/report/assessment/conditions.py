"""Site conditions over the bounds that the surrogate was trained in."""

import numpy as np
import pandas as pd

from siteloads.core.quantities import IDLING
from siteloads.core.space import VariableSpace
from siteloads.report.assessment.damage import MOST_SITES
from siteloads.report.page.document import Cells, Section
from siteloads.report.page.plot import SYMBOLS, Plot
from siteloads.report.page.wording import share, with_unit
from siteloads.surrogates.model import Surrogate

FILLS = {"operating": "rgba(120, 140, 160, 0.25)", "idling": "rgba(120, 140, 160, 0.10)"}


def over_the_bounds(samples: pd.DataFrame, loads: pd.DataFrame, model: Surrogate) -> Section:
    sites = loads.groupby("site", sort=False)
    worst = loads.loc[sites["outside_damage_share"].idxmax()]
    cells = {
        "Site": worst["site"],
        "Time outside the operating range": (
            worst["below_cut_in_time_share"] + worst["above_cut_out_time_share"]
        ).map(share),
        "Time outside the bounds": worst["outside_time_share"].map(share),
        "Damage done there, at most": worst["outside_damage_share"].map(share),
        "Time not covered": worst["uncovered_time_share"].map(share),
    }
    plots = [_over_the_wind(samples, model)] if len(model.features) > 1 else []
    return Section("Site conditions", [*plots, Cells(cells)])


def _over_the_wind(samples: pd.DataFrame, model: Surrogate) -> Plot:
    plot = Plot(
        "A sample of each site's records by time, with the extremes of each feature. A cross lies "
        "outside the bounds in some feature. The shading is the widest that the bounds are at each "
        "speed.",
        columns=3,
        height=215,
    )
    across = model.wind_speed or model.features[0]
    outlines = {state: _outline(space, across) for state, space in model.spaces.items()}
    sites = list(samples.groupby("site", sort=False))[:MOST_SITES]
    for name in (name for name in model.features if name != across):
        panel = plot.panel(*(with_unit(x, model.units.get(x)) for x in (across, name)))
        for state, outline in outlines.items():
            look = {"color": "#7a8a9a", "width": 1, "dash": "dot" if state == IDLING else "solid"}
            edge = panel.line(outline[across], outline[name], f"{state} bounds", 0, **look)
            edge |= {"fill": "toself", "fillcolor": FILLS[state], "hoverinfo": "skip"}
        for site, own in sites:
            symbol = np.where(own["outside"], "x", plot.of_name(site, SYMBOLS))
            size = np.where(own["outside"], 6, 4)
            marker = {"symbol": symbol, "size": size, "opacity": 0.6, "line": {"width": 0}}
            panel.dots(own[across], own[name], site, **marker)
    return plot


def _outline(space: VariableSpace, across: str) -> pd.DataFrame:
    """Along the lower bounds and back along the upper ones."""
    steps, position = 41, space.names.index(across)
    corners = np.random.default_rng(0).integers(2, size=(32, len(space.names))).astype(float)
    unit = np.tile(np.vstack([corners, 1 - corners]), (steps, 1))
    step = np.repeat(np.arange(steps), 64)
    unit[:, position] = step / (steps - 1)
    points = space.from_unit(unit)
    lower, upper = space.bounds(points)
    speeds = {across: points[across].groupby(step).mean()}
    lower, upper = (
        lower.groupby(step).min().assign(**speeds),
        upper.groupby(step).max().assign(**speeds),
    )
    return pd.concat([lower, upper[::-1], lower[:1]])
