"""Figures as the JSON that plotly.js draws. Every name, title and label is escaped here.

Plotly's own `Figure` checks each value against a schema, and so takes seconds over one report.
"""

import base64
import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

WIDTH = 940
# Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"),
    *("#D55E00", "#000000", "#8C6D31", "#7B68EE", "#999999"),
)
GREY = "#9aa7b4"
_AXIS = {"gridcolor": "#e6ebf0", "zerolinecolor": "#c8d1da", "linecolor": GREY, "automargin": True}
_LOOK = {
    "width": WIDTH,
    "template": {"layout": {"xaxis": _AXIS | {"showline": True}, "yaxis": _AXIS}},
    "margin": {"l": 55, "r": 15, "t": 60, "b": 45},
    "font": {"family": "system-ui, Segoe UI, Helvetica, Arial, sans-serif", "size": 12},
    "legend": {"orientation": "h", "itemsizing": "constant"}
    | {"yref": "container", "yanchor": "top", "y": 1, "x": 0},
}

Json = dict[str, Any]


@dataclass
class Plot:
    """Panels in rows, each `height` pixels high. A name has one colour and one legend entry."""

    caption: str
    columns: int = 1
    height: int = 250
    shared_y: bool = False
    layout: Json = field(default_factory=dict)
    panels: list["Panel"] = field(default_factory=list)
    traces: list[Json] = field(default_factory=list)
    colours: dict[object, str] = field(default_factory=dict)

    def panel(self, x_label: str = "", y_label: str = "", title: object = "") -> "Panel":
        """The next panel. A label that its left neighbour has too is not repeated."""
        self.panels.append(Panel(self, len(self.panels) + 1, x_label, y_label, title))
        return self.panels[-1]

    def colour(self, name: object) -> str:
        """What has no name is grey."""
        following = COLOURS[len(self.colours) % len(COLOURS)]
        return GREY if name is None else self.colours.setdefault(name, following)

    def add(self, kind: str, name: object, **trace: Any) -> Json:
        """Any trace of plotly.js. The first of a name that is no bare fill is in the legend."""
        own: Json = {"showlegend": False, "hoverinfo": "skip"}
        if name is not None:
            label = plain(name)
            listed = any(one["showlegend"] and one["name"] == label for one in self.traces)
            shown = not listed and trace.get("mode") != "none"
            own = {"name": label, "legendgroup": label, "showlegend": shown}
        self.traces.append({"type": kind, **own, **trace})
        return self.traces[-1]

    def as_json(self) -> Json:
        columns = min(self.columns, len(self.panels)) or 1
        rows = math.ceil(len(self.panels) / columns) or 1
        layout: Json = _LOOK | {"height": rows * self.height + 70, "annotations": []}
        gap_x, gap_y = (30 if self.shared_y else 75) / WIDTH, 85 / layout["height"]
        step_x, step_y = (1 + gap_x) / columns, (1 + gap_y) / rows
        for position, panel in enumerate(self.panels):
            row, column = divmod(position, columns)
            across = np.clip([column * step_x, (column + 1) * step_x - gap_x], 0, 1).tolist()
            up = np.clip([1 - (row + 1) * step_y + gap_y, 1 - row * step_y], 0, 1).tolist()
            repeated = column and panel.y_label == self.panels[position - 1].y_label
            x = _axis(across, panel.id("y"), panel.x_label)
            y = _axis(up, panel.id("x"), "" if repeated else panel.y_label)
            if self.shared_y and position:
                y |= {"matches": "y", "showticklabels": not column}
            layout |= {panel.id("xaxis"): x | panel.x, panel.id("yaxis"): y | panel.y}
            if panel.title:
                layout["annotations"].append(
                    {"text": plain(panel.title), "font": {"size": 13}, "showarrow": False}
                    | {"xref": "paper", "x": sum(across) / 2, "xanchor": "center"}
                    | {"yref": "paper", "y": up[1], "yanchor": "bottom"}
                )
        return _json({"data": self.traces, "layout": layout | self.layout})


@dataclass
class Panel:
    """`x` and `y` are what its axes have of their own. Each verb returns its trace."""

    plot: Plot
    number: int
    x_label: str
    y_label: str
    title: object
    x: Json = field(default_factory=dict)
    y: Json = field(default_factory=dict)

    def id(self, axis: str) -> str:
        return f"{axis}{self.number}" if self.number > 1 else axis

    def add(self, kind: str, x: Any, y: Any, name: object = None, **trace: Any) -> Json:
        return self.plot.add(kind, name, x=x, y=y, xaxis=self.id("x"), yaxis=self.id("y"), **trace)

    def line(self, x: Any, y: Any, name: object = None, dots: int = 0, **look: Any) -> Json:
        """With `dots` of that size at its points."""
        line = {"color": look.get("color") or self.plot.colour(name), "width": 1.5} | look
        mode = "lines+markers" if dots else "lines"
        return self.add("scatter", x, y, name, mode=mode, line=line, marker={"size": dots})

    def dots(self, x: Any, y: Any, name: object = None, **look: Any) -> Json:
        marker = {"color": look.get("color") or self.plot.colour(name)} | look
        return self.add("scatter", x, y, name, mode="markers", marker=marker)

    def band(self, x: Any, low: Any, high: Any, name: object) -> Json:
        around = np.r_[x, x[::-1]], np.r_[low, high[::-1]]
        fill = {"fill": "toself", "fillcolor": self.plot.colour(name), "opacity": 0.18}
        return self.add("scatter", *around, name, mode="none", hoverinfo="skip", **fill)

    def rule(self, y: float) -> None:
        """A dashed line across the panel."""
        self.plot.layout.setdefault("shapes", []).append(
            {"type": "line", "line": {"color": GREY, "dash": "dash", "width": 1}}
            | {"xref": f"{self.id('x')} domain", "x0": 0, "x1": 1}
            | {"yref": self.id("y"), "y0": y, "y1": y}
        )

    def name_rows(self, names: Sequence[object]) -> None:
        """From the top down, at y = 0, 1, ..., with a rule between each two."""
        rows = np.arange(len(names))
        self.y |= {"tickvals": rows, "ticktext": list(map(plain, names))}
        self.y |= {"range": [len(names) - 0.5, -0.5], "showgrid": False, "zeroline": False}
        self.y["minor"] = {"tickvals": rows + 0.5, "showgrid": True, "gridcolor": "#c8d1da"}


def error_bars(below: Any, above: Any, **look: Any) -> Json:
    """A trace's `error_x` or `error_y`, from the distances to the two ends."""
    return {"arrayminus": below, "array": above, "width": 0, "thickness": 1} | look


def plain(text: object) -> str:
    """A user's text for a figure: Plotly reads tags, and `%{...}` in hover labels."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def _axis(domain: list[float], anchor: str, label: str) -> Json:
    title = {"title": {"text": plain(label), "standoff": 6}} if label else {}
    return {"domain": domain, "anchor": anchor, **title}


def _json(value: Any) -> Any:
    """An array of floats is packed in single precision, which keeps the page small."""
    if isinstance(value, Mapping):
        return {key: _json(one) for key, one in value.items()}
    if isinstance(value, np.ndarray | pd.Series | pd.Index | pd.DataFrame | np.generic):
        array = np.asarray(value)
        if array.dtype.kind == "f" and array.ndim == 1:
            packed = base64.b64encode(array.astype("<f4").tobytes())
            return {"dtype": "f4", "bdata": packed.decode()}
        if array.dtype.kind in "iu":
            return array.tolist()
        value = array.tolist()
    if isinstance(value, list):
        return [_json(one) for one in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
