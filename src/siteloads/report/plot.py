"""A grid of panels as the JSON that plotly.js draws.

Its methods are named as in Plotly's own `Figure`, which checks every value against a schema and so
takes seconds over one report.
"""

import base64
import math
from collections.abc import Mapping, Sequence
from functools import partialmethod
from typing import Any, Self

import numpy as np
import pandas as pd


class Plot:
    """Spacings are shares of the whole width or height. A `polar` plot has one panel."""

    def __init__(
        self,
        rows: int,
        columns: int,
        titles: Sequence[str],
        horizontal_spacing: float,
        vertical_spacing: float,
        shared_yaxes: bool = False,
        polar: bool = False,
    ) -> None:
        self.data: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"annotations": [], "shapes": []}
        self._columns, self._panels = columns, 0 if polar else rows * columns
        width = (1 + horizontal_spacing) / columns - horizontal_spacing
        height = (1 + vertical_spacing) / rows - vertical_spacing
        for panel in range(self._panels):
            row, column = divmod(panel, columns)
            left, top = column * (width + horizontal_spacing), 1 - row * (height + vertical_spacing)
            across, up = [left, min(left + width, 1)], [max(top - height, 0), top]
            x = {"domain": across, "anchor": _name("y", panel)}
            y: dict[str, Any] = {"domain": up, "anchor": _name("x", panel)}
            if shared_yaxes and column:
                y |= {"matches": _name("y", panel - column), "showticklabels": False}
            self.layout |= {_name("xaxis", panel): x, _name("yaxis", panel): y}
            for text in titles[panel : panel + 1]:
                self.layout["annotations"].append(
                    {"text": text, "font": {"size": 13}, "showarrow": False}
                    | {"xref": "paper", "x": left + width / 2, "xanchor": "center"}
                    | {"yref": "paper", "y": top, "yanchor": "bottom"}
                )

    def _add(self, kind: str, row: int = 1, col: int = 1, **trace: Any) -> None:
        panel = (row - 1) * self._columns + col - 1
        axes = {"xaxis": _name("x", panel), "yaxis": _name("y", panel)} if self._panels else {}
        self.data.append(_merged({"type": kind, **axes}, trace))

    def _update(self, axis: str, row: int | None = None, col: int = 1, **look: Any) -> Self:
        """One panel's axis, or that of every panel."""
        for panel in [(row - 1) * self._columns + col - 1] if row else range(self._panels):
            own = _merged(self.layout[_name(axis, panel)], look)
            if own.get("matches") == _name(axis[0], panel):
                del own["matches"]
        return self

    add_scatter = partialmethod(_add, "scatter")
    add_scatterpolar = partialmethod(_add, "scatterpolar")
    add_bar = partialmethod(_add, "bar")
    add_heatmap = partialmethod(_add, "heatmap")
    update_xaxes = partialmethod(_update, "xaxis")
    update_yaxes = partialmethod(_update, "yaxis")

    def add_hline(self, y: float, line: Mapping[str, Any]) -> None:
        """Across every panel."""
        self.layout["shapes"] += [
            {"type": "line", "line": line, "x0": 0, "x1": 1, "y0": float(y), "y1": float(y)}
            | {"xref": f"{_name('x', panel)} domain", "yref": _name("y", panel)}
            for panel in range(self._panels)
        ]

    def update_layout(self, **look: Any) -> None:
        _merged(self.layout, look)


def _name(axis: str, panel: int) -> str:
    return f"{axis}{panel + 1}" if panel else axis


def _merged(into: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """`title_text=x` is short for `title={"text": x}`, and None leaves a key as it is."""
    for key, value in given.items():
        if "_" in key and key not in ("error_x", "error_y"):
            key, inner = key.split("_", 1)
            value = {inner: value}
        if isinstance(value, Mapping):
            _merged(into.setdefault(key, {}), value)
        elif value is not None:
            into[key] = _plain(value)
    return into


def _plain(value: Any) -> Any:
    """As JSON. An array of floats is packed, which keeps the page small."""
    if isinstance(value, np.ndarray | pd.Series | pd.Index | pd.DataFrame):
        array = np.asarray(value)
        if array.dtype.kind == "f" and array.ndim == 1:
            kind = "f4" if array.itemsize == 4 else "f8"
            packed = array.astype(f"<{kind}").tobytes()
            return {"dtype": kind, "bdata": base64.b64encode(packed).decode()}
        value = array.astype(str).tolist() if array.dtype.kind == "M" else array.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(one) for one in value]
    if isinstance(value, pd.Timestamp):
        return value.isoformat()
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
