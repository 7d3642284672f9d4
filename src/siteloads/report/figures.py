"""The look that all figures share."""

import html
import math
from collections.abc import Sequence
from typing import Any

from siteloads.report.plot import Plot

WIDTH = 940
# Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"),
    *("#D55E00", "#000000", "#8C6D31", "#7B68EE", "#999999"),
)
GREY = "#9aa7b4"


def plain(text: object) -> str:
    """A user's text for a figure: Plotly reads tags, and `%{...}` in hover labels."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def colour(position: int) -> str:
    return COLOURS[position % len(COLOURS)]


def panels(
    count: int, columns: int, height: int = 250, titles: Sequence[str] = (), **grid: Any
) -> Plot:
    """A figure of `count` panels, each `height` pixels high, with its legend above them."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    total = rows * height + 70
    spacing: dict[str, Any] = {"vertical_spacing": 85 / total, "horizontal_spacing": 75 / WIDTH}
    figure = Plot(rows, columns, titles, **spacing | grid)
    axis = {"gridcolor": "#e6ebf0", "zerolinecolor": "#c8d1da", "title": {"standoff": 6}}
    look = {"xaxis": axis | {"automargin": True}, "yaxis": axis | {"automargin": True}}
    figure.update_layout(
        template={"layout": look},
        width=WIDTH,
        height=total,
        margin={"l": 55, "r": 15, "t": 60, "b": 45},
        font={"family": "system-ui, Segoe UI, Helvetica, Arial, sans-serif", "size": 12},
        legend={"orientation": "h", "yref": "container", "yanchor": "top", "y": 1, "x": 0},
    )
    return figure


def place(position: int, columns: int) -> dict[str, int]:
    """The `row` and `col` of a panel, counted from 0 along the rows."""
    return {"row": position // columns + 1, "col": position % columns + 1}


def label_axes(figure: Any, where: dict[str, int], x: str | None, y: str | None) -> None:
    figure.update_xaxes(title_text=x, **where)
    figure.update_yaxes(title_text=y, **where)


def with_unit(name: str, unit: str | None) -> str:
    return plain(name if unit in (None, "", "-") else f"{name} ({unit})")
