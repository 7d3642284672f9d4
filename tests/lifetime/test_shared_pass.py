"""Calls of `lifetime_load` that share a pass give what each gives alone."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import siteloads
from siteloads.lifetime import shared_pass
from siteloads.surrogates.method import Fitted
from siteloads.surrogates.model import Surrogate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ROWS = 600


@pytest.fixture(scope="module")
def model():
    """A stored network, with a second channel of four times its load."""
    one = siteloads.load_surrogate(Path(__file__).parents[1] / "stored/format_1/models/mdn.zip")
    (target,), arrays = one.targets, dict(one.fitted["operating"].arrays)
    arrays |= {name: arrays[name].repeat(2, axis=-1) for name in ("kernel_3", "bias_3")}
    arrays |= {name: arrays[name] * [1, 2] for name in ("centre", "scale")}
    return replace(
        one,
        targets=[target, "other_del"],
        exponents=one.exponents | {"other_del": 10},
        fitted={"operating": Fitted(arrays, {"powers": [2, 2]})},
        training=one.training.assign(other_del=4 * one.training[target]),
    )


@pytest.fixture
def site(model, monkeypatch):
    monkeypatch.setattr(shared_pass, "FEWEST_ROWS", ROWS)
    monkeypatch.setattr(shared_pass, "_latest", [])
    rows = model.training.sample(ROWS, replace=True, random_state=0).filter(
        [*model.features, "state"]
    )
    return rows.set_axis(pd.date_range("2000", periods=ROWS, freq="2D", tz="UTC"))


def alone(model, site, target, **keywords):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shared_pass, "FEWEST_ROWS", np.inf)
        return siteloads.lifetime_load(model, site, target, **keywords)


def test_channels_in_turn_share_one_pass_and_keep_their_bits(model, site, monkeypatch):
    targets = list(model.channels.values())
    expected, sizes, moments = [alone(model, site, x) for x in targets], [], Surrogate._moments

    def counted(self, conditions, *arguments, **keywords):
        sizes.append(len(conditions))
        return moments(self, conditions, *arguments, **keywords)

    monkeypatch.setattr(Surrogate, "_moments", counted)
    assert [siteloads.lifetime_load(model, site, x) for x in targets] == expected
    assert sizes.count(ROWS) == 1
    assert not shared_pass._latest


@pytest.mark.parametrize("change", ["array", "times", "weights", "availability"])
def test_what_changes_between_two_calls_is_seen(model, site, change):
    first, second = model.channels.values()
    values = site[model.features].to_numpy(copy=True)
    site = pd.DataFrame(values, site.index, model.features, copy=False)
    before, keywords = alone(model, site, second), {}
    siteloads.lifetime_load(model, site, first)
    if change == "array":  # which pandas does not notice
        values[0] = values[1]
    elif change == "times":
        site = site.set_axis(site.index.tz_convert("America/Anchorage"))
    else:
        keywords = {change: np.arange(ROWS) if change == "weights" else 0.5}
    found = siteloads.lifetime_load(model, site, second, **keywords)
    assert found == alone(model, site, second, **keywords) != before
