"""Fill a page's `<!-- name -->` with the part of the reference that is generated from the code."""

import re
from typing import Any

from reference_api import api, readers
from reference_commands import commands, pipelines, routes
from reference_parameters import parameters, presets, quantities

MAKERS = (api, commands, parameters, pipelines, presets, quantities, readers, routes)
PARTS = {make.__name__: make for make in MAKERS}


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"^<!-- (\w+) -->$", lambda found: PARTS[found[1]](), markdown, flags=re.M)
