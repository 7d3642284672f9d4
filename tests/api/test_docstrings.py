"""Every public name says what it takes and gives, and has an example that runs."""

import contextlib
import doctest
import inspect
import pkgutil
import re
import shutil
import typing
from functools import cached_property
from pathlib import Path

import pytest
from reference_api import API, INTERNAL

import siteloads

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "api.md"


def find(name):
    return pkgutil.resolve_name(f"siteloads.{name}")


def members(kind):
    internal = INTERNAL.get(kind.__name__, ())
    return {n: x for n, x in vars(kind).items() if n[0] != "_" and n not in internal}


def section(holder, title):
    found = re.search(rf"^{title}:\n((?:    .*\n|\n)+)", f"{inspect.getdoc(holder)}\n", re.M)
    return found[1] if found else ""


def entries(holder, title):
    return re.findall(r"^    \**(\w+): \S", section(holder, title), re.M)


SHOWN = {name: find(name) for names in API.values() for name in names}
CLASSES = {name: x for name, x in SHOWN.items() if inspect.isclass(x)}
METHODS = {
    f"{kind.__name__}.{name}": x
    for kind in CLASSES.values()
    for name, x in members(kind).items()
    if inspect.isfunction(x)
}
CALLED = {n: x for n, x in SHOWN.items() if inspect.isfunction(x) or n == "Farm"} | METHODS
EXAMPLES = {name: text for name, x in (SHOWN | METHODS).items() if (text := section(x, "Examples"))}


def test_the_reference_shows_every_public_name_and_what_it_returns():
    assert {name for name in SHOWN if "." not in name} == set(siteloads.__all__)
    for name, function in CALLED.items():
        returned = getattr(function, "__annotations__", {}).get("return")
        for kind in (returned, *typing.get_args(returned)):
            if inspect.isclass(kind) and kind.__module__.startswith("siteloads"):
                assert kind in CLASSES.values(), name


@pytest.mark.parametrize("name", CALLED)
def test_each_argument_and_the_result_are_described(name):
    signature = inspect.signature(CALLED[name])
    assert entries(CALLED[name], "Args") == [one for one in signature.parameters if one != "self"]
    assert bool(section(CALLED[name], "Returns")) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", CLASSES)
def test_each_field_of_a_result_is_described(name):
    kind = CLASSES[name]
    internal = INTERNAL.get(kind.__name__, ())
    fields = [n for n in inspect.get_annotations(kind) if n[0] != "_" and n not in internal]
    assert entries(kind, "Attributes") == fields
    for member, x in members(kind).items():
        assert not isinstance(x, property | cached_property) or x.__doc__, member


def test_each_function_and_method_has_an_example():
    assert [x for x in siteloads.__all__ if f"siteloads.{x}" not in EXAMPLES.get(x, "")] == []
    every = "".join(EXAMPLES.values())
    assert [x for x in METHODS if f".{x.partition('.')[2]}(" not in every] == []


def run(text, names):
    example = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    said = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=said.append, clear_globs=False)
    assert outcome.attempted and not outcome.failed and "+SKIP" not in text, "".join(said)
    return example.globs


@pytest.fixture(scope="module")
def first_lines(practice, tmp_path_factory):
    """The names that the page's first lines define, in a folder of the practice files."""
    folder = shutil.copytree(practice, tmp_path_factory.mktemp("examples") / "practice")
    with contextlib.chdir(folder):
        yield run(re.search(r"```pycon\n(.*?)```", PAGE.read_text("utf-8"), re.S)[1], {})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs(name, first_lines):
    run(EXAMPLES[name], first_lines)
