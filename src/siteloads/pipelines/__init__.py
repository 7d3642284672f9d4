"""One package for each pipeline: `pipeline.py` wires, and `nodes.py` calls the library.

Kedro matches a node's arguments by position, and checks `params:` by their annotations. So nodes
have no defaults, and their annotations are real imports.
"""

from collections.abc import Callable
from functools import partial, wraps
from inspect import signature
from typing import Any, get_type_hints

from kedro.pipeline import Node, Pipeline

from siteloads.core.frames import Value, frame_of, load_table_of, site_of, table_of
from siteloads.core.load_table import LoadTable
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table

# The inputs of a node that trains: see `recipe_of`.
RECIPE = ("turbine", "physics", "params:design", "params:surrogate")

_FROM_FRAMES: dict[Any, Callable[[Any], Any]] = {
    Table: table_of,
    LoadTable: load_table_of,
    LazySites: lambda sites: {name: partial(_then, read, site_of) for name, read in sites.items()},
    dict[str, Table]: lambda frames: {name: table_of(one) for name, one in frames.items()},
}


def grouped(name: str, *nodes: Node) -> Pipeline:
    """Nodes that kedro-viz and Airflow show as one, with the datasets' names left as they are."""
    return Pipeline(nodes, namespace=name, prefix_datasets_with_namespace=False)


def step(function: Callable[..., Any], inputs: Any, outputs: Any, tags: str | None = None) -> Node:
    """A node named after its function, which takes and gives values where the catalog has frames.

    An argument is converted as its annotation asks: see `_FROM_FRAMES`.
    """
    hints = get_type_hints(function)
    converters = [
        next((f for kind, f in _FROM_FRAMES.items() if hints[name] in (kind, kind | None)), None)
        for name in signature(function).parameters
    ]

    @wraps(function)
    def on_frames(*given: Any) -> Any:
        pairs = zip(converters, given, strict=True)
        return _framed(function(*(f(x) if f and x is not None else x for f, x in pairs)))

    return Node(on_frames, inputs, outputs, name=function.__name__, tags=tags)


def _framed(result: Any) -> Any:
    if isinstance(result, Value):
        return frame_of(result)
    if isinstance(result, tuple):
        return tuple(map(_framed, result))
    if isinstance(result, dict):
        return {name: _framed(one) for name, one in result.items()}
    return partial(_then, result, _framed) if callable(result) else result


def _then(make: Callable[[], Any], convert: Callable[[Any], Any]) -> Any:
    return convert(make())
