"""Every name that a user can have written down, from whichever siteloads is imported."""

from inspect import signature
from typing import get_args

from pydantic import BaseModel

import siteloads
from siteloads.pipeline_registry import register_pipelines
from siteloads.study.model import Study
from siteloads.surrogates.registry import METHODS, get_method
from siteloads.workspace.commands import main
from tests.release import program
from tests.release.answers import models


def pipelines():
    registry = register_pipelines()
    tags = [f"{name} --tags {t}" for name, p in registry.items() for n in p.nodes for t in n.tags]
    return [*registry, *tags]


def datasets():
    """What each pipeline and route makes."""
    return [f"{name}: {x}" for name, p in register_pipelines().items() for x in p.all_outputs()]


def parameters():
    """Every nested key, and every word that a key takes. Users' own names are left out."""
    options = [_keys(get_method(name).Options, f"options of {name}") for name in METHODS]
    return [key for keys in (_keys(Study, "study"), *options) for key in keys]


def flags():
    commands = {"siteloads": main, **main.commands}
    return [f"{name} {o}" for name, c in commands.items() for p in c.params for o in p.opts]


def attributes():
    model = siteloads.load_surrogate(models()["pce"])
    arguments = program.STORED_CONDITIONS, program.STORED_TARGET
    load, cycles = siteloads.lifetime_load(model, *arguments), siteloads.count_cycles([0, 1])
    held = {"model": model, "loads": model.predict(*arguments), "load": load, "cycles": cycles}
    names = [f"{kind}.{name}" for kind, x in held.items() for name in dir(x) if name[0] != "_"]
    return [*names, *(f"siteloads.{name}" for name in siteloads.__all__)]


def arguments():
    """With their positions and defaults, on which a call that names none relies."""
    found = []
    for name in set(siteloads.__all__) - {"InputError"}:
        for position, one in enumerate(signature(getattr(siteloads, name)).parameters.values()):
            if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL):
                default = "" if one.default is one.empty else f"={one.default!r}"
                found += [f"{name}({one.name})", f"{name}({one.name}{default})"]
                found += [f"{name}({one.name}) at {position}"] * (one.kind != one.KEYWORD_ONLY)
    return found


KINDS = (pipelines, datasets, parameters, flags, attributes, arguments)


def _keys(kind, place):
    if isinstance(kind, str):
        yield f"{place}: {kind}"
    elif isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            own = place if name == "root" else f"{place}.{field.alias or name}"
            yield own
            yield from _keys(field.annotation, own)
    else:
        for part in get_args(kind):
            yield from _keys(part, place)
