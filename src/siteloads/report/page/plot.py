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

from siteloads.report.page.names import readable

WIDE, NARROW = 900, 340  # pixels, on a desk or on paper and on a phone
# Each has a contrast of 3 on white, and they stay apart in any colour deficiency. A name also
# has a dash and a symbol of its own, so that none is told by its colour alone.
COLOURS = ("#0072B2", "#D55E00", "#000000", "#996666", "#7700DD", "#772200", "#444466", "#9988AA")
DASHES = (
    *("solid", "7px,3px", "8px,2px,2px,2px", "14px,4px"),
    *("4px,2px", "10px,2px,2px,2px,2px,2px", "5px,6px", "16px,2px,5px,2px"),
)
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star", "hexagram")
INK, GREY = "#1c2733", "#7d8b99"
PALE = {"color": "#d5dce3", "line": {"color": GREY, "width": 0.5}}  # bars behind the lines
_AXIS = {"gridcolor": "#e6ebf0", "zerolinecolor": "#c8d1da", "linecolor": GREY, "automargin": True}
_LOOK = {
    "template": {"layout": {"xaxis": _AXIS | {"showline": True}, "yaxis": _AXIS}},
    "font": {"family": "Helvetica Neue, Arial, sans-serif", "size": 12, "color": INK},
    "legend": {"orientation": "h", "itemsizing": "constant", "itemwidth": 36}
    | {"yref": "container", "yanchor": "top", "y": 1, "x": 0},
}

Json = dict[str, Any]


@dataclass
class Plot:
    """Panels in rows, each `height` pixels high. A name has one look and one legend entry.

    The page sets the width. A phone has the panels in one column.
    """

    caption: str
    columns: int = 1
    height: int = 250
    shared_y: bool = False
    width: int = WIDE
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

    def of_name(self, name: object, choices: Sequence[str]) -> str:
        """The dash or the symbol that goes with the name's colour."""
        if name is None:
            return choices[0]
        self.colour(name)
        number = list(self.colours).index(name)
        return choices[(number + number // len(COLOURS)) % len(choices)]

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
        wide, narrow = self._layout(self.columns, self.width), self._layout(1, NARROW)
        return _json({"data": self.traces, "layout": wide, "narrow": narrow})

    def _legend_height(self, width: int) -> int:
        """Entries that do not fit one row are set in columns as wide as the longest."""
        entries = [55 + 6 * len(one["name"]) for one in self.traces if one["showlegend"]]
        if sum(entries) < width - 80:
            return 28 * bool(entries)
        return 8 + 20 * math.ceil(len(entries) / max((width - 80) // max(entries), 1))

    def _layout(self, columns: int, width: int) -> Json:
        columns = min(columns, len(self.panels)) or 1
        rows = math.ceil(len(self.panels) / columns) or 1
        title = 22 * any(panel.title for panel in self.panels)
        margin = {"l": 55, "r": 15, "t": 8 + title + self._legend_height(width), "b": 45}
        inner = rows * (self.height - 45) + (rows - 1) * (62 + title)
        layout: Json = _LOOK | {"margin": margin, "height": inner + margin["t"] + margin["b"]}
        layout |= {"annotations": [], "showlegend": any(one["showlegend"] for one in self.traces)}
        gap_x, gap_y = (30 if self.shared_y else 75) / width, (62 + title) / inner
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
                    {"text": plain(panel.title), "font": {"size": 12}, "showarrow": False}
                    | {"xref": "paper", "x": sum(across) / 2, "xanchor": "center"}
                    | {"yref": "paper", "y": up[1], "yanchor": "bottom"}
                )
        return layout | self.layout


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
        line = {"color": look.get("color") or self.plot.colour(name), "width": 1.5}
        own = None if "color" in look else name
        line |= {"dash": self.plot.of_name(own, DASHES)} | look
        marker = {"size": dots, "symbol": self.plot.of_name(own, SYMBOLS)}
        mode = "lines+markers" if dots else "lines"
        return self.add("scatter", x, y, name, mode=mode, line=line, marker=marker)

    def dots(self, x: Any, y: Any, name: object = None, **look: Any) -> Json:
        marker = {"color": look.get("color") or self.plot.colour(name)}
        marker |= {"symbol": self.plot.of_name(None if "color" in look else name, SYMBOLS)} | look
        return self.add("scatter", x, y, name, mode="markers", marker=marker)

    def band(self, x: Any, low: Any, high: Any, name: object) -> Json:
        around = np.r_[x, x[::-1]], np.r_[low, high[::-1]]
        fill = {"fill": "toself", "fillcolor": self.plot.colour(name), "opacity": 0.18}
        return self.add("scatter", *around, name, mode="none", hoverinfo="skip", **fill)

    def rule(self, value: float, axis: str = "y") -> None:
        """A dashed line across the panel, at this value of the axis."""
        other = "x" if axis == "y" else "y"
        self.plot.layout.setdefault("shapes", []).append(
            {"type": "line", "line": {"color": INK, "dash": "dash", "width": 1}}
            | {f"{other}ref": f"{self.id(other)} domain", f"{other}0": 0, f"{other}1": 1}
            | {f"{axis}ref": self.id(axis), f"{axis}0": value, f"{axis}1": value}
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
    return html.escape(readable(text), quote=False).replace("%{", "&#37;{")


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
