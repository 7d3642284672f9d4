"""Turn LaTeX into MathML as the manual is built, so that a page needs no script and no network."""

import html
import logging
import re
from typing import Any

from latex2mathml.converter import convert

log = logging.getLogger("mkdocs.hooks.equations")

# What the Markdown extension `arithmatex` makes of `$...$` and `$$...$$`.
EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)
# The converter writes these as letters, which a browser sets with no space around them.
FUNCTION = re.compile(r"<mi>(ln|log|exp|sin|cos|tan|sinh|cosh|tanh|arctan|arg)</mi>")


def on_page_content(content: str, page: Any, **_: Any) -> str:
    def as_mathml(found: re.Match[str]) -> str:
        tag, latex = found[1], html.unescape(found[2]).strip()
        # The converter aligns columns only in the starred form.
        latex = latex.replace("{aligned}", "{align*}")
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        mathml = FUNCTION.sub(r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', mathml)
        for command in re.findall(r">(\\[a-zA-Z]+)<", mathml):
            log.warning("%s: %s cannot be shown, in %s", page.file.src_uri, command, latex)
        return f'<{tag} class="equation">{mathml}</{tag}>'

    content = EQUATION.sub(as_mathml, content)
    if "$$" in re.sub(r"<code.*?</code>", "", content, flags=re.S):
        log.warning("%s: put a blank line before and after each $$ equation", page.file.src_uri)
    return content
