"""Write the search index as a script too: a page opened from a folder may not fetch JSON."""

from pathlib import Path
from typing import Any


def on_post_build(config: Any, **_: Any) -> None:
    folder = Path(config.site_dir, "search")
    index = (folder / "search_index.json").read_text("utf-8")
    (folder / "search_index.js").write_text(f"var searchIndex = {index};", "utf-8")
