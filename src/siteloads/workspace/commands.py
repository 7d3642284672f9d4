"""The command `siteloads`: `assess`, `import-turbine`, `init`, `prune` and `dags`."""

import gc
import re
import shutil
import uuid
from pathlib import Path
from typing import Any

import click

from siteloads import __version__
from siteloads.core.errors import InputError
from siteloads.formats.console import print_any_character
from siteloads.workspace.names import site_names

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        print_any_character()
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(__version__)
def main() -> None:
    """Assess sites with a saved surrogate, import a turbine, or make and keep a Kedro workspace."""


@main.command()
@click.argument("model", type=_FILE)
@click.argument(
    "sites", metavar="SITE...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option(
    "--report",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    default="report.html",
    show_default=True,
    help="The file to write.",
)
@click.option(
    "--turbine",
    type=(float, float, float),
    metavar="HUB CUT_IN CUT_OUT",
    help="In m and m/s, unless the surrogate knows them.",
)
@click.option(
    "--turbulence-class",
    type=click.Choice(["A+", "A", "B", "C"]),
    help="For records with no measured turbulence.",
)
@click.option(
    "--farm",
    "farms",
    type=_FILE,
    multiple=True,
    help="A windIO plant, an IEC 61400-15-1 file or a table of positions. Repeat it to compare.",
)
@click.option(
    "--tables",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the results as CSV and NetCDF.",
)
@click.option("--years", type=float, help="The life. By default 25.")
@click.option("--channel", "channels", multiple=True, help="Repeat it for more. By default all.")
@click.option(
    "--set",
    "others",
    metavar="KEY=VALUE",
    multiple=True,
    help="Any key of a study's site or `lifetime`, in YAML: wind_height=5, design=IB. "
    "Those of its `farm` begin with farm., as in farm.turbine=oc3_spar.",
)
def assess(
    model: Path,
    sites: tuple[Path, ...],
    report: Path,
    turbine: tuple[float, float, float] | None,
    farms: tuple[Path, ...],
    tables: Path | None,
    channels: tuple[str, ...],
    others: tuple[str, ...],
    **flags: Any,
) -> None:
    """Write the report of a saved surrogate, MODEL, at each SITE.

    A SITE is a file of records, or a folder or quoted pattern of files that are joined on time.
    """
    gc.set_threshold(200_000)  # sweeping the objects that imports make costs a tenth of the time
    from siteloads.workspace.assess import assess_files

    stated, flagged = dict(map(_setting, others)), {k: x for k, x in flags.items() if x is not None}
    for key in stated.keys() & flagged.keys():
        raise InputError(f"{key} is given both by its flag and by --set. Remove one.")
    stated |= flagged
    assess_files(
        model, site_names(sites), site_names(farms), turbine, channels, stated, report, tables
    )


def _setting(text: str) -> tuple[str, Any]:
    import yaml

    key, equals, value = text.partition("=")
    try:
        if equals:
            return key.strip(), yaml.safe_load(value)
    except yaml.YAMLError:
        pass
    raise InputError(f"--set {text!r} cannot be read. Write it as in --set 'assume={{tp: 9}}'.")


@main.command("import-turbine")
@click.argument("source", type=_FILE)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    default="turbine.yml",
    show_default=True,
    help="The file to write. The turbine takes its name.",
)
@click.option("--controller", help="ROSCO's DISCON.IN, or a turbine to take the controller from.")
@click.option(
    "--chain-diameter",
    type=click.Choice(["nominal", "volume"]),
    help="What a windIO file means by a chain's diameter.",
)
@click.option(
    "--set",
    "others",
    metavar="KEY=VALUE",
    multiple=True,
    help="Any key of the turbine file, in YAML: cut_in=4, nacelle.mass=673000.",
)
@click.option("--overwrite", is_flag=True, help="Replace the files if they exist.")
def import_turbine(
    source: Path, output: Path, others: tuple[str, ...], overwrite: bool, **flags: Any
) -> None:
    """Make a turbine file for the built-in simulator from SOURCE, and show figures to check.

    SOURCE is a windIO turbine file (.yaml), or the main file of an OpenFAST deck (.fst).
    """
    from siteloads.formats.turbines.draft import Choices
    from siteloads.workspace.import_turbine import import_file

    import_file(source, output, Choices(dict(map(_setting, others)), **flags), overwrite)


@main.command()
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
@click.option("--table", type=_FILE, help="Start a study from this load table.")
@click.option("--outputs", type=_FOLDER, help="Start a study from this folder of output files.")
@click.option("--cases", type=_FILE, help="Their case list, unless it is cases.csv among them.")
@click.option("--discard-before", type=float, help="The time in s at which their start-up is over.")
@click.option("--turbine", type=(float, float, float), metavar="HUB CUT_IN CUT_OUT", help="m, m/s.")
@click.option(
    "--site",
    "sites",
    type=click.Path(exists=True, path_type=Path),
    multiple=True,
    help="A site's file or folder of records. Repeat it for more sites.",
)
@click.option("--turbulence-class", type=click.Choice(["A+", "A", "B", "C"]), help="Of the sites.")
@click.option("--study", default="my_study", show_default=True, help="The new study's name.")
@click.option("--examples", is_flag=True, help="Add made-up runs, records and more to practise on.")
def init(directory: Path, study: str, examples: bool, **given: Any) -> None:
    """Make DIRECTORY a workspace with the demo study. No file is ever overwritten."""
    from siteloads.workspace.create import workspace_files, write_new

    files, command = workspace_files(), "kedro run"
    missing: list[str] = []
    if any(value not in (None, ()) for value in given.values()):
        from siteloads.workspace.first_study import Brought, first_study

        if bool(given["table"]) == bool(given["outputs"]):
            raise click.UsageError("To start a study, give either --table or --outputs.")
        path = f"conf/{study}/parameters.yml"
        taken = path in files or study == "local" or (directory / path).exists()
        if taken or not re.fullmatch(r"\w[\w-]*", study):
            raise InputError(
                f"The study {study!r} exists, or is no name for a folder. Nothing was written. "
                "Give --study a new name of letters, digits, - and _."
            )
        text, missing = first_study(Brought(**given))
        files[path] = text.encode()
        command += f" --env {study} --pipelines from_{'table' if given['table'] else 'outputs'}"
    if examples:
        from siteloads.workspace.examples import example_files

        files = example_files(directory, files) | files
        if command == "kedro run":
            command += " --env practice --pipelines from_outputs"
    written = write_new(directory, files)
    kept = f", and kept {len(files) - len(written)} as they were" * (len(written) < len(files))
    click.echo(f"Wrote {len(written)} files to {directory}{kept}.")
    if missing:
        click.echo(f"Fill in {', '.join(missing)} in {directory / path}.")
    click.echo(f"Then, in that folder: {command}")


@main.command()
@click.option("--env", "study", default="base", show_default=True, help="The study.")
@click.option("--keep", type=click.IntRange(min=1), default=1, show_default=True, help="Versions.")
@click.option("--dry-run", is_flag=True, help="List what would go, and remove nothing.")
def prune(study: str, keep: int, dry_run: bool) -> None:
    """Remove a study's old results, but none that a kept result was made from."""
    from siteloads.datasets.stored import UNFINISHED, StoredDataset
    from siteloads.workspace.opened import open_study
    from siteloads.workspace.prune import prunable

    metadata, catalog = open_study(study)
    stored = {name: one for name, one in catalog.items() if isinstance(one, StoredDataset)}
    folders = prunable(stored, keep)
    size = sum(file.stat().st_size for folder in folders for file in folder.iterdir())
    for folder in folders:
        click.echo(folder.relative_to(metadata.project_path))
        if not dry_run:
            # Renamed first, so that no half-removed version can be loaded.
            shutil.rmtree(folder.rename(folder.with_name(f"{UNFINISHED}{uuid.uuid4().hex}")))
    click.echo(
        f"{'Would remove' if dry_run else 'Removed'} {len(folders)} versions, {size / 1e6:.1f} MB."
    )


@main.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--env", "study", default="base", show_default=True, help="The study.")
@click.option("--route", help="Of the whole study. By default the one that fits its inputs.")
@click.option("--schedule", default="@daily", show_default=True, help="Of the sites: cron, in UTC.")
@click.option(
    "--retries",
    type=click.IntRange(min=0),
    default=1,
    show_default=True,
    help="Of a task that fails.",
)
@click.option("--name", help="The first DAG's id. By default siteloads_<study>.")
def dags(folder: Path, **options: Any) -> None:
    """Write two Airflow DAGs to FOLDER: the whole study, and its sites on a schedule."""
    from siteloads.workspace.dags import write_dags

    for path in write_dags(folder, **options):
        click.echo(f"Wrote the DAG {path.stem} to {path}.")
