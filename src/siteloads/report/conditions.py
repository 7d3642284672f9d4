"""Site conditions over the bounds that the surrogate was trained in."""

from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.space import VariableSpace
from siteloads.report.damage import MOST_SITES
from siteloads.report.figures import colour, label_axes, panels, place, plain, with_unit
from siteloads.report.page import Block, Figure, Section, Table
from siteloads.report.wording import share
from siteloads.surrogates.model import Surrogate

FILLS = {"operating": "rgba(120, 140, 160, 0.25)", "idling": "rgba(120, 140, 160, 0.10)"}


def over_the_bounds(samples: pd.DataFrame, loads: pd.DataFrame, model: Surrogate) -> Section:
    across = model.wind_speed or model.features[0]
    others = [name for name in model.features if name != across]
    blocks: list[Block] = []
    if others:
        caption = (
            "A sample of each site's records by time, with the extremes of each feature. A cross "
            "lies outside the bounds in some feature. The shading is the widest that the bounds "
            "are at each speed."
        )
        blocks.append(Figure(_panels(samples, model, across, others), caption))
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
    return Section("Site conditions", [*blocks, Table(pd.DataFrame(cells))])


def _panels(samples: pd.DataFrame, model: Surrogate, across: str, others: list[str]) -> Any:
    figure = panels(len(others), 3)
    outlines = {state: _outline(space, across) for state, space in model.spaces.items()}
    sites = list(samples.groupby("site", sort=False))[:MOST_SITES]
    for position, name in enumerate(others):
        where = place(position, 3)
        for state, outline in outlines.items():
            figure.add_scatter(
                x=outline[across],
                y=outline[name],
                mode="lines",
                fill="toself",
                fillcolor=FILLS[state],
                line={"color": "#7a8a9a", "width": 1, "dash": "dot" if state == "idling" else None},
                name=f"{state} bounds",
                legendgroup=state,
                showlegend=position == 0,
                hoverinfo="skip",
                **where,
            )
        for number, (site, own) in enumerate(sites):
            marker = {"color": colour(number), "opacity": 0.6, "line_width": 0}
            marker |= {
                "symbol": np.where(own["outside"], 4, 0),
                "size": np.where(own["outside"], 6, 3),
            }
            figure.add_scatter(
                x=own[across].astype("float32"),
                y=own[name].astype("float32"),
                mode="markers",
                marker=marker,
                name=plain(site),
                legendgroup=str(number),
                showlegend=position == 0,
                **where,
            )
        label_axes(figure, where, *(with_unit(x, model.units.get(x)) for x in (across, name)))
    figure.update_layout(legend_itemsizing="constant")
    return figure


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
