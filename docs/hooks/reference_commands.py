"""The page of commands, from the console command's parser and from the pipelines."""

import html
import inspect
from collections.abc import Iterable
from importlib import import_module

import click
from reference_api import IMPORTERS, modules
from reference_parameters import table

from siteloads.pipeline_registry import PIPELINES, ROUTES, register_pipelines
from siteloads.workspace.commands import main


def commands() -> str:
    parts = []
    for name, command in main.commands.items():
        context = click.Context(command, info_name=name)
        usage = " ".join(["siteloads", name, *command.collect_usage_pieces(context)])
        options = (one for one in command.params if isinstance(one, click.Option))
        records = filter(None, (one.get_help_record(context) for one in options))
        rows = [(f"`{flag}`", html.escape(text, quote=False)) for flag, text in records]
        parts += [f"## siteloads {name}", f"```text\n{usage}\n```"]
        parts += [inspect.cleandoc(command.help or ""), table(["Option", "Meaning"], rows)]
        parts += [modules(IMPORTERS)] * (name == "import-turbine")
    return "\n\n".join(parts)


def routes() -> str:
    rows = [
        ("none named" if name == "__default__" else f"`{name}`", _names(parts))
        for name, parts in ROUTES.items()
    ]
    return table(["Route", "Its pipelines"], rows)


def pipelines() -> str:
    """What each does, and the parameters and datasets that it reads and writes."""
    registry, parts = register_pipelines(), []
    for name in PIPELINES:
        reads = sorted(registry[name].inputs())
        sections = {x.removeprefix("params:").partition(".")[0] for x in reads if "params:" in x}
        lists = {
            "Parameters": _names(sorted(sections)),
            "Reads": _names(x for x in reads if "params:" not in x),
            "Writes": _names(sorted(registry[name].all_outputs())),
        }
        parts += [f"### {name}", inspect.getdoc(import_module(f"siteloads.pipelines.{name}"))]
        parts.append("\n".join(f"- **{what}:** {names}" for what, names in lists.items() if names))
    return "\n\n".join(parts)


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
