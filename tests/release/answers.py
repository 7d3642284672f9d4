"""The answers of release 0.1.0, and where a later release has corrected them."""

import json
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

STORED = Path(__file__).resolve().parents[1] / "stored"
RELEASE = STORED / "release_0_1_0"

# Networks compute in single precision, which another processor rounds in its own way.
TOLERANCE = 1e-4

# A pattern of answers' names, and the least and the most of today's answer over the release's.
# The first that matches holds. Each needs a comment that says what was wrong, and a section in
# docs/reference/upgrading.md. For example: "models/mdn/scatter *": (0.5, 1.0).
CORRECTED = {
    # It was line 2, and in these seas line 3 has 11 and 17 % more.
    "program/simulator/*_tension": (1.10, 1.18),
    # In its idling row, the blades had too little damping from the air.
    "program/simulator/semi": (0.995, 1.014),
    # Likewise in these idling rows, which are the last 32. The operating ones are as they were.
    "workspace/kept/load_table/anchor_*": np.repeat([[1, 0.97], [1, 1.065]], [72, 32], axis=1),
    "workspace/kept/load_table/tower_*": np.repeat([[1, 0.985], [1, 1.025]], [72, 32], axis=1),
    # Intervals were too narrow where few runs carry the damage, and outside the bounds.
    # Student's t for the fewest runs is 1.31 times the normal quantile.
    "*/interval width": (1, 1.32),
    "*/interval surrogate": (1, 1.32),
}


def models():
    """The release's file of each method."""
    return {path.stem: path for path in sorted(RELEASE.glob("models/*.zip"))}


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


def plain(prefix, answers):
    """As JSON holds them, under their whole names."""
    return {f"{prefix}/{name}": np.asarray(value).tolist() for name, value in answers.items()}


def assert_as_released(prefix, answers):
    """Every answer under `prefix` is the release's, or within its stated correction."""
    found = plain(prefix, answers)
    released = {n: x for n, x in recorded("answers").items() if n.startswith(f"{prefix}/")}
    assert found.keys() == released.keys()
    faults = [
        f"{name}: {found[name]}, and the release gave {then}"
        for name, then in released.items()
        if not _agrees(name, np.asarray(found[name]), np.asarray(then))
    ]
    assert not faults, "\n".join(faults)


def _agrees(name, now, then):
    if then.dtype.kind not in "if" or now.shape != then.shape:
        return np.array_equal(now, then)
    low, high = next((x for pattern, x in CORRECTED.items() if fnmatch(name, pattern)), (1, 1))
    ends = low * then, high * then
    nearest = np.clip(now, np.minimum(*ends), np.maximum(*ends))
    same_gaps = np.array_equal(np.isnan(now), np.isnan(then))
    return same_gaps and np.allclose(now, nearest, rtol=TOLERANCE, atol=1e-9, equal_nan=True)
