"""HDF5 files, of which only what they hold themselves is read, and only within the limits."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from siteloads.core.errors import InputError
from siteloads.formats import limits

SIGNATURE = b"\x89HDF"
# h5py maps the library's errors onto these.
_DAMAGE = (OSError, LookupError, ValueError, TypeError, RuntimeError, OverflowError, AttributeError)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """The file. What goes wrong while it is open is reported as its damage."""
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            yield file
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path} is a damaged HDF5 file ({error}). Copy it again, or run the simulation again."
        ) from None


def member(group: Any, name: str, path: Path) -> Any:
    """A group or an array that is stored in this file."""
    import h5py

    found = group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None
    if isinstance(found, h5py.Group):
        return found
    if not isinstance(found, h5py.Dataset) or found.external or found.is_virtual:
        raise ValueError(f"it does not itself hold {name!r}")
    size = limits.check_array_size(found.shape, path) * found.dtype.itemsize
    limits.check_expansion(path.stat().st_size, size, path)
    return found
