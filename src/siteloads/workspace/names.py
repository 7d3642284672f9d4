"""What to call the sites that a user gives as files."""

from collections.abc import Sequence
from pathlib import Path


def site_names(paths: Sequence[Path]) -> dict[str, Path]:
    """By the file's or the folder's name, with a number where two have the same."""
    stems = [(path.parent if "*" in path.name else path).resolve().stem for path in paths]
    return {
        stem if stems.count(stem) == 1 else f"{stem}_{number}": path
        for number, (stem, path) in enumerate(zip(stems, paths, strict=True), start=1)
    }
