"""A farm's turbines where they stand, coloured by a load index or a life."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from siteloads.report.assessment.standing import INDICES, index_of, keys_of
from siteloads.report.page.document import Views
from siteloads.report.page.plot import Json, Plot, plain
from siteloads.report.page.wording import LONGEST_LIFE, rounded

# Viridis from light to dark: its order is one of lightness, which every eye can see.
WORSE = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154"]
SYMBOLS = ("x", "diamond", "circle")  # by rank
LIVES = {"life_years": "Life in years", "remaining_life_years": "Remaining life in years"}
LEAST_SPAN = 0.02  # of the colours, so that rounding noise does not look like a pattern
MOST_NAMES = 120  # more would hide each other
INK = "#4a5a6a"
LOOK: Json = {
    "margin": {"l": 40, "r": 5, "t": 30, "b": 45},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    | {"itemclick": False, "itemdoubleclick": False},
}


def farm_maps(
    loads: pd.DataFrame, turbines: pd.DataFrame, by_life: bool = False, height: int = 440
) -> Views:
    """One site's layouts, on one scale of distance and of colour.

    `turbines` is their `standing`, with x and y. `by_life` puts the lives before the indices.
    """
    keys = keys_of(loads)
    centre = (turbines[["x", "y"]].min() + turbines[["x", "y"]].max()) / 2
    east, north = ((turbines[axis] - centre[axis]) / 1e3 for axis in "xy")
    turbines = turbines.assign(east=east, north=north)
    views = {
        label: (turbines[keys].join(values, on=keys)[values.name], is_life)
        for label, values, is_life in sorted(_views(loads), key=lambda x: by_life and not x[2])
    }
    margin = max(0.07 * max(np.ptp(east), np.ptp(north)), 0.2)
    # Side by side the layouts have the same ranges, and so the same scale.
    across, up = (
        {"range": [km.min() - margin, km.max() + margin], "constrain": "domain", "zeroline": False}
        for km in (east, north)
    )
    plots = []
    for place, own in turbines.groupby("place"):
        plot = Plot(f"{place}. North is up, and darker is worse.", layout=LOOK | {"height": height})
        panel = plot.panel("East of the centre (km)", "North (km)")
        panel.x, panel.y = across, up | {"scaleanchor": "x", "scaleratio": 1}
        for verdict, rank in own.drop_duplicates("verdict")[["verdict", "rank"]].to_numpy():
            if verdict:
                panel.dots([None], [None], verdict, symbol=SYMBOLS[rank], color=INK, size=10)
        for number, (values, is_life) in enumerate(views.values()):
            dots = _dots(own, values[own.index], _colours(values, is_life))
            panel.add("scatter", own["east"], own["north"], meta=number, visible=not number, **dots)
        plots.append(plot)
    return Views("Colour by", list(views), plots)


def _dots(turbines: pd.DataFrame, values: pd.Series, colours: Json) -> Json:
    few, names = len(turbines) <= MOST_NAMES, turbines["turbine"]
    marker = colours | {"color": values.astype(float), "size": 12 if few else 6}
    return {
        "mode": "markers+text" if few else "markers",
        "marker": marker | {"symbol": [SYMBOLS[rank] for rank in turbines["rank"]]},
        "text": [plain(name if len(name) < 10 else f"…{name[-7:]}") for name in names],
        "textposition": "top center",
        "textfont": {"size": 9, "color": INK},
        "hovertext": [
            f"{plain(name)}<br>{rounded(value)}<br>{verdict}"
            for name, value, verdict in zip(names, values, turbines["verdict"], strict=True)
        ],
        "hoverinfo": "text",
    }


def _views(loads: pd.DataFrame) -> Iterator[tuple[str, pd.Series, bool]]:
    """Each choice of the map: its label, its value by turbine, and whether less is worse."""
    keys, (words, index) = keys_of(loads), index_of(loads)
    quantities = {words: (index, False)}
    for name, label in (LIVES | INDICES).items():
        if name in loads and name != "load_index" and loads[name].notna().any():
            values = loads[name].clip(-LONGEST_LIFE, LONGEST_LIFE)
            quantities.setdefault(label, (values, name in LIVES))
    for label, (values, is_life) in quantities.items():
        table = loads.assign(value=values).dropna(subset="value").set_index(keys)
        if table["channel"].nunique() > 1:
            worst = table.groupby(keys)["value"].agg("min" if is_life else "max")
            yield f"{label}: worst channel", worst, is_life
        for channel, own in table.groupby("channel", sort=False):
            yield f"{label}: {channel}", own["value"], is_life


def _colours(values: pd.Series, is_life: bool) -> Json:
    low, high = values.min(), values.max()
    short = max(LEAST_SPAN * max(abs(high), 1) - (high - low), 0) / 2
    steps = np.linspace(0, 1, len(WORSE)).tolist()
    return {
        "colorscale": [list(pair) for pair in zip(steps, WORSE, strict=True)],
        "reversescale": is_life,
        "cmin": low - short,
        "cmax": high + short,
        "colorbar": {"thickness": 10, "len": 0.7, "outlinewidth": 0, "xpad": 4},
        "line": {"color": "#1c2733", "width": 0.7},
    }
