"""The page of parameters, from their pydantic models and the docstring below each field."""

import ast
import inspect
import itertools
import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import yaml
from pydantic import BaseModel, RootModel
from pydantic.fields import FieldInfo

from siteloads.api.site_settings import Site
from siteloads.core.quantities import CHANNELS, FEATURES
from siteloads.formats.runs.presets import PRESETS
from siteloads.study.model import Study
from siteloads.surrogates.registry import METHODS, get_method

Model = type[BaseModel]

# A description states its field's unit as ", in m/s".
UNIT = re.compile(
    r"(?:, in|\bIn) (m/s|kg/m³|m²|m³|km|kW|m|s|Hz|%|degrees|years|hours|minutes|rotor diameters"
    r"|the (?:channel|feature)'s unit)(?=[ ,.;:])"
)
NAME = ".&lt;name&gt;"  # stands for a name that the user chooses
KINDS = {bool: "true or false", int: "integer", float: "number", str: "text", date: "date"}
LIMITS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def parameters() -> str:
    """A section for each of a study's, and one for the methods' options."""
    page = Page()
    page.add(Study, "", "## The study")
    page.parts.append("## Options of the methods\n\nThey stand under `surrogate.options`.")
    for name in METHODS:
        page.add(get_method(name).Options, name, f"### {name}")
    return "\n\n".join(page.parts)


def quantities() -> str:
    """The standard features and channels."""
    features = [(f"`{n}`", x.unit, f"{x.lowest:g} to {x.highest:g}") for n, x in FEATURES.items()]
    channels = [(f"`{name}`", one.unit, f"{one.m:g}") for name, one in CHANNELS.items()]
    first = table(["Feature", "Unit", "Physical limits"], features)
    return f"{first}\n\n{table(['Channel', 'Unit', 'Default `m`'], channels)}"


def presets() -> str:
    """Each simulator's names for the standard channels."""
    rows = [
        (f"`{simulator}`", f"`{channel}`", ", ".join(f"`{name}`" for name in names))
        for simulator, channels in PRESETS.items()
        for channel, names in channels.items()
    ]
    return table(["`simulator`", "Channel", "Names in the file"], rows)


def table(headings: list[str], rows: Any) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


class Page:
    """Each model is shown once, at the first key that takes it. Other keys link to it."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.anchors: dict[Model, str] = {}

    def add(self, model: Model, key: str, heading: str) -> None:
        fields, below = model.model_fields, []
        if model is Site:  # its source comes before what is stated about it
            fields = {name: fields[name] for name in inspect.get_annotations(Site)} | fields
        for name, field in fields.items():
            own = [x for x in models_in(field.annotation) if x[0] not in self.anchors]
            for number, (nested, named) in enumerate(own):
                path = f"{key}.{name}".lstrip(".") + NAME * named
                self.anchors[nested] = path.replace(NAME, "") + f"-{number + 1}" * bool(number)
                title = path + ", or else" * bool(number)
                level = "###" if key or number else "##"
                below.append((nested, path, f"{level} {title} {{#{self.anchors[nested]}}}"))
        rows = [self.row(model, name, field) for name, field in fields.items()]
        headings = ["Key", "Type", "Default", "Unit", "Meaning"]
        self.parts += [heading, inspect.getdoc(model) or "", table(headings, rows)]
        for nested in below:
            self.add(*nested)

    def row(self, model: Model, name: str, field: FieldInfo) -> list[str]:
        text = descriptions(model)[name]
        unit = found[1] if (found := UNIT.search(text)) else ""
        default = "the study's" if name == "seed" and model is not Study else default_of(field)
        kind = self.in_words(field.annotation) + limits_in(field.metadata)
        return [f"`{field.alias or name}`", kind, default, unit, text]

    def in_words(self, kind: Any) -> str:
        origin, arguments = get_origin(kind), [x for x in get_args(kind) if x is not NoneType]
        if origin is Annotated:
            return self.in_words(arguments[0]) + limits_in(arguments[1:])
        if origin is Literal:
            return ", ".join(f"`{in_yaml(one)}`" for one in arguments)
        if origin in (Union, UnionType):
            return " or ".join(dict.fromkeys(map(self.in_words, arguments)))
        if origin is dict:
            keys = self.in_words(arguments[0]) if get_origin(arguments[0]) is Literal else "name"
            return f"{self.in_words(arguments[1])} by {keys}"
        if origin in (list, tuple):
            pair = origin is tuple and len(arguments) == 2 and arguments[1] is not Ellipsis
            items = re.sub(r"\b(number|integer|list|text)\b", r"\1s", self.in_words(arguments[0]))
            return f"{'pair' if pair else 'list'} of {items}"
        if is_model(kind) and issubclass(kind, RootModel):
            return self.in_words(kind.model_fields["root"].annotation)
        if is_model(kind):
            return f"[keys](#{self.anchors[kind]})"
        return "anything" if kind is Any else KINDS[kind]


def is_model(kind: Any) -> bool:
    return inspect.isclass(kind) and not get_origin(kind) and issubclass(kind, BaseModel)


def models_in(kind: Any, named: bool = False) -> Iterator[tuple[Model, bool]]:
    """The models that a type holds, and whether they stand under names of the user's."""
    if is_model(kind) and issubclass(kind, RootModel):
        yield from models_in(kind.model_fields["root"].annotation, named)
    elif is_model(kind):
        yield kind, named
    for argument in get_args(kind):
        yield from models_in(argument, named or get_origin(kind) is dict)


@cache
def descriptions(model: Model) -> dict[str, str]:
    """By field. Pydantic could read them too, but would then parse source at every import."""
    found: dict[str, str] = {}
    for base in model.__bases__:
        if is_model(base) and base is not BaseModel:
            found |= descriptions(base)
    body = ast.parse(inspect.getsource(model)).body[0].body
    for field, below in itertools.pairwise(body):
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
            found[field.target.id] = " ".join(ast.literal_eval(below.value).split())
    return found


def limits_in(metadata: Any) -> str:
    stated = [part for one in metadata for part in getattr(one, "metadata", [one])]
    limits = [(sign, getattr(one, name, None)) for one in stated for name, sign in LIMITS.items()]
    return ",".join(f" {sign}&nbsp;{limit:,.10g}" for sign, limit in limits if limit is not None)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if isinstance(default, BaseModel) or default in (None, (), [], {}):
        return ""
    if isinstance(default, tuple):
        shown = default if len(default) < 8 else (*default[:2], "…", default[-1])
        return ", ".join(f"`{in_yaml(one)}`" for one in shown)
    return f"`{in_yaml(default)}`"


def in_yaml(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return yaml.safe_dump(value, allow_unicode=True).splitlines()[0]
