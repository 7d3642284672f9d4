"""Fill a page's `<!-- name -->` with the part of the reference that is generated from the code."""

import re
from typing import Any

from reference_api import api
from reference_commands import commands, pipelines, routes
from reference_parameters import parameters, quantities

PARTS = {x.__name__: x for x in (api, commands, parameters, pipelines, quantities, routes)}


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"^<!-- (\w+) -->$", lambda found: PARTS[found[1]](), markdown, flags=re.M)
