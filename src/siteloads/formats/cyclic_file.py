"""A cyclic model in one file: the file of its surrogate of sizes, with a folder `cyclic` added."""

import io
import json
import os
import uuid
import zipfile
import zlib
from pathlib import Path

import numpy as np
from pydantic import PositiveFloat

from siteloads import __version__
from siteloads.core.errors import InputError
from siteloads.core.schema import Schema
from siteloads.formats.model_file import load_surrogate, save_surrogate
from siteloads.surrogates.cycles.model import CyclicModel
from siteloads.surrogates.cycles.settings import Anchor
from siteloads.surrogates.cycles.spectrum import Spectra
from siteloads.surrogates.cycles.tail import Tails

FORMAT_VERSION = 1
DESCRIPTION = "cyclic/model.json"


class _Description(Schema):
    """`networks` has the name of each array's entry, by channel, state, network and array."""

    format_version: int
    anchor: Anchor | None
    run_seconds: PositiveFloat
    nodes: dict[str, list[PositiveFloat]]
    networks: dict[str, dict[str, dict[str, dict[str, str]]]]


def save_cyclic_model(model: CyclicModel, path: str | os.PathLike[str]) -> None:
    """Write one file at exactly `path`. A failure leaves an earlier file there as it was."""
    path = Path(path)
    temporary = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        save_surrogate(model.sizes, temporary)
        with temporary.open("r+b") as file:
            with zipfile.ZipFile(file, "a") as archive:
                _append(model, archive)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise InputError(
            f"The cyclic model cannot be saved as {path}: {error.strerror}. Choose another path."
        ) from error
    finally:
        if temporary.exists():
            temporary.unlink()


def load_cyclic_model(path: str | os.PathLike[str]) -> CyclicModel:
    """Read a file that `save_cyclic_model` wrote. Nothing in it is executed."""
    sizes = load_surrogate(path)
    try:
        with zipfile.ZipFile(path) as archive:
            described = _description(archive, Path(path))
            networks = {
                channel: {
                    state: {name: _network(entries, archive) for name, entries in own.items()}
                    for state, own in states.items()
                }
                for channel, states in described.networks.items()
            }
        nodes = {channel: np.array(own) for channel, own in described.nodes.items()}
        model = CyclicModel(sizes, nodes, networks, described.anchor, described.run_seconds)
        _try_out(model)
        return model
    except InputError:
        raise
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, LookupError),
        *(OSError, RuntimeError, TypeError, ValueError),
    ) as error:
        raise InputError(
            f"The cyclic model {path} is damaged or cut short. Copy it again, or train it anew. "
            f"The cause: {error}"
        ) from None


def _append(model: CyclicModel, archive: zipfile.ZipFile) -> None:
    def write(name: str, content: bytes) -> str:
        # ZipInfo's fixed date makes equal models equal files.
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return name

    def entry(array: np.ndarray) -> str:
        buffer = io.BytesIO()
        np.save(buffer, array, allow_pickle=False)
        return write(f"cyclic/{len(archive.namelist())}.npy", buffer.getvalue())

    description = _Description(
        format_version=FORMAT_VERSION,
        anchor=model.anchor,
        run_seconds=model.run_seconds,
        nodes={channel: nodes.tolist() for channel, nodes in model.nodes.items()},
        networks={
            channel: {
                state: {name: {k: entry(x) for k, x in one.items()} for name, one in own.items()}
                for state, own in states.items()
            }
            for channel, states in model.networks.items()
        },
    )
    write(DESCRIPTION, description.model_dump_json(indent=1).encode())


def _description(archive: zipfile.ZipFile, path: Path) -> _Description:
    if DESCRIPTION not in archive.namelist():
        raise InputError(
            f"{path} is a surrogate of DELs, and has no cycles. Give the file that the pipeline "
            "cyclic_loads made."
        )
    described = json.loads(archive.read(DESCRIPTION))
    if described["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer format version {described['format_version']}, and siteloads "
            f"{__version__} reads up to version {FORMAT_VERSION}. Upgrade siteloads."
        )
    return _Description.model_validate(described)


def _network(entries: dict[str, str], archive: zipfile.ZipFile) -> dict[str, np.ndarray]:
    return {
        name: np.lib.format.read_array(io.BytesIO(archive.read(entry)), allow_pickle=False)
        for name, entry in entries.items()
    }


def _try_out(model: CyclicModel) -> None:
    """Predict one row of each state, so that parts which do not fit together fail now."""
    rows = model.sizes.training
    first = rows.drop_duplicates("state") if "state" in rows else rows[:1]
    each: list[Spectra | Tails] = [model.tails(first)] if model.anchor else []
    each += [model.spectra(first, channel) for channel in model.channels]
    for cycles in each:
        if not np.isfinite([cycles.rate(np.sqrt), cycles.mean]).all():
            raise ValueError("its predictions are not finite.")
