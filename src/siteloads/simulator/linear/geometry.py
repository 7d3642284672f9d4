"""Small rotations, rigid-body kinematics, and grids and tables."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteloads.core.arrays import Floats

Complexes = NDArray[np.complex128]

_CROSS = np.zeros((3, 3, 3))
_CROSS[[0, 1, 2], [2, 0, 1], [1, 2, 0]] = 1
_CROSS[[0, 1, 2], [1, 2, 0], [2, 0, 1]] = -1


def cross_matrix(vectors: ArrayLike) -> Floats:
    """[a] such that [a] b = a × b. Shapes: (..., 3) to (..., 3, 3)."""
    vectors = np.asarray(vectors)
    return (vectors @ _CROSS.reshape(3, 9)).reshape(*vectors.shape, 3)


def rotation(axis: int, angle: float) -> Floats:
    """The matrix that turns a vector by `angle` (rad) about x, y or z (0, 1 or 2)."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.eye(3)
    matrix[first, first] = matrix[second, second] = math.cos(angle)
    matrix[second, first] = math.sin(angle)
    matrix[first, second] = -matrix[second, first]
    return matrix


def twice(matrix: Floats) -> Floats:
    """A rotation for six-vectors, which hold a translation or force and a rotation or moment."""
    both = np.zeros((6, 6))
    both[:3, :3] = both[3:, 3:] = matrix
    return both


def rigid_motion(points: ArrayLike) -> Floats:
    """The displacement of points per rigid motion about the origin: (..., 3) to (..., 3, 6).

    Its transpose turns forces at the points into a force and a moment about the origin.
    """
    levers = cross_matrix(points)
    motion = np.empty((*levers.shape[:-1], 6))
    motion[..., :3] = np.eye(3)
    motion[..., 3:] = -levers
    return motion


def multiples(step: float, count: int) -> Floats:
    """`step`, 2 `step` and so on."""
    return (np.arange(1, count + 1) * step).astype(np.float64)


def combine(weights: Floats, arrays: Floats) -> Floats:
    """Weighted sums over the first axis of `arrays`: `np.tensordot`, with less overhead."""
    sums = weights @ arrays.reshape(len(arrays), -1)
    return sums.reshape(*weights.shape[:-1], *arrays.shape[1:])


def interpolate(wanted: Floats, axis: Floats, table: NDArray[Any]) -> NDArray[Any]:
    """Rows of `table` at `wanted`, linear between the points of `axis` and level beyond."""
    position = np.interp(wanted, axis, np.arange(axis.size))
    below = np.minimum(position.astype(int), axis.size - 2)
    share = (position - below).reshape(-1, *[1] * (table.ndim - 1))
    low = table.take(below, axis=0)
    return low + share * (table.take(below + 1, axis=0) - low)
