from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from siteloads.api.site_settings import Site, Sites
from siteloads.campaign.turbine import required
from siteloads.core.errors import InputError
from siteloads.datasets.results import LazyTables
from siteloads.site import conditions
from siteloads.turbine.facts import TurbineFacts

ReadSource = Callable[[], pd.DataFrame | None]


def make_site_conditions(
    sources: Mapping[str, ReadSource],
    turbine: TurbineFacts | None,
    features: list[str],
    sites: Sites,
) -> LazyTables:
    """Each site's conditions, made one at a time as they are saved."""
    if not sites.root:
        raise InputError("The study has no `sites`. Add one to its parameters, with its `records`.")
    return {
        name: partial(_conditions, name, site, sources[name], features, required(turbine))
        for name, site in sites.root.items()
    }


def _conditions(
    name: str, site: Site, read: ReadSource, features: list[str], turbine: TurbineFacts
) -> pd.DataFrame:
    hub_height = site.hub_height or turbine.hub_height
    here = TurbineFacts(hub_height=hub_height, cut_in=turbine.cut_in, cut_out=turbine.cut_out)
    try:
        source = read()
        if source is not None:
            make = conditions.from_scatter if site.scatter else conditions.from_records
            table = make(source, features, site, here)
        else:
            stated = site.model_copy(update={"assume": (site.distributions or {}) | site.assume})
            settings = (
                conditions.of_design_class(site.iec_class, stated) if site.iec_class else stated
            )
            table = conditions.from_distributions(features, settings, here)
    except InputError as error:
        raise InputError(f"Site {name!r}: {error}") from None
    depth = site.water_depth or turbine.water_depth
    table.attrs["site"] = {"hub_height": hub_height, "water_depth": depth}
    table.attrs["seed"] = site.seed
    return table
