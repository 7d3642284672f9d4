from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from siteloads.api.site_settings import Sites
from siteloads.api.sites import conditions_of
from siteloads.campaign.turbine import required
from siteloads.core.errors import InputError
from siteloads.core.frames import table_of
from siteloads.core.site_conditions import LazySites, SiteConditions
from siteloads.lifetime.each_site import at_site
from siteloads.turbine.facts import TurbineFacts

ReadSource = Callable[[], pd.DataFrame | None]


def make_site_conditions(
    sources: Mapping[str, ReadSource],
    turbine: TurbineFacts | None,
    features: list[str],
    sites: Sites,
) -> LazySites:
    """Each site's conditions, made one at a time as they are saved."""
    if not sites.root:
        raise InputError("The study has no `sites`. Add one to its parameters, with its `records`.")
    facts = required(turbine)

    def make(name: str) -> SiteConditions:
        frame = sources[name]()
        source = None if frame is None else table_of(frame)
        return conditions_of(sites.root[name], source, features, facts, f"the site {name!r}")

    return {name: partial(at_site, name, partial(make, name)) for name in sites.root}
