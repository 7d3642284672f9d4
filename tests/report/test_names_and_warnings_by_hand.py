"""Readable names, and the order and merging of warnings, on sentences to check by eye."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import siteloads
from siteloads.core.findings import SCREENING
from siteloads.core.quantities import CHANNELS, FEATURES
from siteloads.report.page.cautions import KINDS, cautions, distrust, weights_of
from siteloads.report.page.names import readable
from siteloads.surrogates.validation.suspects import effect_on_damage

OUTSIDE = "{} % of the damage is done outside the training bounds, in 1.0 % of the time."
DEPTH = "The site's water depth is {} m. It is not the one that would stand here."


def findings(*rows):
    return pd.DataFrame(rows, columns=["site", "channel", "text"]).assign(level="warning")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("tower_base_fa_m5_del", "Tower base fore-aft at m = 5"),
        ("of anchor_tension_2_max. hs 3 %", "of line 2 anchor tension maximum. Hs 3 %"),
        ("at synthetic_north_sea (wind_speed 1 %)", "at North Sea (synthetic) (wind speed 1 %)"),
    ],
)
def test_our_names_are_put_in_words(text, words):
    assert readable(text) == words


@pytest.mark.parametrize(
    "text",
    [
        *("my_site", "my_tower_base_fa", "tower_base_fa_2", "tower_base_fa.csv", "a/wind_speed"),
        *("`wind_speed`", "'wind_speed'", "1 + 0.1 * wind_speed", "sqrt(hs)", "months"),
    ],
)
def test_a_users_names_keys_and_formulas_stay(text):
    assert readable(text) == text


def test_every_standard_name_has_words():
    assert not [x for x in (*CHANNELS, *FEATURES) if "_" in readable(x) or readable(x) == x]


def test_warnings_are_ranked_by_the_damage_at_stake_and_said_once():
    few = "In 2 of 1,000 simulated cases: The rotor stalls."
    said = findings(
        ("", "", few),
        ("a", "x", OUTSIDE.format(6.0)),
        ("a", "", DEPTH.format(100)),
        ("b", "", DEPTH.format(60)),
        ("b", "y", "At 3 turbines, and most at turbine 7: " + OUTSIDE.format(70.0)),
    )
    assert distrust(said) == [
        DEPTH.format("60 to 100"),
        f"b: y: At 3 turbines, and most at turbine 7: {OUTSIDE.format(70.0)} It also holds for x "
        "at a, with up to 6.0 %.",
        few,
    ]
    assert [one.serious for one in cautions(said)] == [True, True, False]


def test_a_channel_that_decides_nothing_comes_last():
    loads = pd.DataFrame({"site": "a", "channel": [*"xy"], "years": 25, "life_years": [30, np.nan]})
    said = findings(("a", "y", OUTSIDE.format(90.0)), ("a", "x", "Something else."))
    found = [(one.channels, one.serious) for one in cautions(said, weights_of(loads))]
    assert found == [(["x"], True), (["y"], False)]


def test_two_warnings_of_one_form_about_one_thing_stay_two():
    texts = ["Line 1 is slack.", "Line 3 is slack."]
    assert distrust(findings(*(("", "", text) for text in texts))) == texts


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.text("ab .,:-+%()", max_size=8), st.lists(st.integers(0, 9999), min_size=2, max_size=4))
@example(".", [2, 1000])
def test_one_sentence_at_many_sites_is_one_warning_with_the_span_of_its_figure(end, figures):
    said = findings(*((f"s{i}", "", f"It is {x:,}{end}") for i, x in enumerate(figures)))
    span = " to ".join(f"{x:,}" for x in sorted({min(figures), max(figures)}))
    assert distrust(said) == [f"It is {span}{end}"]


def test_an_outlier_that_doubles_a_load_adds_fifteen_runs_of_damage():
    runs = pd.DataFrame({"target": "x", "m": 4.0, "simulated": [2.0] + [1.0] * 99})
    assert effect_on_damage(runs, runs[:1].assign(predicted=1.0)) == pytest.approx(0.15)


def test_the_words_that_tell_a_kind_are_still_those_of_a_message():
    """A message that is reworded would else lose its title and its size."""
    files = Path(siteloads.__file__).parent.rglob("*.py")
    source = "".join(x.read_text("utf-8") for x in files if x.name != "cautions.py")
    source = re.sub(r"\{percent\(.*?\)\}", "1.0 %", re.sub(r'"\s+f?"', "", source))
    source = source.replace("{most}", "up to 1.0 %")
    assert [kind.words for kind in KINDS if not re.search(kind.words, source)] == []
    assert all(source.count(words) > 1 for words in SCREENING)
