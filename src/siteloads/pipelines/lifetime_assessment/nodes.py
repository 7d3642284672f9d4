from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.choice import chosen_surrogate
from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.core.errors import InputError
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import progress
from siteloads.lifetime.assessment import Assessment, assess_site
from siteloads.lifetime.each_site import by_site
from siteloads.lifetime.results import as_arrays, with_load_index
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.lifetime.targets import targets_of
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import Gates, gate_findings

TABLES = ("loads", "findings", "drivers", "sections", "sample")


def assess_sites(
    trained: Surrogate | None,
    users: Surrogate | None,
    sites: LazyTables,
    scores: pd.DataFrame | None,
    channels: Channels,
    gates: Gates,
    settings: LifetimeSettings,
    execution: ExecutionSettings,
) -> tuple[pd.DataFrame, ...]:
    model = chosen_surrogate(trained, users)
    targets = targets_of(model, channels.exponents_and_units)
    doubts = [("", "warning", text) for text in model.metadata.get("warnings", [])]
    for target, text in gate_findings(model, scores, gates):
        doubts.append((target.removesuffix("_del"), "warning", text))

    # A site's predictions use every core of this process, and one at a time keeps memory flat.
    in_turn = execution if execution.cluster else execution.model_copy(update={"workers": 1})
    assess = partial(_assess, model, targets, settings)
    with progress("Assessing sites") as advance:
        found = list(map_in_order(assess, list(sites.items()), in_turn, advance))
    loads, findings, drivers, sections, sample = (
        _by_site({site: getattr(one, table) for site, one in zip(sites, found, strict=True)})
        for table in TABLES
    )
    general = pd.DataFrame(doubts, columns=["channel", "level", "text"])
    findings = pd.concat([_by_site({"": general}), findings], ignore_index=True)
    loads = with_load_index(loads, settings.reference)
    about = {"seed": model.seed, "surrogate": model.fingerprint, **settings.model_dump(mode="json")}
    for table in (loads, findings, drivers, sections, sample):
        table.attrs = dict(about)
    return loads, findings, drivers, sections, sample


def arrange_results(loads: pd.DataFrame, settings: LifetimeSettings) -> Any:
    return as_arrays(loads, settings)


def _assess(
    model: Surrogate,
    targets: Mapping[str, str],
    settings: LifetimeSettings,
    site: tuple[str, Callable[[], pd.DataFrame]],
) -> Assessment:
    try:
        return assess_site(model, site[1](), targets, settings)
    except InputError as error:
        raise InputError(f"Site {site[0]!r}: {error}") from None


def _by_site(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return by_site({site: table for site, table in tables.items() if len(table)} or tables)
