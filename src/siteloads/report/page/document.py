"""One HTML file from sections of text, tables and figures. It needs nothing but itself."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, Literal

import pandas as pd
from markupsafe import Markup, escape

from siteloads.report.page.plot import Plot


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Cells:
    """A table of text, as `pd.DataFrame` takes it: by column or by row.

    The first `labels` columns are set to the left, and `marked` rows in red.
    """

    texts: Any
    labels: int = 1
    marked: Iterable[bool] = ()


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]
    kind: Literal["note", "warning"] = "note"


@dataclass(frozen=True)
class Folded:
    """Text and tables that the reader opens."""

    summary: str
    blocks: list["Block"]


@dataclass(frozen=True)
class Views:
    """Plots side by side, with one choice among `names`. A trace's `meta` numbers its own."""

    label: str
    names: Sequence[str]
    plots: Sequence[Plot]


Block = str | Heading | Cells | Plot | Items | Folded | Views


@dataclass(frozen=True)
class Section:
    """A `str` block is a paragraph. Empty text and a section without blocks are left out."""

    title: str
    blocks: list[Block] = field(default_factory=list)


def render_page(title: str, sections: Iterable[Section]) -> bytes:
    """All text is escaped, and the page's own policy forbids it any request."""
    from jinja2 import Environment, StrictUndefined

    shown = [section for section in sections if section.blocks]
    has_figures = any(isinstance(block, Plot | Views) for one in shown for block in one.blocks)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(kind=lambda block: type(block).__name__, prose=_prose)
    environment.filters.update(frame=pd.DataFrame)
    source = (files("siteloads.report.page") / "document.html").read_text(encoding="utf-8")
    page = environment.from_string(source).render(
        title=title, sections=shown, plotly=_plotly_js() if has_figures else ""
    )
    return page.encode("utf-8")


def _plotly_js() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def _prose(text: str) -> Markup:
    """Escaped, with `names` set as code and each % kept on the line of its number."""
    escaped = str(escape(text)).replace(" %", "&nbsp;%")
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", escaped))
