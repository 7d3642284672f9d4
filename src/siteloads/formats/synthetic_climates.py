"""The fitted climates that ship with the package."""

from importlib.resources import files

import yaml

from siteloads.core.errors import InputError, suggestion
from siteloads.site.synthetic import SyntheticClimate


def read_climate(name: str) -> SyntheticClimate:
    text = (files("siteloads.site") / "synthetic_climates.yml").read_text(encoding="utf-8")
    climates = yaml.safe_load(text)
    if name not in climates:
        raise InputError(f"There is no synthetic climate {name!r}. {suggestion(name, climates)}")
    return SyntheticClimate.parse(climates[name], f"the synthetic climate {name}")
