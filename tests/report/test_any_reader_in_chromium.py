"""The report on a phone, by keyboard, in any colour vision, and on paper."""

import re
from itertools import combinations

import numpy as np
import pytest

from siteloads.report.page.plot import COLOURS
from tests.browser import opened, redrawn
from tests.report.test_farm_page import DESIGN, DETAIL, _plane_is_a_method, assessed, row  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Machado, Oliveira and Fernandes 2009, at full severity, on linear sRGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
INKS = """() => [...new Set([...document.querySelectorAll('main *')]
    .filter(x => x.checkVisibility() && [...x.childNodes].some(n => n.nodeValue?.trim()))
    .map(x => {
        let under = x;
        while (getComputedStyle(under).backgroundColor.endsWith(', 0)')) under = under.parentNode;
        const ink = getComputedStyle(x)[x.closest('svg') ? 'fill' : 'color'];
        return ink + getComputedStyle(under).backgroundColor;
    }))]"""


def linear(rgb):
    shares = np.array(rgb, dtype=float) / 255
    return np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)


def contrast(*colours):
    """As in WCAG 2."""
    dark, light = sorted(TO_XYZ[1] @ linear(one) for one in colours)
    return (light + 0.05) / (dark + 0.05)


def cielab(rgb, vision):
    xyz = TO_XYZ @ np.clip(vision @ linear(rgb), 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_the_colours_stand_out_and_apart_in_any_vision(vision):
    colours = [list(bytes.fromhex(one[1:])) for one in COLOURS]
    assert min(contrast(one, [255] * 3) for one in colours) >= 3
    seen = [cielab(one, VISION[vision]) for one in colours]
    # A difference of 2.3 is just noticeable side by side. Thin lines need far more.
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 20


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    result = assessed(farm=row(3), design=DESIGN, details={"blade": DETAIL}, next_cases=4)
    with opened(result.write_report(tmp_path_factory.mktemp("page") / "farm.html")) as found:
        yield found[0]
    assert found[1:] == ([], [])


def test_the_first_screen_has_four_answers_and_one_figure_and_waits_for_no_script(page):
    assert page.locator("#first dt").all_inner_texts() == [
        *("Does it last?", "What governs?", "How sure is that?", "What should I do next?")
    ]
    box = page.locator("#first").bounding_box()
    assert page.locator("#first .plot").count() == 1 and box["y"] + box["height"] < 720
    assert page.evaluate(
        "[...document.scripts].every(x => x.type || x.parentNode == document.body)"
    )


def test_text_has_contrast_and_nothing_is_told_by_colour_alone(page):
    pairs = [np.reshape(re.findall(r"[\d.]+", x), (2, 3)) for x in page.evaluate(INKS)]
    assert len(pairs) > 4 and min(contrast(*pair) for pair in pairs) >= 4.5
    sign = "x => getComputedStyle(x, '::before').content"
    assert "▲" in page.locator("tr.marked td").first.evaluate(sign)
    assert "✕" in page.locator(".headline").evaluate(sign)
    looks = """p => p._fullData.filter(t => t.showlegend && t.type == 'scatter').map(
        t => t.mode.includes('lines') ? t.line.dash : [t.marker.symbol].flat()[0])"""
    legends = [plot.evaluate(looks) for plot in page.locator(".plot").all()]
    assert max(map(len, legends)) > 1 and all(len(set(one)) == len(one) for one in legends)
    assert page.locator("svg[role=img][aria-label]").count() == len(legends)


def test_the_keyboard_works_every_control(page):
    colours = "p => [...p._fullData.find(t => t.visible && t.meta >= 0).marker.color]"
    before = page.locator(".plot").first.evaluate(colours)
    page.keyboard.press("Tab")
    assert page.locator("select:focus").evaluate("x => getComputedStyle(x).outlineStyle") == "solid"
    page.keyboard.press("End")
    assert page.locator(".plot").first.evaluate(colours) != before
    page.evaluate("window.seen = new Set(); addEventListener('focusin', x => seen.add(x.target))")
    stops = page.locator("a[href], summary, button, [tabindex='0']").count()
    for _ in range(stops):
        page.keyboard.press("Tab")
    assert page.evaluate("[...document.querySelectorAll('nav a, summary')].every(x => seen.has(x))")
    page.locator("summary").first.press("Enter")
    assert page.locator("details[open]").count() == 1
    page.locator("summary").first.press("Enter")


def test_on_paper_it_is_a4_with_nothing_folded_or_cut_off(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 900})  # A4 less its margins
    cut_off = "[document.documentElement, ...document.querySelectorAll('.plot')]"
    cut_off = page.evaluate(f"{cut_off}.map(x => x.scrollWidth - x.clientWidth)")
    folded, signed = page.locator("details:not([open])").count(), page.is_visible(".signatures")
    printed = page.pdf(prefer_css_page_size=True, page_ranges="1")
    page.emulate_media(media="screen")
    assert max(cut_off) <= 1 and signed and not folded
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed).groups()
    assert [float(x) * 25.4 / 72 for x in size] == pytest.approx([210, 297], abs=0.5)


def test_on_a_phone_figures_fit_and_wide_tables_scroll_by_keyboard(page):
    redrawn(page, 360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    widths = page.evaluate("[...document.querySelectorAll('.plot')].map(p => p._fullLayout.width)")
    assert min(widths) > 300 and max(widths) < 360
    wide = "[...document.querySelectorAll('.scroll')].filter(x => x.scrollWidth > x.clientWidth)"
    assert set(page.evaluate(f"{wide}.map(x => x.getAttribute('tabindex'))")) == {"0"}
