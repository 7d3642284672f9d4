from dataclasses import replace
from functools import partial

from siteloads.core.errors import InputError
from siteloads.core.site_conditions import LazySites
from siteloads.formats.console import warn_of
from siteloads.formats.farms.iec_writer import SECTORS, form_json
from siteloads.lifetime.each_site import at_site
from siteloads.report.studies.short_list import file_names
from siteloads.site.farm.layout import Farm


def write_site_forms(sites: LazySites, layouts: dict[str, Farm] | None) -> dict[str, bytes]:
    """A file for each layout at each site that has wind directions, which a class has not."""
    if not layouts:
        raise InputError("The study has no `farm`, whose turbines the form lists. Add one.")
    forms = {}
    for name, read in sites.items():
        site = replace(read(), what=f"the site {name!r}")
        if "wind_direction" not in site.rows:
            warn_of([f"The site {name!r} has no wind directions, so it gets no form."])
            continue
        for layout, farm in layouts.items():
            title = f"{name}, {layout}" if layout else name
            write = partial(form_json, site, farm, SECTORS, {"Project name": title})
            forms[title], doubts = at_site(name, write)
            warn_of(doubts)
    if not forms:
        raise InputError("No site has wind directions, and the form is by sector. Add them.")
    return {file: forms[title] for title, file in file_names(forms, "iec_61400_15_{}.json").items()}
