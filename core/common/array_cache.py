"""Remembering work on a column of labels, which is slow, for as long as that column lasts."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from crabwise.core.common.arrays import Array

Work = TypeVar("Work", bound=Callable[..., Any])
# A check takes each column twice: the rows to be checked, and then those that can be used.
_CALLS_KEPT = 2


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


def cache_by_array(work: Work) -> Work:
    """Keep the latest results for each read-only first argument, by the values of the others.

    A sheet gives the very same array for labels that an edit left alone. The result is shared, so
    an array is made read-only; and it must not hold the first argument, which would never be freed.
    """
    known: dict[int, tuple[weakref.ref[Array], list[tuple[list[Any], Any]]]] = {}

    @wraps(work)
    def cached(array: Array, *others: Any) -> Any:
        key = id(array)
        found = known.get(key)
        calls = found[1] if found and found[0]() is array else []
        for arguments, result in calls:
            if all(map(_equal, arguments, others)):
                return result
        if isinstance(result := work(array, *others), np.ndarray):
            read_only(result)
        if not array.flags.writeable:
            kept = [each.copy() if isinstance(each, np.ndarray) else each for each in others]
            calls = [(kept, result), *calls][:_CALLS_KEPT]
            known[key] = weakref.ref(array, lambda _: known.pop(key, None)), calls
        return result

    return cast(Work, cached)


def _equal(old: Any, new: Any) -> bool:
    return np.array_equal(old, new) if isinstance(old, np.ndarray) else bool(old == new)
