"""`siteloads assess`: from a saved surrogate and site files to a report, with no workspace."""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from siteloads.api.assessment import assess
from siteloads.api.farms import FarmSettings
from siteloads.api.sites import site_conditions
from siteloads.core.errors import InputError
from siteloads.formats.console import say, show_table, warn_of
from siteloads.formats.model_file import load_surrogate
from siteloads.lifetime.each_site import at_site
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import loads_table, remarks


def assess_files(
    path: Path,
    sites: dict[str, Path],
    farms: dict[str, Path],
    turbine: tuple[float, float, float] | None,
    channels: Sequence[str],
    stated: dict[str, Any],
    report: Path,
    tables: Path | None,
) -> None:
    """`stated` has keys of a study's `lifetime`, its `farm.`, and its sites, which hold for all."""
    if report.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"{report} might be one of the inputs. Give --report a name that ends in .html."
        )
    if "records" in stated:
        raise InputError("Give the records as SITE, not by --set.")
    model = load_surrogate(path)
    facts = model.metadata.get("turbine", {}).copy()
    facts.pop("water_depth", None)  # a site's own depth is compared with it
    if turbine:
        facts = dict(zip(("hub_height", "cut_in", "cut_out"), turbine, strict=True))
    if not facts:
        raise InputError(
            f"{path} does not say which turbine it is of. Give --turbine HUB CUT_IN CUT_OUT, or "
            "fit the surrogate with `turbine`."
        )
    farm = _farm(farms, stated)
    stated = {key: value for key, value in stated.items() if not key.startswith("farm.")}
    life = {key: value for key, value in stated.items() if key in LifetimeSettings.model_fields}
    own = facts | {key: value for key, value in stated.items() if key not in life}
    read = partial(site_conditions, **own | {"features": model.features})
    conditions = {name: at_site(name, partial(read, file)) for name, file in sites.items()}
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # they are shown below
        result = assess(model, conditions, channels=channels, **life, **farm)
    result.write_report(report)
    show_table(*loads_table(result.table))
    lines = remarks(result.table, result.checks, result.turbines if farm else None)
    for line in lines + short_lives(result.details, every=False):
        say(line)
    warn_of(result.warnings)
    also = f", and {len(result.write_tables(tables))} files in {tables}" if tables else ""
    say(f"Wrote {report}{also}.")


def _farm(files: dict[str, Path], stated: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `assess` that give it the farm."""
    keys = {key[5:]: value for key, value in stated.items() if key.startswith("farm.")}
    if keys.keys() & {"path", "layouts"} or (keys and not files):
        raise InputError("Give each of the farm's files by --farm, and its other keys by --set.")
    if not files:
        return {}
    paths = {name * (len(files) > 1): str(path) for name, path in files.items()}
    settings = FarmSettings.parse(keys | {"layouts": paths}, "--set farm.")
    layouts = settings.read(Path())
    return {"farm": layouts.get("", layouts), "wake_model": settings.wake_model}
