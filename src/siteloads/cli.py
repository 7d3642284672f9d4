"""Kedro's `run`, which here ends bad input with its message and not with a traceback."""

import gc
from typing import Any

import click
from kedro.framework.cli.project import run as kedro_run

from siteloads.core.errors import InputError
from siteloads.formats.console import print_any_character


@click.group(name="siteloads")
def cli() -> None:
    """The commands of a siteloads workspace."""


@cli.command(params=kedro_run.params)
def run(**options: Any) -> Any:
    """Run a pipeline or a route."""
    assert kedro_run.callback is not None
    print_any_character()
    # Imports make millions of objects that live to the end. Sweeping them costs seconds.
    gc.set_threshold(200_000)
    try:
        return kedro_run.callback(**options)
    except Exception as error:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, InputError):
            cause = cause.__cause__
        if cause is None:
            raise
        raise click.ClickException(str(cause)) from None
    finally:
        gc.freeze()
