"""The generated reference describes every parameter, flag and pipeline."""

import re

import pytest
import reference_commands
import reference_parameters
from pydantic import Field, PositiveFloat

from siteloads.core.schema import Schema
from siteloads.pipeline_registry import register_pipelines
from siteloads.study.model import Study
from siteloads.surrogates.registry import METHODS, get_method
from siteloads.workspace.commands import main


class Mast(Schema):
    """A made-up section."""

    height: PositiveFloat
    """Above the sea, in m."""
    speeds: tuple[float, ...] = (4.0, 25.0)
    """Those that count,
    in m/s."""
    booms: int | None = Field(default=None, le=4)
    """How many it has."""


def with_nested(model):
    yield model
    for field in model.model_fields.values():
        for nested, _ in reference_parameters.models_in(field.annotation):
            yield from with_nested(nested)


ROOTS = [Study, *(get_method(name).Options for name in METHODS)]
MODELS = list(dict.fromkeys(one for root in ROOTS for one in with_nested(root)))


def test_every_parameter_has_a_docstring_below_it():
    lacking = [
        f"{model.__module__}.{model.__name__}.{name}"
        for model in MODELS
        for name in model.model_fields.keys() - reference_parameters.descriptions(model).keys()
    ]
    assert lacking == []


def test_the_page_has_a_row_for_every_parameter_and_its_links_lead_somewhere():
    page = reference_parameters.parameters()
    assert page.count("| Key | Type |") == len(MODELS)
    assert set(re.findall(r"\]\(#(.*?)\)", page)) == set(re.findall(r"{#(.*?)}", page))


def test_a_row_has_the_type_the_default_and_the_unit():
    page = reference_parameters.Page()
    page.add(Mast, "mast", "## mast")
    assert page.parts[-1].replace("&nbsp;", " ").splitlines()[2:] == [
        "| `height` | number > 0 | required | m | Above the sea, in m. |",
        "| `speeds` | list of numbers | `4`, `25` | m/s | Those that count, in m/s. |",
        "| `booms` | integer ≤ 4 |  |  | How many it has. |",
    ]


@pytest.mark.parametrize("name", main.commands)
def test_every_flag_has_its_help_and_is_shown(name):
    flags = [one for one in main.commands[name].params if one.param_type_name == "option"]
    assert [one.name for one in flags if not one.help] == []
    section = reference_commands.commands().split(f"## siteloads {name}\n")[1].split("\n## ")[0]
    assert all(flag in section for one in flags for flag in one.opts)


def test_every_pipeline_and_route_is_shown_with_what_it_writes():
    page = reference_commands.routes() + reference_commands.pipelines()
    for name, pipeline in register_pipelines().items():
        assert name in page or name == "__default__"
        assert all(f"`{dataset}`" in page for dataset in pipeline.all_outputs())
