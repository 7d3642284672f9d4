"""A study's `turbine`: a model or the facts, with the fingerprints that stored results hold."""

import json

import pytest

from siteloads.core.errors import InputError
from siteloads.datasets.inputs import TurbineDataset
from siteloads.study.model import Study

FACTS = {"hub_height": 90, "cut_in": 4, "cut_out": 25, "water_depth": 320}


@pytest.mark.parametrize(
    ("stated", "recorded"),
    [
        (None, "74234e98afe7498f"),
        ({"model": "oc3_spar"}, "8df24a590e4af4e9"),
        ({"model": "oc4_semi", "cut_in": None}, "aa44443b749c3ae6"),
        ({"hub_height": 119, "cut_in": 4, "cut_out": 25, "model": None}, "d01f0c0b15bfe70a"),
        (FACTS, "cb1b529b60b0c26a"),
    ],
)
def test_stored_results_stay_up_to_date(stated, recorded):
    parameters = Study.parse({"turbine": stated}, "the study").model_dump_json()
    assert TurbineDataset(study=parameters, path=".").fingerprint() == recorded


def test_a_model_has_the_facts_of_its_file():
    turbine = TurbineDataset(study=json.dumps({"turbine": {"model": "oc3_spar"}}), path=".").load()
    assert turbine.facts == FACTS | {"cut_in": 3}  # Jonkman et al. (2009) and Jonkman (2010)


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ("oc3_spar", "turbine: give either `model` alone"),
        ({}, "turbine: give either `model` alone"),
        ({"model": "oc3_spar", "hub_height": 100}, "turbine: give either `model` alone"),
        ({"modle": "oc3_spar"}, "unknown key 'modle'.*'model'"),
        ({"hub_height": 90, "cut_in": 4}, "turbine.cut_out: Field required"),
        (FACTS | {"cut_in": 25}, "turbine: `cut_out` must be above `cut_in`"),
        (FACTS | {"water_depth": -320}, "turbine.water_depth: .* greater than 0"),
    ],
)
def test_a_faulty_turbine_is_named(stated, message):
    with pytest.raises(InputError, match=message):
        Study.parse({"turbine": stated}, "the study")
