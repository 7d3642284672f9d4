"""A surrogate in one file: a ZIP archive of JSON and NumPy arrays, with no pickle."""

import json
import os
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from siteloads import __version__
from siteloads.core.errors import InputError
from siteloads.core.schema import Schema
from siteloads.core.space import VariableSpace
from siteloads.formats.archive import archive_bytes, foreign, opened, read_array, write_whole
from siteloads.lifetime.sharing import without_runs
from siteloads.surrogates.method import STRAIGHT_BEYOND, Fitted
from siteloads.surrogates.model import Summary, Surrogate, require_surrogate
from siteloads.surrogates.physics import has_later_trend
from siteloads.surrogates.registry import METHODS

FORMAT = "siteloads surrogate"
FORMAT_VERSION = 2  # a file that needs nothing of version 2 is written as version 1
DESCRIPTION = "model.json"
SUMMARY = "summary/summary.json"


class StoredFit(Schema):
    """A `Fitted`, with the name of the archive's entry in place of each array."""

    arrays: dict[str, str]
    settings: dict[str, Any]
    parts: dict[str, "StoredFit"]
    notes: list[str]

    @classmethod
    def of(cls, fitted: Fitted, entries: dict[str, np.ndarray]) -> "StoredFit":
        """Its arrays are added to `entries`."""
        names = {}
        for name, array in fitted.arrays.items():
            # Numbered, because a method may name an array after a user's column.
            names[name] = f"arrays/{len(entries)}.npy"
            entries[names[name]] = array
        parts = {name: cls.of(part, entries) for name, part in fitted.parts.items()}
        return cls(arrays=names, settings=fitted.settings, parts=parts, notes=fitted.notes)

    def restored(self, archive: zipfile.ZipFile) -> Fitted:
        arrays = {name: read_array(archive, entry) for name, entry in self.arrays.items()}
        parts = {name: part.restored(archive) for name, part in self.parts.items()}
        return Fitted(arrays, self.settings, parts, self.notes)


class _Description(Schema):
    format: str
    format_version: int
    package_version: str
    method: str
    options: dict[str, Any]
    features: list[str]
    targets: list[str]
    units: dict[str, str]
    exponents: dict[str, float]
    signed: list[str]
    wind_speed: str | None
    seed: int
    fingerprint: str
    notes: list[str]
    metadata: dict[str, Any]
    spaces: dict[str, VariableSpace]
    fitted: dict[str, StoredFit]


# What a description and a surrogate hold in the same form.
_SHARED = (
    *("method", "options", "features", "targets", "units", "exponents", "wind_speed"),
    *("seed", "fingerprint", "notes", "metadata", "spaces"),
)


def save_surrogate(model: Surrogate, path: str | os.PathLike[str], shareable: bool = False) -> None:
    """Write a surrogate to one file, a ZIP archive with no pickle.

    A failure leaves an earlier file there as it was.

    Args:
        model: The surrogate.
        path: The file to write, under exactly this name.
        shareable: Leave out the training rows and the names of the runs. The file predicts the same
            and still gives intervals. It still shows the number of runs and their bounds. `gp`,
            `kriging` and `nearest` predict from their rows, and are refused.

    Examples:
        >>> features, targets = ["wind_speed", "hs"], ["tower_base_fa_del"]
        >>> quick = siteloads.fit_surrogate(model.training, features, targets, "response_surface")
        >>> siteloads.save_surrogate(quick, "shared.zip", shareable=True)
        >>> len(siteloads.load_surrogate("shared.zip").training)
        0
    """
    require_surrogate(model)
    model = without_runs(model) if shareable else model
    write_whole(Path(path), archive_bytes(surrogate_entries(model)), "surrogate")


def load_surrogate(path: str | os.PathLike[str]) -> Surrogate:
    """Read a file that `save_surrogate` wrote. Nothing in it is executed.

    Args:
        path: The file.

    Returns:
        The surrogate, which predicts without Keras or JAX.

    Raises:
        InputError: If the file is damaged, of a newer format version or of an unknown method.

    Examples:
        >>> siteloads.load_surrogate("spar.zip").features
        ['wind_speed', 'turbulence_intensity', 'hs', 'tp', 'wave_misalignment']
    """
    with opened(Path(path), "surrogate") as archive:
        return surrogate_in(archive, Path(path))


def surrogate_in(archive: zipfile.ZipFile, path: Path) -> Surrogate:
    """From an `opened` archive, which may hold more."""
    described = json.loads(archive.read(DESCRIPTION)) if DESCRIPTION in archive.namelist() else None
    if not isinstance(described, dict) or described.get("format") != FORMAT:
        raise foreign(path)
    _refuse_newer(described, path)
    model = _surrogate(_Description.model_validate(described), archive)
    _try_out(model)
    return model


def _refuse_newer(described: dict[str, Any], path: Path) -> None:
    written = f"{path} was written by siteloads {described.get('package_version')}"
    if described["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{written} in the newer format version {described['format_version']}, and siteloads "
            f"{__version__} reads up to version {FORMAT_VERSION}. Upgrade siteloads."
        )
    if described["method"] not in METHODS:
        raise InputError(
            f"{written} with the method {described['method']!r}, which siteloads {__version__} "
            "does not have. Upgrade siteloads."
        )


def _try_out(model: Surrogate) -> None:
    """Predict one row of each state, so that parts which do not fit together fail now."""
    rows = model.evidence
    first = rows.drop_duplicates("state") if "state" in rows else rows[:1]
    try:
        moments = model.moments(first, {target: [1] for target in model.targets})
    except InputError as error:
        raise ValueError(str(error)) from None
    if not np.isfinite(list(moments.values())).all():
        raise ValueError("its predictions are not finite.")


def surrogate_entries(model: Surrogate) -> dict[str, bytes | np.ndarray]:
    """What its archive holds."""
    arrays: dict[str, np.ndarray] = {}
    later = model.summary or any(
        has_later_trend(fitted) or fitted.says(STRAIGHT_BEYOND) for fitted in model.fitted.values()
    )
    description = _Description(
        format=FORMAT,
        format_version=2 if later else 1,
        package_version=__version__,
        signed=sorted(model.signed),
        fitted={state: StoredFit.of(fitted, arrays) for state, fitted in model.fitted.items()},
        **{name: getattr(model, name) for name in _SHARED},
    )
    numeric = model.features + model.targets
    labels = {
        name: [None if pd.isna(label) else label for label in column]
        for name, column in model.evidence.drop(columns=numeric).items()
    }
    folder = "summary" if model.summary else "training"
    return {
        DESCRIPTION: json.dumps(description.model_dump(), indent=1, allow_nan=False).encode(),
        f"{folder}/labels.json": json.dumps(labels).encode(),
        f"{folder}/values.npy": model.evidence[numeric].to_numpy(),
        **({SUMMARY: json.dumps(model.summary[1:]).encode()} if model.summary else {}),
        **arrays,
    }


def _surrogate(description: _Description, archive: zipfile.ZipFile) -> Surrogate:
    shared = SUMMARY in archive.namelist()
    folder = "summary" if shared else "training"
    labels = pd.DataFrame(json.loads(archive.read(f"{folder}/labels.json")), dtype="str")
    values = pd.DataFrame(
        read_array(archive, f"{folder}/values.npy"),
        columns=description.features + description.targets,
    )
    rows = pd.concat([labels, values], axis=1) if len(labels.columns) else values
    return Surrogate(
        signed=set(description.signed),
        fitted={state: description.fitted[state].restored(archive) for state in description.spaces},
        training=values.iloc[:0] if shared else rows,
        summary=Summary(rows, *json.loads(archive.read(SUMMARY))) if shared else None,
        **{name: getattr(description, name) for name in _SHARED},
    )
