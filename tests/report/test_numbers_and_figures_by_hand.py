"""Rounding and the figures' JSON, on cases small enough to check by eye."""

import json

import numpy as np
import pytest

from siteloads.report.page.plot import COLOURS, Plot
from siteloads.report.page.wording import rounded


@pytest.mark.parametrize(
    ("value", "text"),
    [(9.999, "10.0"), (12_345.6, "12,300"), (-0.012345, "-0.0123"), (np.nan, "–")],
)
def test_a_number_has_as_many_digits_as_asked(value, text):
    assert rounded(value, 3) == text


def test_a_name_has_one_colour_and_one_legend_entry_in_any_panel():
    plot = Plot("", columns=2)
    for names in (["north"], ["south", "north"]):
        panel = plot.panel()
        for name in names:
            panel.band([0, 1], [0, 0], [2, 2], name)
            panel.line([0, 1], [1, 1], name)
    traces = plot.as_json()["data"]
    listed = [(one["name"], one["mode"]) for one in traces if one["showlegend"]]
    assert listed == [("north", "lines"), ("south", "lines")]
    assert [one["line"]["color"] for one in traces[1::2]] == [COLOURS[0], COLOURS[1], COLOURS[0]]


def test_names_titles_and_labels_reach_plotly_as_text():
    plot, text = Plot(""), "<b>%{x}"
    panel = plot.panel(text, text, text)
    panel.dots([0], [0], text)
    panel.name_rows([text])
    written = json.dumps(plot.as_json())
    assert "<b>" not in written and "%{" not in written and "&lt;b&gt;" in written
