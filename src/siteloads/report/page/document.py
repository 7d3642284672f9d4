"""One HTML file from sections of text, tables and figures. It needs nothing but itself."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, Literal

import pandas as pd
from markupsafe import Markup, escape

from siteloads.report.page.names import readable
from siteloads.report.page.plot import Plot


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Cells:
    """A table of text, as `pd.DataFrame` takes it: by column or by row.

    The first `labels` columns are set to the left. `marked` rows are red and bear a triangle. The
    columns named in `code` are shown as a user would type them.
    """

    texts: Any
    labels: int = 1
    marked: Iterable[bool] = ()
    code: Sequence[str] = ()


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]
    kind: Literal["note", "warning", "steps"] = "note"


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


@dataclass(frozen=True)
class Ranked:
    """Numbered warnings, each a title, its text, and whether it could change the answer."""

    entries: Sequence[tuple[str, str, bool]]


Block = str | Heading | Cells | Plot | Items | Folded | Views | Ranked
Tone = Literal["good", "open", "bad"]


@dataclass(frozen=True)
class FirstScreen:
    """A headline, answers under their questions beside one figure, and then the warnings."""

    subtitle: str
    tone: Tone
    headline: str
    answers: dict[str, list[Block]]
    figure: Plot | Views
    warnings: Ranked


@dataclass(frozen=True)
class Section:
    """A `str` block is a paragraph. Empty text and a section without blocks are left out.

    The one that says how the page was made has a `stamp`, for the foot of each printed sheet.
    """

    title: str
    blocks: list[Block] = field(default_factory=list)
    stamp: str = ""


def render_page(title: str, sections: Iterable[Section], first: FirstScreen | None = None) -> bytes:
    """All text is escaped and `readable`, and the page's own policy forbids it any request."""
    from jinja2 import Environment, StrictUndefined

    shown = [section for section in sections if section.blocks]
    stamp = next((one.stamp for one in reversed(shown) if one.stamp), "")
    blocks = [block for one in shown for block in one.blocks]
    has_figures = first or any(isinstance(block, Plot | Views) for block in blocks)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(kind=lambda block: type(block).__name__, prose=_prose)
    environment.filters.update(frame=pd.DataFrame, readable=readable)
    page = environment.from_string(_own("document.html")).render(
        title=title,
        first=first,
        sections=shown,
        foot=re.sub(r"[^\w .,+-]", "", ". ".join(filter(None, [title, stamp]))),  # it is CSS
        style=_own("document.css"),
        script=_own("document.js"),
        plotly=_plotly_js() if has_figures else "",
    )
    return page.encode("utf-8")


def _own(name: str) -> str:
    return (files("siteloads.report.page") / name).read_text(encoding="utf-8")


def _plotly_js() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def _prose(text: str) -> Markup:
    """Escaped, with `names` set as code and each % kept on the line of its number."""
    escaped = str(escape(readable(text))).replace(" %", "&nbsp;%")
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", escaped))
