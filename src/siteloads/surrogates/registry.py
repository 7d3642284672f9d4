"""The methods by name."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, cast

from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.surrogates.method import Method

METHODS = {
    "mdn": "siteloads.surrogates.methods.mdn",
    "mdn_published": "siteloads.analysis.published.mdn",
    "gp": "siteloads.surrogates.methods.gp",
    "pce": "siteloads.surrogates.methods.pce",
    "kriging": "siteloads.surrogates.methods.kriging",
    "response_surface": "siteloads.surrogates.methods.response_surface",
    "nearest": "siteloads.surrogates.methods.nearest",
    "auto": "siteloads.surrogates.methods.auto",
}
# What these store holds no run. The others predict from the runs themselves.
WITHOUT_ROWS = ("mdn", "mdn_published", "pce", "response_surface")


def get_method(name: str) -> Method:
    """The module of a method."""
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no surrogate method {name!r}. {suggestion(name, METHODS)}")
    return cast(Method, import_module(METHODS[name]))


def parse_options(method: str, options: Mapping[str, Any] | Schema | None) -> Schema:
    """A method's checked options, with its defaults for those not given."""
    given = {} if options is None else options
    return get_method(method).Options.parse(given, f"the options of the method {method!r}")
