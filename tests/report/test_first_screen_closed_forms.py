"""The first screen never says more than the numbers do, on loads that are known by hand."""

import html
import re

import numpy as np
import pandas as pd
import pytest

import siteloads
from siteloads.core.tables import Table
from siteloads.report.assessment.first_screen import first_screen
from siteloads.surrogates.registry import METHODS
from tests.lifetime.suitability.conftest import linear_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
YEAR = 365.25 * 86400
SITE = pd.DataFrame(
    {"wind_speed": [8.0, 14.0], "turbulence_intensity": 9.0, "hs": 3.0, "state": "operating"}
)


def lasting(years, channel="hull", **more):
    """A detail that lasts so long at `SITE`, where the DEL of `hull` is 4 and of `blade` 10."""
    log_a = np.log10(years * YEAR * {"hull": 4, "blade": 10}[channel] ** 4)
    return {"channel": channel, "sn_curve": {"m": 4, "log_a": log_a}} | more


SOUND = {"weld": lasting(900), "bolt": lasting(950, "blade")}


@pytest.fixture(scope="module")
def fitted():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(METHODS, "plane", "tests.lifetime.plane")
        patch.setattr("siteloads.lifetime.surrogate_error.SITE_POINTS", 32)
        model = linear_model(noise=1e-3)
        yield model, siteloads.validate(model, model.training)


def assessed(fitted, sites=SITE, model=None, **keys):
    keys = {"validation": fitted[1], "next_cases": 0} | keys
    return siteloads.assess(model or fitted[0], sites, **keys)


def screen(result, cyclic=None):
    found = first_screen(result._model, result._results, None, cyclic or {}, None, "")
    *texts, (steps,) = found.answers.values()
    return found, " ".join(text for (text,) in texts), steps.texts


@pytest.mark.parametrize(
    ("details", "tone", "headline", "step"),
    [
        (SOUND, "good", "Every detail that was assessed lasts 25 years", "Check the assumptions"),
        ({}, "open", "No verdict on the life", "Give `details`"),
        ({"weld": lasting(900)}, "open", "Lasts 25 years, as far as it was", "Give the other"),
        (SOUND | {"weld": lasting(30)}, "open", "Lasts 25 years by the design check, but", "Plan"),
        (SOUND | {"weld": lasting(25.001)}, "open", "May not last 25 years", "Add margin to weld"),
        (SOUND | {"weld": lasting(24.999)}, "bad", "Probably does not last 25 years", "Lower"),
        # Its ranges must fall by 1 - (1/16)^(1/4).
        ({"weld": lasting(25 / 16)}, "bad", "Does not last 25", "ranges of weld by 50.0 %"),
    ],
)
def test_the_headline_follows_the_shortest_life(fitted, details, tone, headline, step):
    if (life := details.get("weld", {}).get("sn_curve", {}).get("log_a")) is not None:
        # The fitted plane is not quite the true one, which matters this close to 25 years.
        true = 4**4 * 25 * YEAR / 1e7
        own = assessed(fitted).table.set_index("channel")["load"]["hull"] ** 4
        curve = {"m": 4, "log_a": life + np.log10(own / true)}
        details = details | {"weld": {"channel": "hull", "sn_curve": curve}}
    found, text, steps = screen(assessed(fitted, details=details))
    assert (found.tone, found.headline[: len(headline)]) == (tone, headline)
    assert step in steps[0] and "nan" not in text


@pytest.mark.parametrize(
    ("keys", "doubt", "step"),
    [
        ({"sites": SITE.assign(hs=[3.0, 11.0])}, "extrapolation", "Widen the campaign"),
        ({"gates": {"min_r2": 1}}, "failed validation", "Add runs"),
        ({"validation": None}, "no validation", "Validate"),
    ],
)
def test_a_long_life_in_doubt_is_not_called_proven(fitted, keys, doubt, step):
    found, text, steps = screen(assessed(fitted, details=SOUND | {"weld": lasting(1e5)}, **keys))
    assert found.tone == "open" and found.headline.startswith("Not proven")
    assert f"could change the answer: {doubt}." in text and steps[0].startswith(step)


@pytest.mark.parametrize(
    ("metadata", "words"),
    [
        ({"warnings": ["A sentence that nobody has foreseen."]}, "Warning 1 could change"),
        ({"notes": ["It is for screening, not for certification."]}, "This is a screening"),
    ],
)
def test_what_the_campaign_said_reaches_the_headline(fitted, metadata, words):
    model = fitted[0].with_metadata(fitted[0].metadata | metadata)
    found, text, _ = screen(assessed(fitted, model=model, details=SOUND))
    assert found.tone == "open" and words in text


def test_the_worst_site_governs(fitted):
    sites = {"calm": SITE, "rough": SITE.assign(hs=7.0), "mild": SITE.assign(hs=1.0)}
    found, text, _ = screen(assessed(fitted, sites, details={"weld": lasting(160)}))
    assert found.headline == "Does not last 25 years at 1 of 3 sites"
    assert "shortest life is 10.0 years" in text and "weld, loaded by hull, at rough." in text


def test_a_design_is_judged_by_its_highest_load_index(fitted):
    design = {"iec_class": "IA", "assume": {"hs": 1}}
    found, text, _ = screen(assessed(fitted, design=design, details=SOUND))
    assert found.tone == "bad" and found.headline.startswith("Not suitable for class IA")
    assert re.search(r"hull, with a load index of (2\.00|1\.99)", text)


def test_a_rough_past_shortens_the_life(fitted):
    """The turbine has stood in the rough half of the records alone: 8^4 against (8^4 + 2^4) / 2."""
    time = pd.date_range("2000", "2007-12-31", freq="6h", tz="UTC")
    site = SITE.iloc[[0] * len(time)].set_axis(time).assign(hs=np.where(time.year < 2004, 1.0, 7.0))
    details = {"weld": lasting(27 * (8**4 + 2**4) / 2 / 4**4)}
    found, text, _ = screen(assessed(fitted, site, details=details, commissioned="2004-01-01"))
    assert found.tone == "bad" and re.search(r"is 23\.0 years .*given its weather so far", text)
    assert "29.5 % is used, and 19.0 years are left" in text


def test_a_life_that_is_used_up_after_the_design_life_is_bad_news(fitted):
    time = pd.date_range("2000", "2002-12-31", freq="6h", tz="UTC")
    site, details = SITE.iloc[[0] * len(time)].set_axis(time), {"weld": lasting(2)}
    details["bolt"] = lasting(2.5, "blade")
    found, *_ = screen(assessed(fitted, site, years=1, details=details, commissioned="2000-01-01"))
    assert (found.tone, found.headline) == ("bad", "Its fatigue life is used up")
    assert [title for title, *_ in found.warnings.entries] == ["Life used up, blade, hull."]


def test_inspecting_what_is_used_up_is_the_first_step(fitted):
    time = pd.date_range("2000", "2002-12-31", freq="6h", tz="UTC")
    site, details = SITE.iloc[[0] * len(time)].set_axis(time), {"weld": lasting(2)}
    *_, steps = screen(assessed(fitted, site, details=details, commissioned="2000-01-01"))
    assert steps[0].startswith("Inspect what has used up")


def test_without_a_limit_it_names_the_load_in_which_the_sites_differ_most(fitted):
    found, text, _ = screen(assessed(fitted, {"calm": SITE, "rough": SITE.assign(hs=7.0)}))
    assert found.tone == "open" and "in hull, whose load at rough is 2.00 times" in text


def test_what_fails_in_a_study_of_cycles_fails_the_headline(fitted):
    result = assessed(fitted, details=SOUND)
    anchor = {"site": ["site"], "channel": "hull", "capacity": 5.0, "required_capacity": 6.0}
    anchors = Table(pd.DataFrame(anchor | {"storm_damage": 0.4, "damage_limit": 0.3}))
    weak = assessed(fitted, details={"weak": lasting(5)})._results.details
    for name, table, words in (("anchors", anchors, "The anchor"), ("fatigue", weak, "Does not")):
        found, *_ = screen(result, {name: table, "findings": result._results.findings})
        assert found.tone == "bad" and found.headline.startswith(words)


def test_the_page_says_a_warning_once_and_lists_its_inputs(fitted, tmp_path):
    sites = {
        name: SITE.assign(hs=[3.0, hs]) for name, hs in (("a", 11.0), ("b", 12.0), ("c", 13.0))
    }
    result = assessed(fitted, sites, design="IA", validation=None)
    page = result.write_report(tmp_path / "report.html").read_text("utf-8").split("<script>")[0]
    text = html.unescape(page)
    assert text.count("has no validation here") == 1
    assert len(re.findall("damage is (?:done )?outside the training bounds", text)) == 1
    assert len(set(re.findall(r"2 weighted conditions, with the fingerprint (\w{16})", text))) == 3
    assert fitted[0].fingerprint in text and f"numpy {np.__version__}" in text
