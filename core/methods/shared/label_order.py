"""Putting a long column of labels in order, by sorting only those that differ."""

import numpy as np

from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.text import natural_sort_key
from crabwise.core.stats.groups import factorize, representative_rows


def sort_labels(labels: Array) -> tuple[list[str], Ints]:
    """The distinct labels in their natural order, and which of them each row has."""
    codes = factorize(labels)
    names = labels[representative_rows(codes)]
    keys = list(map(natural_sort_key, names))
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
    return names[order].tolist(), np.argsort(order)[codes]
