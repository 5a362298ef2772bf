"""The array types that the formulas share, and ways to group and to work through arrays."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def floats(values: ArrayLike) -> FloatArray:
    """A number, list or column as an array of floats."""
    return np.asarray(values, dtype=np.float64)


def group_sums(values: ArrayLike, group: ArrayLike, groups: int = 0) -> FloatArray:
    """Values added up by their group's number, for so many groups or as many as occur.

    >>> group_sums([1, 2, 4], group=[0, 2, 0], groups=4).tolist()
    [5.0, 0.0, 2.0, 0.0]
    """
    if groups == 1:
        return floats(values).sum(keepdims=True)
    return floats(np.bincount(np.asarray(group), floats(values), minlength=groups))


def column_sums(
    values: FloatArray | IntArray | Sequence[ArrayLike], group: IntArray, groups: int
) -> FloatArray:
    """The rows of an array, or of a list of columns, added up by group, with NaN as 0."""
    columns = values.T if isinstance(values, np.ndarray) else map(floats, values)
    known = (np.nan_to_num(each) if np.isnan(each).any() else each for each in columns)
    return np.column_stack([group_sums(column, group, groups) for column in known])


def distinct(codes: IntArray) -> tuple[IntArray, IntArray]:
    """The codes that occur, sorted, and each row's place among them. None may be negative.

    >>> [each.tolist() for each in distinct(np.array([7, 2, 7]))]
    [[2, 7], [1, 0, 1]]
    """
    if codes.max() > 4 * len(codes):
        return np.unique(codes, return_inverse=True)
    occurs = np.bincount(codes) > 0  # far quicker than sorting
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[codes]


def pairs(first: IntArray, second: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """The distinct pairs of two codes, sorted, and the pair of each row. A second may be -1."""
    width = int(second.max()) + 2
    keys, pair = distinct(first.astype(np.int64) * width + second + 1)
    return keys // width, keys % width - 1, pair


def components(first: IntArray, second: IntArray, count: int) -> IntArray:
    """For each of `count` nodes, the number of the part of the graph that it is in.

    >>> components(np.array([0]), np.array([2]), count=3).tolist()
    [0, 1, 0]
    """
    entries = np.ones(len(first), dtype=bool), (first, second)
    links = scipy.sparse.coo_array(entries, shape=(count, count))
    return scipy.sparse.csgraph.connected_components(links, directed=False)[1].astype(np.int64)


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(each: Callable[[Any], Any], items: np.ndarray, fewest: int = 5000) -> np.ndarray:
    """The same as `each(items)`, in parts of at least `fewest` on every core.

    It pays for Shapely's and SciPy's functions, which let threads run together.

    >>> side_by_side(np.negative, np.arange(5), fewest=2).tolist()
    [0, -1, -2, -3, -4]
    """
    if len(items) < 2 * fewest:
        return each(items)
    parts = np.array_split(items, min(4 * cores(), len(items) // fewest))
    with ThreadPoolExecutor(cores()) as pool:
        return np.concatenate(list(pool.map(each, parts)))
